module
public import EFX.Linear.Found
import EFX.Counterexample.Rows

/-! # Tables of fractions that a person can read, and quick proofs of their two usual classes -/

@[expose] public noncomputable section
namespace EFX.Linear
open Lean.Grind Std

variable {n m : Nat} {rows : List (List Rat)}

/-- A row for each bitmask, with a value for each agent. -/
def Table.ofBundles (rows : List (List Rat)) : Table := .remembered fun i a => .ofRat ((rows.getD a []).getD i 0)

private theorem force_eq {β : Type} (code : Nat) (f : Nat → β) : force code f = f code := by
  cases code <;> rfl

private theorem remembered_eq (table : Table) : table.remembered = table := by
  funext i a
  simp only [Table.remembered, Fraction.evaluated, force_eq]

private theorem ofRat_self (q : Rat) : (ofRat q : Rat) = q :=
  show (q.num : Rat) / (q.den : Rat) = q by rw [← Rat.mkRat_eq_div, Rat.mkRat_self]

theorem Table.ofBundles_valuations : (Table.ofBundles rows).valuations n m Rat =
    fun (i : Fin n) A => (rows.getD (additive (fun g => 2 ^ g.val) A) []).getD i 0 := by
  funext i A
  simp only [valuations, ofBundles, remembered_eq, Fraction.toRat_ofRat, ofRat_self, Counterexample.row_eq_mask]

private theorem toRat_sum (w : Nat → Rat) (a k : Nat) :
    (sumBelow (fun g => bif Counterexample.holds a g then .ofRat (w g) else .ofNat 0) k).toRat =
      additive (fun g : Fin k => w g) (.ofMask k a) := by
  induction k with
  | zero => simp [sumBelow, additive, Fraction.toRat_ofNat]
  | succ k ih =>
    rw [sumBelow, Fraction.toRat_add, ih, Counterexample.holds_eq]
    cases h : a.testBit k <;>
      simp [additive, Bundle.ofMask, List.finRange_succ_last, Function.comp_def, h, Fraction.toRat_ofRat,
        Fraction.toRat_ofNat, Rat.add_zero] <;> rfl

theorem Table.ofWeights_valuations (whole : ∀ i : Fin n, (rows.getD i []).length = m) :
    (Table.ofWeights rows).valuations n m Rat =
      fun i : Fin n => additive fun g : Fin m => (rows.getD i []).getD g 0 := by
  funext i A
  simp only [valuations, ofWeights, ofRows, remembered_eq, ofRat_self, whole, toRat_sum, Bundle.ofMask_mask]

variable (α : Type) [Field α] [LE α] [LT α] [IsLinearOrder α] [LawfulOrderLT α] [OrderedRing α]

private theorem additive_single (w : Fin m → Rat) (g : Fin m) : additive w {g} = w g := by
  have once (l : List (Fin m)) : l.Nodup →
      (l.map fun h => if (h == g) = true then w h else 0).sum = if g ∈ l then w g else 0 := by
    induction l <;> grind
  exact (once _ (List.nodup_finRange m)).trans (by simp)

/-- This is the class `signed-additive`, without a look at every bundle. -/
theorem Table.ofWeights_sums {v} (h : (Table.ofWeights rows).valuations n m α = v)
    (whole : ∀ i : Fin n, (rows.getD i []).length = m) (i : Fin n) (A : Bundle m) :
    v i A = sumOver (fun g => g ∈ A) fun g => v i {g} := by
  subst h
  have same (A : Bundle m) := congrFun (congrFun (ofWeights_valuations whole) i) A
  simp only [valuations, ofRat_self] at same
  simp only [valuations, same, additive_single]
  rw [additive, embeds_ofRat.sum, List.map_map]
  refine congrArg List.sum (List.map_congr_left fun g _ => ?_)
  by_cases has : A.has g <;> simp [Bundle.mem_def, has, embeds_ofRat.zero]

/-- Whether taking one good out of a bundle never helps. -/
def Table.checkMonotone (table : Table) (n m : Nat) : Bool :=
  !Language.someBelow n fun i => Language.someBelow (2 ^ m) fun a => Language.someBelow m fun g =>
    Counterexample.holds a g && !(table i (Nat.xor a (Nat.pow 2 g))).ble (table i a)

/-- This is the class `monotone`, without a look at every pair of bundles. -/
theorem Table.monotone {table : Table} {v} (same : table.valuations n m α = v)
    (h : table.checkMonotone n m = true) (i : Fin n) : IsMonotone (v i) := by
  subst same
  refine Counterexample.isMonotone_of_erase fun A g has => ?_
  simp only [checkMonotone, ← Language.anyBelow_eq, Bool.not_eq_true', ← Bool.not_eq_true,
    Language.anyBelow_iff] at h
  rw [valuations, valuations, embeds_ofRat.le, ← Fraction.ble_iff, ← Counterexample.mask_xor_two_pow has]
  refine Decidable.byContradiction fun falls => h ⟨i, i.isLt, A.mask, A.mask_lt, g, g.isLt, ?_⟩
  simpa [Counterexample.holds_eq, Counterexample.testBit_mask_iff, has] using falls

end EFX.Linear
