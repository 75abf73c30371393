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

/-- Write the clauses of all pieces to the file named in `arguments`, one piece at a time.

Standard output is too slow for them in the WebAssembly build. It gets `variables N`, then from
time to time the number of further lines that are ready in the file, then `end`. -/
def printAndExit (variables : Nat) (pieces : List (Unit → CNF Nat)) (arguments : List String) :
    IO Unit := do
  let file ← IO.FS.Handle.mk arguments.head! .write
  let out ← IO.getStdout
  let report (line : String) : IO Unit := do
    file.flush
    out.putStrLn line
    out.flush
  report s!"variables {variables}"
  let mut ready := 0
  for piece in pieces do
    let clauses := piece ()
    file.putStr (clauses.foldl appendClause "")
    ready := ready + clauses.length
    if ready ≥ 100000 then
      report ready.repr
      ready := 0
  report ready.repr
  report "end"
  IO.Process.exit 0

end EFX.Print
