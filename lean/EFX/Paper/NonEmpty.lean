module
public import EFX.Ranking

/-! # Non-empty bundles

Under rankings, an EFX allocation leaves nobody empty-handed unless goods are too few. That bounds
the size of the bundles that EFX compares.
-/

@[expose] public section
namespace EFX.Paper

variable {n m : Nat} {A B : Bundle m}

theorem card_le_card (sub : A ⊆ B) : A.card ≤ B.card := List.countP_mono_left fun g _ => sub g

theorem card_lt_card (sub : A ⊆ B) (ne : A ≠ B) : A.card < B.card := by
  have ⟨g, hB, hA⟩ : ∃ g, g ∈ B ∧ ¬ g ∈ A := Classical.byContradiction fun none =>
    ne (Bundle.subset_antisymm sub fun g => by grind)
  exact countP_lt_countP (fun g _ => sub g) (List.mem_finRange g) hB hA

theorem card_erase_lt {g : Fin m} (hg : g ∈ A) : (A.erase g).card < A.card :=
  card_lt_card (A.erase_subset g) fun same => (Bundle.mem_erase.mp (same.symm ▸ hg)).2 rfl

theorem card_eq_zero : A.card = 0 ↔ A = ∅ := by
  simp [Bundle.card, Bundle.eq_empty_iff, Bundle.mem_def]

theorem exists_mem (pos : 0 < A.card) : ∃ g, g ∈ A :=
  (List.countP_pos_iff.mp pos).imp fun _ => And.right

theorem card_eq_countP_range (p : Nat → Bool) :
    (⟨fun g => p g⟩ : Bundle m).card = (List.range m).countP p := by
  have : (List.finRange m).map Fin.val = List.range m := List.ext_getElem (by simp) (by simp)
  rw [← this, List.countP_map]
  rfl

theorem card_single (g : Fin m) : (Bundle.single g).card = 1 := by
  have : Bundle.single g = ⟨fun h => h.val == g.val⟩ := Bundle.ext_mem (by simp [Fin.ext_iff])
  rw [this, card_eq_countP_range (· == g.val), ← List.count, List.count_range, if_pos g.isLt]

theorem eq_single_of_card (one : A.card = 1) : ∃ g, A = .single g := by
  obtain ⟨g, hg⟩ := exists_mem (A := A) (by omega)
  refine ⟨g, Classical.byContradiction fun ne => ?_⟩
  have := card_lt_card (A := .single g) (B := A) (fun _ => by grind) (Ne.symm ne)
  have := card_single g
  omega

theorem exists_other (two : 2 ≤ A.card) (g : Fin m) : ∃ h ∈ A, h ≠ g :=
  Classical.byContradiction fun none => by
    have := card_le_card (A := A) (B := .single g) fun h => by grind
    have := card_single g
    omega

/-- How many goods the first `t` agents hold. -/
def held (X : Allocation n m) (t : Nat) : Nat := (List.finRange m).countP fun g => X.owner g < t

section
variable (X : Allocation n m)

theorem held_zero : held X 0 = 0 := by simp [held]

theorem held_all : held X n = m := by simp [held]

theorem held_succ {t : Nat} (lt : t < n) : held X (t + 1) = held X t + (X.bundle ⟨t, lt⟩).card := by
  simp only [held, Bundle.card, Allocation.bundle]
  induction List.finRange m with
  | nil => rfl
  | cons g goods ih =>
    simp only [List.countP_cons, ih, beq_iff_eq, decide_eq_true_eq, Fin.ext_iff]
    grind

/-- If everybody has a good, two agents leave `n - 2` goods for the others. -/
theorem card_add_card_le (full : ∀ i, 1 ≤ (X.bundle i).card) {i j : Fin n} (ne : i ≠ j) :
    (X.bundle i).card + (X.bundle j).card + n ≤ m + 2 := by
  have bound (t : Nat) (le : t ≤ n) : t + (if i < t then (X.bundle i).card - 1 else 0) +
      (if j < t then (X.bundle j).card - 1 else 0) ≤ held X t := by
    induction t with
    | zero => simp
    | succ t ih =>
      have := full ⟨t, le⟩
      have : i = t → i = ⟨t, le⟩ := fun e => Fin.ext e
      have : j = t → j = ⟨t, le⟩ := fun e => Fin.ext e
      rw [held_succ X le]
      grind
  have := bound n (Nat.le_refl n)
  simp only [held_all, Fin.is_lt, if_true] at this
  omega

/-- If nobody has two goods and somebody has none, there are fewer goods than agents. -/
theorem goods_lt_agents (few : ∀ j, (X.bundle j).card ≤ 1) {i : Fin n}
    (empty : (X.bundle i).card = 0) : m < n := by
  have bound (t : Nat) (le : t ≤ n) : held X t + (if i < t then 1 else 0) ≤ t := by
    induction t with
    | zero => simp [held_zero]
    | succ t ih =>
      have := few ⟨t, le⟩
      have : i = t → i = ⟨t, le⟩ := fun e => Fin.ext e
      rw [held_succ X le]
      grind
  simpa [held_all, Nat.add_one_le_iff] using bound n (Nat.le_refl n)

end

variable {r : Fin n → Valuation m Nat} {X : Allocation n m} {i j : Fin n}

/-- An agent without goods envies what is left of any two. -/
theorem card_le_one_of_empty (hr : IsRanking (r i)) (efx : IsEFX r X) (empty : X.bundle i = ∅)
    (j : Fin n) : (X.bundle j).card ≤ 1 := by
  refine Nat.le_of_not_lt fun two => ?_
  obtain ⟨g, hg⟩ := exists_mem (Nat.zero_lt_of_lt two)
  obtain ⟨h, hh, ne⟩ := exists_other two g
  refine Nat.not_lt.mpr (empty ▸ efx i j g hg) (hr.lt (Bundle.empty_subset _) fun same => ?_)
  exact Bundle.not_mem_empty (same ▸ Bundle.mem_erase.mpr ⟨hh, ne⟩)

/-- With at least as many goods as agents, every bundle of an EFX allocation is non-empty. -/
theorem bundle_ne_empty (hr : IsRanking (r i)) (efx : IsEFX r X) (le : n ≤ m) : X.bundle i ≠ ∅ :=
  fun empty => Nat.not_lt.mpr le <|
    goods_lt_agents X (card_le_one_of_empty hr efx empty) (card_eq_zero.mpr empty)

/-- The sizes of two bundles that EFX compares. -/
theorem compared_card_le (hr : ∀ i, IsRanking (r i)) (efx : IsEFX r X) (ne : i ≠ j) {g : Fin m}
    (hg : g ∈ X.bundle j) :
    ((X.bundle j).erase g).card ≤ m - n ∧
      (X.bundle i).card + ((X.bundle j).erase g).card ≤ m - n + 1 := by
  have := card_erase_lt hg
  by_cases full : ∀ i, 1 ≤ (X.bundle i).card
  · have := card_add_card_le X full ne
    have := full i
    omega
  · obtain ⟨e, empty⟩ := Classical.not_forall.mp full
    have few := card_le_one_of_empty (hr e) efx (card_eq_zero.mp (by omega))
    have := few i
    have := few j
    omega

end EFX.Paper
