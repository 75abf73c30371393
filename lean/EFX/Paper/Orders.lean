module
public import EFX.Paper.Formula
public import EFX.Paper.Levelled

/-! # What the clauses about orders say

One lemma for each family turns it from bitmasks and literals into a statement about bundles.
Soundness reads each from right to left, completeness from left to right.
-/

@[expose] public section
namespace EFX.Paper

variable {n m k i : Nat} {σ : Nat → Bool} {A B : Bundle m}

/-- The assignment makes every clause true. -/
def Satisfies (σ : Nat → Bool) (f : CNF Nat) : Prop := ∀ c ∈ f, ∃ l ∈ c, Holds σ l

/-- The assignment says that agent `i` values `A` below `B`. -/
def Below (σ : Nat → Bool) (i : Nat) (A B : Bundle m) : Prop := Holds σ (less m i A.mask B.mask)

theorem below_iff_not_below (ne : A ≠ B) : Below σ i A B ↔ ¬ Below σ i B A := by
  have := mt Bundle.mask_injective ne
  unfold Below Holds less
  grind

theorem forall_mask {P : Nat → Prop} : (∀ a, a < 2 ^ m → P a) ↔ ∀ A : Bundle m, P A.mask :=
  ⟨fun h A => h _ A.mask_lt, fun h a lt => Bundle.mask_ofMask lt ▸ h (.ofMask m a)⟩

theorem mask_eq_mask : A.mask = B.mask ↔ A = B := ⟨Bundle.mask_injective, congrArg _⟩

theorem size_mask (A : Bundle m) : size m A.mask = A.card := by
  rw [size, ← card_eq_countP_range]
  exact congrArg Bundle.card A.ofMask_mask

theorem mask_and_eq : A.mask &&& B.mask = A.mask ↔ A ⊆ B := by
  refine ⟨fun h => by simpa using Bundle.ofMask_subset (m := m) h, fun sub => ?_⟩
  refine Nat.eq_of_testBit_eq fun g => ?_
  simp only [Nat.testBit_and, Bundle.testBit_mask]
  split
  · simpa [Bundle.mem_def] using sub ⟨g, ‹_›⟩
  · rfl

theorem satisfies_units {chosen : Nat → Nat → Bool} :
    Satisfies σ (units n m chosen) ↔
      ∀ i < n, ∀ A B : Bundle m, chosen A.mask B.mask → Below σ i A B := by
  simp only [Satisfies, units, List.forall_mem_flatMap, List.forall_mem_map, List.forall_mem_filter,
    List.mem_range, forall_mask, List.mem_singleton, exists_eq_left, Below]

theorem satisfies_monotonicityClauses :
    Satisfies σ (monotonicityClauses n m) ↔
      ∀ i < n, ∀ A B : Bundle m, A ⊆ B → A ≠ B → Below σ i A B := by
  simp [monotonicityClauses, satisfies_units, mask_and_eq, mask_eq_mask]

theorem lessTable_mask (A B : Bundle m) :
    (lessTable m i)[B.mask]![A.mask]! = less m i A.mask B.mask := by
  simp [lessTable, A.mask_lt, B.mask_lt]

theorem satisfies_transitivityClauses :
    Satisfies σ (transitivityClauses n m k) ↔
      ∀ i < n, ∀ A : Bundle m, A.card < k → ∀ B : Bundle m, B.card < k → B ≠ A →
        ∀ C : Bundle m, C.card < k → ¬ A ⊆ C → C ≠ B →
          Below σ i B A ∨ Below σ i C B ∨ Below σ i A C := by
  simp only [Satisfies, transitivityClauses, triangles, small, List.forall_mem_flatMap,
    List.forall_mem_filterMap, List.forall_mem_map, List.forall_mem_filter, List.mem_range,
    forall_mask, lessTable_mask]
  simp [size_mask, mask_and_eq, mask_eq_mask, Below, -Prod.exists]

theorem satisfies_levelClauses {simplified : Bool} :
    Satisfies σ (levelClauses n m k simplified) ↔
      ∀ i < n, ∀ A B : Bundle m, k ≤ B.card →
        A.card < B.card ∨ simplified = false ∧ A.card = B.card ∧ A.mask < B.mask →
          Below σ i A B := by
  simp [levelClauses, satisfies_units, size_mask, and_assoc]

theorem satisfies_itemOrderClauses :
    Satisfies σ (itemOrderClauses m) ↔
      ∀ g h : Fin m, g < h → Below σ 0 (.single g) (.single h) := by
  simp only [Satisfies, itemOrderClauses, List.forall_mem_flatMap, List.forall_mem_map,
    List.forall_mem_filter, List.mem_range, List.mem_singleton, exists_eq_left, Below, mask_single,
    Fin.forall_iff, Fin.lt_def, decide_eq_true_eq]

theorem satisfies_formula {p : Parameters} :
    Satisfies σ (formula p) ↔
      Satisfies σ (monotonicityClauses p.agents p.goods) ∧
      Satisfies σ (transitivityClauses p.agents p.goods p.level) ∧
      Satisfies σ (levelClauses p.agents p.goods p.level p.simplified) ∧
      (p.itemOrder → Satisfies σ (itemOrderClauses p.goods)) ∧
      Satisfies σ (noEFXClauses p.agents p.goods p.pruned) := by
  simp only [Satisfies, formula, List.forall_mem_append, and_assoc]
  cases p.itemOrder <;> simp

end EFX.Paper
