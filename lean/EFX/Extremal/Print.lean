module
public import EFX.Extremal.Encoding
public import EFX.Print
public import Std.Data.HashMap.Basic

/-! # Printing the formulas of many shapes

Most of a rule's clause is the same for all shapes, so that part is built once.
-/

@[expose] public section
namespace EFX.Extremal

/-- The first literals of the clause, which depend on the shape. -/
def Rule.own (q : Question) (X : List Nat) : Rule → CNF.Clause Nat
  | .stable i j k => (Rule.stable i j k).clause q X
  | .better Y => (q.firstChange X Y).toList.flatMap fun i => q.literals i [(Y.getD i 0, X.getD i 0)]
  | _ => []

def Rule.shared (q : Question) : Rule → CNF.Clause Nat
  | .stable .. => []
  | .better Y => q.envious Y
  | rule => rule.clause q []

/-- `valid`, for a rule that is valid for another shape. -/
def Rule.alsoValid (q : Question) (X : List Nat) : Rule → Bool
  | .better Y => (q.firstChange X Y).any fun i => X.getD i 0 < 2 ^ q.m
  | .acyclic .. | .complete _ => true
  | rule => rule.valid q X

variable {q : Question} {X Z : List Nat} {rule : Rule}

theorem Rule.clause_eq : rule.clause q X = rule.own q X ++ rule.shared q := by
  cases rule with
  | stable => exact (List.append_nil _).symm
  | _ => rfl

theorem Rule.alsoValid_eq (valid : rule.valid q Z) : rule.alsoValid q X = rule.valid q X := by
  cases rule with
  | better => simp_all only [alsoValid, Rule.valid, Bool.and_eq_true, Bool.true_and]
  | acyclic | complete => exact valid.symm
  | _ => rfl

/-- For the line of a rule that was valid: the rule, and the DIMACS text of its shared part. -/
abbrev Seen := Std.HashMap String (Rule × String)

/-- Print the formula of a file of rules, in the form of `Print.print`. -/
def printShape (q : Question) (variables : Nat) (file : IO.FS.Handle) (seen : Seen) (X : List Nat)
    (rules : String) (remember : Bool) : IO Seen := do
  Print.report file s!"variables {variables}"
  let mut (seen, text, count) := (seen, "", 0)
  for line in rules.splitOn "\n" do
    if line.isEmpty then continue
    count := count + 1
    let known := seen[line]?
    let some (rule, shared) := known <|> ((Line.parse line).bind (encoding q).read).map fun (rule : Rule) =>
      (rule, Print.appendClause "" (rule.shared q)) | throw (.userError "a rule is malformed")
    unless if known.isSome then rule.alsoValid q X else rule.valid q X do
      throw (.userError s!"rule {count} is not valid")
    if remember && known.isNone then seen := seen.insert line (rule, shared)
    text := (rule.own q X).foldl Print.appendLiteral text ++ shared
    if count % 100000 = 0 then
      file.putStr text
      Print.report file "100000"
      text := ""
  file.putStr text
  Print.report file (count % 100000).repr
  Print.report file "end"
  return seen

end EFX.Extremal
