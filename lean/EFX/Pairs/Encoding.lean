module
public import EFX.Extremal.Encoding
public import EFX.Pairs.Witness

/-! # One formula for `m = n + 4`

Its rules are those of the extremal encoding, with another meaning for `better` and `sorted`.
`py/efx/methods/pairs.py` mirrors them.
-/

@[expose] public section
namespace EFX.Pairs
open Extremal

/-- An agent from 3 on is worse off in `Y`, or else the first who changes. -/
def losses (q : Question) (X Y : List Nat) : CNF.Clause Nat := (List.range q.n).flatMap fun i =>
  if 3 ≤ i || (List.range i).all fun j => !q.differ (Y.getD j 0) (X.getD j 0)
  then q.literals i [(Y.getD i 0, X.getD i 0)] else []

def clause (q : Question) (X : List Nat) : Rule → CNF.Clause Nat
  | .better Y => losses q X Y ++ q.envious Y
  | rule => rule.clause q X

def valid (q : Question) (X : List Nat) : Rule → Bool
  | .better Y => q.isPartial Y && (List.range q.n).any fun i => q.differ (Y.getD i 0) (X.getD i 0)
  | .sorted g h => 0 < q.n && g < h && h < q.m && inOneBlock q.n g h
  | rule => rule.valid q X

variable {q : Question} {X : List Nat} {r : Fin q.n → Valuation q.m Nat} {σ : Nat → Bool}

theorem holds (w : Witness q X r) (means : q.Means σ r) {rule : Rule} (ok : valid q X rule) :
    ∃ l ∈ clause q X rule, Holds σ l := by
  cases rule with
  | better Y =>
    simp only [valid, Bool.and_eq_true, List.any_eq_true, List.mem_range] at ok
    obtain ⟨isPartial, k, lt, differ⟩ := ok
    obtain stable | envious := stable_or_envious w.toCounterexample means isPartial
    case inr => exact envious.imp fun _ => .imp_left (List.mem_append_right _)
    refine Classical.byContradiction fun none => ofMask_ne_of_differ differ ?_
    refine w.unbeaten.only _ stable (fun i counts => Nat.le_of_not_lt fun worse => none ?_) ⟨k, lt⟩
    refine (literals_hold w.toCounterexample means i ⟨(_, _), List.mem_singleton_self _, worse⟩).imp
      fun _ => .imp_left fun member => List.mem_append_left _ <|
        List.mem_flatMap.mpr ⟨i, List.mem_range.mpr i.isLt, (if_pos ?_ : _ = _) ▸ member⟩
    simp only [Bool.or_eq_true, decide_eq_true_eq, List.all_eq_true, List.mem_range, Bool.not_eq_true',
      Bool.eq_false_iff]
    exact counts.imp_right fun same j less differ => ofMask_ne_of_differ differ (same ⟨j, by omega⟩ less)
  | sorted g h =>
    simp only [valid, Bool.and_eq_true, decide_eq_true_eq] at ok
    obtain ⟨⟨⟨pos, lt⟩, hh⟩, block⟩ := ok
    exact sorted_holds w.toCounterexample means (first := ⟨0, pos⟩) (g := ⟨g, Nat.lt_trans lt hh⟩)
      (h := ⟨h, hh⟩) lt (w.sorted _ _ lt block _ rfl)
  | _ =>
    simp only [valid, clause] at ok ⊢
    exact Rule.holds_of_stable w.toCounterexample w.unbeaten.toIsStable means ok nofun nofun

def encoding (q : Question) : Encoding where
  Rule := Rule
  kinds := Rule.kinds
  World X σ := ∃ r, Witness q X r ∧ q.Means σ r
  valid := valid q
  clause X _ := clause q X
  sound := fun ⟨_, w, means⟩ _ => ⟨_, fun _ _ => rfl, rfl, fun _ => holds w means⟩

/-- What `ManyAgents/` shows. It is a hypothesis here, since it rests on certificates. -/
def Reduction : Prop := ∀ {n m} {r : Fin n → Valuation m Nat} {X}, m = n + 4 → 0 < n →
  (∀ i, IsRanking (r i)) → IsBest r X →
  (∀ g, ∃ i, g ∈ X i) ∨ ((List.finRange n).map fun a => (X a).card).filter (· ≠ 1) = [2, 2, 2]

/-- The encoding of three pairs is sound. -/
theorem settled (excluded : (encoding q).Excludes [shape q.n]) (reduction : Reduction)
    (three : 3 ≤ q.n) (size : q.m = q.n + 4) : q.Settled := fun r h => by
  obtain ⟨X, best⟩ := exists_best (fun i => (h.ranking i).mono) (by omega : q.n ≤ q.m)
  obtain ⟨r, w⟩ := exists_witness h size three best <|
    (reduction size (by omega) h.ranking best).resolve_left (h.leftover best.toIsStable)
  obtain ⟨σ, means⟩ := exists_means w.ranking
  exact excluded _ (.head _) σ ⟨r, w, means⟩

end EFX.Pairs
