module
public import Mathlib.Algebra.BigOperators.Group.Finset.Basic
public import Mathlib.Data.Fintype.Basic
public import Mathlib.Data.Real.Basic

/-! # Definitions over Mathlib

`ι` is the type of agents and `G` the type of goods. An allocation is the function that gives each
good's owner, and a valuation is a function `Finset G → ℝ`.
-/

@[expose] public section
namespace EFXMathlib

variable {ι G : Type*} [DecidableEq ι] [DecidableEq G] [Fintype G]

/-- The goods that agent `i` gets. -/
def bundle (owner : G → ι) (i : ι) : Finset G := Finset.univ.filter fun g => owner g = i

/-- Agent `i`, with valuation `v`, envies no bundle once any one good is taken out of it. -/
def IsEFXFor (v : Finset G → ℝ) (owner : G → ι) (i : ι) : Prop :=
  ∀ j, ∀ g ∈ bundle owner j, v ((bundle owner j).erase g) ≤ v (bundle owner i)

/-- EFX: nobody envies a bundle once any one good is taken out of it. -/
def IsEFX (v : ι → Finset G → ℝ) (owner : G → ι) : Prop := ∀ i, IsEFXFor (v i) owner i

/-- tEFX: nobody envies a bundle once any one good is moved from it to their own. -/
def IsTEFX (v : ι → Finset G → ℝ) (owner : G → ι) : Prop :=
  ∀ i j, ∀ g ∈ bundle owner j, v i ((bundle owner j).erase g) ≤ v i (insert g (bundle owner i))

/-- EF1: nobody envies a bundle once some one good is taken out of it. -/
def IsEF1 (v : ι → Finset G → ℝ) (owner : G → ι) : Prop :=
  ∀ i j, (∀ g, g ∉ bundle owner j) ∨
    ∃ g ∈ bundle owner j, v i ((bundle owner j).erase g) ≤ v i (bundle owner i)

/-- Epistemic EFX: for each agent, the others' goods can be dealt anew so that EFX holds for her. -/
def IsEEFX (v : ι → Finset G → ℝ) (owner : G → ι) : Prop :=
  ∀ i, ∃ other, bundle other i = bundle owner i ∧ IsEFXFor (v i) other i

/-- Everybody gets something, no good is given twice, and EFX holds. Goods may be left over. -/
def IsPartialEFX (v : ι → Finset G → ℝ) (B : ι → Finset G) : Prop :=
  (∀ i, ∃ g, g ∈ B i) ∧ (∀ i j g, g ∈ B i → g ∈ B j → i = j) ∧
    ∀ i j, ∀ g ∈ B j, v i ((B j).erase g) ≤ v i (B i)

/-- Of those, `B` is the best for the first agent; of the rest, the best for the second; and so on. -/
def IsBestPartialEFX [LT ι] (v : ι → Finset G → ℝ) (B : ι → Finset G) : Prop :=
  IsPartialEFX v B ∧ ∀ C, IsPartialEFX v C → ∀ i, (∀ j < i, C j = B j) → v i (C i) ≤ v i (B i)

/-- Diminishing returns. -/
def IsSubmodular (v : Finset G → ℝ) : Prop := ∀ A B, v (A ∪ B) + v (A ∩ B) ≤ v A + v B

/-- Monotone, and no two bundles are worth the same. -/
def IsNondegenerate (v : Finset G → ℝ) : Prop := Monotone v ∧ Function.Injective v

end EFXMathlib
