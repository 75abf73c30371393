module
public import EFX.ManyAgents.Encoding

/-! # From refuted cores to any number of agents -/

public section
namespace EFX.ManyAgents
open Extremal

variable {n m d : Nat}

theorem efxExists_of_impossible (refuted : ∀ S ∈ shapes d, S.Impossible) (pos : 0 < n) :
    EFXExists n (n + d) := efxExists_iff_rankings.mpr fun r ranking => by
  obtain ⟨X, best⟩ := exists_best (fun i => (ranking i).mono) (Nat.le_add_right n d)
  obtain ⟨Y, same⟩ := best.exists_allocation <| (complete_or_shape ranking best pos).resolve_right
    fun ⟨S, member, _, possible⟩ => possible (refuted S member)
  exact ⟨Y, fun i j => same i ▸ same j ▸ best.content i j⟩

variable {α : Type} [LE α] {v : Fin n → Valuation m α} {r : Fin n → Valuation m Nat}

theorem isStable_iff (same : ∀ i A B, r i A ≤ r i B ↔ v i A ≤ v i B) {X} :
    IsStable r X ↔ IsPartialEFX v X :=
  ⟨fun h => ⟨h.nonempty, h.disjoint, fun i j g hg => (same ..).mp (h.content i j g hg)⟩,
    fun ⟨nonempty, disjoint, efx⟩ => ⟨⟨nonempty, disjoint⟩, fun i j g hg => (same ..).mpr (efx i j g hg)⟩⟩

/-- `IsBestPartialEFX`, which is for any values, is `IsBest` for their ranks. -/
theorem exists_same_best [Std.IsLinearOrder α] (mono : ∀ i, IsMonotone (v i)) :
    ∃ r : Fin n → Valuation m Nat, (∀ i, IsMonotone (r i)) ∧ (∀ i A B, r i A = r i B → v i A = v i B) ∧
      ∀ X, IsBest r X ↔ IsBestPartialEFX v X := by
  obtain ⟨r, same⟩ := Classical.axiomOfChoice fun i => exists_ranks (v i)
  refine ⟨r, fun i A B sub => (same ..).mpr (mono i A B sub), fun i A B e => ?_, fun X => ?_⟩
  · exact Std.le_antisymm ((same ..).mp (Nat.le_of_eq e)) ((same ..).mp (Nat.le_of_eq e.symm))
  · simp only [IsBestPartialEFX, ← isStable_iff same, ← same]
    exact ⟨fun h => ⟨h.1, h.2⟩, fun h => ⟨h.1, h.2⟩⟩

theorem exists_best_partial [Std.IsLinearOrder α] (mono : ∀ i, IsMonotone (v i)) (le : n ≤ m) :
    ∃ X, IsBestPartialEFX v X :=
  have ⟨_, mono, _, same⟩ := exists_same_best mono
  (exists_best mono le).imp fun X => (same X).mp

theorem complete_or_sizes [Std.IsLinearOrder α] {sizes : List Nat} {v : Fin n → Valuation (n + d) α} {X}
    (refuted : ∀ S ∈ shapes d, S.sizes ≠ sizes → S.Impossible) (pos : 0 < n)
    (mono : ∀ i, IsMonotone (v i)) (noTies : ∀ i A B, v i A = v i B → A = B)
    (best : IsBestPartialEFX v X) : (∀ g, ∃ i, g ∈ X i) ∨ largeSizes X = sizes :=
  have ⟨_, mono, ties, same⟩ := exists_same_best mono
  sizes_of_refuted refuted rfl pos (fun i => ⟨mono i, fun A B e => noTies i A B (ties i A B e)⟩)
    ((same X).mpr best)

end EFX.ManyAgents
