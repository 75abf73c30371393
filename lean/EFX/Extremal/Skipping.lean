module
public import EFX.Extremal.Main

/-! # Skipping hard shapes

Take the best stable allocation among those whose sizes are not skipped. Then a skipped shape needs
no case. In return, no allocation with its sizes gives a `better` rule in the other cases.
-/

@[expose] public section
namespace EFX.Extremal.Skipping

/-- The sizes of the bundles are none of the skipped lists. -/
def keeps {n m : Nat} (skipped : List (List Nat)) (X : Fin n → Bundle m) : Bool :=
  !skipped.contains ((List.finRange n).map fun i => (X i).card)

variable (q : Question) (skipped : List (List Nat))

structure Witness (X : List Nat) (r : Fin q.n → Valuation q.m Nat) : Prop
    extends q.Counterexample r where
  stable : IsStable r (bundles q.n q.m X)
  best : ∀ Y, IsStable r Y → keeps skipped Y → NoBetter r Y (bundles q.n q.m X)
  sorted : q.Sorted X r

def valid (X : List Nat) : Rule → Bool
  | .better Y => (Rule.better Y).valid q X && keeps skipped (bundles q.n q.m Y)
  | rule => rule.valid q X

/-- No counterexample falls into the case. -/
def Refutes (c : Case) : Prop :=
  ∀ r σ, Witness q skipped c.shape r → q.Means σ r → ¬ Sat.InCube σ c.cube

/-- Are the rules valid, and does the proof refute their clauses? -/
def check (c : Case) (rules proof : String) : Bool :=
  (parseRules rules).any fun rules => rules.all (valid q skipped c.shape) &&
    Sat.checkLRAT (Sat.withCube (formula q c.shape rules) c.cube) proof

/-- One good each is not skipped, and the cubes of each other shape that is kept cover it. -/
def coveredBy (cases : List Case) : Bool :=
  0 < q.n && (if le : q.n ≤ q.m then keeps skipped fun i : Fin q.n => .single (i.castLE le) else false) &&
    (shapes q.n q.m).all fun shape => !keeps skipped (bundles q.n q.m shape) ||
      Sat.covers (cases.length + 1) ((cases.filter (·.shape == shape)).map (·.cube))

variable {q skipped} {X : List Nat} {r : Fin q.n → Valuation q.m Nat} {σ : Nat → Bool}

theorem exists_witness (h : q.Counterexample r) (pos : 0 < q.n) {S} (stable : IsStable r S)
    (kept : keeps skipped S) :
    ∃ X ∈ shapes q.n q.m, keeps skipped (bundles q.n q.m X) ∧ ∃ r, Witness q skipped X r := by
  obtain ⟨X, ⟨stable, kept⟩, best⟩ := exists_best_among (fun i => (h.ranking i).mono)
    (fun Y => IsStable r Y ∧ keeps skipped Y) ⟨stable, kept⟩
  obtain ⟨S, member, π, same, sorted⟩ := h.exists_sorted_shape pos stable
  have renamed (π : Renaming q.m) (Y : Fin q.n → Bundle q.m) :
      keeps skipped (fun i => π.bundle (Y i)) = keeps skipped Y := by simp only [keeps, π.card_bundle]
  refine ⟨S, member, by rwa [same, renamed], _, h.rename π, same ▸ stable.renamed π, ?_, sorted⟩
  exact fun Y stable kept => same ▸ (best _ ⟨stable.rename π, by rwa [renamed]⟩).rename π

theorem holds (w : Witness q skipped X r) (means : q.Means σ r) {rule : Rule}
    (ok : valid q skipped X rule) : ∃ l ∈ rule.clause q X, Holds σ l := by
  cases rule with
  | better Y =>
    have ⟨ok, kept⟩ := Bool.and_eq_true_iff.mp ok
    exact better_holds_of_noBetter w.toCounterexample means (w.best _ · kept) ok
  | sorted g h => exact w.sorted.holds w.toCounterexample means ok
  | _ =>
    simp only [valid] at ok
    exact Rule.holds_of_stable w.toCounterexample w.stable means ok nofun nofun

theorem refutes_of_check {c : Case} (rules proof : String) (h : check q skipped c rules proof = true) :
    Refutes q skipped c := fun r σ w means inCube => by
  simp only [check, Option.any_eq_true, Bool.and_eq_true] at h
  obtain ⟨rules, -, ok, refuted⟩ := h
  have sat : (formula q c.shape rules).eval σ = true := cnf_eval_iff.mpr <|
    List.forall_mem_map.mpr fun _ member => holds w means (List.all_eq_true.mp ok _ member)
  simpa [Sat.eval_withCube sat inCube] using Sat.unsat_of_checkLRAT proof refuted σ

theorem settled_of_cases (cases : List Case) (refuted : ∀ c ∈ cases, Refutes q skipped c)
    (covered : coveredBy q skipped cases = true) : q.Settled := fun _ h => by
  simp only [coveredBy, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true] at covered
  obtain ⟨⟨pos, singles⟩, covers⟩ := covered
  split at singles
  case isFalse => contradiction
  obtain ⟨X, shape, kept, r, w⟩ :=
    exists_witness h pos (isStable_singles (fun i => (h.ranking i).mono) ‹_›) singles
  obtain ⟨σ, means⟩ := exists_means w.ranking
  obtain ⟨_, member, inCube⟩ := Sat.exists_inCube
    (by simpa only [kept, Bool.not_true, Bool.false_or] using covers X shape) σ
  simp only [List.mem_map, List.mem_filter, beq_iff_eq] at member
  obtain ⟨c, ⟨member, rfl⟩, rfl⟩ := member
  exact refuted c member r σ w means inCube

end EFX.Extremal.Skipping
