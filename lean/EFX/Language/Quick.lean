module
public import EFX.Language.Kernel

/-! # Running a formula by the recursors

`match` on a family of types leaves casts, which cost the kernel several times the work itself. So
these functions repeat those of `Codes.lean` without it.
-/

@[expose] public noncomputable section
namespace EFX.Language
open Counterexample

variable (n m : Nat) {Γ Δ : List Kind} {k : Kind}

def Var.quick (x : Var Γ k) : List Nat → Nat :=
  x.rec (List.rec 0 fun code _ _ => code) fun _ below => List.rec 0 fun _ codes _ => below codes

def Term.quick (codes : List Nat) (t : Term Γ k) : Nat :=
  t.rec (·.quick codes) (Nat.mod · n) (fun _ _ X i => quickShare n i m X) (Nat.sub (Nat.pow 2 m) 1)
    (fun _ g => Nat.pow 2 g) (fun _ _ => Nat.lor) (fun _ _ => Nat.land) fun _ _ a b => Nat.xor a (Nat.land a b)

def Terms.quick (codes : List Nat) (terms : Terms Γ Δ) : List Nat :=
  terms.rec [] fun t _ rest => t.quick n m codes :: rest

def Number.quick (codes : List Nat) (a : Number Γ) : Nat :=
  a.rec id n (·.quick n m codes) (fun A => quickSize (A.quick n m codes) m) fun _ _ => Nat.add

def Test.quick (codes : List Nat) : Test Γ → Bool
  | .le a b => Nat.ble (a.quick n m codes) (b.quick n m codes)
  | .lt a b => Nat.ble (a.quick n m codes).succ (b.quick n m codes)
  | .eq a b | .sameAgent a b | .sameGood a b | .sameBundle a b =>
    Nat.beq (a.quick n m codes) (b.quick n m codes)
  | .mem g A => holds (A.quick n m codes) (g.quick n m codes)
  | .subset A B => let a := A.quick n m codes; Nat.beq (Nat.land a (B.quick n m codes)) a

/-- `Formula.run`, where all bundles are equally good. -/
def Formula.quickFact (f : Formula Γ) : (codes : List Nat) → Bool :=
  f.rec (fun _ _ _ _ => true) (fun t codes => t.quick n m codes) (fun _ f => f)
    (fun _ f codes => negate (f codes))
    (fun _ _ f g codes => either (negate (f codes)) (g codes))
    (fun _ _ f g codes => both (f codes) (g codes))
    (fun _ _ f g codes => either (f codes) (g codes))
    (fun k _ f codes => negate (someBelow (k.count n m) fun code => negate (f (code :: codes))))
    (fun k _ f codes => someBelow (k.count n m) fun code => f (code :: codes))
    fun _ arguments _ f codes => f (arguments.quick n m codes)

variable {n m} {codes : List Nat}

@[simp] theorem Var.quick_eq (x : Var Γ k) : x.quick codes = x.run codes := by
  induction x generalizing codes with
  | here => cases codes <;> rfl
  | up _ ih => cases codes; rfl; exact ih

@[simp] theorem Term.quick_eq (t : Term Γ k) : t.quick n m codes = t.run n m codes := by
  induction t <;> simp_all only [quick, run, Var.quick_eq, shareOf_eq]

@[simp] theorem Terms.quick_eq (terms : Terms Γ Δ) : terms.quick n m codes = terms.run n m codes := by
  induction terms <;> simp_all only [quick, run, Term.quick_eq]

@[simp] theorem Number.quick_eq (a : Number Γ) : a.quick n m codes = a.run n m codes := by
  induction a <;> simp_all only [quick, run, Term.quick_eq, sizeBelow_eq_quickSize, id]

@[simp] theorem Test.quick_eq (t : Test Γ) : t.quick n m codes = t.run n m codes := by
  cases t <;> simp only [quick, run, Term.quick_eq, Number.quick_eq, holds]

@[simp] theorem Formula.quickFact_eq (f : Formula Γ) :
    f.quickFact n m codes = f.run n m (fun _ _ _ => true) codes := by
  induction f generalizing codes <;>
    simp_all only [quickFact, run, Test.quick_eq, Terms.quick_eq, not_eq_negate, anyBelow_eq, both_eq, either_eq]

end EFX.Language
