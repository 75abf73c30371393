module
public import EFX.Paper.NonEmpty

/-! # Levelled valuations

EFX never looks at how large bundles compare, so they may be put on top, in a fixed order.
-/

@[expose] public section
namespace EFX.Paper

variable {n m k : Nat} {r : Valuation m Nat} {A B : Bundle m}

/-- A number above every value of `r`. -/
def ceiling (r : Valuation m Nat) : Nat :=
  ((List.range (2 ^ m)).map fun a => r (.ofMask m a)).sum + 1

theorem lt_ceiling (r : Valuation m Nat) (A : Bundle m) : r A < ceiling r := by
  obtain ⟨s, t, split⟩ := List.append_of_mem (List.mem_range.mpr A.mask_lt)
  simp only [ceiling, split, List.map_append, List.map_cons, List.sum_append_nat, List.sum_cons,
    Bundle.ofMask_mask]
  omega

/-- `r` on bundles of fewer than `k` goods. Above them come the others, by size, then bitmask. -/
def levelled (k : Nat) (r : Valuation m Nat) : Valuation m Nat := fun A =>
  if A.card < k then r A else ceiling r + A.card * 2 ^ m + A.mask

theorem levelled_small (small : A.card < k) : levelled k r A = r A := if_pos small

theorem levelled_lt_of_card_lt (large : k ≤ B.card) (lt : A.card < B.card) :
    levelled k r A < levelled k r B := by
  have := lt_ceiling r A
  have := A.mask_lt
  have := Nat.succ_mul .. ▸ Nat.mul_le_mul_right (2 ^ m) lt
  simp only [levelled, if_neg (Nat.not_lt.mpr large)]
  split <;> omega

theorem levelled_lt_of_mask_lt (large : k ≤ B.card) (same : A.card = B.card)
    (lt : A.mask < B.mask) : levelled k r A < levelled k r B := by
  simp only [levelled, same, if_neg (Nat.not_lt.mpr large)]
  omega

/-- Levelling gives a ranking as soon as `r` is one on the small bundles. -/
theorem isRanking_levelled (mono : ∀ A B : Bundle m, B.card < k → A ⊆ B → A ≠ B → r A < r B)
    (injective : ∀ A B : Bundle m, A.card < k → B.card < k → r A = r B → A = B) :
    IsRanking (levelled k r) := by
  refine ⟨fun A B sub => ?_, fun A B same => ?_⟩
  · by_cases e : A = B
    · exact e ▸ Nat.le_refl _
    have lt := card_lt_card sub e
    by_cases small : B.card < k
    · rw [levelled_small small, levelled_small (Nat.lt_trans lt small)]
      exact Nat.le_of_lt (mono A B small sub e)
    · exact Nat.le_of_lt (levelled_lt_of_card_lt (Nat.le_of_not_lt small) lt)
  · by_cases small : A.card < k ∧ B.card < k
    · rw [levelled_small small.1, levelled_small small.2] at same
      exact injective A B small.1 small.2 same
    · have := @levelled_lt_of_card_lt m k r A B
      have := @levelled_lt_of_card_lt m k r B A
      have := @levelled_lt_of_mask_lt m k r A B
      have := @levelled_lt_of_mask_lt m k r B A
      exact Bundle.mask_injective (by omega)

theorem isRanking_levelled_of (hr : IsRanking r) : IsRanking (levelled k r) :=
  isRanking_levelled (fun _ _ _ => hr.lt) fun A B _ _ => hr.injective A B

/-- From level `m - n + 1` on, what is EFX for the levelled rankings is EFX for the given ones. -/
theorem isEFX_of_levelled {r : Fin n → Valuation m Nat} {X : Allocation n m}
    (hr : ∀ i, IsRanking (r i)) (high : m - n < k) (efx : IsEFX (fun i => levelled k (r i)) X) :
    IsEFX r X := fun i j g hg => by
  by_cases same : i = j
  · exact (hr i).mono _ _ (same ▸ Bundle.erase_subset _ g)
  have sizes := compared_card_le (fun i => isRanking_levelled_of (hr i)) efx same hg
  by_cases small : (X.bundle i).card < k
  · simpa only [levelled_small small, levelled_small (Nat.lt_of_le_of_lt sizes.1 high)]
      using efx i j g hg
  · rw [card_eq_zero.mp (by omega : ((X.bundle j).erase g).card = 0)]
    exact (hr i).mono _ _ (Bundle.empty_subset _)

theorem mask_single (g : Fin m) : (Bundle.single g).mask = 2 ^ g.val := by
  rw [← Bundle.ofMask_two_pow, Bundle.mask_ofMask (Nat.pow_lt_pow_right (by decide) g.isLt)]

/-- Item order: the single goods are ranked by their numbers. -/
def HasItemOrder (r : Valuation m Nat) : Prop := ∀ g h, g < h → r (.single g) < r (.single h)

/-- Levelling keeps the item order, and brings it about if single goods are levelled. -/
theorem hasItemOrder_levelled (order : 1 < k → HasItemOrder r) : HasItemOrder (levelled k r) := by
  intro g h lt
  by_cases small : 1 < k
  · rw [levelled_small (card_single g ▸ small), levelled_small (card_single h ▸ small)]
    exact order small g h lt
  · refine levelled_lt_of_mask_lt ?_ ?_ ?_ <;> simp only [card_single, mask_single]
    · omega
    · exact Nat.pow_lt_pow_right (by decide) lt

end EFX.Paper
