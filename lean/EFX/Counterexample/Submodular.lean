module
public import EFX.Ranking

/-! # Every ranking is the order of a submodular valuation

The construction is the one that Akrami, Mayorov, Mehlhorn, Srinivas and Weidenbach credit to
Chaudhury and Feige: each step up the ranking gains half as much as the step before. Here it is
scaled to integers.
-/

@[expose] public section
namespace EFX.Counterexample

variable {n m : Nat} {r : Valuation m Nat}

/-- What a bundle lacks to the top: a power of two that halves with each rank. -/
def deficit (r : Valuation m Nat) (A : Bundle m) : Nat := 2 ^ (r .univ - r A)

/-- The submodular valuation that orders the bundles as `r` does. -/
def submodularForm (r : Valuation m Nat) : Valuation m Nat := fun A => deficit r ∅ - deficit r A

theorem deficit_le_iff (hr : IsRanking r) {A B : Bundle m} :
    deficit r B ≤ deficit r A ↔ r A ≤ r B := by
  have := hr.mono A .univ fun _ _ => Bundle.mem_univ
  have := hr.mono B .univ fun _ _ => Bundle.mem_univ
  rw [deficit, deficit, Nat.pow_le_pow_iff_right (by decide)]
  omega

theorem deficit_le_empty (hr : IsRanking r) (A : Bundle m) : deficit r A ≤ deficit r ∅ :=
  (deficit_le_iff hr).mpr (hr.mono _ _ A.empty_subset)

theorem deficit_halves (hr : IsRanking r) {A B : Bundle m} (lt : r A < r B) :
    deficit r B * 2 ≤ deficit r A := by
  have := hr.mono B .univ fun _ _ => Bundle.mem_univ
  rw [deficit, ← Nat.pow_succ]
  exact Nat.pow_le_pow_right (by decide) (by omega)

theorem submodularForm_empty : submodularForm r ∅ = 0 := Nat.sub_self _

theorem submodularForm_le_iff (hr : IsRanking r) {A B : Bundle m} :
    submodularForm r A ≤ submodularForm r B ↔ r A ≤ r B := by
  have := deficit_le_empty hr A
  have := deficit_le_empty hr B
  rw [← deficit_le_iff hr, submodularForm, submodularForm]
  omega

theorem submodularForm_isRanking (hr : IsRanking r) : IsRanking (submodularForm r) where
  mono A B sub := (submodularForm_le_iff hr).mpr (hr.mono A B sub)
  injective A B same := hr.injective A B <| Nat.le_antisymm
    ((submodularForm_le_iff hr).mp (Nat.le_of_eq same))
    ((submodularForm_le_iff hr).mp (Nat.le_of_eq same.symm))

theorem submodularForm_isSubmodular (hr : IsRanking r) : IsSubmodular (submodularForm r) := by
  intro A B
  by_cases left : A ∩ B = A
  · rw [left, show A ∪ B = B from Bundle.ext_mem (by rw [← left]; simp), Nat.add_comm]
    exact Nat.le_refl _
  by_cases right : A ∩ B = B
  · rw [right, show A ∪ B = A from Bundle.ext_mem (by rw [← right]; simp +contextual)]
    exact Nat.le_refl _
  -- The intersection ranks below both, so it lacks as much as the two together.
  have := deficit_halves hr (hr.lt (fun _ h => (Bundle.mem_inter.mp h).1) left)
  have := deficit_halves hr (hr.lt (fun _ h => (Bundle.mem_inter.mp h).2) right)
  have := deficit_le_empty hr (A ∩ B)
  simp only [submodularForm]
  omega

/-- Every ranking is realised by a normalised, non-negative submodular valuation. -/
theorem exists_submodular_realisation (hr : IsRanking r) :
    ∃ v : Valuation m Nat, v ∅ = 0 ∧ IsMonotone v ∧ IsSubmodular v ∧ ∀ A B, v A ≤ v B ↔ r A ≤ r B :=
  ⟨submodularForm r, submodularForm_empty, (submodularForm_isRanking hr).mono,
    submodularForm_isSubmodular hr, fun _ _ => submodularForm_le_iff hr⟩

/-- Monotone valuations are refined by submodular rankings. So for EFX, tEFX, EF1 and EEFX alike
(see `IsEFX.of_refines` and its kin), submodular valuations are as hard as monotone ones. -/
theorem exists_submodular_rankings {α : Type} [LE α] [Std.IsLinearOrder α]
    {v : Fin n → Valuation m α} (hv : ∀ i, IsMonotone (v i)) :
    ∃ s : Fin n → Valuation m Nat,
      (∀ i, s i ∅ = 0 ∧ IsRanking (s i) ∧ IsSubmodular (s i)) ∧ ∀ i, Refines (s i) (v i) := by
  obtain ⟨r, hr, refines⟩ := exists_rankings hv
  exact ⟨fun i => submodularForm (r i),
    fun i => ⟨submodularForm_empty, submodularForm_isRanking (hr i),
      submodularForm_isSubmodular (hr i)⟩,
    fun i A B le => refines i A B ((submodularForm_le_iff (hr i)).mp le)⟩

/-- EFX always exists for monotone valuations if and only if it does for submodular ones. -/
theorem efxExists_iff_submodular :
    EFXExists n m ↔ ∀ v : Fin n → Valuation m Nat,
      (∀ i, v i ∅ = 0 ∧ IsMonotone (v i) ∧ IsSubmodular (v i)) → ∃ X, IsEFX v X := by
  refine ⟨fun h v hv => h Nat v fun i => (hv i).2.1, fun h α _ _ v hv => ?_⟩
  obtain ⟨s, hs, refines⟩ := exists_submodular_rankings hv
  exact (h s fun i => ⟨(hs i).1, (hs i).2.1.mono, (hs i).2.2⟩).imp fun _ efx =>
    efx.of_refines refines

end EFX.Counterexample
