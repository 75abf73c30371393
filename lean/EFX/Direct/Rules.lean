module
public import EFX.Certificate.Encoding
public import EFX.Extremal.Rules
public import EFX.Language.Complaints

/-! # The clauses for a notion that is given as a formula

A rule is the reason for a clause, and Lean builds the clause from it. A rule that is not valid
gives a useless clause, so any choice of rules is sound. `py/efx/encodings/direct.py` mirrors this
file.

The comparisons' variables come first. Then each gate of a table has one, and a last one is true.
-/

@[expose] public section
namespace EFX.Direct
open Language

inductive Valuations
  | monotone
  | additive
  | arbitrary
  deriving DecidableEq

/-- Does a fair allocation always exist? -/
structure Question where
  n : Nat
  m : Nat
  notion : Formula [.allocation]
  valuations : Valuations
  identical : Bool
  [someAgent : NeZero n]

attribute [instance] Question.someAgent

inductive Rule
  /-- The allocation whose code starts the path is unfair. The rest chooses the complaint. -/
  | unfair (path : List Nat)
  /-- A gate implies a complaint about its part. The numbers are its arguments, then the path. -/
  | gate (part : Nat) (numbers : List Nat)
  /-- Without a shape, agent 0 has the goods `g < h` in order. -/
  | ordered (g h : Nat)
  /-- For agent `i`, `a < b` or `b < c` or `c < a`. -/
  | acyclic (i a b c : Nat)
  /-- For an additive agent `i`, one of these comparisons holds: both sides hold the same goods. -/
  | balance (i : Nat) (comparisons : List Comparison)
  /-- With a shape, a rule of the extremal encoding of EFX. -/
  | extremal (rule : Extremal.Rule)

/-- The keys of the gates. -/
abbrev Gates := Keys

namespace Question
variable (q : Question)

/-- The question for EFX. It has a counterexample where a weaker notion has one. -/
abbrev forEFX : Extremal.Question := ⟨q.n, q.m, .efx, q.valuations == .additive⟩

/-- The agent whose variables stand for agent `i`. -/
def speaker (i : Nat) : Fin q.n := if q.identical then 0 else Fin.ofNat q.n i

/-- The literal for an atom, or none if the atom cannot hold. -/
def literal (gates : Gates) : Atom → Option (Literal Nat)
  | .below i a b =>
    if q.valuations != .arbitrary then q.forEFX.literal (q.speaker i) (a, b)
    else if q.forEFX.differ a b then some (less q.m (q.speaker i) (a % 2 ^ q.m) (b % 2 ^ q.m))
    else none
  | .gate key => some (varCount q.n q.m + gates.find key, true)
  | .always => some (varCount q.n q.m + gates.size, true)

def literals (gates : Gates) (atoms : List Atom) : CNF.Clause Nat := atoms.filterMap (q.literal gates)

/-- The literals are all comparisons. -/
def areComparisons (literals : List (Literal Nat)) : Bool := literals.all (·.1 < varCount q.n q.m)

end Question

/-- `X` is the best partial allocation, or empty where there is no shape. -/
def Rule.clause (q : Question) (X : List Nat) (gates : Gates) : Rule → CNF.Clause Nat
  | .unfair path => q.literals gates ((Formula.any .allocation q.notion).complaint q.n q.m [] path)
  | .gate part numbers =>
    match q.notion.parts.filter (·.number == part) with
    | [p] =>
      let codes := numbers.take p.context.length
      let k := gates.find (part :: codes)
      if k = gates.size then q.literals gates [.always]
      else (varCount q.n q.m + k, false) ::
        q.literals gates (p.body.complaint q.n q.m codes (numbers.drop p.context.length))
    | _ => q.literals gates [.always]
  | .ordered g h =>
    q.literals gates (if X = [] ∧ g < h ∧ h < q.m then [.below 0 (2 ^ g) (2 ^ h)] else [.always])
  | .acyclic i a b c => q.literals gates
    (if q.forEFX.differ a b then [.below i a b, .below i b c, .below i c a] else [.always])
  | .balance i comparisons => q.literals gates <|
    if (Extremal.Rule.balance i comparisons).valid q.forEFX X then
      comparisons.map fun c => .below i c.1 c.2
    else [.always]
  | .extremal rule =>
    let clause := rule.clause q.forEFX X
    if X ≠ [] ∧ rule.valid q.forEFX X ∧ q.areComparisons clause then clause
    else q.literals gates [.always]

end EFX.Direct
