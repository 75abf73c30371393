module
public import EFX.Extremal.Shapes
public import EFX.Variables

/-! # The clauses of the extremal encoding

A rule is the reason for a clause. Lean builds the clause from the rule, and `Soundness.lean` shows
that a counterexample of shape `X` satisfies it if the rule is valid. So any choice of rules is
sound. Bundles are bitmasks. `py/efx/encodings/extremal/rules.py` mirrors this file.
-/

@[expose] public section
namespace EFX.Extremal

inductive Rule
  /-- `X` is EFX: the `k`-th way for `i` to envy `j` does not hold. -/
  | stable (i j k : Nat)
  /-- Agent 0 has the goods `g < h` of one block in order. -/
  | sorted (g h : Nat)
  /-- The complete allocation `Y` is unfair. -/
  | complete (Y : List Nat)
  /-- The partial allocation `Y` is not EFX, or worse than `X` for the first agent it changes. -/
  | better (Y : List Nat)
  /-- For agent `i`, `a < b` or `b < c` or `c < a`. -/
  | acyclic (i a b c : Nat)
  /-- For an additive agent `i`, one of these comparisons holds: both sides hold the same goods. -/
  | balance (i : Nat) (comparisons : List Comparison)
  /-- The variable for `i`'s complaint about `theirs` implies the complaint's `k`-th clause. -/
  | complaint (i mine theirs k : Nat)

namespace Question
variable (q : Question)

/-- The literal for a comparison, or none if inclusion makes it false. -/
def literal (i : Nat) (c : Comparison) : Option (Literal Nat) :=
  let size := 2 ^ q.m
  let a := c.1 % size
  let b := c.2 % size
  let common := a &&& b
  if common = b then none
  else if q.additive then some (less q.m i (a ^^^ common) (b ^^^ common))
  else some (less q.m i a b)

def literals (i : Nat) (comparisons : List Comparison) : CNF.Clause Nat :=
  comparisons.filterMap (q.literal i)

/-- The variable for a complaint of several clauses. These follow the comparisons' variables. -/
def complaintVar (i mine theirs : Nat) : Nat :=
  varCount q.n q.m + ((i * 2 ^ q.m + mine) * 2 ^ q.m + theirs)

/-- Literals of which one holds if `i` has a complaint about `theirs`. -/
def complaintLiterals (i mine theirs : Nat) : CNF.Clause Nat :=
  match q.notion.complaints q.n q.m mine theirs with
  | [comparisons] => q.literals i comparisons
  | _ => [(q.complaintVar i mine theirs, true)]

/-- The literals that `f` gives for each agent, her bundle and each bundle of `Y`. -/
@[inline] def forPairs (Y : List Nat) (f : Nat → Nat → Nat → CNF.Clause Nat) : CNF.Clause Nat :=
  (List.range q.n).flatMap fun i => Y.flatMap (f i (Y.getD i 0))

/-- Literals of which one holds if `Y` is not EFX. -/
def envious (Y : List Nat) : CNF.Clause Nat := q.forPairs Y fun i mine theirs =>
  if mine = theirs then [] else q.literals i (envy q.m false mine theirs)

/-- The first agent whose bundles in `X` and `Y` differ. -/
def firstChange (X Y : List Nat) : Option Nat :=
  (List.range q.n).find? fun i => Y.getD i 0 != X.getD i 0

/-- The bitmasks are those of a partial allocation. -/
def isPartial (Y : List Nat) : Bool :=
  Y.length == q.n && Y.all (fun a => 0 < a && a < 2 ^ q.m) && Y.Pairwise (· &&& · = 0)

/-- The bitmasks name different bundles. -/
def differ (a b : Nat) : Bool := a % 2 ^ q.m != b % 2 ^ q.m

/-- The `k`-th way for `i` to envy `j` in `X`. -/
def envyAt (X : List Nat) (i j k : Nat) : Option Comparison :=
  (envy q.m false (X.getD i 0) (X.getD j 0))[k]?

end Question

def Rule.clause (q : Question) (X : List Nat) : Rule → CNF.Clause Nat
  | .stable i j k => q.literals i ((q.envyAt X i j k).toList.map Prod.swap)
  | .sorted g h => q.literals 0 [(2 ^ g, 2 ^ h)]
  | .complete Y => q.forPairs Y q.complaintLiterals
  | .better Y =>
    (q.firstChange X Y).toList.flatMap (fun i => q.literals i [(Y.getD i 0, X.getD i 0)]) ++
      q.envious Y
  | .acyclic i a b c => q.literals i [(a, b), (b, c), (c, a)]
  | .balance i comparisons => q.literals i comparisons
  | .complaint i mine theirs k => (q.complaintVar i mine theirs, false) ::
    q.literals i ((q.notion.complaints q.n q.m mine theirs).getD k [])

def Rule.valid (q : Question) (X : List Nat) : Rule → Bool
  | .stable i j k => i < q.n && j < q.n && (q.envyAt X i j k).any fun c => q.differ c.1 c.2
  | .sorted g h => 0 < q.n && g < h && h < q.m &&
    (List.range q.n).all fun i => (X.getD i 0).testBit g == (X.getD i 0).testBit h
  | .complete Y => q.isPartial Y && (List.range q.m).all fun g => Y.any (·.testBit g)
  | .better Y => q.isPartial Y && (q.firstChange X Y).any fun i => X.getD i 0 < 2 ^ q.m
  | .acyclic i a b _ => i < q.n && q.differ a b
  | .balance i comparisons => q.additive && i < q.n && comparisons.any (fun c => q.differ c.1 c.2) &&
    (List.range q.m).all fun g =>
      comparisons.countP (·.1.testBit g) == comparisons.countP (·.2.testBit g)
  | .complaint i mine theirs k => i < q.n && mine < 2 ^ q.m && theirs < 2 ^ q.m &&
    k < (q.notion.complaints q.n q.m mine theirs).length

/-- An allocation with skipped sizes may be better than `X`. -/
def Rule.avoids (q : Question) (skipped : List (List Nat)) (rule : Rule) : Bool :=
  skipped.isEmpty || match rule with
    | .better Y => keeps skipped (bundles q.n q.m Y)
    | _ => true

end EFX.Extremal
