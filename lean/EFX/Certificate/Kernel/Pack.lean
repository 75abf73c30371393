module
public import EFX.Certificate.Native
public import Std.Data.HashMap.Basic
public import Std.Data.HashSet.Basic

/-! # Turning a certificate's two files into the numbers of `Claim.lean`

Nothing here is trusted. A mistake can only make the kernel reject a good certificate.
-/

namespace EFX.Kernel
open Std.Tactic.BVDecide System

public structure Packed where
  total : Nat
  /-- The variables in use, in order, each with its code. -/
  codes : Array (Nat × Nat)
  keys : Array (List Nat)
  clauses : Array Nat := #[]
  reasons : Array Nat := #[]
  inputs : Nat := 0
  /-- For each clause, its line in its file, or 0 if it has none. -/
  lines : Array Nat := #[]
  /-- For each clause, a guess at the kernel's work, counted in hints. -/
  costs : Array Nat := #[]

/-- The record that `entries` reads. -/
public def record (numbers : Array Nat) : Nat :=
  let width := (numbers.foldl max 0).log2 + 1
  numbers.foldr (fun x rest => rest <<< width ||| x) 0 <<< 64 ||| numbers.size <<< 32 ||| width

/-- How every message begins that finds fault with a certificate. -/
public def rejection (file : FilePath) (line : Nat) (cause : String) : String :=
  s!"wrong certificate {file.fileName.getD ""}: line {line}: {cause}"

def reject {α : Type} (file : FilePath) (line : Nat) (cause : String) : IO α :=
  throw (.userError (rejection file line cause))

/-- The lines of a file that are not blank, with their numbers. The file may be too large to hold. -/
@[specialize] def foldLines {α : Type} (file : FilePath) (start : α) (f : α → Nat → String → IO α) :
    IO α := do
  let handle ← IO.FS.Handle.mk file .read
  let mut (state, number) := (start, 1)
  repeat
    let line ← handle.getLine
    if line.isEmpty then break
    let line := line.trimAsciiEnd.copy
    unless line.isEmpty do state ← f state number line
    number := number + 1
  return state

public def readLines (file : FilePath) : IO (Array (Nat × Line)) :=
  foldLines file #[] fun lines number text => do
    let some line := Line.parse text | reject file number "this is not a word followed by numbers"
    return lines.push (number, line)

/-- Calls `f` with the line, the clause and the hints of each step. -/
@[specialize] def foldSteps {α : Type} (file : FilePath) (start : α)
    (f : α → Nat → CNF.Clause Nat → Array Nat → IO α) : IO α :=
  foldLines file start fun state number text =>
  match LRAT.parseLRATProof (text.push '\n').toUTF8 with
  | .ok #[.addEmpty _ hints] => f state number [] hints
  | .ok #[.addRup _ clause hints] => f state number (clause.toList.map fun x => (x.natAbs - 1, 0 < x)) hints
  | .ok #[.addRat ..] => throw (.userError s!"{file}: line {number}: the kernel's check reads no RAT steps")
  | .ok _ => pure state
  | .error _ => reject file number "this is no step of an LRAT proof"

/-- A total, and so many primes between its third and its half whose complements are primes too.
Multiples of the first primes have the most such pairs. -/
partial def primePairs (count : Nat) (total := 30030) : Nat × Array Nat := Id.run do
  let size := total.toFloat
  -- About this many pairs exist, by Hardy and Littlewood's conjecture.
  if 0.8 * size / (size / 2).log ^ 2 < count.toFloat then return primePairs count (2 * total)
  let mut (sieve, limit) := (1, 1)
  while limit * limit < total do
    limit := limit + 1
    if limit.gcd sieve = 1 then sieve := sieve * limit
  let mut (found, p) := (#[], total / 3 + 1)
  while found.size < count && 2 * p < total do
    if p.gcd 30030 = 1 && (p * (total - p)).gcd sieve = 1 then found := found.push p
    p := p + 2
  return if found.size = count then (total, found) else primePairs count (2 * total)

def Packed.push (P : Packed) (clause reason line cost : Nat) : Packed := { P with
  clauses := P.clauses.push clause, reasons := P.reasons.push reason
  lines := P.lines.push line, costs := P.costs.push cost }

def Packed.pushStep (P : Packed) (clause : Nat) (hints : Array Nat) (line : Nat) : Packed :=
  let next := P.clauses.size
  P.push clause (hints.foldl (· * next + ·) 0 <<< 32 ||| (hints.size - 1)) line (hints.size + 8)

/-- The kernel's memory for one step grows with the square of its hints. -/
def mostHints : Nat := 1000

/-- The literal that each hint makes true, up to the first conflict. A solver may list more hints. -/
def Packed.units (P : Packed) (clause : Nat) (hints : Array Nat) : Option (Array Nat) := do
  let mut (falsified, units) := (clause, #[])
  for id in hints do
    let hint := P.clauses[id]!
    let unit := hint / hint.gcd falsified
    if unit = 1 then return units
    if P.total ≤ unit then break
    (falsified, units) := (falsified * (P.total - unit), units.push unit)
  none

/-- A long step becomes several. Each adds the clause that resolving the last hints gives. -/
def Packed.pushSteps (P : Packed) (clause : Nat) (hints : Array Nat) (line : Nat) : Packed := Id.run do
  -- A wrong step is for the kernel to reject.
  let some units := P.units clause hints | return P.pushStep clause (hints.take mostHints) line
  let hints := hints.take (units.size + 1)
  if hints.size ≤ mostHints then return P.pushStep clause hints line
  let mut (P, resolvent, used) := (P, P.clauses[hints.back!]!, #[hints.back!])
  for id in hints.pop.reverse, unit in units.reverse do
    if resolvent % (P.total - unit) ≠ 0 then continue
    resolvent := (resolvent / (P.total - unit)).lcm (P.clauses[id]! / unit)
    used := used.push id
    if used.size = mostHints then
      P := P.pushStep resolvent used.reverse line
      used := #[P.clauses.size - 1]
  return P.pushStep clause used.reverse line

/-- The files are read twice: first to find the variables and the clauses of `base` in use. -/
public def pack (E : Encoding) (c : Case) (rules : Option FilePath) (proof : FilePath) : IO Packed := do
  let (keyLines, ruleLines) := (← rules.elim (pure #[]) readLines).partition (·.2.isKey)
  let keys := Keys.ofArray (keyLines.map (·.2.2))
  let base := (E.baseLines ()).toArray
  let clauseOf (number : Nat) (line : Line) : IO (CNF.Clause Nat) := do
    let some rule := E.read line | reject (rules.getD proof) number "this is no rule of the encoding"
    -- An invalid rule is for the kernel to reject. Its numbers may be too large to compute with.
    return if E.valid c.shape rule then E.clause c.shape keys rule else []
  let note (seen : Std.HashSet Nat) (clause : CNF.Clause Nat) := clause.foldl (·.insert ·.1) seen
  let (seen, used) ← foldSteps proof (note {} c.cube, Array.replicate base.size false)
    fun (seen, used) _ clause hints => pure (note seen clause,
      if base.isEmpty then used else hints.foldl (fun used id => used.setIfInBounds (id - 1) true) used)
  -- Each rule with its id in the proof. Like rules share most of their work, so they go side by side.
  let listed := ((Array.range base.size).filter (used[·]!)).map (fun k => (k + 1, 0, base[k]!)) ++
    ruleLines.mapIdx fun k line => (base.size + k + 1, line)
  let listed := listed.qsort fun (_, _, a) (_, _, b) => a.1 < b.1 || a.1 == b.1 && a.2 < b.2
  let seen ← listed.foldlM (fun seen (_, number, line) => note seen <$> clauseOf number line) seen

  let (total, primes) := primePairs seen.size
  let codes := seen.toArray.qsort.zip primes
  let codeOf := Std.HashMap.ofList codes.toList
  let product (clause : CNF.Clause Nat) : Nat :=
    clause.foldl (fun product (x, b) => product.lcm (if b then codeOf[x]! else total - codeOf[x]!)) 1
  let mut P : Packed := { total, codes, keys := keyLines.map (·.2.2) }
  for l in c.cube do P := P.push (product [l]) 0 0 20
  -- The id that each id of the proof gets. The proof counts from 1, and has the cube after the rules.
  let mut ids := Array.replicate (1 + base.size + ruleLines.size) 0 ++ Array.range c.cube.length
  for (id, number, line) in listed do
    ids := ids.set! id P.clauses.size
    let clause ← clauseOf number line
    let kind := E.kinds.findIdx (·.1 == line.1)
    P := P.push (product clause) (record (kind :: line.2).toArray) number (6 + 3 * clause.length / 2)
  P := { P with inputs := P.clauses.size }

  let (whole, _) ← foldSteps proof (P, ids) fun (P, ids) number clause hints => do
    if P.inputs < P.clauses.size && P.clauses.back! = 1 then return (P, ids)
    if hints.isEmpty || hints.any (ids.size ≤ ·) then reject proof number "a hint is missing or unknown"
    let P := P.pushSteps (product clause) (hints.map (ids[·]!)) number
    return (P, ids.push (P.clauses.size - 1))
  unless whole.inputs < whole.clauses.size && whole.clauses.back! = 1 do
    reject proof (if whole.inputs < whole.clauses.size then whole.lines.back! else 1)
      "the proof ends before the empty clause"
  return whole

end EFX.Kernel
