module
public import EFX.Language.Codes
public import EFX.Linear.Fraction
public import EFX.Linear.Syntax

/-! # Running a formula on numbers

Things have the codes of `Language/Codes.lean`. A partial allocation is a number in base `n + 1`.
-/

@[expose] public section
namespace EFX.Linear
open Language (shareOf sizeBelow anyBelow)

variable {S : Size} {Γ : List Kind} {β : Type}

/-- The codes of a kind are the numbers below this. -/
def Kind.count (S : Size) : Kind → Nat
  | .agent => S.n
  | .good => S.m
  | .bundle => Nat.pow 2 S.m
  | .allocation isPartial => Nat.pow (Nat.add S.n isPartial.toNat) S.m

def Var.run : {Γ : List Kind} → {k : Kind} → Var Γ k → List Nat → Nat
  | _, _, _, [] => 0
  | _, _, .here, code :: _ => code
  | _, _, .up x, _ :: codes => x.run codes

def Term.run (codes : List Nat) : {k : Kind} → Term S Γ k → Nat
  | _, .var x => x.run codes
  | _, .agent i => Nat.mod i S.n
  | _, .good g _ => g
  | _, .share isPartial X i => shareOf (Nat.add S.n isPartial.toNat) (i.run codes) S.m (X.run codes)
  | _, .unallocated isPartial X => shareOf (Nat.add S.n isPartial.toNat) S.n S.m (X.run codes)
  | _, .goods => Nat.sub (Nat.pow 2 S.m) 1
  | _, .empty => 0
  | _, .single g => Nat.pow 2 (g.run codes)
  | _, .union A B => Nat.lor (A.run codes) (B.run codes)
  | _, .inter A B => Nat.land (A.run codes) (B.run codes)
  | _, .minus A B => let a := A.run codes; Nat.xor a (Nat.land a (B.run codes))

def Terms.run (codes : List Nat) : {Δ : List Kind} → Terms S Γ Δ → List Nat
  | _, .nil => []
  | _, .cons _ t rest => t.run codes :: rest.run codes

def Test.run (codes : List Nat) : Test S Γ → Bool
  | .always => true
  | .same _ a b => Nat.beq (a.run codes) (b.run codes)
  | .mem g A => Nat.beq (Nat.mod (Nat.shiftRight (A.run codes) (g.run codes)) 2) 1
  | .subset A B => let a := A.run codes; Nat.beq (Nat.land a (B.run codes)) a

def Number.run (codes : List Nat) : Number S Γ → Fraction
  | .const q => .ofRat q
  | .card A => .ofNat (sizeBelow (A.run codes) S.m)
  | .index i => .ofNat (i.run codes)
  | .entry list i => .ofRat (list.getD (i.run codes) 0)

/-- `f codes`, with the codes evaluated first. The kernel remembers the value of each term that it
has met, so it then computes `f` once for the same codes. -/
def forcing : List Nat → (List Nat → β) → β
  | [], f => f []
  | 0 :: rest, f => forcing rest fun rest => f (0 :: rest)
  | (k + 1) :: rest, f => forcing rest fun rest => f (k.succ :: rest)

@[simp] theorem forcing_eq (codes : List Nat) (f : List Nat → β) : forcing codes f = f codes := by
  fun_induction forcing codes f <;> simp [*]

/-- The sum of `f c` for `c` below a bound. -/
def sumBelow (f : Nat → Fraction) : Nat → Fraction
  | 0 => .ofNat 0
  | c + 1 => (sumBelow f c).add (f c)

/-- The best `f c` with `p c`, for `c` below a bound. -/
def bestBelow (largest : Bool) (p : Nat → Bool) (f : Nat → Fraction) : Nat → Option Fraction
  | 0 => none
  | c + 1 =>
    let rest := bestBelow largest p f c
    bif p c then some (rest.elim (f c) ((f c).pick · largest)) else rest

/-- Each agent's value for each bitmask. -/
abbrev Table := Nat → Nat → Fraction

def Table.none : Table := fun _ _ => .ofNat 0

mutual

def Formula.run : {Γ : List Kind} → Formula S Γ → Table → List Nat → Bool
  | _, .test t, _, codes => t.run codes
  | _, .fact f, _, codes => f.run .none codes
  | _, .le a b, table, codes => (a.run table codes).ble (b.run table codes)
  | _, .lt a b, table, codes => !(b.run table codes).ble (a.run table codes)
  | _, .eq a b, table, codes =>
    (a.run table codes).ble (b.run table codes) && (b.run table codes).ble (a.run table codes)
  | _, .not f, table, codes => !f.run table codes
  | _, .imp f g, table, codes => !f.run table codes || g.run table codes
  | _, .and f g, table, codes => f.run table codes && g.run table codes
  | _, .or f g, table, codes => f.run table codes || g.run table codes
  | _, .all k f, table, codes => !anyBelow (fun code => !f.run table (code :: codes)) (k.count S)
  | _, .any k f, table, codes => anyBelow (fun code => f.run table (code :: codes)) (k.count S)
  | _, .part _ arguments f, table, codes => forcing (arguments.run codes) (f.run table)
termination_by structural _ f => f

def Value.run : {Γ : List Kind} → Value S Γ → Table → List Nat → Fraction
  | _, .worth i A, table, codes => table (i.run codes) (A.run codes)
  | _, .number a, _, codes => a.run codes
  | _, .scalar a, _, codes => a.run .none codes
  | _, .zero, _, _ => .ofNat 0
  | _, .add a b, table, codes => (a.run table codes).add (b.run table codes)
  | _, .sub a b, table, codes => (a.run table codes).add (b.run table codes).neg
  | _, .neg a, table, codes => (a.run table codes).neg
  | _, .mul a b, table, codes => (a.run table codes).mul (b.run table codes)
  | _, .div a b, table, codes => (a.run table codes).mul (b.run table codes).inv
  | _, .onlyIf f a, table, codes => bif f.run table codes then a.run table codes else .ofNat 0
  | _, .sum k a, table, codes => sumBelow (fun code => a.run table (code :: codes)) (k.count S)
  | _, .pick largest a b, table, codes => (a.run table codes).pick (b.run table codes) largest
  | _, .best largest k f a default, table, codes =>
    (bestBelow largest (fun code => f.run table (code :: codes)) (fun code => a.run table (code :: codes))
      (k.count S)).getD (default.run table codes)
  | _, .part _ arguments a, table, codes => forcing (arguments.run codes) (a.run table)
termination_by structural _ a => a

end

end EFX.Linear
