module
public import EFX
public import EFX.Sets
public import Mathlib.Data.Fintype.Basic
public import Mathlib.Data.Nat.Cast.Order.Basic
public import Mathlib.Data.Real.Basic

/-! # The main theorems for `Finset (Fin m) → ℝ`

Build with `lake -R -Kmathlib=on build EFXMathlib`. An allocation is the function that gives each
good's owner. Every argument is in the core library; `EFX/Sets.lean` does the translation.
-/

@[expose] public section
namespace EFXMathlib

variable {n m : ℕ}

/-- The goods that agent `i` gets. -/
def bundle (owner : Fin m → Fin n) (i : Fin n) : Finset (Fin m) :=
  Finset.univ.filter fun g => owner g = i

/-- Agent `i`, with valuation `v`, envies no bundle once any one good is taken out of it. -/
def IsEFXFor (v : Finset (Fin m) → ℝ) (owner : Fin m → Fin n) (i : Fin n) : Prop :=
  ∀ j, ∀ g ∈ bundle owner j, v ((bundle owner j).erase g) ≤ v (bundle owner i)

def IsEFX (v : Fin n → Finset (Fin m) → ℝ) (owner : Fin m → Fin n) : Prop :=
  ∀ i, IsEFXFor (v i) owner i

def IsTEFX (v : Fin n → Finset (Fin m) → ℝ) (owner : Fin m → Fin n) : Prop :=
  ∀ i j, ∀ g ∈ bundle owner j, v i ((bundle owner j).erase g) ≤ v i (insert g (bundle owner i))

def IsEF1 (v : Fin n → Finset (Fin m) → ℝ) (owner : Fin m → Fin n) : Prop :=
  ∀ i j, (∀ g, g ∉ bundle owner j) ∨
    ∃ g ∈ bundle owner j, v i ((bundle owner j).erase g) ≤ v i (bundle owner i)

def IsEEFX (v : Fin n → Finset (Fin m) → ℝ) (owner : Fin m → Fin n) : Prop :=
  ∀ i, ∃ other, bundle other i = bundle owner i ∧ IsEFXFor (v i) other i

def IsSubmodular (v : Finset (Fin m) → ℝ) : Prop := ∀ A B, v (A ∪ B) + v (A ∩ B) ≤ v A + v B

def finsets (m : ℕ) : EFX.Sets m (Finset (Fin m)) where
  filter := fun p inst => @Finset.filter _ p inst Finset.univ
  erase := fun A g => A.erase g
  insert := fun g A => Insert.insert g A
  ext := fun h => Finset.ext h
  mem_filter := fun p inst g => @Finset.mem_filter_univ _ _ p inst g
  mem_erase := Finset.mem_erase
  mem_insert := Finset.mem_insert

private theorem mono_of {v : Finset (Fin m) → ℝ} (mono : Monotone v) (A B : Finset (Fin m))
    (sub : ∀ g, g ∈ A → g ∈ B) : v A ≤ v B :=
  mono (Finset.le_iff_subset.mpr (Finset.subset_iff.mpr fun g => sub g))

/-- Any result of `efx prove` for monotone valuations carries over. -/
theorem of_efxExists (h : EFX.EFXExists n m) (v : Fin n → Finset (Fin m) → ℝ)
    (mono : ∀ i, Monotone (v i)) : ∃ owner, IsEFX v owner :=
  (finsets m).exists_efx h v fun i => mono_of (mono i)

theorem two_agents (v : Fin 2 → Finset (Fin m) → ℝ) (mono : ∀ i, Monotone (v i)) :
    ∃ owner, IsEFX v owner :=
  of_efxExists EFX.two_agents v mono

theorem three_agents (h : m ≤ 7) (v : Fin 3 → Finset (Fin m) → ℝ) (mono : ∀ i, Monotone (v i)) :
    ∃ owner, IsEFX v owner :=
  of_efxExists (EFX.three_agents h) v mono

theorem four_agents (h : m ≤ 8) (v : Fin 4 → Finset (Fin m) → ℝ) (mono : ∀ i, Monotone (v i)) :
    ∃ owner, IsEFX v owner :=
  of_efxExists (EFX.four_agents h) v mono

theorem counterexamples (hn : 3 ≤ n) (hm : n + 5 ≤ m) :
    ∃ v : Fin n → Finset (Fin m) → ℝ,
      (∀ i, v i ∅ = 0 ∧ Monotone (v i) ∧ IsSubmodular (v i)) ∧ ∀ owner, ¬ IsEFX v owner := by
  obtain ⟨v, good, unfair⟩ := (finsets m).exists_counterexample (fun g => Finset.notMem_empty g)
    (fun _ _ _ => Finset.mem_union) (fun _ _ _ => Finset.mem_inter) (Nat.cast : ℕ → ℝ)
    Nat.cast_zero (fun a b => Nat.cast_add a b) (fun _ _ => Nat.cast_le) (EFX.counterexamples hn hm)
  refine ⟨v, fun i => ⟨(good i).1, fun A B le => (good i).2.1 A B fun _ hg => ?_, (good i).2.2⟩, unfair⟩
  exact Finset.subset_iff.mp (Finset.le_iff_subset.mp le) hg

theorem three_agents_relaxed (v : Fin 3 → Finset (Fin m) → ℝ) (mono : ∀ i, Monotone (v i)) :
    ∃ owner, IsTEFX v owner ∨ (IsEF1 v owner ∧ IsEEFX v owner) :=
  (finsets m).exists_relaxed (v := v)
    (EFX.three_agents_relaxed _ fun i => (finsets m).isMonotone (mono_of (mono i)))

end EFXMathlib
