module
public import Lean.Compiler.CSimpAttr
public import Lean.Compiler.ExternAttr
public import Lean.Compiler.ImplementedByAttr
public import Lean.Compiler.InitAttr
public import Lean.Meta.Native
public import Lean.OriginalConstKind
public import Lean.Util.CollectAxioms

/-! # Which axioms a theorem rests on, and whether they are allowed -/

namespace EFX.Audit
open Lean

public def standard : List Name := [``propext, ``Classical.choice, ``Quot.sound]

/-- The functions that `native_decide` may run. Each has a theorem that says what `true` means. -/
def checkers : List Name := [`EFX.Encoding.check, `EFX.Sat.checkLRAT, `EFX.Sat.checkParts]

def moduleOf (env : Environment) (name : Name) : Name :=
  (env.getModuleIdxFor? name).elim env.mainModule (env.header.modules[·.toNat]!.module)

def isLeansOwn (env : Environment) (name : Name) : Bool :=
  env.isImportedConst name && [`Init, `Std, `Lean].contains (moduleOf env name).getRoot

/-- The terms that a declaration is made of. -/
def termsOf : ConstantInfo → Array Expr
  | .inductInfo info => #[info.type] ++ info.ctors.map (Expr.const · [])
  | info => #[info.type] ++ (info.value? (allowOpaque := true)).toArray

/-- The constants that some terms rest on, where each constant also rests on its `companion`. Lean's
own `collectAxioms` can miss some behind an imported inductive type (leanprover/lean4#15226). -/
def constantsBelow (terms : Array Expr) (companion : Name → Option Name := fun _ => none) :
    MetaM (Array ConstantInfo) := do
  let env ← getEnv
  let mut (seen, found, terms) := (NameHashSet.empty, #[], terms)
  while !terms.isEmpty do
    -- As one term, so that what they share is searched once.
    let names := (mkAppN (.sort 0) terms).getUsedConstants
    terms := #[]
    for name in names do
      if seen.contains name then continue
      seen := seen.insert name
      let some info := env.checked.get.find? name | throwError "the audit cannot find {name}"
      terms := terms ++ termsOf info
      if let some other := companion name then terms := terms.push (.const other [])
      -- A proof that is hidden from a `module` looks like an axiom.
      if info.isAxiom && getOriginalConstKind? env name != some .axiom then
        unless isLeansOwn env name do
          throwError "the audit cannot see the proof of {name}: `import all` of its module"
        terms := terms ++ (← collectAxioms name).map (.const · [])
      else
        found := found.push info
  return found

/-- The test `e` of an axiom `e = true`, if `e` decides whether one of the checkers accepts. -/
def checkerCall? (env : Environment) (claim : Expr) : Option Expr := do
  let isTrue (claim : Expr) : Option Expr := do
    let (_, left, right) ← claim.eq?
    if right.isConstOf ``true then left else none
  let test ← isTrue claim
  let (proposition, _) ← test.app2? ``Decidable.decide
  let checker ← (← isTrue proposition).getAppFn.constName?
  if checkers.contains checker && (moduleOf env checker).getRoot == `EFX then test else none

/-- Compiled code may run another function than the one that is named. Outside Lean's own library,
this allows that only by a `@[csimp]` theorem, whose axioms no proof shows (leanprover/lean4#7463). -/
def checkReplacements (tests : Array Expr) : MetaM Unit := do
  let env ← getEnv
  let replacements := (Compiler.CSimp.ext.getState env).map
  for info in ← constantsBelow tests fun name => (replacements.find? name).map (·.thmName) do
    let name := info.name
    if info.isAxiom && !standard.contains name then
      throwError "compiled code rests on the axiom {name}, which is not allowed"
    if isLeansOwn env name then continue
    if (Compiler.getImplementedBy? env name).isSome || isExtern env name || hasInitAttr env name then
      throwError "compiled code replaces {name} without a proof"

/-- The axioms whose checker the audit has run in this file. Theorems share large certificates. -/
initialize confirmed : EnvExtension NameSet ← registerEnvExtension (pure {})

/-- The axioms below a theorem, the standard ones first. Fails if one is not allowed. -/
public def allowedAxioms (name : Name) (certified : Bool) (spared : Array Name) :
    MetaM (List Name) := do
  let env ← getEnv
  let axioms := (← constantsBelow #[.const name []]).filter (·.isAxiom)
  let others := (axioms.filter (!standard.contains ·.name)).qsort (·.name.lt ·.name)
  let tests ← others.mapM fun info => do
    let some test := checkerCall? env info.type |>.filter fun _ => certified
      | throwError "{name} rests on the axiom {info.name}, which is not allowed"
    return test
  unless tests.isEmpty do checkReplacements tests
  for info in others, test in tests do
    unless spared.contains (moduleOf env info.name) || (confirmed.getState env).contains info.name do
      let .success _ ← withoutModifyingEnv (Meta.nativeEqTrue `audit test)
        | throwError "{name} rests on the axiom {info.name}, whose checker does not accept"
      modifyEnv (confirmed.modifyState · (·.insert info.name))
  return standard.filter (fun x => axioms.any (·.name == x)) ++ others.toList.map (·.name)

end EFX.Audit
