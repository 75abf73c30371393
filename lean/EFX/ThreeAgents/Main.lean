module
public import EFX.ThreeAgents.Cases

/-! # Three agents have a tEFX allocation, or one that is EF1 and EEFX

Theorem 3 of Akrami, Mayorov, Mehlhorn, Srinivas and Weidenbach, for any number of goods and any
monotone valuations. The proof follows the algorithm in `docs/allocate.md`, which also lists where
it departs from the paper.
-/

@[expose] public section
namespace EFX.ThreeAgents

/-- The potential cannot rise for ever: no bundle is worth more than all goods. -/
theorem Reaches.solved {m t : Nat} {r : Fin 3 → Valuation m Nat} (hr : ∀ i, IsRanking (r i))
    (h : Reaches r t) : Solved r := by
  obtain ⟨A, B, C, invariant, ht⟩ := h
  have := (hr 0).mono A .univ fun _ _ => Bundle.mem_univ
  obtain solved | rises := invariant.step hr
  · exact solved
  · exact rises.solved hr
termination_by r 0 .univ + 1 - t

/-- Three agents with monotone valuations have an allocation that is tEFX, or both EF1 and EEFX. -/
theorem exists_tefx_or_ef1_eefx {m : Nat} {α : Type} [LE α] [Std.IsLinearOrder α]
    (v : Fin 3 → Valuation m α) (hv : ∀ i, IsMonotone (v i)) :
    ∃ X, IsTEFX v X ∨ (IsEF1 v X ∧ IsEEFX v X) := by
  obtain ⟨r, hr, refines⟩ := exists_rankings hv
  have start : IsPartition (m := m) ∅ ∅ .univ := by simp [IsPartition]
  obtain ⟨X, fair⟩ := (reaches_of_partition (t := 0) hr start (by simp)).solved hr
  exact ⟨X, fair.imp (·.of_refines refines) (.imp (·.of_refines refines) (·.of_refines refines))⟩

/-- The hypotheses can be met: everybody counts goods, which gives many ties. -/
example (m : Nat) : ∃ X : Allocation 3 m, IsTEFX (fun _ => Bundle.card) X ∨
    (IsEF1 (fun _ => Bundle.card) X ∧ IsEEFX (fun _ => Bundle.card) X) :=
  exists_tefx_or_ef1_eefx _ fun _ _ _ sub => List.countP_mono_left fun g _ => sub g

end EFX.ThreeAgents
