module
public import EFX.Ranking

/-! # Three bundles, and which of them an agent accepts

The algorithm moves goods between three bundles and hands them out only at the end. So it works
with partitions, and says for each bundle whether it would be fair to an agent: feasible for her.
-/

@[expose] public section
namespace EFX.ThreeAgents

variable {m : Nat} {v : Valuation m Nat} {A B C A' B' : Bundle m}

/-- Every good lies in exactly one of the three bundles. -/
def IsPartition (A B C : Bundle m) : Prop :=
  ∀ g, (g ∈ A ∨ g ∈ B ∨ g ∈ C) ∧ ¬ (g ∈ A ∧ g ∈ B) ∧ ¬ (g ∈ A ∧ g ∈ C) ∧ ¬ (g ∈ B ∧ g ∈ C)

theorem IsPartition.swap_left (h : IsPartition A B C) : IsPartition B A C := by
  grind [IsPartition]

theorem IsPartition.swap_right (h : IsPartition A B C) : IsPartition A C B := by
  grind [IsPartition]

theorem IsPartition.rotate (h : IsPartition A B C) : IsPartition B C A := h.swap_left.swap_right

/-- One good moves from the third bundle to the first. -/
theorem IsPartition.move (h : IsPartition A B C) {g : Fin m} (hg : g ∈ C) :
    IsPartition (A.insert g) B (C.erase g) := by
  grind [IsPartition]

/-- The first bundle shrinks to a subset, and the third takes the rest. -/
theorem IsPartition.shrink (h : IsPartition A B C) (sub : A' ⊆ A) :
    IsPartition A' B (C ∪ (A \ A')) := by
  grind [IsPartition, Bundle.subset_def]

theorem IsPartition.exists_allocation (h : IsPartition A B C) :
    ∃ X : Allocation 3 m, X.bundle 0 = A ∧ X.bundle 1 = B ∧ X.bundle 2 = C := by
  refine ⟨⟨fun g => if g ∈ A then 0 else if g ∈ B then 1 else 2⟩, ?_, ?_, ?_⟩ <;>
    exact Bundle.ext_mem fun g => by have := h g; grind

theorem subset_union_left (A B : Bundle m) : A ⊆ A ∪ B := fun _ h => Bundle.mem_union.mpr (.inl h)

/-- Holding `A`, the agent does not envy `B` without any one good. -/
def EFXToward (v : Valuation m Nat) (A B : Bundle m) : Prop := ∀ g ∈ B, v (B.erase g) ≤ v A

/-- Holding `A`, the agent does not envy `B` after taking any one good from it. -/
def TEFXToward (v : Valuation m Nat) (A B : Bundle m) : Prop :=
  ∀ g ∈ B, v (B.erase g) ≤ v (A.insert g)

/-- Holding `A`, the agent does not envy `B` without some one good. -/
def EF1Toward (v : Valuation m Nat) (A B : Bundle m) : Prop :=
  B = ∅ ∨ ∃ g ∈ B, v (B.erase g) ≤ v A

/-- `A` is EFX-feasible beside `B` and `C`. -/
def EFXFeasible (v : Valuation m Nat) (A B C : Bundle m) : Prop :=
  EFXToward v A B ∧ EFXToward v A C

/-- `A` is tEFX-feasible beside `B` and `C`. -/
def TEFXFeasible (v : Valuation m Nat) (A B C : Bundle m) : Prop :=
  TEFXToward v A B ∧ TEFXToward v A C

theorem EFXToward.of_le (hv : IsRanking v) (le : v B ≤ v A) : EFXToward v A B :=
  fun g _ => Nat.le_trans (hv.mono _ _ (B.erase_subset g)) le

theorem EFXToward.tefx (hv : IsRanking v) (h : EFXToward v A B) : TEFXToward v A B :=
  fun g hg => Nat.le_trans (h g hg) (hv.mono _ _ (A.subset_insert g))

theorem EFXToward.ef1 (h : EFXToward v A B) : EF1Toward v A B :=
  Classical.or_iff_not_imp_right.mpr fun none =>
    Bundle.eq_empty_iff.mpr fun g hg => none ⟨g, hg, h g hg⟩

theorem lt_of_not_efxToward (hv : IsRanking v) (h : ¬ EFXToward v A B) : v A < v B :=
  Nat.lt_of_not_le (mt (EFXToward.of_le hv) h)

theorem TEFXToward.of_le (hv : IsRanking v) (le : v B ≤ v A) : TEFXToward v A B :=
  (EFXToward.of_le hv le).tefx hv

/-- An agent stays content when her bundle grows and the other shrinks. -/
theorem TEFXToward.mono (hv : IsRanking v) (h : TEFXToward v A B) (grows : A ⊆ A')
    (shrinks : B' ⊆ B) : TEFXToward v A' B' := fun g hg =>
  calc v (B'.erase g)
    _ ≤ v (B.erase g) := hv.mono _ _ (by grind [Bundle.subset_def])
    _ ≤ v (A.insert g) := h g (shrinks g hg)
    _ ≤ v (A'.insert g) := hv.mono _ _ (by grind [Bundle.subset_def])

theorem EFXFeasible.tefx (hv : IsRanking v) (h : EFXFeasible v A B C) : TEFXFeasible v A B C :=
  ⟨h.1.tefx hv, h.2.tefx hv⟩

/-- An agent's favourite bundle is feasible for her. -/
theorem TEFXFeasible.of_le (hv : IsRanking v) (hB : v B ≤ v A) (hC : v C ≤ v A) :
    TEFXFeasible v A B C := ⟨.of_le hv hB, .of_le hv hC⟩

/-- An agent who accepts neither `A` nor `B` likes `C` best. -/
theorem favourite_of_not_feasible (hv : IsRanking v) (hA : ¬ TEFXFeasible v A B C)
    (hB : ¬ TEFXFeasible v B A C) : v A < v C ∧ v B < v C := by
  have := mt (And.elim (TEFXFeasible.of_le hv)) hA
  have := mt (And.elim (TEFXFeasible.of_le hv)) hB
  omega

theorem lt_insert (hv : IsRanking v) {g : Fin m} (hg : ¬ g ∈ A) : v A < v (A.insert g) :=
  hv.lt (A.subset_insert g) fun same => hg (same ▸ Bundle.mem_insert.mpr (.inr rfl))

/-- A bundle with a property has a subset with it from which no good can be dropped. -/
theorem exists_minimal_subset (P : Bundle m → Prop) (A : Bundle m) (h : P A) :
    ∃ B, B ⊆ A ∧ P B ∧ ∀ g ∈ B, ¬ P (B.erase g) := by
  by_cases drop : ∃ g ∈ A, P (A.erase g)
  · obtain ⟨g, hg, smaller⟩ := drop
    have : (A.erase g).mask < A.mask :=
      IsRanking.lt ⟨fun _ _ => Bundle.mask_le_of_subset, fun _ _ => Bundle.mask_injective⟩
        (A.erase_subset g) fun same => (Bundle.mem_erase.mp (same.symm ▸ hg)).2 rfl
    obtain ⟨B, sub, minimal⟩ := exists_minimal_subset P (A.erase g) smaller
    exact ⟨B, Bundle.subset_trans sub (A.erase_subset g), minimal⟩
  · exact ⟨A, A.subset_refl, h, fun g hg smaller => drop ⟨g, hg, smaller⟩⟩
termination_by A.mask

end EFX.ThreeAgents
