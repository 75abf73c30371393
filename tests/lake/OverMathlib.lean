import EFXMathlib
import Mine

/-! Each kind of result of `efx prove`, carried over to Mathlib in a line. -/

open EFXMathlib EFX.Generated

theorem shipped (v : Fin 3 → Finset (Fin 7) → ℝ) (mono : ∀ i, Monotone (v i)) :
    ∃ owner, IsEFX v owner :=
  three_agents le_rfl v mono

theorem six (v : Fin 3 → Finset (Fin 6) → ℝ) (mono : ∀ i, Monotone (v i)) :
    ∃ owner, IsTEFX v owner :=
  of_always .tefx TEFX3x6.always v mono

theorem pairs (v : Fin 3 → Finset (Fin 7) → ℝ) (mono : ∀ i, Monotone (v i)) :
    ∃ owner, IsTEFX v owner :=
  of_always .tefx TEFX3x7.always v mono

theorem skipping (v : Fin 3 → Finset (Fin 5) → ℝ) (mono : ∀ i, Monotone (v i)) :
    ∃ owner, IsEFX v owner :=
  of_always .efx EFX3x5.always v mono

theorem paper (v : ({2, 3, 5} : Finset ℕ) → Finset (Fin 4) → ℝ) (mono : ∀ i, Monotone (v i)) :
    ∃ owner, IsEFX v owner :=
  of_always .efx EFX3x4.always v mono rfl rfl

theorem relaxed (v : Fin 2 → Finset (Fin 50) → ℝ) (mono : ∀ i, Monotone (v i)) :
    ∃ owner, IsEF1 v owner ∧ IsEEFX v owner :=
  of_always .ef1EEFX EF1EEFX2x50.always v mono

theorem additive (w : Fin 3 → Fin 5 → ℝ) (nonneg : ∀ i g, 0 ≤ w i g) :
    ∃ owner, IsEFX (fun i A => ∑ g ∈ A, w i g) owner :=
  of_always_additive .efx AdditiveEFX3x5.always w nonneg

theorem found :
    ∃ v : Fin 3 → Finset (Fin 8) → ℝ, (∀ i, Monotone (v i)) ∧ ∀ owner, ¬ IsEFX v owner :=
  of_not_always .efx EFX3x8.not_always

theorem large : ∃ v : Fin 5 → Finset (Fin 12) → ℝ,
    (∀ i, v i ∅ = 0 ∧ Monotone (v i) ∧ IsSubmodular (v i)) ∧ ∀ owner, ¬ IsEFX v owner :=
  of_not_always_submodular EFX5x12.not_always

open NotionBalancedEfx3x4 in
theorem own (v : Fin 3 → Finset (Fin 4) → ℝ) (mono : ∀ i, Monotone (v i)) :
    ∃ X, is_balanced_efx (fun i => onBundles (v i)) X :=
  of_always_notion notion always v mono

open EFXCHORES3x6 in
theorem chores : ∃ v : Fin 3 → Finset (Fin 6) → ℝ,
    (∀ i, Monotone (v i)) ∧ ∀ X, ¬ is_efx_chores (fun i => onBundles (v i)) X :=
  of_not_always_notion notion not_always

open ArbitraryEF1MIXED2x4 in
theorem mixed (v : Fin 2 → Finset (Fin 4) → ℝ) : ∃ X, is_ef1_mixed (fun i => onBundles (v i)) X :=
  always ℝ _

open AdditiveEF1ImpliesPROP1_2x4 in
theorem implied (w : Fin 2 → Fin 4 → ℝ) (nonneg : ∀ i g, 0 ≤ w i g) (X : EFX.Allocation 2 4) :
    let v i := onBundles fun A => ∑ g ∈ A, w i g
    is_ef1 v X.bundle → is_prop1 v X.bundle :=
  always ℝ _ (fun _ => sums_empty) (fun i => sums_additive (nonneg i)) X

open SubmodularALPHAMMS2x3 in
theorem share (v : Fin 2 → Finset (Fin 3) → ℝ) (empty : ∀ i, v i ∅ = 0) (mono : ∀ i, Monotone (v i))
    (sub : ∀ i, IsSubmodular (v i)) :
    ∃ X : EFX.Allocation 2 3, is_alpha_mms (fun i => onBundles (v i)) X.bundle :=
  always ℝ _ (fun i => onBundles_empty (empty i)) fun i => onBundles_submodular (mono i) (sub i)

open PartialNotionEfxWithCharity2x3 in
theorem charity (v : Fin 2 → Finset (Fin 3) → ℝ) (mono : ∀ i, Monotone (v i)) :
    ∃ X : EFX.PartialAllocation 2 3, is_efx_with_charity (fun i => onBundles (v i)) X.share :=
  always ℝ _ fun i => onBundles_monotone (mono i)

open AdditiveNotionEfxPo2x3 in
theorem unfair : ∃ w : Fin 2 → Fin 3 → ℝ, let v i := onBundles fun A => ∑ g ∈ A, w i g
    (∀ i, v i ∅ = 0) ∧ (∀ i, is_additive v i) ∧ ∀ X : EFX.Allocation 2 3, ¬ is_efx_po v X.bundle :=
  exists_sums (not_always ℝ) fun _ h i => (h.2.1 i).1

open EFImpliesPROP2x2 in
theorem unequal : ∃ u : Fin 2 → Finset (Fin 2) → ℝ, let v i := onBundles (u i)
    (∀ i, v i ∅ = 0) ∧ (∀ i, is_monotone v i) ∧
      ∃ X : EFX.Allocation 2 2, is_ef v X.bundle ∧ ¬ is_prop v X.bundle :=
  exists_onBundles (not_always ℝ)

#audit implied
#audit unfair
#audit chores
#audit six with_certificates
#audit large
