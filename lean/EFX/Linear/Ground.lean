module
public import EFX.Linear.Claim
public import EFX.Linear.Correct

/-! # From a formula and codes for its variables to a claim

`py/efx/encodings/linear/ground.py` mirrors this file.
-/

@[expose] public section
namespace EFX.Linear
open Claim (pair join)

variable {S : Size}

structure Grounding where
  /-- The form of an agent's value for a bitmask. -/
  worth : Nat → Nat → Form
  /-- The unknown for the number of a part and the codes of its arguments. -/
  unknown : List Nat → Option Nat

variable (G : Grounding)

def Form.times (a b : Form) : Option Form :=
  (a.constant?.map (addMul · b [])).or (b.constant?.map (addMul · a []))

/-- None where the value is not linear. Python makes parts, so that a sum has one such value at most. -/
def Value.form : {Γ : List Kind} → Value S Γ → List Nat → Option Form
  | _, .worth i A, codes => G.worth (i.run codes) (A.run codes)
  | _, .number a, codes => Form.const (a.run codes).toRat
  | _, .scalar a, codes => Form.const (a.run .none codes).toRat
  | _, .zero, _ => some []
  | _, .add a b, codes => (a.form codes).bind fun a => (b.form codes).map (Form.addMul 1 a)
  | _, .sub a b, codes => (a.form codes).bind fun a => (b.form codes).map a.minus
  | _, .neg a, codes => (a.form codes).map (Form.minus [])
  | _, .mul a b, codes => (a.form codes).bind fun a => (b.form codes).bind a.times
  | _, .div a b, codes => (a.form codes).bind fun a => ((b.form codes).bind Form.constant?).map (Form.addMul ·⁻¹ a [])
  | _, .onlyIf f a, codes =>
    match f with
    | .fact f => bif f.run .none codes then a.form codes else some []
    | _ => none
  | _, .sum k a, codes => (List.range (k.count S)).foldr
    (fun code rest => rest.bind fun rest => (a.form (code :: codes)).map (Form.addMul 1 · rest)) (some [])
  | _, .pick .., _ | _, .best .., _ => none
  | _, .part k arguments _, codes => (G.unknown (k :: arguments.run codes)).map fun u => [(u, 1)]

def Value.constant? {Γ : List Kind} (a : Value S Γ) (codes : List Nat) : Option Rat :=
  (a.form G codes).bind Form.constant?

/-- `c * (a + d * b) + rest` is positive, where one of `a` and `b` has a form. The other has a `bound`. -/
@[inline] def Claim.ofSum (c d : Rat) (rest : Form) (a b : Unit → Option Form) (boundA boundB : Rat → Form → Claim) :
    Claim :=
  match a () with
  | some a => boundB (c * d) (Form.addMul c a rest)
  | none => (b ()).elim (.const true) fun b => boundA c (Form.addMul (c * d) b rest)

mutual

/-- The formula holds, or else it fails. -/
def Formula.claim : {Γ : List Kind} → Formula S Γ → (holds : Bool) → List Nat → Claim
  | _, .test t, holds, codes => .const (t.run codes == holds)
  | _, .fact f, holds, codes => .const (f.run .none codes == holds)
  | _, .le a b, holds, codes => .ofSum (cond holds (-1) 1) (-1) []
    (fun _ => a.form G codes) (fun _ => b.form G codes) (a.bound codes !holds) (b.bound codes !holds)
  | _, .lt a b, holds, codes => .ofSum (cond holds (-1) 1) (-1) []
    (fun _ => a.form G codes) (fun _ => b.form G codes) (a.bound codes holds) (b.bound codes holds)
  | _, .eq a b, holds, codes =>
    let side (c : Rat) := Claim.ofSum c (-1) []
      (fun _ => a.form G codes) (fun _ => b.form G codes) (a.bound codes !holds) (b.bound codes !holds)
    pair holds (side 1) fun _ => side (-1)
  | _, .not f, holds, codes => f.claim (!holds) codes
  | _, .imp f g, holds, codes => pair (!holds) (f.claim (!holds) codes) fun _ => g.claim holds codes
  | _, .and f g, holds, codes => pair holds (f.claim holds codes) fun _ => g.claim holds codes
  | _, .or f g, holds, codes => pair (!holds) (f.claim holds codes) fun _ => g.claim holds codes
  | _, .all k f, holds, codes => join holds (k.count S) fun code => f.claim holds (code :: codes)
  | _, .any k f, holds, codes => join (!holds) (k.count S) fun code => f.claim holds (code :: codes)
  | _, .part k arguments _, holds, codes => .shared (holds.toNat :: k :: arguments.run codes)
termination_by structural _ f => f

/-- `c * value + rest` is positive. A minimum or maximum becomes a claim on all its members, or on some. -/
def Value.bound : {Γ : List Kind} → Value S Γ → List Nat → (strictly : Bool) → (c : Rat) → (rest : Form) → Claim
  | _, .add a b, codes, strictly, c, rest => .ofSum c 1 rest
    (fun _ => a.form G codes) (fun _ => b.form G codes) (a.bound codes strictly) (b.bound codes strictly)
  | _, .sub a b, codes, strictly, c, rest => .ofSum c (-1) rest
    (fun _ => a.form G codes) (fun _ => b.form G codes) (a.bound codes strictly) (b.bound codes strictly)
  | _, .neg a, codes, strictly, c, rest => a.bound codes strictly (-c) rest
  | _, .mul a b, codes, strictly, c, rest =>
    match a.constant? G codes with
    | some q => b.bound codes strictly (c * q) rest
    | none => (b.constant? G codes).elim (.const true) fun q => a.bound codes strictly (c * q) rest
  | _, .div a b, codes, strictly, c, rest =>
    (b.constant? G codes).elim (.const true) fun q => a.bound codes strictly (c / q) rest
  | _, .pick largest a b, codes, strictly, c, rest =>
    pair (largest == decide (c < 0)) (a.bound codes strictly c rest) fun _ => b.bound codes strictly c rest
  | _, .onlyIf f a, codes, strictly, c, rest =>
    pair true (pair false (f.claim false codes) fun _ => a.bound codes strictly c rest)
      fun _ => pair false (f.claim true codes) fun _ => .positive strictly rest
  | _, .best largest k f a default, codes, strictly, c, rest =>
    let all := largest == decide (c < 0)
    pair all
      (join all (k.count S) fun code =>
        pair (!all) (f.claim (!all) (code :: codes)) fun _ => a.bound (code :: codes) strictly c rest)
      fun _ => pair (!all) (join (!all) (k.count S) fun code => f.claim all (code :: codes))
        fun _ => default.bound codes strictly c rest
  | _, a, codes, strictly, c, rest =>
    (a.form G codes).elim (.const true) fun f => .positive strictly (Form.addMul c f rest)
termination_by structural _ a => a

end

structure Part (S : Size) where
  number : Nat
  context : List Kind
  body : Formula S context ⊕ Value S context

mutual

/-- Each part before those within it, and then from left to right. -/
def Formula.parts : {Γ : List Kind} → Formula S Γ → List (Part S)
  | _, .test _ | _, .fact _ => []
  | _, .le a b | _, .lt a b | _, .eq a b => a.parts ++ b.parts
  | _, .not f | _, .all _ f | _, .any _ f => f.parts
  | _, .imp f g | _, .and f g | _, .or f g => f.parts ++ g.parts
  | _, .part number _ f => ⟨number, _, .inl f⟩ :: f.parts
termination_by structural _ f => f

def Value.parts : {Γ : List Kind} → Value S Γ → List (Part S)
  | _, .worth .. | _, .number _ | _, .scalar _ | _, .zero => []
  | _, .add a b | _, .sub a b | _, .mul a b | _, .div a b | _, .pick _ a b => a.parts ++ b.parts
  | _, .neg a | _, .sum _ a => a.parts
  | _, .onlyIf f a => f.parts ++ a.parts
  | _, .best _ _ f a default => f.parts ++ (a.parts ++ default.parts)
  | _, .part k _ a => ⟨k, _, .inr a⟩ :: a.parts
termination_by structural _ a => a

end

end EFX.Linear
