module
public meta import Lean.Elab.Command

/-! # The audit

`#audit foo` prints the statement and the axioms of the theorem `foo` as JSON, and fails if an axiom
is not one of Lean's three standard ones. `#audit foo with_certificates` also allows the two that
`native_decide` brings. The auditing module must `import all` of every module of ours below `foo`.
-/

namespace EFX.Audit
open Lean Elab Command

/-- These are always reported: the WebAssembly Lean cannot see into its own library's proofs. -/
meta def standard : List Name := [``propext, ``Classical.choice, ``Quot.sound]

meta def nativeDecide : List Name := [``Lean.ofReduceBool, ``Lean.trustCompiler]

elab "#audit " theoremName:ident certified:(" with_certificates")? : command => do
  let name := theoremName.getId
  let env ← getEnv
  let some (.thmInfo info) := env.find? name | throwError "{name} is not a theorem with a proof"
  let mut extra := []
  for leaf in ← collectAxioms name do
    if getOriginalConstKind? env leaf == some .axiom then
      if certified.isSome && nativeDecide.contains leaf then
        extra := leaf :: extra
      else if !standard.contains leaf then
        throwError "{name} rests on the axiom {leaf}, which is not allowed"
    else
      -- A proof that is hidden from the audit also looks like an axiom.
      let home := (env.getModuleIdxFor? leaf).map (env.header.moduleNames[·.toNat]!.getRoot)
      unless home.any [`Init, `Std].contains do
        throwError "the audit cannot see the proof of {leaf}: `import all` of its module"
  let statement ← liftTermElabM <| Meta.ppExpr info.type
  let axioms := standard ++ nativeDecide.filter extra.contains
  logInfo <| Json.compress <| Json.mkObj
    [("name", toJson name), ("statement", statement.pretty), ("axioms", toJson axioms)]

end EFX.Audit
