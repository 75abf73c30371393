module
public import EFX.Counterexample.Kernel

/-! # Concrete instances, checked by the kernel alone

An instance is given by packed tables or by additive weights, one list for each agent:

    open EFX EFX.Counterexample
    noncomputable def t : Tables 2 2 := .ofPacked 4 [[0x3210], [0x5140]]
    noncomputable def w : Tables 2 3 := .ofWeights [[1, 2, 3], [4, 0, 4]]

In `ofPacked width`, each number holds the values of 256 consecutive bitmasks, `width` bits each,
the first in the lowest bits. So agent 1 of `t` values ∅, {0}, {1} and {0, 1} at 0, 4, 1 and 5.
`efx.proofs.tables.packed_tables` writes such a term.
`t.valuations` is what theorems speak of. An allocation is written as each good's owner.

    example : ∀ i, IsMonotone (t.valuations i) := t.monotone (by decide +kernel)
    example : ∀ i, IsMonotone (w.valuations i) := Tables.ofWeights_monotone _
    example : IsEFX w.valuations (ofOwners [0, 0, 1]) := w.isEFX (by decide +kernel)
    example : ¬ IsEFX w.valuations (ofOwners [0, 0, 0]) := w.not_isEFX (by decide +kernel)

and for a counterexample `c`, `c.no_efx (by decide +kernel)` proves `∀ X, ¬ IsEFX c.valuations X`.
Checking one allocation takes time polynomial in `n` and `m`; `monotone` takes `n·m·2^m` steps, and
`no_efx` at most `n^m`.
-/

@[expose] public noncomputable section
namespace EFX.Counterexample

variable {n m : Nat}

/-- Valuations, with a way to compute them from an agent's number and a bitmask. -/
structure Tables (n m : Nat) where
  valuations : Fin n → Valuation m Nat
  value : Nat → Nat → Nat
  value_mask : ∀ (i : Fin n) (A : Bundle m), value i A.mask = valuations i A

/-- The allocation that gives good `g` to `owners[g]`. -/
def ofOwners [NeZero n] (owners : List (Fin n)) : Allocation n m := ⟨fun g => owners.getD g 0⟩

/-- Entry `j` of row `i`, or 0. -/
def entry (rows : List (List Nat)) (i j : Nat) : Nat := (rows.getD i []).getD j 0

/-- The value of bitmask `a` in agent `i`'s packed table. Short numbers keep each shift cheap. -/
def unpack (width : Nat) (tables : List (List Nat)) (i a : Nat) : Nat :=
  let block : Nat := Nat.rec (entry tables i 0) (fun k _ => entry tables i k.succ) (Nat.div a 256)
  Nat.mod (Nat.shiftRight block (Nat.mul width (Nat.mod a 256))) (Nat.pow 2 width)

/-- The sum of `w g` over the goods `g < k` of bitmask `a`. -/
def sumOver (w : Nat → Nat) (a k : Nat) : Nat :=
  Nat.rec 0 (fun g rest => Nat.add rest (Bool.rec 0 (w g) (holds a g))) k

theorem sumOver_eq (w : Nat → Nat) (a k : Nat) :
    sumOver w a k = additive (fun g : Fin k => w g) (.ofMask k a) := by
  induction k with
  | zero => exact show 0 = _ by simp [additive]
  | succ k ih =>
    change sumOver w a k + Bool.rec 0 (w k) (holds a k) = _
    rw [ih, holds_eq]
    cases h : a.testBit k <;>
      simp [additive, Bundle.ofMask, List.finRange_succ_last, Function.comp_def, h] <;> rfl

/-- A valuation is monotone if taking one good away never helps. -/
theorem isMonotone_of_erase {α : Type} [LE α] [Std.IsLinearOrder α] {v : Valuation m α}
    (h : ∀ A, ∀ g ∈ A, v (A.erase g) ≤ v A) : IsMonotone v := by
  suffices ∀ (extra : List (Fin m)) (A B : Bundle m), A ⊆ B → (∀ g ∈ B, g ∈ A ∨ g ∈ extra) →
      v A ≤ v B from fun A B sub => this (List.finRange m) A B sub (by simp)
  intro extra
  induction extra with
  | nil =>
    exact fun A B sub rest => Bundle.subset_antisymm sub (fun g => by simpa using rest g) ▸ Std.le_refl _
  | cons g extra ih =>
    intro A B sub rest
    by_cases needed : g ∈ B ∧ ¬ g ∈ A
    · refine Std.le_trans (ih A (B.erase g) (fun k hk => ?_) (by grind)) (h B g needed.1)
      have := sub k hk
      grind
    · exact ih A B sub (by grind)

namespace Tables

def ofPacked (width : Nat) (tables : List (List Nat)) : Tables n m :=
  ⟨fun i A => unpack width tables i A.mask, unpack width tables, fun _ _ => rfl⟩

def ofWeights (weights : List (List Nat)) : Tables n m where
  valuations i := additive fun g => entry weights i g
  value i a := sumOver (entry weights i) a m
  value_mask i A := by rw [sumOver_eq, Bundle.ofMask_mask]

theorem ofWeights_monotone (weights : List (List Nat)) (i : Fin n) :
    IsMonotone ((ofWeights weights : Tables n m).valuations i) := by
  intro A B sub
  simp only [ofWeights, additive]
  induction List.finRange m with
  | nil => exact Nat.le_refl _
  | cons g goods ih =>
    have : A.has g → B.has g := sub g
    grind

variable (t : Tables n m)

/-- The most that agent `i` finds in bitmask `b` once one of its goods below `k` is taken out. -/
def peak (i b k : Nat) : Nat :=
  Nat.rec 0 (fun g rest => Bool.rec rest
    (Nat.add rest (Nat.sub (t.value i (Nat.xor b (Nat.pow 2 g))) rest)) (holds b g)) k

theorem peak_le {i b k x : Nat} :
    t.peak i b k ≤ x ↔ ∀ g < k, b.testBit g → t.value i (Nat.xor b (Nat.pow 2 g)) ≤ x := by
  induction k with
  | zero => exact ⟨nofun, fun _ => Nat.zero_le x⟩
  | succ k ih =>
    change (Bool.rec (t.peak i b k) (t.peak i b k + (t.value i (Nat.xor b (Nat.pow 2 k))
      - t.peak i b k)) (holds b k) : Nat) ≤ x ↔ _
    rw [holds_eq, Nat.forall_lt_succ_right, ← ih]
    cases b.testBit k <;> simp <;> omega

/-- Whether agent `i`, holding bitmask `a`, does not envy bitmask `b` less any one good. -/
def efxContent (i a b : Nat) : Bool := Nat.ble (t.peak i b m) (t.value i a)

theorem efxContent_iff {i : Fin n} {A B : Bundle m} :
    t.efxContent i A.mask B.mask ↔ ∀ g ∈ B, t.valuations i (B.erase g) ≤ t.valuations i A := by
  rw [efxContent, Nat.ble_eq, peak_le, Fin.forall_iff]
  refine forall_congr' fun g => forall_congr' fun small => ?_
  rw [testBit_mask_iff (g := ⟨g, small⟩)]
  refine forall_congr' fun has => ?_
  rw [mask_xor_two_pow has, t.value_mask, t.value_mask]

def checkMonotone : Bool :=
  allBelow n fun i => !strictly (anySubset (fun a => !t.efxContent i a a) · m 0) (2 ^ m - 1)

theorem monotone (h : t.checkMonotone = true) (i : Fin n) : IsMonotone (t.valuations i) := by
  refine isMonotone_of_erase fun A => t.efxContent_iff.mp (Decidable.byContradiction fun bad => ?_)
  have none := allBelow_iff.mp h i
  rw [strictly_eq, ← mask_univ,
    anySubset_of_subset (A := A) (fun _ _ => Bundle.mem_univ) (by simpa using bad)] at none
  contradiction

/-- `A.mask`, in a form that the kernel can compute. -/
def maskOf (A : Bundle m) : Nat :=
  Nat.rec 0 (fun g rest => if ∃ h : g < m, A.has ⟨g, h⟩ then rest ||| 2 ^ g else rest) m

theorem maskOf_eq (A : Bundle m) : maskOf A = A.mask := by
  refine Nat.eq_of_testBit_eq fun g => ?_
  suffices ∀ k, (Nat.rec 0 (fun g rest => if ∃ h : g < m, A.has ⟨g, h⟩ then rest ||| 2 ^ g
      else rest) k : Nat).testBit g ↔ g < k ∧ ∃ h : g < m, A.has ⟨g, h⟩ by
    rw [Bool.eq_iff_iff, maskOf, this, Bundle.testBit_mask]
    grind
  intro k
  induction k with
  | zero => exact show Nat.testBit 0 g ↔ _ by simp
  | succ k ih =>
    dsimp only
    split
    · simp only [Nat.testBit_or, Bool.or_eq_true, ih, Nat.testBit_two_pow]
      grind
    · rw [ih]
      grind

def checkEFX (X : Allocation n m) : Bool :=
  allBelow n fun i => allBelow n fun j =>
    strictly (fun a => strictly (t.efxContent i a) (maskOf ⟨fun g => Nat.beq (X.owner g) j⟩))
      (maskOf ⟨fun g => Nat.beq (X.owner g) i⟩)

theorem checkEFX_iff {X : Allocation n m} : t.checkEFX X ↔ IsEFX t.valuations X := by
  have bundle (i : Fin n) : ⟨fun g => Nat.beq (X.owner g) i⟩ = X.bundle i :=
    Bundle.ext_mem (by simp [Fin.ext_iff])
  simp only [checkEFX, allBelow_iff, strictly_eq, bundle, maskOf_eq, efxContent_iff, IsEFX]

theorem isEFX {X : Allocation n m} (h : t.checkEFX X = true) : IsEFX t.valuations X :=
  t.checkEFX_iff.mp h

theorem not_isEFX {X : Allocation n m} (h : t.checkEFX X = false) : ¬ IsEFX t.valuations X := by
  simp [← checkEFX_iff, h]

def checkNoEFX : Bool := !anyAllocation n m t.efxContent fun _ _ => true

theorem no_efx (h : t.checkNoEFX = true) (X : Allocation n m) : ¬ IsEFX t.valuations X := by
  intro efx
  rw [checkNoEFX, anyAllocation_of_allocation X (fun i j => t.efxContent_iff.mpr (efx i j))
    fun _ => rfl] at h
  contradiction

end Tables
end EFX.Counterexample
