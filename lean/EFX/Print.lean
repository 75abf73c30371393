module
public import EFX.CNF

/-! # A formula as DIMACS clauses, for `efx crosscheck` -/

@[expose] public section
namespace EFX.Print

/-- Variable `k` is `k + 1` in DIMACS, with a minus sign if it is negated. -/
def dimacsLiteral (l : Literal Nat) : Int := if l.2 then .ofNat (l.1 + 1) else .negSucc l.1

@[inline] def appendLiteral (text : String) : Literal Nat → String
  | (x, true) => text ++ (x + 1).repr ++ " "
  | (x, false) => text ++ "-" ++ (x + 1).repr ++ " "

/-- `text` followed by the line of a clause. -/
def appendClause (text : String) : CNF.Clause Nat → String
  | [] => text ++ "0\n"
  | l :: rest => appendClause (appendLiteral text l) rest

/-- A line of standard output, once all that was written to the file can be read. -/
def report (file : IO.FS.Handle) (line : String) : IO Unit := do
  file.flush
  IO.println line
  (← IO.getStdout).flush

/-- Write the clauses of all pieces to a file, one piece at a time.

Unlike a pipe, a file lets several programs run ahead of their one reader. Standard output gets
`variables N`, then from time to time the number of further lines that are ready, then `end`. -/
def print (file : IO.FS.Handle) (variables : Nat) (pieces : List (Unit → CNF Nat)) : IO Unit := do
  report file s!"variables {variables}"
  let mut ready := 0
  for piece in pieces do
    let clauses := piece ()
    file.putStr (clauses.foldl appendClause "")
    ready := ready + clauses.length
    if ready ≥ 100000 then
      report file ready.repr
      ready := 0
  report file ready.repr
  report file "end"

/-- `print` to the file named in `arguments`. -/
def printToFile (variables : Nat) (pieces : List (Unit → CNF Nat)) (arguments : List String) :
    IO Unit := do
  print (← IO.FS.Handle.mk arguments.head! .write) variables pieces

end EFX.Print
