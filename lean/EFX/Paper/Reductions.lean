module
public import EFX.Paper.Levelled
public import EFX.Rename

/-! # The paper's reductions, each on its own, for values in any linear order

Soundness chains their forms for rankings. The reduction to rankings itself is `exists_rankings`.
-/

public section
namespace EFX.Paper

variable {n m k : Nat} {α β : Type} [LE α] {v : Fin n → Valuation m α} {X : Allocation n m}

/-- Order invariance: valuations that order the bundles alike have the same EFX allocations. -/
theorem isEFX_congr [LE β] {w : Fin n → Valuation m β}
    (alike : ∀ i A B, v i A ≤ v i B ↔ w i A ≤ w i B) : IsEFX v X ↔ IsEFX w X :=
  ⟨(·.of_refines fun i A B => (alike i A B).mp), (·.of_refines fun i A B => (alike i A B).mpr)⟩

variable [Std.IsLinearOrder α]

/-- Item order: if there is a counterexample, there is one of rankings in which a chosen agent has
the single goods in order. -/
theorem exists_ordered_counterexample (mono : ∀ i, IsMonotone (v i)) (unfair : ∀ X, ¬ IsEFX v X)
    (chosen : Fin n) : ∃ r : Fin n → Valuation m Nat,
      (∀ i, IsRanking (r i)) ∧ HasItemOrder (r chosen) ∧ ∀ X, ¬ IsEFX r X := by
  obtain ⟨r, ranking, refines⟩ := exists_rankings mono
  obtain ⟨π, order⟩ := exists_item_order (ranking chosen)
  exact ⟨fun i => π.valuation (r i), fun i => π.isRanking (ranking i), order,
    fun _ efx => unfair _ ((π.isEFX efx).of_refines refines)⟩

/-- Non-empty bundles: if goods suffice, EFX gives something to each agent who has no ties. -/
theorem bundle_ne_empty_of_injective {i : Fin n} (mono : IsMonotone (v i))
    (injective : ∀ A B, v i A = v i B → A = B) (efx : IsEFX v X) (le : n ≤ m) :
    X.bundle i ≠ ∅ := by
  obtain ⟨r, alike⟩ := Classical.axiomOfChoice fun i => exists_ranks (v i)
  refine bundle_ne_empty (r := r) ⟨fun A B sub => (alike i A B).mpr (mono A B sub), fun A B e => ?_⟩
    ((isEFX_congr alike).mpr efx) le
  exact injective A B <|
    Std.le_antisymm ((alike i A B).mp (Nat.le_of_eq e)) ((alike i B A).mp (Nat.le_of_eq e.symm))

/-- Levelled valuations: from level `m - n + 1` on, large bundles may be put on top by size. -/
theorem exists_levelled (mono : ∀ i, IsMonotone (v i)) (high : m - n < k) :
    ∃ r : Fin n → Valuation m Nat, (∀ i, IsRanking (r i)) ∧
      (∀ i (A B : Bundle m), k ≤ B.card → A.card < B.card → r i A < r i B) ∧
      (∀ i (A B : Bundle m), A.card < k → B.card < k → r i A ≤ r i B → v i A ≤ v i B) ∧
      ∀ X, IsEFX r X → IsEFX v X := by
  obtain ⟨r, ranking, refines⟩ := exists_rankings mono
  refine ⟨fun i => levelled k (r i), fun i => isRanking_levelled_of (ranking i),
    fun _ _ _ => levelled_lt_of_card_lt, fun i A B hA hB le => refines i A B ?_,
    fun _ efx => (isEFX_of_levelled ranking high efx).of_refines refines⟩
  simpa only [levelled_small hA, levelled_small hB] using le

end EFX.Paper
