module
public import EFX.Stored

/-! # Formulas in conjunctive normal form

These are plain lists, which the kernel computes with. The types in Lean's own library change from
release to release, so only `EFX/Sat.lean` speaks of them.
-/

@[expose] public section
namespace EFX

/-- A variable, and the value that makes the literal true. -/
abbrev Literal (α : Type) := α × Bool

/-- A disjunction of literals. -/
abbrev CNF.Clause (α : Type) := List (Literal α)

/-- A conjunction of clauses. -/
abbrev CNF (α : Type) := List (CNF.Clause α)

namespace CNF
variable {α : Type}

def Clause.eval (σ : α → Bool) (clause : Clause α) : Bool := clause.any fun (x, b) => σ x == b

def eval (σ : α → Bool) (formula : CNF α) : Bool := formula.all (Clause.eval σ)

/-- No assignment makes the formula true. -/
def Unsat (formula : CNF α) : Prop := ∀ σ, eval σ formula = false

@[simp] theorem eval_append (σ : α → Bool) (f g : CNF α) :
    eval σ (f ++ g) = (eval σ f && eval σ g) := List.all_append

end CNF
end EFX
