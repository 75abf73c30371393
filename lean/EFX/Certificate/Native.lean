module
public import EFX.Certificate.Encoding
public import Std.Data.HashMap.Basic

/-! # Checking a certificate with compiled code

A certificate is two texts. The first has a line `variable` for each key, and then one for each rule.
The second is an LRAT refutation of the rules' clauses, followed by the cube. Reading them needs no
proof: whatever rules come out are checked.
-/

@[expose] public section
namespace EFX

def Line.parse (text : String) : Option Line := do
  let word :: numbers := text.splitOn " " | none
  return (word, ← numbers.mapM String.toNat?)

def Line.isKey (line : Line) : Bool := line.1 == "variable"

def Keys.ofArray (keys : Array (List Nat)) : Keys :=
  let positions := Std.HashMap.ofList keys.toList.zipIdx
  ⟨keys.size, (keys.getD · []), (positions.getD · 0)⟩

namespace Encoding
variable (E : Encoding)

def read (line : Line) : Option E.Rule := (E.kinds.lookup line.1).bind (· line.2)

def parse (text : String) : Option (Keys × List E.Rule) := do
  let lines ← ((text.splitOn "\n").filter (!·.isEmpty)).mapM Line.parse
  let (keys, rules) := lines.partition Line.isKey
  return (.ofArray (keys.toArray.map (·.2)), ← rules.mapM E.read)

/-- Are the rules valid, and does the proof refute their clauses? -/
def check (c : Case) (rules proof : String) : Bool :=
  c.cube.all (E.isShared ·.1) && (E.parse rules).any fun (keys, rules) => rules.all (E.valid c.shape) &&
    Sat.checkLRAT (Sat.withCube (E.formula c.shape keys rules) c.cube) proof

theorem refutes_of_check {E : Encoding} {c : Case} (rules proof : String)
    (h : E.check c rules proof = true) : E.Refutes c := by
  simp only [check, Option.any_eq_true, Bool.and_eq_true] at h
  obtain ⟨shared, _, -, valid, refuted⟩ := h
  exact refutes_of_unsat shared valid (Sat.unsat_of_checkLRAT proof refuted)

end Encoding
end EFX
