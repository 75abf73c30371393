module
public import EFX.Certificate.Kernel.Quick
public import EFX.Counterexample.Kernel

/-! # A prime for each literal

Untrusted code chooses the primes. The kernel checks each one when a rule's clause first needs it.
-/

@[expose] public noncomputable section
namespace EFX.Kernel
open Counterexample (both strictly both_eq strictly_eq)

structure Codes where
  total : Nat
  /-- Every code is below `4 ^ depth`. -/
  depth : Nat
  /-- The code of a variable's positive literal, which is the smaller of its two. -/
  codeOf : Nat → Nat
  variableOf : Nat → Nat

/-- The product of the `2 ^ depth` numbers from `low` on. -/
def product (depth : Nat) : (low : Nat) → Nat :=
  Nat.rec (fun low => low) (fun k half low => Nat.mul (half low) (half (Nat.add low (Nat.pow 2 k)))) depth

theorem dvd_product {depth low k : Nat} (above : low ≤ k) (below : k < low + 2 ^ depth) :
    k ∣ product depth low := by
  induction depth generalizing low with
  | zero => exact (by omega : k = low) ▸ Nat.dvd_refl k
  | succ depth ih =>
    change k ∣ product depth low * product depth (low + 2 ^ depth)
    by_cases first : k < low + 2 ^ depth
    · exact Nat.dvd_mul_right_of_dvd (ih above first) _
    · exact Nat.dvd_mul_left_of_dvd (ih (by omega) (by omega)) _

/-- A number below `4 ^ depth` that has no factor up to `2 ^ depth` is prime. -/
theorem prime_of_coprime {depth p a b : Nat} (small : p < 2 ^ depth * 2 ^ depth) (pos : 0 < p)
    (coprime : p.gcd (product depth 1) = 1) (divides : p ∣ a * b) : p ∣ a ∨ p ∣ b := by
  obtain ⟨x, y, left, right, rfl⟩ := Nat.dvd_mul.mp divides
  have one {k} (factor : k ∣ x * y) (le : k ≤ 2 ^ depth) : k = 1 := Nat.dvd_one.mp <|
    coprime ▸ Nat.dvd_gcd factor (dvd_product (Nat.pos_of_dvd_of_pos factor pos) (by omega))
  by_cases le : x ≤ 2 ^ depth
  · rw [one (Nat.dvd_mul_right x y) le, Nat.one_mul]
    exact .inr right
  · have := @Nat.mul_le_mul (2 ^ depth) (2 ^ depth) x y
    rw [one (Nat.dvd_mul_left y x) (by omega), Nat.mul_one]
    exact .inl left

namespace Codes
variable (C : Codes)

/-- A prime above a third of `total`. -/
def isCode (p : Nat) : Bool :=
  both (Nat.ble C.total.succ (Nat.mul 3 p)) <|
    both (Nat.ble p.succ (Nat.mul (Nat.pow 2 C.depth) (Nat.pow 2 C.depth)))
      (Nat.beq (Nat.gcd p (product C.depth 1)) 1)

/-- Two codes belong to `x` and to no other variable. -/
def knows (x : Nat) : Bool := strictly
  (fun p => both (both (C.isCode p) (C.isCode (Nat.sub C.total p)))
    (both (Nat.ble (Nat.mul 2 p).succ C.total) (Nat.beq (C.variableOf p) x)))
  (C.codeOf x)

/-- The code of a literal, or zero if its variable has none. -/
def code (positive : Bool) (x : Nat) : Nat :=
  Bool.rec (nat_lit 0) (Bool.rec (Nat.sub C.total (C.codeOf x)) (C.codeOf x) positive) (C.knows x)

/-- `code`, computed once for each literal. -/
def remembered : Code := fun positive => memo (C.code positive)

/-- `p` is the code of a literal that `σ` makes true. -/
def IsTrue (σ : Nat → Bool) (p : Nat) : Prop := ∃ l, C.knows l.1 ∧ C.code l.2 l.1 = p ∧ Holds σ l

variable {C} {σ : Nat → Bool} {x p : Nat}

theorem knows_spec (h : C.knows x) : (C.isCode (C.codeOf x) ∧ C.isCode (C.total - C.codeOf x)) ∧
    2 * C.codeOf x < C.total ∧ C.variableOf (C.codeOf x) = x := by
  simp only [knows, strictly_eq, both_eq, Bool.and_eq_true, Nat.ble_eq, Nat.beq_eq] at h
  exact h

theorem code_eq (h : C.knows x) (b : Bool) : C.code b x = if b then C.codeOf x else C.total - C.codeOf x := by
  rw [code, h]
  cases b <;> rfl

theorem IsTrue.spec (h : C.IsTrue σ p) :
    C.total < 3 * p ∧ p < 2 ^ C.depth * 2 ^ C.depth ∧ p.gcd (product C.depth 1) = 1 := by
  obtain ⟨⟨x, b⟩, known, rfl, -⟩ := h
  have : C.isCode (C.code b x) := by cases b <;> simp [code_eq known, knows_spec known]
  simp only [isCode, both_eq, Bool.and_eq_true, Nat.ble_eq, Nat.beq_eq] at this
  exact this

theorem isAssignment (C : Codes) (σ : Nat → Bool) : IsAssignment C.total (C.IsTrue σ) where
  prime h := prime_of_coprime h.spec.2.1 (by have := h.spec.1; omega) h.spec.2.2
  large h := h.spec.1
  consistent := by
    rintro _ _ ⟨⟨x, a⟩, first, rfl, yes⟩ ⟨⟨y, b⟩, second, rfl, also⟩ sum
    have ⟨_, _, hx⟩ := knows_spec first
    have ⟨_, _, hy⟩ := knows_spec second
    simp only [code_eq first, code_eq second, Holds] at *
    have : a ≠ b ∧ C.codeOf x = C.codeOf y := by cases a <;> cases b <;> simp at sum ⊢ <;> omega
    grind

theorem satisfied_of_includes {part whole : Nat} {clause : CNF.Clause Nat} (meets : Meets σ clause)
    (includes : Includes C.remembered part clause) (multiple : isMultiple part whole) :
    Satisfied (C.IsTrue σ) whole := by
  obtain ⟨l, member, holds⟩ := meets
  have ⟨ne, divides⟩ := isMultiple_spec multiple
  have divides : C.code l.2 l.1 ∣ whole :=
    Nat.dvd_trans (by simpa only [remembered, memo_eq] using includes l member) divides
  refine ⟨ne, _, ⟨l, ?_, rfl, holds⟩, divides⟩
  cases known : C.knows l.1
  · rw [code, known] at divides
    exact absurd (Nat.zero_dvd.mp divides) ne
  · rfl

end Codes
end EFX.Kernel
