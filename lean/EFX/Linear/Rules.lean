module
public import EFX.Certificate.Encoding
public import EFX.Linear.Ground

/-! # The clauses for a question with arithmetic

A rule is the reason for a clause, and Lean builds the clause from it. A wrong rule gives a useless
clause, so any choice of rules is sound. `py/efx/encodings/linear/encoding.py` mirrors this file.

The first variables say that an agent values one bundle below another. Only cubes need them. Then each
key has a variable, and a last one is true. The keys are:

| key | stands for |
|---|---|
| `0, form…` | the form is positive |
| `1, length, path…, name…` | a *gate*: the claim of this name holds, or its branch at the end of the path |
| `2, number, codes…` | an unknown: the value of a part |

A path lists the last branch first. The claim with the empty name says that the valuations are a
counterexample. The others have a Boolean, a part's number and its arguments' codes. They say that a
formula holds or fails, or that a value is at least or at most its unknown.
-/

@[expose] public section
namespace EFX.Linear

/-- Does the goal hold for all valuations that meet the assumption? -/
structure Question extends Size where
  assumed : Formula toSize []
  goal : Formula toSize []
  /-- The agents whose only unknowns are their values for single goods. -/
  additive : List Nat
  /-- Whether all agents share the unknowns of agent 0. -/
  identical : Bool

inductive Rule
  /-- The gate that is `depth` branches back on the path implies the claim at the path's end. -/
  | gate (depth : Nat) (path name : List Nat)
  /-- Literals that cannot all hold, each with its weight. -/
  | farkas (steps : List (Literal Nat × Nat))

namespace Question
variable (q : Question)

def parts : List (Part q.toSize) := q.assumed.parts ++ q.goal.parts

def comparisons : Nat := q.n * 2 ^ q.m * 2 ^ q.m

def worth (i a : Nat) : Form :=
  let first := 1 + (bif q.identical then 0 else i) * 2 ^ q.m
  bif q.additive.contains i then ((List.range q.m).filter a.testBit).map fun g => (first + 2 ^ g, 1)
  else [(first + a, 1)]

def grounding (keys : Keys) : Grounding where
  worth := q.worth
  unknown key := let k := keys.find (2 :: key); bif Nat.beq k keys.size then none else some (1 + q.n * 2 ^ q.m + k)

/-- Agent 0 has the single goods in order. -/
def sorted : Claim := .join true (bif q.namesGoods then 0 else q.m) fun h => .join true h fun g =>
  .positive false ((q.worth 0 (2 ^ h)).minus (q.worth 0 (2 ^ g)))

/-- The claim of this name, and whether it holds of every counterexample. -/
def named (parts : List (Part q.toSize)) (G : Grounding) : List Nat → Claim × Bool
  | holds :: number :: codes =>
    match parts[number]? with
    | some ⟨_, _, .inl f⟩ => (f.claim G (holds == 1) codes, false)
    | some ⟨_, context, .inr a⟩ =>
      match areCodes q.toSize context codes, G.unknown (number :: codes) with
      | true, some u => let c : Rat := bif holds == 1 then 1 else -1; (a.bound G codes c (.positive false) [(u, -c)], true)
      | _, _ => (.const true, true)
    | none => (.const true, true)
  | _ => (.join true 3 fun | 0 => q.assumed.claim G true [] | 1 => q.goal.claim G false [] | _ => q.sorted, true)

def always (keys : Keys) : Literal Nat := (q.comparisons + keys.size, true)

def literal (keys : Keys) (key : List Nat) (sign : Bool) : Literal Nat :=
  let k := keys.find key
  (q.comparisons + k, sign || Nat.beq k keys.size)

/-- The form whose sign a variable gives. -/
def formOf (keys : Keys) (x : Nat) : Option Form :=
  if x < q.comparisons then
    let i := x / 2 ^ q.m / 2 ^ q.m % q.n
    (q.worth i (x % 2 ^ q.m)).minus (q.worth i (x / 2 ^ q.m % 2 ^ q.m))
  else if x - q.comparisons < keys.size then
    match keys.get (x - q.comparisons) with
    | 0 :: numbers => Form.decode numbers
    | _ => none
  else none

def weighted (keys : Keys) : List (Literal Nat × Nat) → Option (List Form.Weighted)
  | [] => some []
  | (l, weight) :: rest => (q.formOf keys l.1).bind fun f => (weighted keys rest).map (⟨weight, l.2, f⟩ :: ·)

end Question

def gateKey (path name : List Nat) : List Nat := 1 :: path.length :: (path ++ name)

namespace Claim

def follow (claim : Claim) : List Nat → Claim
  | [] => claim
  | k :: path =>
    match claim.follow path with
    | join _ _ branch => branch k
    | _ => const true

/-- `follow`, if the path's first `depth` branches are among those that must all hold. -/
def implied (claim : Claim) : (depth : Nat) → List Nat → Option Claim
  | 0, path => claim.follow path
  | _ + 1, [] => none
  | depth + 1, k :: path =>
    match claim.implied depth path with
    | some (join true count branch) => bif Nat.blt k count then branch k else none
    | _ => none

/-- One of them is true if the claim at this place holds. -/
def literals (q : Question) (keys : Keys) (name : List Nat) : Claim → (path : List Nat) → CNF.Clause Nat
  | const holds, _ => bif holds then [q.always keys] else []
  | atom isPositive form, _ => [q.literal keys (0 :: form.normal.encode) isPositive]
  | shared other, _ => [q.literal keys (gateKey [] other) true]
  | join true _ _, path => [q.literal keys (gateKey path name) true]
  | join false count branch, path =>
    (List.range count).flatMap fun k => (branch k).literals q keys name (k :: path)

end Claim

/-- `parts` are the question's, found once for all rules. -/
def Rule.clause (q : Question) (parts : List (Part q.toSize)) (keys : Keys) : Rule → CNF.Clause Nat
  | .gate depth path name =>
    let (claim, isFact) := q.named parts (q.grounding keys) name
    match claim.implied depth path with
    | none => [q.always keys]
    | some claim =>
      let literals := claim.literals q keys name path
      bif isFact && (path.drop depth).isEmpty then literals
      else q.literal keys (gateKey (path.drop depth) name) false :: literals
  | .farkas steps =>
    bif (q.weighted keys steps).any Form.contradict then steps.map fun (l, _) => (l.1, !l.2)
    else [q.always keys]

end EFX.Linear
