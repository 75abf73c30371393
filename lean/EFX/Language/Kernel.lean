module
public import EFX.Counterexample.Kernel
public import EFX.Language.Correct

/-! # A counterexample to any notion, by the kernel alone

The kernel would spend most of its time on walking the formula. So `unfold_notion` first turns the
run into plain loops over numbers. The kernel remembers the value of each term that it has met, so a
part whose arguments are evaluated first is computed once for each of their values.
-/

@[expose] public noncomputable section
namespace EFX.Language
open Counterexample

variable {n m : Nat} {Γ Δ : List Kind} {le : Nat → Nat → Nat → Bool} {codes : List Nat}

/-- Whether some allocation with a code from `low` to before `low + count` is fair. -/
def Formula.someFair (f : Formula [.allocation]) (n m : Nat) (value : Nat → Nat → Nat)
    (low count : Nat) : Bool :=
  anyBelow (fun k => strictly
    (fun X => f.run n m (fun i a b => Nat.ble (value i a) (value i b)) [X]) (Nat.add low k)) count

/-- Two ranges side by side make one. Each can be checked in a module of its own. -/
theorem Formula.someFair_add {f : Formula [.allocation]} {value : Nat → Nat → Nat} {a b : Nat}
    (first : f.someFair n m value 0 a = false) (second : f.someFair n m value a b = false) :
    f.someFair n m value 0 (a + b) = false := by
  simp only [someFair, ← Bool.not_eq_true, anyBelow_iff, strictly_eq, Nat.add_eq, Nat.zero_add] at *
  rintro ⟨c, lt, fair⟩
  by_cases h : c < a
  · exact first ⟨c, h, fair⟩
  · exact second ⟨c - a, by omega, by rwa [Nat.add_sub_cancel' (by omega)]⟩

/-- No allocation is fair if none is in the whole range of codes. -/
theorem Formula.never_fair [NeZero n] (f : Formula [.allocation]) {v : Fin n → Valuation m Nat}
    {value : Nat → Nat → Nat} (same : ∀ (i : Fin n) (A : Bundle m), value i A.mask = v i A)
    (h : f.someFair n m value 0 (n ^ m) = false) (X : Allocation n m) : ¬ f.Fair v X := fun fair =>
  Bool.eq_false_iff.mp h <| by
    simpa [someFair, anyFair, run, Kind.count] using
      (f.anyFair_iff ⟨id, id, fun _ => rfl, fun _ => rfl⟩ same).mpr ⟨X, fair⟩

/-- `f codes`, with the codes evaluated first. -/
def withCodes : List Nat → (List Nat → Bool) → Bool
  | [], f => both (f []) true
  | code :: rest, f => strictly (fun code => withCodes rest fun rest => f (code :: rest)) code

/-- `!b` in one step. -/
def negate (b : Bool) : Bool := Bool.rec true false b

/-- `anyBelow` by the recursor. -/
def someBelow (k : Nat) (p : Nat → Bool) : Bool := Nat.rec false (fun c rest => either (p c) rest) k

/-- `shareOf` by the recursor. -/
def quickShare (n i goods : Nat) : (code : Nat) → Nat :=
  Nat.rec (fun _ => 0) (fun _ rest code =>
    Nat.add (Nat.mul 2 (rest (Nat.div code n))) (Bool.rec 0 1 (Nat.beq (Nat.mod code n) i))) goods

/-- `sizeBelow` by the recursor. -/
def quickSize (a goods : Nat) : Nat :=
  Nat.rec 0 (fun g rest => Nat.add rest (Nat.mod (Nat.shiftRight a g) 2)) goods

private theorem withCodes_eq (codes : List Nat) (f : List Nat → Bool) : withCodes codes f = f codes := by
  induction codes generalizing f <;> simp [withCodes, *]

theorem run_part (number : Nat) (arguments : Terms Γ Δ) (f : Formula Δ) :
    (Formula.part number arguments f).run n m le codes =
      withCodes (arguments.run n m codes) fun codes => f.run n m le codes :=
  (withCodes_eq _ (f.run n m le)).symm

theorem run_atMost (i A B) : (Formula.atMost (Γ := Γ) i A B).run n m le codes =
    withCodes [A.run n m codes, B.run n m codes] fun
      | [a, b] => le (i.run n m codes) a b
      | _ => false := by
  rw [withCodes_eq]
  rfl

theorem not_eq_negate (b : Bool) : (!b) = negate b := by cases b <;> rfl

theorem anyBelow_eq (p : Nat → Bool) (k : Nat) : anyBelow p k = someBelow k p := by
  induction k with
  | zero => rfl
  | succ k ih => exact (congrArg (p k || ·) ih).trans (either_eq ..).symm

theorem shareOf_eq (n i goods code : Nat) : shareOf n i goods code = quickShare n i goods code := by
  induction goods generalizing code with
  | zero => rfl
  | succ goods ih =>
    change _ = Nat.add (Nat.mul 2 (quickShare n i goods _)) (Bool.rec 0 1 _)
    rw [shareOf, ih]
    cases Nat.beq (Nat.mod code n) i <;> rfl

theorem sizeBelow_eq_quickSize (a goods : Nat) : sizeBelow a goods = quickSize a goods := by
  induction goods with
  | zero => rfl
  | succ goods ih => exact congrArg (Nat.add · _) ih

/-- Turns `notion.someFair … = false` into loops, for `decide +kernel`. -/
macro "unfold_notion " notion:ident : tactic => `(tactic|
  simp only [$notion:ident, Formula.someFair, ↓run_part, ↓run_atMost, Formula.run, Test.run,
    Number.run, Terms.run, Term.run, Var.run, Kind.count, withCodes, not_eq_negate, anyBelow_eq,
    shareOf_eq, sizeBelow_eq_quickSize, ← both_eq, ← either_eq])

end EFX.Language
