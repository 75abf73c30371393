module
public import EFXMathlib.Defs
import EFX.Counterexample.Main
import EFX.Paper.Reductions
import EFXMathlib.Results

/-! # The paper's reductions, over Mathlib

Each says what a search for a counterexample may assume. The arguments are in
`EFX/Paper/Reductions.lean`.
-/

public section
namespace EFXMathlib
open EFX.Sets (toBundle)

variable {n m k : ℕ} {v w : Fin n → Finset (Fin m) → ℝ} {owner : Fin m → Fin n}

/-- **Non-degenerate valuations.** Ties can be broken, with every strict preference kept, and
then no further allocation is EFX. -/
theorem nondegenerate_reduction (mono : ∀ i, Monotone (v i)) :
    ∃ w : Fin n → Finset (Fin m) → ℝ, (∀ i, IsNondegenerate (w i)) ∧
      (∀ i A B, v i A < v i B → w i A < w i B) ∧ ∀ owner, IsEFX w owner → IsEFX v owner := by
  obtain ⟨r, ranking, refines⟩ := EFX.exists_rankings fun i => isMonotone_onBundles (mono i)
  refine ⟨fun i => onFinsets (r i), fun i => isNondegenerate_onFinsets (ranking i),
    fun i A B => lt_imp_lt_of_le_imp_le fun le => ?_, fun owner efx => ?_⟩
  · simpa only [onBundles_toBundle] using refines i _ _ (Nat.cast_le.mp le)
  · exact (fair_onBundles .efx).mp (EFX.IsEFX.of_refines ((fair_onFinsets .efx).mp efx) refines)

/-- **Order invariance.** EFX depends only on how each agent orders the bundles. -/
theorem order_invariance (alike : ∀ i A B, v i A ≤ v i B ↔ w i A ≤ w i B) :
    IsEFX v owner ↔ IsEFX w owner :=
  (fair_onBundles .efx (X := ⟨owner⟩)).symm.trans <|
    (EFX.Paper.isEFX_congr fun i _ _ => alike i _ _).trans (fair_onBundles .efx)

/-- **Item order.** If there is a counterexample, there is a non-degenerate one in which a chosen
agent ranks the single goods by their numbers. -/
theorem item_order_reduction (mono : ∀ i, Monotone (v i)) (unfair : ∀ owner, ¬ IsEFX v owner)
    (chosen : Fin n) : ∃ w : Fin n → Finset (Fin m) → ℝ, (∀ i, IsNondegenerate (w i)) ∧
      StrictMono (fun g => w chosen {g}) ∧ ∀ owner, ¬ IsEFX w owner := by
  obtain ⟨r, ranking, order, unfair⟩ := EFX.Paper.exists_ordered_counterexample
    (fun i => isMonotone_onBundles (mono i))
    (fun _ efx => unfair _ ((fair_onBundles .efx).mp efx)) chosen
  refine ⟨fun i => onFinsets (r i), fun i => isNondegenerate_onFinsets (ranking i),
    fun g h lt => ?_, fun _ efx => unfair _ ((fair_onFinsets .efx).mp efx)⟩
  simpa only [onFinsets, toBundle_singleton, Nat.cast_lt] using order g h lt

/-- **Non-empty bundles.** With at least as many goods as agents, an EFX allocation gives something
to each agent whose valuation is non-degenerate. -/
theorem bundle_nonempty (le : n ≤ m) {i : Fin n} (strict : IsNondegenerate (v i))
    (efx : IsEFX v owner) : (bundle owner i).Nonempty := by
  have := EFX.Paper.bundle_ne_empty_of_injective (v := fun i => onBundles (v i)) (X := ⟨owner⟩)
    (isMonotone_onBundles strict.1) (fun _ _ same => (finsets m).ofBundle_inj.mp (strict.2 same))
    ((fair_onBundles .efx).mpr efx) le
  simpa [EFX.Bundle.eq_empty_iff, bundle, Finset.Nonempty] using this

/-- **Levelled valuations.** For any `k > m - n`, a bundle of `k` goods or more may be put above
every smaller one. Strict preferences among the others are kept, and no further allocation is
EFX. -/
theorem levelled_reduction (mono : ∀ i, Monotone (v i)) (high : m - n < k) :
    ∃ w : Fin n → Finset (Fin m) → ℝ, (∀ i, IsNondegenerate (w i)) ∧
      (∀ i A B, k ≤ B.card → A.card < B.card → w i A < w i B) ∧
      (∀ i A B, A.card < k → B.card < k → v i A < v i B → w i A < w i B) ∧
      ∀ owner, IsEFX w owner → IsEFX v owner := by
  obtain ⟨r, ranking, large, small, back⟩ :=
    EFX.Paper.exists_levelled (fun i => isMonotone_onBundles (mono i)) high
  refine ⟨fun i => onFinsets (r i), fun i => isNondegenerate_onFinsets (ranking i), fun i A B => ?_,
    fun i A B hA hB => lt_imp_lt_of_le_imp_le ?_,
    fun _ efx => (fair_onBundles .efx).mp (back _ ((fair_onFinsets .efx).mp efx))⟩
  · simpa only [onFinsets, card_toBundle, Nat.cast_lt] using large i (toBundle A) (toBundle B)
  · simpa only [onFinsets, card_toBundle, onBundles_toBundle, Nat.cast_le, hA, hB, true_imp_iff]
      using small i (toBundle B) (toBundle A)

/-! The hypotheses can be met: there are counterexamples, and non-degenerate valuations with an EFX
allocation. -/

example : ∃ w : Fin 3 → Finset (Fin 8) → ℝ, (∀ i, IsNondegenerate (w i)) ∧
    StrictMono (fun g => w 0 {g}) ∧ ∀ owner, ¬ IsEFX w owner :=
  have ⟨_, good, unfair⟩ :=
    of_not_always_submodular (EFX.Counterexample.exists_submodular (n := 3) le_rfl le_rfl)
  item_order_reduction (fun i => (good i).2.1) unfair 0

example : ∃ (v : Fin 3 → Finset (Fin 3) → ℝ) (owner : Fin 3 → Fin 3),
    (∀ i, IsNondegenerate (v i)) ∧ IsEFX v owner :=
  have ⟨w, strict, _⟩ := nondegenerate_reduction (v := fun _ _ => 0) fun _ => monotone_const
  have ⟨owner, efx⟩ := of_efxExists (EFX.efxExists_of_goods_le le_rfl) w fun i => (strict i).1
  ⟨w, owner, strict, efx⟩

end EFXMathlib
