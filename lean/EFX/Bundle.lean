module
public import EFX.Defs

/-! # Basic facts about bundles and allocations -/

@[expose] public section
namespace EFX

variable {n m : Nat}

namespace Bundle
variable {A B C : Bundle m} {g h : Fin m}

instance : Decidable (g ∈ A) := inferInstanceAs (Decidable (A.has g = true))

/-- The bundle that holds `g` alone. -/
def single (g : Fin m) : Bundle m := ⟨fun h => h == g⟩

theorem mem_def : g ∈ A ↔ A.has g = true := Iff.rfl
theorem subset_def : A ⊆ B ↔ ∀ g, g ∈ A → g ∈ B := Iff.rfl

@[simp, grind =] theorem mem_mk {f : Fin m → Bool} : g ∈ (⟨f⟩ : Bundle m) ↔ f g = true := Iff.rfl
@[simp, grind .] theorem not_mem_empty : ¬ g ∈ (∅ : Bundle m) := Bool.false_ne_true
@[simp, grind .] theorem mem_univ : g ∈ (univ : Bundle m) := rfl
@[simp, grind =] theorem mem_single : h ∈ single g ↔ h = g := by simp [single]
@[simp, grind =] theorem mem_singleton : h ∈ ({g} : Bundle m) ↔ h = g := mem_single
@[simp, grind =] theorem mem_union : g ∈ A ∪ B ↔ g ∈ A ∨ g ∈ B := Bool.or_eq_true_iff
@[simp, grind =] theorem mem_inter : g ∈ A ∩ B ↔ g ∈ A ∧ g ∈ B := Bool.and_eq_true_iff
@[simp, grind =] theorem mem_sdiff : g ∈ A \ B ↔ g ∈ A ∧ ¬ g ∈ B := by simp [mem_def, SDiff.sdiff]
@[simp, grind =] theorem mem_erase : h ∈ A.erase g ↔ h ∈ A ∧ h ≠ g := by simp [mem_def, erase]
@[simp, grind =] theorem mem_insert : h ∈ A.insert g ↔ h ∈ A ∨ h = g := by simp [mem_def, insert]

theorem ext_mem (same : ∀ g, g ∈ A ↔ g ∈ B) : A = B :=
  Bundle.ext (funext fun g => Bool.eq_iff_iff.mpr (same g))

theorem subset_refl (A : Bundle m) : A ⊆ A := fun _ h => h
theorem subset_trans (h₁ : A ⊆ B) (h₂ : B ⊆ C) : A ⊆ C := fun g h => h₂ g (h₁ g h)
theorem empty_subset (A : Bundle m) : ∅ ⊆ A := fun _ h => absurd h not_mem_empty
theorem erase_subset (A : Bundle m) (g : Fin m) : A.erase g ⊆ A := fun _ h => (mem_erase.mp h).1
theorem subset_insert (A : Bundle m) (g : Fin m) : A ⊆ A.insert g := fun _ h => mem_insert.mpr (.inl h)

theorem subset_antisymm (h₁ : A ⊆ B) (h₂ : B ⊆ A) : A = B := ext_mem fun g => ⟨h₁ g, h₂ g⟩

theorem eq_empty_iff : A = ∅ ↔ ∀ g, ¬ g ∈ A :=
  ⟨fun h _ => h ▸ not_mem_empty, fun h => ext_mem (by simpa using h)⟩

end Bundle

@[simp, grind =] theorem Allocation.mem_bundle {X : Allocation n m} {i : Fin n} {g : Fin m} :
    g ∈ X.bundle i ↔ X.owner g = i := by simp [Allocation.bundle]

end EFX
