module
public meta import Lean.Elab.SyntheticMVars

/-! # Leaving a comparison of two statements to the kernel

A text's formula and its plain definitions are equal by unfolding. Lean's elaborator would compare
them up to five times before the kernel does, which takes longer than the rest of a small proof.
-/

namespace EFX.Linear
open Lean Elab Term

/-- The proof, for a statement that its own unfolds to. Only the kernel checks that it does. -/
elab "unfolding% " proof:term : term <= statement =>
  return mkApp2 (.const ``id [.zero]) statement (← elabTermAndSynthesize proof none)

end EFX.Linear
