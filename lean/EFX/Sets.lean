module
public import EFX.Bundle

/-! # The statements for another type of sets

`EFXMathlib` restates the theorems for `Finset (Fin m) → ℝ`. All of that translation which needs no
Mathlib is here, for any type `σ` of sets of goods.
-/

@[expose] public section
namespace EFX

/-- What the translation needs of a type of sets. -/
structure Sets (m : Nat) (σ : Type) [Membership (Fin m) σ] where
  filter : (p : Fin m → Prop) → [DecidablePred p] → σ
  erase : σ → Fin m → σ
  insert : Fin m → σ → σ
  ext : ∀ {A B : σ}, (∀ g, g ∈ A ↔ g ∈ B) → A = B
  mem_filter : ∀ p [DecidablePred p] g, g ∈ filter p ↔ p g
  mem_erase : ∀ {g h A}, g ∈ erase A h ↔ g ≠ h ∧ g ∈ A
  mem_insert : ∀ {g h A}, g ∈ insert h A ↔ g = h ∨ g ∈ A

namespace Sets
variable {n m : Nat} {σ α : Type} [Membership (Fin m) σ] (S : Sets m σ) [LE α]

def bundle (owner : Fin m → Fin n) (i : Fin n) : σ := S.filter fun g => owner g = i

/-- Agent `i` envies no bundle once any one good is taken out. -/
def Content (v : σ → α) (owner : Fin m → Fin n) (i : Fin n) : Prop :=
  ∀ j, ∀ g ∈ S.bundle owner j, v (S.erase (S.bundle owner j) g) ≤ v (S.bundle owner i)

def ofBundle (A : Bundle m) : σ := S.filter (· ∈ A)

theorem mem_ofBundle {A : Bundle m} {g : Fin m} : g ∈ S.ofBundle A ↔ g ∈ A := S.mem_filter _ g

theorem bundle_eq (X : Allocation n m) (i : Fin n) : S.bundle X.owner i = S.ofBundle (X.bundle i) :=
  S.ext (by simp [bundle, mem_ofBundle, S.mem_filter])

theorem erase_eq (A : Bundle m) (g : Fin m) : S.erase (S.ofBundle A) g = S.ofBundle (A.erase g) :=
  S.ext (by simp [mem_ofBundle, S.mem_erase, and_comm])

theorem insert_eq (A : Bundle m) (g : Fin m) : S.insert g (S.ofBundle A) = S.ofBundle (A.insert g) :=
  S.ext (by simp [mem_ofBundle, S.mem_insert, or_comm])

theorem isMonotone {v : σ → α} (mono : ∀ A B, (∀ g, g ∈ A → g ∈ B) → v A ≤ v B) :
    IsMonotone fun A => v (S.ofBundle A) :=
  fun _ _ sub => mono _ _ (by simpa only [mem_ofBundle] using sub)

theorem isEFX_iff {v : Fin n → σ → α} {X : Allocation n m} :
    (∀ i, S.Content (v i) X.owner i) ↔ IsEFX (fun i A => v i (S.ofBundle A)) X := by
  simp only [Content, IsEFX, bundle_eq, erase_eq, mem_ofBundle]

theorem exists_efx [Std.IsLinearOrder α] (h : EFXExists n m) (v : Fin n → σ → α)
    (mono : ∀ i A B, (∀ g, g ∈ A → g ∈ B) → v i A ≤ v i B) :
    ∃ owner, ∀ i, S.Content (v i) owner i :=
  have ⟨X, efx⟩ := h α _ fun i => S.isMonotone (mono i)
  ⟨X.owner, S.isEFX_iff.mpr efx⟩

theorem exists_relaxed {v : Fin n → σ → α}
    (h : let w i A := v i (S.ofBundle A); ∃ X, IsTEFX w X ∨ (IsEF1 w X ∧ IsEEFX w X)) :
    ∃ owner : Fin m → Fin n,
      (∀ i j, ∀ g ∈ S.bundle owner j,
        v i (S.erase (S.bundle owner j) g) ≤ v i (S.insert g (S.bundle owner i))) ∨
      (∀ i j, (∀ g, ¬ g ∈ S.bundle owner j) ∨
        ∃ g ∈ S.bundle owner j, v i (S.erase (S.bundle owner j) g) ≤ v i (S.bundle owner i)) ∧
      ∀ i, ∃ other, S.bundle other i = S.bundle owner i ∧ S.Content (v i) other i := by
  obtain ⟨X, fair⟩ := h
  refine ⟨X.owner, fair.imp (fun tefx => ?_) (.imp (fun ef1 => ?_) fun eefx i => ?_)⟩
  · simpa only [IsTEFX, bundle_eq, erase_eq, insert_eq, mem_ofBundle] using tefx
  · simpa only [IsEF1, bundle_eq, erase_eq, mem_ofBundle, Bundle.eq_empty_iff] using ef1
  · obtain ⟨Y, same, content⟩ := eefx i
    exact ⟨Y.owner, by simpa only [Content, bundle_eq, erase_eq, mem_ofBundle, same, true_and]⟩

/-- A counterexample with values in ℕ is one in any type that holds a copy of ℕ. -/
theorem exists_counterexample [Add α] [Zero α] [EmptyCollection σ] [Union σ] [Inter σ]
    (not_mem_empty : ∀ g : Fin m, ¬ g ∈ (∅ : σ))
    (mem_union : ∀ (g : Fin m) (A B : σ), g ∈ A ∪ B ↔ g ∈ A ∨ g ∈ B)
    (mem_inter : ∀ (g : Fin m) (A B : σ), g ∈ A ∩ B ↔ g ∈ A ∧ g ∈ B)
    (cast : Nat → α) (cast_zero : cast 0 = 0) (cast_add : ∀ a b, cast (a + b) = cast a + cast b)
    (cast_le : ∀ a b, cast a ≤ cast b ↔ a ≤ b)
    (h : ∃ v : Fin n → Valuation m Nat,
      (∀ i, v i ∅ = 0 ∧ IsMonotone (v i) ∧ IsSubmodular (v i)) ∧ ∀ X, ¬ IsEFX v X) :
    ∃ v : Fin n → σ → α,
      (∀ i, v i ∅ = 0 ∧ (∀ A B, (∀ g, g ∈ A → g ∈ B) → v i A ≤ v i B) ∧
        ∀ A B, v i (A ∪ B) + v i (A ∩ B) ≤ v i A + v i B) ∧
      ∀ owner, ¬ ∀ i, S.Content (v i) owner i := by
  obtain ⟨v, good, unfair⟩ := h
  obtain ⟨back, mem⟩ : ∃ back : σ → Bundle m, ∀ A g, g ∈ back A ↔ g ∈ A := by
    classical exact ⟨fun A => ⟨fun g => decide (g ∈ A)⟩, by simp⟩
  have empty : back ∅ = ∅ := Bundle.ext_mem (by simp [mem, not_mem_empty])
  have union (A B) : back (A ∪ B) = back A ∪ back B := Bundle.ext_mem (by simp [mem, mem_union])
  have inter (A B) : back (A ∩ B) = back A ∩ back B := Bundle.ext_mem (by simp [mem, mem_inter])
  have inverse (A) : back (S.ofBundle A) = A := Bundle.ext_mem (by simp [mem, mem_ofBundle])
  refine ⟨fun i A => cast (v i (back A)), fun i => ⟨?_, fun A B sub => ?_, fun A B => ?_⟩,
    fun owner efx => unfair ⟨owner⟩ ?_⟩
  · simp only [empty, (good i).1, cast_zero]
  · exact (cast_le _ _).mpr ((good i).2.1 _ _ (by simpa only [Bundle.subset_def, mem] using sub))
  · simpa only [union, inter, ← cast_add, cast_le] using (good i).2.2 _ _
  · simpa only [IsEFX, inverse, cast_le] using (S.isEFX_iff (X := ⟨owner⟩)).mp efx

end Sets

/-- The hypotheses can be met, by bundles themselves. -/
example (m : Nat) : Sets m (Bundle m) where
  filter p _ := ⟨fun g => p g⟩
  erase := Bundle.erase
  insert g A := A.insert g
  ext := Bundle.ext_mem
  mem_filter := by simp
  mem_erase := by simp [and_comm]
  mem_insert := by simp [or_comm]

end EFX
