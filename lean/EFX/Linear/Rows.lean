module
public import EFX.Linear.Found
import EFX.Counterexample.Rows

/-! # Tables of fractions that a person can read, and quick proofs of their usual classes -/

@[expose] public noncomputable section
namespace EFX.Linear
open Lean.Grind Std

variable {n m : Nat} {rows : List (List Rat)}

/-- A row for each bitmask, with a value for each agent. The kernel remembers every sixteenth row. -/
def Table.ofBundles (rows : List (List Rat)) : Table := .remembered fun i a =>
  force (16 * (a / 16)) fun start => .ofRat (((rows.drop start).getD (a % 16) []).getD i 0)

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
  simp only [valuations, ofBundles, remembered_eq, force_eq, Fraction.toRat_ofRat, ofRat_self,
    Counterexample.row_eq_mask, List.getD_eq_getElem?_getD, List.getElem?_drop, Nat.div_add_mod]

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
def Table.checkMonotone (table : Table) (i m : Nat) : Bool :=
  !Language.someBelow (2 ^ m) fun a => Language.someBelow m fun g =>
    Counterexample.holds a g && force (Nat.xor a (Nat.pow 2 g)) fun b => !(table i b).ble (table i a)

/-- This is the class `monotone`, without a look at every pair of bundles. -/
theorem Table.monotone {table : Table} {v} (same : table.valuations n m α = v) (i : Fin n)
    (h : table.checkMonotone i m = true) : IsMonotone (v i) := by
  subst same
  refine Counterexample.isMonotone_of_erase fun A g has => ?_
  simp only [checkMonotone, force_eq, ← Language.anyBelow_eq, Bool.not_eq_true', ← Bool.not_eq_true,
    Language.anyBelow_iff] at h
  rw [valuations, valuations, embeds_ofRat.le, ← Fraction.ble_iff, ← Counterexample.mask_xor_two_pow has]
  refine Decidable.byContradiction fun falls => h ⟨A.mask, A.mask_lt, g, g.isLt, ?_⟩
  simpa [Counterexample.holds_eq, Counterexample.testBit_mask_iff, has] using falls

/-- Diminishing returns for one good at a time give them for all bundles. -/
private theorem isSubmodular_of_erase {u : Valuation m Rat} (h : ∀ A, ∀ g ∈ A, ∀ k ∈ A, g ≠ k →
    u A + u ((A.erase g).erase k) ≤ u (A.erase g) + u (A.erase k)) : IsSubmodular u := by
  have same {A B : Bundle m} (e : ∀ g, g ∈ A ↔ g ∈ B) : u A = u B := congrArg u (Bundle.ext_mem e)
  have falls (g : Fin m) : IsMonotone fun A => u (A.erase g) - u (A.insert g) := by
    refine Counterexample.isMonotone_of_erase fun A k has => ?_
    by_cases e : g = k
    · rw [same (A := (A.erase k).erase g) (B := A.erase g) (by grind),
        same (A := (A.erase k).insert g) (B := A.insert g) (by grind)]
      exact Rat.le_refl
    · have := h (A.insert g) g (by grind) k (by grind) e
      rw [same (A := ((A.insert g).erase g).erase k) (B := (A.erase k).erase g) (by grind),
        same (A := (A.insert g).erase g) (B := A.erase g) (by grind),
        same (A := (A.insert g).erase k) (B := (A.erase k).insert g) (by grind)] at this
      grind
  intro A B
  have rises : IsMonotone fun C => u (C \ B ∪ A ∩ B) - u (C ∪ B) := by
    refine Counterexample.isMonotone_of_erase fun C g has => ?_
    by_cases inside : g ∈ B
    · rw [same (A := C.erase g \ B ∪ A ∩ B) (B := C \ B ∪ A ∩ B) (by grind),
        same (A := C.erase g ∪ B) (B := C ∪ B) (by grind)]
      exact Rat.le_refl
    · have := falls g (C \ B ∪ A ∩ B) (C ∪ B) fun _ => by grind
      dsimp only at this
      rw [same (A := (C \ B ∪ A ∩ B).erase g) (B := C.erase g \ B ∪ A ∩ B) (by grind),
        same (A := (C \ B ∪ A ∩ B).insert g) (B := C \ B ∪ A ∩ B) (by grind),
        same (A := (C ∪ B).erase g) (B := C.erase g ∪ B) (by grind),
        same (A := (C ∪ B).insert g) (B := C ∪ B) (by grind)] at this
      grind
  have := rises ∅ A A.empty_subset
  dsimp only at this
  rw [same (A := ∅ \ B ∪ A ∩ B) (B := A ∩ B) (by grind), same (A := ∅ ∪ B) (B := B) (by grind),
    same (A := A \ B ∪ A ∩ B) (B := A) (by grind)] at this
  grind

/-- Whether no good adds more to a bundle than to that bundle without another good. -/
def Table.checkSubmodular (table : Table) (i m : Nat) : Bool :=
  !Language.someBelow (2 ^ m) fun a => Language.someBelow m fun g =>
    Counterexample.holds a g && force (Nat.xor a (Nat.pow 2 g)) fun b => Language.someBelow g fun k =>
      Counterexample.holds a k && force (Nat.xor b (Nat.pow 2 k)) fun c => force (Nat.xor a (Nat.pow 2 k)) fun d =>
        !((table i a).add (table i c)).ble ((table i b).add (table i d))

/-- With `Table.monotone`, this is the class `submodular`. -/
theorem Table.submodular {table : Table} {v} (same : table.valuations n m α = v) (i : Fin n)
    (h : table.checkSubmodular i m = true) : IsSubmodular (v i) := by
  subst same
  simp only [checkSubmodular, force_eq, ← Language.anyBelow_eq, Bool.not_eq_true', ← Bool.not_eq_true,
    Language.anyBelow_iff, Bool.and_eq_true] at h
  let u (A : Bundle m) := (table i A.mask).toRat
  have ordered (A : Bundle m) (g) (hg : g ∈ A) (k) (hk : k ∈ A) (lt : k < g) :
      u A + u ((A.erase g).erase k) ≤ u (A.erase g) + u (A.erase k) := by
    simp only [u, ← Fraction.toRat_add, ← Fraction.ble_iff]
    rw [← Counterexample.mask_xor_two_pow (A := A.erase g) (by grind), ← Counterexample.mask_xor_two_pow hg,
      ← Counterexample.mask_xor_two_pow hk]
    refine Decidable.byContradiction fun rises => h ⟨A.mask, A.mask_lt, g, g.isLt, ?_, k, lt, ?_, rises⟩ <;>
      simpa [Counterexample.holds_eq, Counterexample.testBit_mask_iff]
  have : IsSubmodular u := isSubmodular_of_erase fun A g hg k hk ne => by
    have swap : (A.erase g).erase k = (A.erase k).erase g := Bundle.ext_mem (by grind)
    have := ordered A g hg k hk
    have := ordered A k hk g hg
    grind
  intro A B
  simpa only [valuations, ← embeds_ofRat.add, embeds_ofRat.le] using this A B

end EFX.Linear
