module
public import EFX.Linear.Codes

/-! # From ℚ to any linear order, for questions that only compare values -/

@[expose] public section
namespace EFX.Linear

/-- Valuations into any linear order have a copy in ℚ, with the same comparisons and ties. -/
theorem exists_ranks {n m : Nat} {α : Type} [LE α] [LT α] [Std.IsLinearOrder α] [Std.LawfulOrderLT α]
    (v : Fin n → Valuation m α) : ∃ r : Fin n → Valuation m Rat,
      (∀ i j A B, v i A ≤ v j B ↔ r i A ≤ r j B) ∧ (∀ i j A B, v i A < v j B ↔ r i A < r j B) ∧
        ∀ i j A B, v i A = v j B ↔ r i A = r j B := by
  classical
  let all := (List.finRange n).flatMap fun i => (Kind.bundle.things ⟨1, m, false⟩).map (v i)
  have complete (i A) : v i A ∈ all :=
    List.mem_flatMap.mpr ⟨i, List.mem_finRange i, List.mem_map_of_mem (@Kind.mem_things ⟨1, m, false⟩ .bundle A)⟩
  have count (l : List α) (a b : α) : (a ≤ b → l.countP (· < a) ≤ l.countP (· < b)) ∧
      (a ∈ l → a < b → l.countP (· < a) < l.countP (· < b)) := by
    induction l <;> grind
  have le (i j A B) : v i A ≤ v j B ↔ (all.countP (· < v i A) : Rat) ≤ all.countP (· < v j B) := by
    have := (count all (v i A) (v j B)).1
    have := (count all (v j B) (v i A)).2 (complete j B)
    rw [Rat.natCast_le_natCast]
    grind
  refine ⟨fun i A => (all.countP (· < v i A) : Rat), le, fun i j A B => ?_, fun i j A B => ?_⟩ <;>
    (have := le i j A B; have := le j i B A; grind)

end EFX.Linear
