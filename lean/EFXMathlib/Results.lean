module
public import EFX.Language.Syntax
public import EFXMathlib.Translation

/-! # Results of `efx prove`, over Mathlib

One lemma for each kind of result. `N` is `.efx`, `.tefx` or `.ef1EEFX`, and `h` is the result's
theorem, `always` or `not_always`:

    theorem six (v : Fin 3 → Finset (Fin 6) → ℝ) (mono : ∀ i, Monotone (v i)) :
        ∃ owner, IsTEFX v owner :=
      of_always .tefx EFX.Generated.TEFX3x6.always v mono

A result for a notion's text has a definition of its own, which speaks of bundles. Its lemmas take
the result's `notion`, and `onBundles` makes a valuation of bundles from one of finsets.
-/

public section
namespace EFXMathlib
open Fintype (card)

variable {n m : ℕ}

section AnyTypes
variable {ι G : Type*} [Fintype ι] [Fintype G] [DecidableEq ι] [DecidableEq G]

/-- Existence for monotone valuations. -/
theorem of_always (N : EFX.Notion)
    (h : ∀ (α : Type) [LE α] [Std.IsLinearOrder α] (v : Fin n → EFX.Valuation m α),
      (∀ i, EFX.IsMonotone (v i)) → ∃ X, N.Fair v X)
    (v : ι → Finset G → ℝ) (mono : ∀ i, Monotone (v i))
    (agents : card ι = n := by simp) (goods : card G = m := by simp) :
    ∃ owner, Fair v owner N := by
  have a := (Fintype.equivFinOfCardEq agents).symm
  have e := (Fintype.equivFinOfCardEq goods).symm
  obtain ⟨X, fair⟩ := h ℝ (fun i => onBundles fun A => v (a i) (A.map e.toEmbedding)) fun i =>
    isMonotone_onBundles fun _ _ le => mono _ (Finset.map_subset_map.mpr le)
  exact ⟨_, ((fair_onBundles N).mp fair).rename a e⟩

/-- Existence for additive valuations. -/
theorem of_always_additive (N : EFX.Notion)
    (h : ∀ (α : Type) [LE α] [Std.IsLinearOrder α] [Lean.Grind.AddCommMonoid α]
      [Lean.Grind.OrderedAdd α] (w : Fin n → Fin m → α),
      (∀ i g, 0 ≤ w i g) → ∃ X, N.Fair (fun i => EFX.additive (w i)) X)
    (w : ι → G → ℝ) (nonneg : ∀ i g, 0 ≤ w i g)
    (agents : card ι = n := by simp) (goods : card G = m := by simp) :
    ∃ owner, Fair (fun i A => ∑ g ∈ A, w i g) owner N := by
  have a := (Fintype.equivFinOfCardEq agents).symm
  have e := (Fintype.equivFinOfCardEq goods).symm
  obtain ⟨X, fair⟩ := h ℝ (fun i g => w (a i) (e g)) fun _ _ => nonneg _ _
  refine ⟨_, Fair.rename a e ((fair_onBundles N (X := X)).mp ?_)⟩
  simpa only [Equiv.coe_toEmbedding, Finset.sum_map, onBundles_sum] using fair

end AnyTypes

/-- A monotone counterexample that the solver found. -/
theorem of_not_always (N : EFX.Notion)
    (h : ∃ v : Fin n → EFX.Valuation m ℕ, (∀ i, EFX.IsMonotone (v i)) ∧ ∀ X, ¬ N.Fair v X) :
    ∃ v : Fin n → Finset (Fin m) → ℝ, (∀ i, Monotone (v i)) ∧ ∀ owner, ¬ Fair v owner N :=
  have ⟨_, mono, unfair⟩ := h
  ⟨_, fun i => monotone_onFinsets (mono i), fun _ fair => unfair _ ((fair_onFinsets N).mp fair)⟩

/-- An additive counterexample that the solver found. None is known, for any of the notions. -/
theorem of_not_always_additive (N : EFX.Notion)
    (h : ∃ w : Fin n → Fin m → ℕ, ∀ X, ¬ N.Fair (fun i => EFX.additive (w i)) X) :
    ∃ w : Fin n → Fin m → ℝ, (∀ i g, 0 ≤ w i g) ∧
      ∀ owner, ¬ Fair (fun i A => ∑ g ∈ A, w i g) owner N := by
  obtain ⟨w, unfair⟩ := h
  have sums (i) : onFinsets (EFX.additive (w i)) = fun A => ∑ g ∈ A, (w i g : ℝ) := by
    funext A
    rw [onFinsets, additive_eq_sum, EFX.Sets.ofBundle_toBundle]
    exact map_sum (Nat.castAddMonoidHom ℝ) ..
  refine ⟨fun i g => w i g, fun _ _ => Nat.cast_nonneg _, fun owner fair => unfair ⟨owner⟩ ?_⟩
  exact (fair_onFinsets N).mp (by simpa only [sums] using fair)

/-- The counterexample to EFX from `n + 5` goods on. -/
theorem of_not_always_submodular
    (h : ∃ v : Fin n → EFX.Valuation m ℕ,
      (∀ i, v i ∅ = 0 ∧ EFX.IsMonotone (v i) ∧ EFX.IsSubmodular (v i)) ∧ ∀ X, ¬ EFX.IsEFX v X) :
    ∃ v : Fin n → Finset (Fin m) → ℝ,
      (∀ i, v i ∅ = 0 ∧ Monotone (v i) ∧ IsSubmodular (v i)) ∧ ∀ owner, ¬ IsEFX v owner :=
  (finsets m).exists_counterexample Finset.notMem_empty (fun _ _ _ => Finset.mem_union)
    (fun _ _ _ => Finset.mem_inter) (Nat.cast : ℕ → ℝ) Nat.cast_zero Nat.cast_add
    (fun _ _ => Nat.cast_le) h

section Texts
variable [NeZero n] (f : EFX.Language.Formula [.allocation])

/-- Existence of a notion from a text, for monotone valuations. -/
theorem of_always_notion
    (h : ∀ (α : Type) [LE α] [Std.IsLinearOrder α] (v : Fin n → EFX.Valuation m α),
      (∀ i, EFX.IsMonotone (v i)) → ∃ X, f.Fair v X)
    (v : Fin n → Finset (Fin m) → ℝ) (mono : ∀ i, Monotone (v i)) :
    ∃ X, f.Fair (fun i => onBundles (v i)) X :=
  h ℝ _ fun i => isMonotone_onBundles (mono i)

/-- Values in ℕ and their real copies have the same fair allocations. -/
theorem fair_of_real {r : Fin n → EFX.Valuation m ℕ} {X : EFX.Allocation n m}
    (fair : f.Fair (fun i => onBundles (onFinsets (r i))) X) : f.Fair r X :=
  fair.of_refines fun i A B le => by
    simpa only [onBundles, onFinsets, EFX.Sets.toBundle_ofBundle, Nat.cast_le] using le

/-- A monotone counterexample to a notion from a text. -/
theorem of_not_always_notion
    (h : ∃ v : Fin n → EFX.Valuation m ℕ, (∀ i, EFX.IsMonotone (v i)) ∧ ∀ X, ¬ f.Fair v X) :
    ∃ v : Fin n → Finset (Fin m) → ℝ,
      (∀ i, Monotone (v i)) ∧ ∀ X, ¬ f.Fair (fun i => onBundles (v i)) X :=
  have ⟨_, mono, unfair⟩ := h
  ⟨_, fun i => monotone_onFinsets (mono i), fun X fair => unfair X (fair_of_real f fair)⟩

end Texts

/-- `EFXExists`, which speaks of every linear order, is the same as its case for ℝ. -/
theorem efxExists_iff : EFX.EFXExists n m ↔
    ∀ v : Fin n → Finset (Fin m) → ℝ, (∀ i, Monotone (v i)) → ∃ owner, IsEFX v owner :=
  (finsets m).efxExists_iff (α := ℝ) fun _ _ => Nat.cast_le

/-- The half of `efxExists_iff` that applies a theorem. -/
theorem of_efxExists (h : EFX.EFXExists n m) (v : Fin n → Finset (Fin m) → ℝ)
    (mono : ∀ i, Monotone (v i)) : ∃ owner, IsEFX v owner :=
  efxExists_iff.mp h v mono

end EFXMathlib
