module
public import Std.Sat.CNF.Basic

/-! # A formula as DIMACS clauses, for `efx crosscheck` -/

@[expose] public section
namespace EFX.Print
open Std.Sat

/-- Variable `k` is `k + 1` in DIMACS, with a minus sign if it is negated. -/
def dimacsLiteral (l : Literal Nat) : Int := if l.2 then .ofNat (l.1 + 1) else .negSucc l.1

/-- `text` followed by the line of a clause. -/
def appendClause (text : String) : CNF.Clause Nat → String
  | [] => text ++ "0\n"
  | (x, true) :: rest => appendClause (text ++ (x + 1).repr ++ " ") rest
  | (x, false) :: rest => appendClause (text ++ "-" ++ (x + 1).repr ++ " ") rest

/-- Print `variables N`, the clauses of all pieces, and `end`. One piece is in memory at a time. -/
def printAndExit (variables : Nat) (pieces : List (Unit → CNF Nat)) : IO Unit := do
  let out ← IO.getStdout
  out.putStrLn s!"variables {variables}"
  for piece in pieces do
    out.putStr ((piece ()).foldl appendClause "")
  out.putStrLn "end"
  out.flush
  IO.Process.exit 0

end EFX.Print
