module
public import EFX.Paper.Orders

/-! # What the clauses about allocations say -/

@[expose] public section
namespace EFX.Paper

variable {n m : Nat} {σ : Nat → Bool} {X : Allocation n m}

/-- An allocation as the formula lists it. -/
def owners (X : Allocation n m) : List Nat := List.ofFn fun g => (X.owner g).val

theorem mem_ownerLists {l : List Nat} : l ∈ ownerLists n m ↔ l.length = m ∧ ∀ i ∈ l, i < n := by
  induction m generalizing l with
  | zero => cases l <;> simp [ownerLists]
  | succ m ih => cases l <;> simp [ownerLists, ih] <;> grind

theorem forall_ownerLists {P : List Nat → Prop} :
    (∀ l ∈ ownerLists n m, P l) ↔ ∀ X : Allocation n m, P (owners X) := by
  refine ⟨fun h X => h _ (mem_ownerLists.mpr (by simp [owners])), fun h l member => ?_⟩
  obtain ⟨rfl, lt⟩ := mem_ownerLists.mp member
  have same : owners ⟨fun g : Fin l.length => ⟨l[g], lt _ (List.getElem_mem _)⟩⟩ = l :=
    List.ext_getElem (by simp [owners]) (by simp [owners])
  exact same ▸ h _

theorem testBit_share (i g : Nat) (l : List Nat) : (share i l).testBit g = (l[g]? == some i) := by
  induction l generalizing g with
  | nil => simp [share]
  | cons owner l ih =>
    cases g with
    | zero => simp only [share, Nat.testBit_zero]; grind
    | succ g =>
      rw [Nat.testBit_succ, List.getElem?_cons_succ, ← ih, share]
      congr 1
      split <;> omega

theorem share_owners (X : Allocation n m) (i : Fin n) : share i (owners X) = (X.bundle i).mask := by
  refine Nat.eq_of_testBit_eq fun g => ?_
  rw [testBit_share, Bundle.testBit_mask, owners, List.getElem?_ofFn]
  split
  · exact Bool.eq_iff_iff.mpr (by simp [Allocation.bundle, Fin.ext_iff])
  · rfl

/-- The bundle that holds `g`, without it. -/
def rest (X : Allocation n m) (g : Fin m) : Bundle m := (X.bundle (X.owner g)).erase g

theorem mask_rest (X : Allocation n m) (g : Fin m) :
    (X.bundle (X.owner g)).mask ^^^ 2 ^ g.val = (rest X g).mask := by
  have bound := Nat.xor_lt_two_pow (X.bundle (X.owner g)).mask_lt
    (Nat.pow_lt_pow_right (by decide) g.isLt)
  rw [← Bundle.mask_ofMask bound, Bundle.ofMask_xor, Bundle.ofMask_mask, rest]
  simp [Bundle.testBit_mask, Allocation.bundle]

/-- The assignment says that somebody envies a bundle with one good taken out. -/
def Envy (σ : Nat → Bool) (X : Allocation n m) : Prop :=
  ∃ i g, X.owner g ≠ i ∧ X.bundle i ≠ rest X g ∧ Below σ i (X.bundle i) (rest X g)

theorem holds_envyClause : (∃ l ∈ envyClause n m (owners X), Holds σ l) ↔ Envy σ X := by
  have owner (g : Fin m) : (owners X).getD g 0 = X.owner g := by simp [owners]
  have range {k : Nat} {P : Nat → Prop} : (∃ a, a ∈ List.range k ∧ P a) ↔ ∃ a : Fin k, P a := by
    simp [Fin.exists_iff]
  simp only [envyClause, List.mem_flatMap, List.mem_filterMap, range, owner, share_owners,
    mask_rest, mask_eq_mask, Fin.val_inj, Option.ite_none_left_eq_some, Option.some.injEq, not_or]
  exact ⟨fun ⟨_, ⟨i, g, ⟨other, ne⟩, e⟩, h⟩ => ⟨i, g, other, ne, by rwa [Below, e]⟩,
    fun ⟨i, g, other, ne, h⟩ => ⟨_, ⟨i, g, ⟨other, ne⟩, rfl⟩, h⟩⟩

theorem all_contains_owners :
    (List.range n).all (owners X).contains = true ↔ ∀ i, X.bundle i ≠ ∅ := by
  simp [owners, Bundle.eq_empty_iff, Fin.forall_iff (n := n), Fin.ext_iff]

theorem satisfies_noEFXClauses {pruned : Bool} :
    Satisfies σ (noEFXClauses n m pruned) ↔
      ∀ X : Allocation n m, m < n ∨ (∀ i, X.bundle i ≠ ∅) →
        (pruned → isOutranked m (owners X) = false) → Envy σ X := by
  cases pruned <;>
    simp only [Satisfies, noEFXClauses, candidates, allocations, Bool.false_eq_true, if_true,
      if_false, List.forall_mem_map, List.forall_mem_filter, forall_ownerLists, holds_envyClause,
      Bool.or_eq_true, all_contains_owners] <;>
    simp

/-- Pruning singletons is right: under the item order, an outranked allocation is not EFX. -/
theorem not_isEFX_of_isOutranked {r : Fin n → Valuation m Nat} (pos : 0 < n)
    (mono : IsMonotone (r ⟨0, pos⟩)) (order : HasItemOrder (r ⟨0, pos⟩))
    (outranked : isOutranked m (owners X) = true) : ¬ IsEFX r X := fun efx => by
  simp only [isOutranked, Bool.and_eq_true, beq_iff_eq, List.any_eq_true, decide_eq_true_eq,
    share_owners X ⟨0, pos⟩, size_mask] at outranked
  obtain ⟨one, _, member, two, lt⟩ := outranked
  obtain ⟨j, rfl⟩ : ∃ j : Fin n, j.val = _ := (List.mem_ofFn.mp member).elim fun _ e => ⟨_, e⟩
  simp only [share_owners, size_mask] at two lt
  obtain ⟨g, own⟩ := eq_single_of_card one
  rw [own, mask_single] at lt
  obtain ⟨h, le, bit⟩ := Nat.exists_ge_and_testBit_of_ge_two_pow (Nat.le_of_lt lt)
  obtain ⟨h, rfl, hh⟩ : ∃ h' : Fin m, h'.val = h ∧ h' ∈ X.bundle j := by
    rw [Bundle.testBit_mask] at bit
    split at bit
    · exact ⟨_, rfl, bit⟩
    · contradiction
  have later : g < h := Nat.lt_of_le_of_ne le fun e => by
    have : g ∈ X.bundle ⟨0, pos⟩ := own ▸ Bundle.mem_single.mpr rfl
    rw [Allocation.mem_bundle] at this hh
    rw [← hh, ← Fin.ext e, this, own, card_single] at two
    omega
  obtain ⟨other, member, ne⟩ := exists_other two h
  have := order g h later
  have := mono (.single h) ((X.bundle j).erase other) fun _ => by grind
  have := own ▸ efx ⟨0, pos⟩ j other member
  omega

end EFX.Paper
