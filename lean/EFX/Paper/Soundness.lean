module
public import EFX.Paper.Allocations
public import EFX.Rename

/-! # Soundness: a counterexample satisfies the formula -/

@[expose] public section
namespace EFX.Paper

variable {n m k : Nat} {σ : Nat → Bool} {r : Fin n → Valuation m Nat}

theorem below_iff_lt (describes : Describes σ r) (i : Fin n) {A B : Bundle m} (ne : A ≠ B) :
    Below σ i A B ↔ r i A < r i B := by
  simpa [Below] using describes i _ _ A.mask_lt B.mask_lt (mt Bundle.mask_injective ne)

theorem below_of_lt (describes : Describes σ r) (i : Fin n) {A B : Bundle m} (lt : r i A < r i B) :
    Below σ i A B :=
  (below_iff_lt describes i fun e => Nat.lt_irrefl _ (e ▸ lt)).mpr lt

theorem monotonicity_sound (hr : ∀ i, IsRanking (r i)) (describes : Describes σ r) :
    Satisfies σ (monotonicityClauses n m) :=
  satisfies_monotonicityClauses.mpr fun i hi _ _ sub ne =>
    below_of_lt describes ⟨i, hi⟩ ((hr _).lt sub ne)

theorem transitivity_sound (hr : ∀ i, IsRanking (r i)) (describes : Describes σ r) :
    Satisfies σ (transitivityClauses n m k) := by
  refine satisfies_transitivityClauses.mpr fun i hi A _ B _ ne C _ _ _ => ?_
  have := mt ((hr ⟨i, hi⟩).injective B A) ne
  have below := @below_of_lt _ _ _ _ describes ⟨i, hi⟩
  exact Or.imp below (Or.imp below below) (by omega)

theorem levels_sound {simplified : Bool} (describes : Describes σ fun i => levelled k (r i)) :
    Satisfies σ (levelClauses n m k simplified) :=
  satisfies_levelClauses.mpr fun i hi _ _ large before => below_of_lt describes ⟨i, hi⟩ <|
    before.elim (levelled_lt_of_card_lt large) fun h => levelled_lt_of_mask_lt large h.2.1 h.2.2

theorem itemOrder_sound (pos : 0 < n) (order : HasItemOrder (r ⟨0, pos⟩))
    (describes : Describes σ r) : Satisfies σ (itemOrderClauses m) :=
  satisfies_itemOrderClauses.mpr fun g h lt => below_of_lt describes ⟨0, pos⟩ (order g h lt)

theorem noEFX_sound {pruned : Bool} (hr : ∀ i, IsRanking (r i)) (none : ∀ X, ¬ IsEFX r X)
    (describes : Describes σ r) : Satisfies σ (noEFXClauses n m pruned) := by
  refine satisfies_noEFXClauses.mpr fun X _ _ => Classical.byContradiction fun content => ?_
  refine none X fun i j g hg => Nat.le_of_not_lt fun envy => content ?_
  obtain rfl := Allocation.mem_bundle.mp hg
  refine ⟨i, g, fun own => ?_, fun e => Nat.lt_irrefl _ (e ▸ envy), below_of_lt describes i envy⟩
  exact Nat.not_lt.mpr ((hr i).mono _ _ (own ▸ Bundle.erase_subset _ g)) envy

/-- Rankings without an EFX allocation, once renamed and levelled, give a model of the formula. -/
theorem soundness (p : Parameters) (pos : 0 < p.agents) (high : p.goods - p.agents < p.level)
    (unsat : (formula p).Unsat) : EFXExists p.agents p.goods := by
  refine efxExists_iff_rankings.mpr fun r hr => Classical.byContradiction fun none => ?_
  obtain ⟨π, order⟩ := exists_item_order (hr ⟨0, pos⟩)
  have renamed := fun i => π.isRanking (hr i)
  have ranking := fun i => isRanking_levelled_of (k := p.level) (renamed i)
  obtain ⟨σ, describes⟩ := exists_describes ranking
  have model : Satisfies σ (formula p) := satisfies_formula.mpr ⟨
    monotonicity_sound ranking describes,
    transitivity_sound ranking describes,
    levels_sound describes,
    fun _ => itemOrder_sound pos (hasItemOrder_levelled fun _ => order) describes,
    noEFX_sound ranking (fun _ efx => none ⟨_, π.isEFX (isEFX_of_levelled renamed high efx)⟩)
      describes⟩
  exact Bool.false_ne_true ((unsat σ).symm.trans (cnf_eval_iff.mpr model))

end EFX.Paper
