module
public import EFXMathlib.Translation
public import Mathlib.Algebra.Order.Ring.Defs

/-! # Results with arithmetic, classes or implications, over Mathlib

Such a theorem is for every ordered field, so it applies to ℝ as it is. These lemmas give its
valuations and its hypotheses, from those of `Finset (Fin m) → ℝ`:

    theorem five (w : Fin 3 → Fin 5 → ℝ) (nonneg : ∀ i g, 0 ≤ w i g) :
        ∃ X : EFX.Allocation 3 5, is_prop1 (fun i => onBundles fun A => ∑ g ∈ A, w i g) X.bundle :=
      always ℝ _ (fun _ => sums_empty) fun i => sums_additive (nonneg i)
-/

public section
namespace EFXMathlib

variable {n m : ℕ} {v : Finset (Fin m) → ℝ} {w : Fin m → ℝ}

/-- A constant of a text is the real number that it looks like. -/
@[simp] theorem ofRat_eq (q : ℚ) : (EFX.ofRat q : ℝ) = q := (Rat.cast_def q).symm

@[local simp] private theorem mem_ofBundle {A : EFX.Bundle m} {g : Fin m} : g ∈ (finsets m).ofBundle A ↔ g ∈ A :=
  (finsets m).mem_ofBundle ..

private theorem ofBundle_empty : (finsets m).ofBundle ∅ = ∅ := by ext; simp

/-- The hypothesis `empty`. -/
theorem onBundles_empty (empty : v ∅ = 0) : onBundles v ∅ = 0 := by rw [onBundles, ofBundle_empty, empty]

theorem sums_empty : onBundles (fun A => ∑ g ∈ A, w g) ∅ = 0 := onBundles_empty Finset.sum_empty

private theorem sumOver_eq (A : EFX.Bundle m) : EFX.sumOver (fun g => g ∈ A) w = EFX.additive w A :=
  congrArg List.sum (List.map_congr_left fun g _ => by by_cases h : A.has g <;> simp [EFX.Bundle.mem_def, h])

private theorem sums_single (g : Fin m) : onBundles (fun A => ∑ g ∈ A, w g) {g} = w g := by
  rw [show ({g} : EFX.Bundle m) = _ from (toBundle_singleton g).symm, onBundles_toBundle, Finset.sum_singleton]

/-- The class `signed-additive`. -/
theorem sums_signed_additive (A : EFX.Bundle m) : onBundles (fun A => ∑ g ∈ A, w g) A =
    EFX.sumOver (fun g => g ∈ A) fun g => onBundles (fun A => ∑ g ∈ A, w g) {g} := by
  simp only [sums_single]
  rw [sumOver_eq, onBundles_sum]

/-- The class `additive`. -/
theorem sums_additive (nonneg : ∀ g, 0 ≤ w g) : let v := onBundles fun A => ∑ g ∈ A, w g
    (∀ A, v A = EFX.sumOver (fun g => g ∈ A) fun g => v {g}) ∧ ∀ g : Fin m, 0 ≤ v {g} :=
  ⟨sums_signed_additive, fun g => (sums_single g).symm ▸ nonneg g⟩

/-- The class `monotone`. -/
theorem onBundles_monotone (mono : Monotone v) : ∀ B A, A ⊆ B → onBundles v A ≤ onBundles v B :=
  fun _ _ => isMonotone_onBundles mono _ _

/-- The class `submodular`. -/
theorem onBundles_submodular (mono : Monotone v) (submodular : IsSubmodular v) :
    (∀ B A, A ⊆ B → onBundles v A ≤ onBundles v B) ∧
      ∀ A B, onBundles v (A ∪ B) + onBundles v (A ∩ B) ≤ onBundles v A + onBundles v B := by
  refine ⟨onBundles_monotone mono, fun A B => ?_⟩
  have union : (finsets m).ofBundle (A ∪ B) = (finsets m).ofBundle A ∪ (finsets m).ofBundle B := by ext; simp
  have inter : (finsets m).ofBundle (A ∩ B) = (finsets m).ofBundle A ∩ (finsets m).ofBundle B := by ext; simp
  simpa only [onBundles, union, inter] using submodular _ _

/-- A counterexample, from the result's `not_always ℝ`. -/
theorem exists_onBundles {P : (Fin n → EFX.Valuation m ℝ) → Prop} (h : ∃ v, P v) :
    ∃ v : Fin n → Finset (Fin m) → ℝ, P fun i => onBundles (v i) := by
  obtain ⟨v, holds⟩ := h
  refine ⟨fun i A => v i (EFX.Sets.toBundle A), ?_⟩
  unfold onBundles
  simpa only [EFX.Sets.toBundle_ofBundle] using holds

/-- An additive counterexample. `additive` picks that part of its class, such as `fun _ h i => (h.2.1 i).1`. -/
theorem exists_sums {P : (Fin n → EFX.Valuation m ℝ) → Prop} (h : ∃ v, P v)
    (additive : ∀ v, P v → ∀ i A, v i A = EFX.sumOver (fun g => g ∈ A) fun g => v i {g}) :
    ∃ w : Fin n → Fin m → ℝ, P fun i => onBundles fun A => ∑ g ∈ A, w i g := by
  obtain ⟨v, holds⟩ := h
  refine ⟨fun i g => v i {g}, cast (congrArg P (funext fun i => funext fun A => ?_)) holds⟩
  rw [additive v holds, sumOver_eq, onBundles_sum]

end EFXMathlib
