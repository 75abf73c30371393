module
public import EFX.ThreeAgents.Finish
public import EFX.ThreeAgents.PlautRoughgarden

/-! # The invariant and the potential

The state is a partition `(A, B, C)`, the paper's `(X₀, X₁, X₂)`, and the potential is `r 0 A`.
-/

@[expose] public section
namespace EFX.ThreeAgents

variable {m t : Nat} {r : Fin 3 → Valuation m Nat} {A B C : Bundle m} {i : Fin 3}

/-- Agent 0 accepts `A` and `B`, and another agent accepts `C`. For `C` this is tEFX-feasibility:
the paper asks for EFX-feasibility, which case 3 does not keep. -/
structure Invariant (r : Fin 3 → Valuation m Nat) (A B C : Bundle m) : Prop where
  partition : IsPartition A B C
  first : EFXFeasible (r 0) A B C
  second : EFXFeasible (r 0) B A C
  sorted : r 0 A ≤ r 0 B
  third : ∃ i ≠ 0, TEFXFeasible (r i) C A B

/-- Some partition has the invariant and a potential of at least `t`. -/
def Reaches (r : Fin 3 → Valuation m Nat) (t : Nat) : Prop :=
  ∃ A B C, Invariant r A B C ∧ t ≤ r 0 A

theorem reaches_of_unsorted (h : IsPartition A B C) (first : EFXFeasible (r 0) A B C)
    (second : EFXFeasible (r 0) B A C) (hi : i ≠ 0) (third : TEFXFeasible (r i) C A B)
    (hA : t ≤ r 0 A) (hB : t ≤ r 0 B) : Reaches r t :=
  (Nat.le_total (r 0 A) (r 0 B)).elim
    (fun le => ⟨A, B, C, ⟨h, first, second, le, i, hi, third⟩, hA⟩)
    (fun le => ⟨B, A, C, ⟨h.swap_left, second, first, le, i, hi, third.symm⟩, hB⟩)

variable (hr : ∀ i, IsRanking (r i))
include hr

/-- Run Plaut–Roughgarden for agent 0, and put agent 1's favourite bundle last. -/
theorem reaches_of_partition (h : IsPartition A B C) (ht : t ≤ r 0 A ∧ t ≤ r 0 B ∧ t ≤ r 0 C) :
    Reaches r t := by
  have last {A B C} (h : IsEFXPartition (r 0) t A B C) (p : r 1 A ≤ r 1 C ∧ r 1 B ≤ r 1 C) :=
    reaches_of_unsorted (i := 1) h.partition h.feasible.1 h.feasible.2.1 (by decide)
      (.of_le (hr 1) p.1 p.2) h.bound.1 h.bound.2.1
  obtain ⟨A, B, C, efx⟩ := plaut_roughgarden (hr 0) h ht
  obtain p | p | p : r 1 A ≤ r 1 C ∧ r 1 B ≤ r 1 C ∨ r 1 B ≤ r 1 A ∧ r 1 C ≤ r 1 A ∨
      r 1 C ≤ r 1 B ∧ r 1 A ≤ r 1 B := by omega
  · exact last efx p
  · exact last efx.rotate p
  · exact last efx.rotate.rotate p

/-- The step that ends cases 1 and 3: `A` shrinks to a minimal subset that agent 0 prefers to `B`,
and `C` takes the rest. If that breaks the invariant then agent 0 prefers the third bundle to `B`
as well, so Plaut–Roughgarden keeps the potential. -/
theorem reaches_of_trim (h : IsPartition A B C) (lt : r 0 B < r 0 A) (hi : i ≠ 0)
    (third : TEFXFeasible (r i) C A B) (ht : t ≤ r 0 B) : Reaches r t := by
  obtain ⟨A', sub, above, minimal⟩ := exists_minimal_subset (r 0 B < r 0 ·) A lt
  have partition := h.shrink sub
  have grows := subset_union_left C (A \ A')
  by_cases toward : EFXToward (r 0) B (C ∪ (A \ A'))
  · exact reaches_of_unsorted partition
      ⟨.of_le (hr 0) (Nat.le_of_lt above), fun g hg => Nat.le_trans (toward g hg) (by omega)⟩
      ⟨fun g hg => Nat.le_of_not_lt (minimal g hg), toward⟩ hi
      ⟨third.1.mono (hr i) grows sub, third.2.mono (hr i) grows B.subset_refl⟩ (by omega) ht
  · have := lt_of_not_efxToward (hr 0) toward
    exact reaches_of_partition hr partition (by omega)

/-- Either the bundles can be handed out, or agents 1 and 2 both accept only `C`. -/
theorem Invariant.solved_or_contested (h : Invariant r A B C) :
    Solved r ∨ ∀ i ≠ 0, ¬ TEFXFeasible (r i) A B C ∧ ¬ TEFXFeasible (r i) B A C := by
  refine Classical.or_iff_not_imp_left.mpr fun unsolved => ?_
  have first := h.first.tefx (hr 0)
  have second := h.second.tefx (hr 0)
  have one (two : TEFXFeasible (r 2) C A B) :
      ¬ TEFXFeasible (r 1) A B C ∧ ¬ TEFXFeasible (r 1) B A C :=
    ⟨fun a => unsolved (solved_of_tefx hr h.partition.swap_left second a two.symm),
      fun b => unsolved (solved_of_tefx hr h.partition first b two)⟩
  have two (one : TEFXFeasible (r 1) C A B) :
      ¬ TEFXFeasible (r 2) A B C ∧ ¬ TEFXFeasible (r 2) B A C :=
    ⟨fun a => unsolved (solved_of_tefx hr h.partition.rotate second.symm one.symm a),
      fun b => unsolved (solved_of_tefx hr h.partition.swap_right first.symm one b)⟩
  have last i (neither : ¬ TEFXFeasible (r i) A B C ∧ ¬ TEFXFeasible (r i) B A C) :
      TEFXFeasible (r i) C A B :=
    have ⟨a, b⟩ := favourite_of_not_feasible (hr i) neither.1 neither.2
    .of_le (hr i) (Nat.le_of_lt a) (Nat.le_of_lt b)
  obtain ⟨i, hi, third⟩ := h.third
  have both : TEFXFeasible (r 1) C A B := by
    obtain rfl | rfl : i = 1 ∨ i = 2 := by omega
    · exact third
    · exact last 1 (one third)
  exact forall_agents (absurd rfl) (fun _ => one (last 2 (two both))) (fun _ => two both)

/-- Agent 0 values `A` and `B` alike only if both are empty. Then there is at most one good, and
everybody accepts `A`. -/
theorem Invariant.lt (h : Invariant r A B C) (refused : ¬ TEFXFeasible (r i) A B C) :
    r 0 A < r 0 B := by
  refine Nat.lt_of_le_of_ne h.sorted fun tie => refused ?_
  obtain rfl := (hr 0).injective _ _ tie
  obtain rfl : A = ∅ := Bundle.eq_empty_iff.mpr fun g hg => (h.partition g).2.1 ⟨hg, hg⟩
  refine ⟨.of_le (hr i) (Nat.le_refl _), fun g hg => ?_⟩
  rw [(hr 0).injective _ _
    (Nat.le_antisymm (h.first.2 g hg) ((hr 0).mono _ _ (Bundle.empty_subset _)))]
  exact (hr i).mono _ _ (Bundle.empty_subset _)

end EFX.ThreeAgents
