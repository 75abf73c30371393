module

/-! # Formulas in conjunctive normal form

These are plain lists, which the kernel computes with. The types in Lean's own library change from
release to release, so only `EFX/Sat.lean` speaks of them.
-/

-- The modules of the paper's formula say `open Std.Sat`, whether or not anything of it is imported.
namespace Std.Sat
end Std.Sat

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

/-- The assignment `σ` makes a literal true. -/
def Holds (σ : Nat → Bool) (l : Literal Nat) : Prop := σ l.1 = l.2

/-- One of the clause's literals is true. -/
def Meets (σ : Nat → Bool) (clause : CNF.Clause Nat) : Prop := ∃ l ∈ clause, Holds σ l

theorem clause_eval_iff {σ : Nat → Bool} {c : CNF.Clause Nat} :
    CNF.Clause.eval σ c = true ↔ ∃ l ∈ c, Holds σ l := by
  simp only [CNF.Clause.eval, List.any_eq_true, beq_iff_eq, Holds]

theorem cnf_eval_iff {σ : Nat → Bool} {f : CNF Nat} :
    CNF.eval σ f = true ↔ ∀ c ∈ f, ∃ l ∈ c, Holds σ l := by
  simp only [CNF.eval, List.all_eq_true, clause_eval_iff]

end EFX
