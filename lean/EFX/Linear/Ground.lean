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

/-- Of a value that is not put together from others. -/
def Value.form {Γ : List Kind} (codes : List Nat) : Value S Γ → Option Form
  | .worth i A => G.worth (i.run codes) (A.run codes)
  | .number a => Form.const (a.run codes).toRat
  | .scalar a => Form.const (a.run .none codes).toRat
  | .zero => some []
  | .part k arguments _ => (G.unknown (k :: arguments.run codes)).map fun u => [(u, 1)]
  | _ => none

def Value.constant? {Γ : List Kind} (a : Value S Γ) (codes : List Nat) : Option Rat :=
  (a.form G codes).bind Form.constant?

mutual

/-- The formula holds, or else it fails. -/
def Formula.claim : {Γ : List Kind} → Formula S Γ → (holds : Bool) → List Nat → Claim
  | _, .test t, holds, codes => .const (t.run codes == holds)
  | _, .fact f, holds, codes => .const (f.run .none codes == holds)
  | _, .le a b, holds, codes =>
    a.bound codes (cond holds (-1) 1) (b.bound codes (cond holds 1 (-1)) (.positive !holds)) []
  | _, .lt a b, holds, codes =>
    a.bound codes (cond holds (-1) 1) (b.bound codes (cond holds 1 (-1)) (.positive holds)) []
  | _, .eq a b, holds, codes => pair holds (a.bound codes 1 (b.bound codes (-1) (.positive !holds)) [])
    fun _ => a.bound codes (-1) (b.bound codes 1 (.positive !holds)) []
  | _, .not f, holds, codes => f.claim (!holds) codes
  | _, .imp f g, holds, codes => pair (!holds) (f.claim (!holds) codes) fun _ => g.claim holds codes
  | _, .and f g, holds, codes => pair holds (f.claim holds codes) fun _ => g.claim holds codes
  | _, .or f g, holds, codes => pair (!holds) (f.claim holds codes) fun _ => g.claim holds codes
  | _, .all k f, holds, codes => join holds (k.count S) fun code => f.claim holds (code :: codes)
  | _, .any k f, holds, codes => join (!holds) (k.count S) fun code => f.claim holds (code :: codes)
  | _, .part k arguments _, holds, codes => .shared (holds.toNat :: k :: arguments.run codes)
termination_by structural _ f => f

/-- `large` claims that a form is large enough, and this claims the same of `c * value + rest`. So a
minimum or a maximum becomes a claim on all its members, or on some. -/
def Value.bound : {Γ : List Kind} → Value S Γ → List Nat → (c : Rat) → (large : Form → Claim) → (rest : Form) → Claim
  | _, .add a b, codes, c, large, rest => a.bound codes c (b.bound codes c large) rest
  | _, .sub a b, codes, c, large, rest => a.bound codes c (b.bound codes (-c) large) rest
  | _, .neg a, codes, c, large, rest => a.bound codes (-c) large rest
  | _, .mul a b, codes, c, large, rest =>
    match a.constant? G codes with
    | some q => b.bound codes (c * q) large rest
    | none => (b.constant? G codes).elim (.const true) fun q => a.bound codes (c * q) large rest
  | _, .div a b, codes, c, large, rest =>
    (b.constant? G codes).elim (.const true) fun q => a.bound codes (c / q) large rest
  | _, .pick largest a b, codes, c, large, rest =>
    pair (largest == decide (c < 0)) (a.bound codes c large rest) fun _ => b.bound codes c large rest
  | _, .onlyIf f a, codes, c, large, rest =>
    .either (f.claim · codes) (fun _ => a.bound codes c large rest) fun _ => large rest
  | _, .sum k a, codes, c, large, rest =>
    (List.range (k.count S)).foldr (fun code => a.bound (code :: codes) c) large rest
  | _, .best largest k f a default, codes, c, large, rest =>
    let all := largest == decide (c < 0)
    pair all
      (join all (k.count S) fun code =>
        pair (!all) (f.claim (!all) (code :: codes)) fun _ => a.bound (code :: codes) c large rest)
      fun _ => pair (!all) (join (!all) (k.count S) fun code => f.claim all (code :: codes))
        fun _ => default.bound codes c large rest
  | _, a, codes, c, large, rest => (a.form G codes).elim (.const true) fun f => large (Form.addMul c f rest)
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
