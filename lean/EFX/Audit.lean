module
public meta import EFX.Audit.Axioms
public meta import Lean.Elab.Command

/-! # The audit

`#audit foo` prints the statement and the axioms of the theorem `foo` as JSON, and fails if an axiom
is not one of Lean's three standard ones. For a result of `efx prove`, it also prints each definition
that comes from the question's texts.

Each `native_decide` declares an axiom. `#audit foo with_certificates` allows those that say that
one of efx's checkers accepts. Anybody can write such an axiom, so the audit runs the checker again.
It spares that for the modules named after `written_by_efx`: efx names those that it has just made
from its templates, which declare no axiom themselves.

A file that is no `module` sees every proof, Lean's and Mathlib's too. A `module` must `import all`
of every module of ours below `foo`.
-/

namespace EFX.Audit
open Lean Elab Command

/-- The wanted definitions that a statement speaks of, each after those that it uses. -/
meta def definitionsIn (env : Environment) (wanted : DefinitionVal → Bool) : Nat → Expr → List DefinitionVal
  | 0, _ => []
  | depth + 1, statement => statement.getUsedConstants.toList.flatMap fun name =>
    match env.find? name with
    | some (.defnInfo info) => if wanted info then definitionsIn env wanted depth info.value ++ [info] else []
    | _ => []

/-- Such as `is_ef (v : …) (X : …) : Prop := ∀ (i j : Fin n), …`, with nothing left out. -/
meta def showDefinition (info : DefinitionVal) : MetaM String :=
  withOptions (·.set `pp.deepTerms true |>.set `pp.maxSteps (1000000 : Nat) |>.set `pp.funBinderTypes true) <|
  Meta.lambdaTelescope info.value fun arguments body => do
    let mut head := [f!"{info.name.getString!}"]
    for argument in arguments do
      let x ← argument.fvarId!.getDecl
      if x.binderInfo.isExplicit then head := head.concat f!"({x.userName} : {← Meta.ppExpr x.type})"
    head := head.concat f!": {← Meta.ppExpr (← Meta.inferType body)} :="
    return (Format.fill (.nest 4 (.joinSep head .line)) ++ .nest 2 (.line ++ (← Meta.ppExpr body))).pretty 92

syntax (name := audit) "#audit " ident (&" with_certificates" (&" written_by_efx " ident,+)?)? : command

elab_rules : command
| `(#audit $theoremName $[with_certificates%$certified $[written_by_efx $written,*]?]?) =>
  withoutExporting do
  let name := theoremName.getId
  let env ← getEnv
  let some (.thmInfo info) := env.find? name | throwError "{name} is not a theorem with a proof"
  let spared := (written.join.map (·.getElems.map (·.getId))).getD #[]
  let axioms ← liftTermElabM <| allowedAxioms name certified.isSome spared
  let home := name.getPrefix
  let isResult := [`always, `not_always, `verdict].any (name == home ++ ·)
  -- A table of values is too long to print.
  let wanted (x : DefinitionVal) := x.name.getPrefix == home && x.name != home ++ `values &&
    (isResult || x.type.getForallBody.isProp)
  let used := if (`EFX.Generated).isPrefixOf home then definitionsIn env wanted 100 info.type else []
  let (statement, definitions) ← liftTermElabM <|
    withTheReader Core.Context (fun c => if used.isEmpty then c else { c with currNamespace := home })
      do return (← Meta.ppExpr info.type, ← used.mapM (showDefinition ·))
  -- Programs know native evaluation by the names that it had up to Lean 4.28.
  let native := if axioms.all standard.contains then [] else ["Lean.ofReduceBool", "Lean.trustCompiler"]
  let released := (axioms.filter standard.contains).map toString ++ native
  logInfo <| Json.compress <| Json.mkObj
    [("name", toJson name), ("statement", statement.pretty), ("axioms", toJson released),
      ("lean_axioms", toJson (axioms.map toString)), ("definitions", toJson definitions.eraseDups)]

end EFX.Audit
