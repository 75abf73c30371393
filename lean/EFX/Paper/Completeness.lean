module
public import EFX.Paper.Allocations

/-! # Completeness: a model of the formula is a counterexample -/

@[expose] public section
namespace EFX.Paper

variable {n m k i : Nat} {σ : Nat → Bool} {A B C : Bundle m}

open Classical in
/-- The number of small bundles that the assignment puts below a bundle. -/
noncomputable def rank (σ : Nat → Bool) (m k i : Nat) : Valuation m Nat := fun A =>
  ((List.range (2 ^ m)).map (Bundle.ofMask m)).countP fun C => C.card < k ∧ C ≠ A ∧ Below σ i C A

section
variable (mono : Satisfies σ (monotonicityClauses n m))
  (trans : Satisfies σ (transitivityClauses n m k)) (hi : i < n)
include mono trans hi

/-- The transitivity clauses that are left out follow from monotonicity. -/
theorem below_trans (hA : A.card < k) (hB : B.card < k) (hC : C.card < k) (ab : A ≠ B) (bc : B ≠ C)
    (first : Below σ i A B) (second : Below σ i B C) : A ≠ C ∧ Below σ i A C := by
  have first := (below_iff_not_below ab).mp first
  have ac : A ≠ C := fun e => first (e ▸ second)
  refine ⟨ac, ?_⟩
  by_cases sub : A ⊆ C
  · exact satisfies_monotonicityClauses.mp mono i hi A C sub ac
  · have := satisfies_transitivityClauses.mp trans i hi A hA B hB ab.symm C hC sub bc.symm
    exact (this.resolve_left first).resolve_left ((below_iff_not_below bc).mp second)

theorem rank_lt_rank (hA : A.card < k) (hB : B.card < k) (ne : A ≠ B) (below : Below σ i A B) :
    rank σ m k i A < rank σ m k i B := by
  refine countP_lt_countP (x := A) (fun C _ => ?_) ?_ (by simp [*]) (by simp)
  · simp only [decide_eq_true_eq]
    exact fun ⟨hC, ca, h⟩ => ⟨hC, below_trans mono trans hi hC hA hB ca ne h below⟩
  · exact List.mem_map.mpr ⟨A.mask, List.mem_range.mpr A.mask_lt, A.ofMask_mask⟩

theorem isRanking_rank : IsRanking (levelled k (rank σ m k i)) := by
  refine isRanking_levelled (fun A B hB sub ne => ?_) fun A B hA hB same => ?_
  · exact rank_lt_rank mono trans hi (Nat.lt_of_le_of_lt (card_le_card sub) hB) hB ne
      (satisfies_monotonicityClauses.mp mono i hi A B sub ne)
  · refine Classical.byContradiction fun ne => ?_
    have := rank_lt_rank mono trans hi hA hB ne
    have := rank_lt_rank mono trans hi hB hA (Ne.symm ne)
    have := below_iff_not_below (σ := σ) (i := i) ne
    grind

/-- The ranks agree with the assignment on whatever it puts below a small bundle. -/
theorem levelled_rank_lt {simplified : Bool} (levels : Satisfies σ (levelClauses n m k simplified))
    (hB : B.card < k) (ne : A ≠ B) (below : Below σ i A B) :
    levelled k (rank σ m k i) A < levelled k (rank σ m k i) B := by
  have hA : A.card < k := Nat.lt_of_not_le fun large => (below_iff_not_below ne).mp below <|
    satisfies_levelClauses.mp levels i hi B A large (.inl (by omega))
  rw [levelled_small hA, levelled_small hB]
  exact rank_lt_rank mono trans hi hA hB ne below

end

/-- The ranks that a model gives to the bundles leave no allocation EFX. -/
theorem completeness (p : Parameters) (pos : 0 < p.agents) (high : p.goods - p.agents < p.level)
    (pruning : p.pruned → p.itemOrder) (exist : EFXExists p.agents p.goods) :
    (formula p).Unsat := by
  refine fun σ => Bool.eq_false_iff.mpr fun model => ?_
  obtain ⟨mono, trans, levels, order, noEFX⟩ := satisfies_formula.mp (cnf_eval_iff.mp model)
  have ranking := fun i : Fin p.agents => isRanking_rank mono trans i.isLt
  obtain ⟨X, efx⟩ := efxExists_iff_rankings.mp exist _ ranking
  have listed : p.goods < p.agents ∨ ∀ i, X.bundle i ≠ ∅ :=
    (Nat.lt_or_ge ..).imp id fun le i => bundle_ne_empty (ranking i) efx le
  have kept (pruned : p.pruned) : isOutranked p.goods (owners X) = false := by
    refine Bool.eq_false_iff.mpr fun outranked => ?_
    refine not_isEFX_of_isOutranked pos (ranking _).mono ?_ outranked efx
    refine hasItemOrder_levelled fun small g h lt => ?_
    exact rank_lt_rank mono trans pos (card_single g ▸ small) (card_single h ▸ small)
      (fun e => Fin.ne_of_lt lt (Bundle.mem_single.mp (e ▸ Bundle.mem_single.mpr rfl)))
      (satisfies_itemOrderClauses.mp (order (pruning pruned)) g h lt)
  obtain ⟨i, g, other, ne, below⟩ := satisfies_noEFXClauses.mp noEFX X listed kept
  have member : g ∈ X.bundle (X.owner g) := Allocation.mem_bundle.mpr rfl
  have small := Nat.lt_of_le_of_lt (compared_card_le ranking efx other.symm member).1 high
  exact Nat.not_lt.mpr (efx i _ g member) (levelled_rank_lt mono trans i.isLt levels small ne below)

end EFX.Paper
