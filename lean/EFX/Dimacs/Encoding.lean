module
public import EFX.Certificate.Kernel

/-! # Any formula as an encoding

This is what `efx solve --certify` runs for the kernel, which reads no text. The formula is a table
of numbers, and a rule names one of its clauses. The cubes of an iCNF file have the empty shape, and
the part outside them has the shape `[1]`.
-/

@[expose] public section
namespace EFX.Dimacs

/-- The literal `(x, b)` is the number `2 * x + b`. -/
def clauseOf (numbers : List Nat) : CNF.Clause Nat := numbers.map fun k => (k / 2, k % 2 == 1)

def formulaOf (table : Keys) : CNF Nat := (List.range table.size).map fun k => clauseOf (table.get k)

inductive Rule
  /-- The clause at position `k` of the table has these literals. -/
  | clause (k : Nat) (literals : List Nat)
  /-- The cube at position `k` is false. -/
  | outside (k : Nat)

def encoding (table : Keys) (cubes : List Sat.Cube) : Encoding where
  Rule := Rule
  kinds := [
    ("clause", fun | k :: literals => some (.clause k literals) | _ => none),
    ("outside", fun | [k] => some (.outside k) | _ => none)]
  World shape σ := (formulaOf table).eval σ ∧ (shape ≠ [] → ∀ cube ∈ cubes, ¬ Sat.InCube σ cube)
  valid shape
    | .clause k literals => k < table.size && table.get k == literals
    | .outside k => shape != [] && k < cubes.length
  clause _ _
    | .clause _ literals => clauseOf literals
    | .outside k => (cubes.getD k []).map fun l => (l.1, !l.2)
  sound := fun {_ σ} ⟨model, outside⟩ _ => ⟨σ, fun _ _ => rfl, rfl, fun rule valid => by
    cases rule <;> simp only [Bool.and_eq_true, decide_eq_true_eq, beq_iff_eq, bne_iff_ne] at valid
    case clause k _ => exact valid.2 ▸ cnf_eval_iff.mp model _ (List.mem_map_of_mem (List.mem_range.mpr valid.1))
    case outside k =>
      have := outside valid.1 (cubes.getD k []) (by simp [valid.2])
      simp only [Sat.InCube, Classical.not_forall] at this
      obtain ⟨l, member, wrong⟩ := this
      exact ⟨_, List.mem_map_of_mem member, Bool.eq_not.mpr wrong⟩⟩

/-- The same rules and clauses for `#pack`, whose compiled code cannot read a table. -/
def withoutTable (cubes : List Sat.Cube) : Encoding :=
  { encoding .none cubes with World _ _ := False, valid _ _ := true, sound := False.elim }

theorem unsat {table : Keys} {cubes : List Sat.Cube}
    (refuted : ∀ c ∈ cubes.map (⟨[], ·⟩) ++ [⟨[1], []⟩], (encoding table cubes).Refutes c) :
    (formulaOf table).Unsat := fun σ => Bool.eq_false_iff.mpr fun model =>
  have ⟨inside, outside⟩ := List.forall_mem_append.mp refuted
  outside _ (.head _) σ ⟨model, fun _ _ member =>
    inside _ (List.mem_map_of_mem member) σ ⟨model, absurd rfl⟩⟩ nofun

open Lean Kernel in
/-- Defines a table with the numbers on each line of a file. -/
elab "#table " name:ident " from " file:str : command => do
  let lines ← readLines (← besideModule file.getString)
  discard <| Elab.Command.liftCoreM <|
    defineKeys ((← getCurrNamespace) ++ name.getId) (lines.map (·.2.2)) (searched := false)

end EFX.Dimacs
