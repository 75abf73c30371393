module
public import EFX.Certificate.Kernel.Claim
public meta import EFX.Certificate.Kernel.Pack
public meta import Lean.Compiler.NoncomputableAttr
public meta import Lean.Data.RArray
public meta import Lean.Elab.Command

/-! # Checking a certificate with the kernel alone

    #pack name for E, c from "name.rules" "name.lrat"
    #replay name for E, c

The first command reads the files and defines `name.certificate`. The second has the kernel check it
in blocks, and adds the theorem `name : E.Refutes c`. Other modules may do some of the blocks first,
as in `#replay name 2 / 8 for E, c` for the second of eight shares.

This code only builds terms. The kernel checks every declaration that it adds.
-/

public meta section
namespace EFX.Kernel
open Lean Elab Command

/-- What `#replay` needs to know of a certificate, beside its definition. -/
structure Outline where
  rules : String
  proof : String
  inputs : Nat
  lines : Array Nat
  /-- The first id of each block, and then the number of all clauses. -/
  bounds : Array Nat
  deriving Inhabited

initialize outlines : MapDeclarationExtension Outline ← mkMapDeclarationExtension

/-- The cost of a block. Larger ones are no quicker, and need more memory. -/
def blockCost : Nat := 15000

/-- Thousands of the kernel's steps, each of which takes about 400 bytes. A block that needs more is
cut in two. -/
def blockHeartbeats : Nat := 1500

def natType : Expr := mkConst ``Nat
def isTrueByKernel : Expr := mkApp2 (mkConst ``Eq.refl [1]) (mkConst ``Bool) (mkConst ``true)

/-- Adds a declaration and waits for the kernel's verdict. -/
def declare (declaration : Declaration) (heartbeats := 0) : CoreM Unit :=
  withOptions (fun options => Elab.async.set options false
    |>.set `maxHeartbeats heartbeats |>.set `maxRecDepth (1000000 : Nat)) do
  addDecl declaration (forceExpose := declaration matches .defnDecl _)

def define (name : Name) (type value : Expr) : CoreM Expr := do
  declare <| .defnDecl { name, levelParams := [], type, value, hints := .abbrev, safety := .safe }
  modifyEnv (addNoncomputable · name)
  return mkConst name

/-- Defines the search tree with these keys, which are in order, and these values. -/
def defineTree (name : Name) (entries : Array (Nat × Nat)) : CoreM Expr :=
  let rec tree (low high : Nat) : Expr :=
    if high ≤ low + 1 then
      mkApp2 (mkConst ``RArray.leaf [0]) natType (mkRawNatLit (entries.getD low (0, 0)).2)
    else
      let middle := (low + high) / 2
      mkApp4 (mkConst ``RArray.branch [0]) natType (mkRawNatLit entries[middle]!.1)
        (tree low middle) (tree middle high)
  define name (mkApp (mkConst ``RArray [0]) natType) (tree 0 entries.size)

/-- Defines the table that `lookup` reads. -/
def defineTable (name : Name) (numbers : Array Nat) : CoreM Expr :=
  defineTree name <| (Array.range ((numbers.size + 31) / 32)).map fun page =>
    (page, record (numbers.extract (32 * page) (32 * page + 32)) <<< 32 ||| page)

/-- Defines `Keys` with these lists. Only if they are `searched` can one be found again. -/
def defineKeys (name : Name) (keys : Array (List Nat)) (searched : Bool) : CoreM Expr := do
  let positions := if searched then (keys.map Keys.number).zipIdx.qsort (·.1 < ·.1) else #[]
  define name (mkConst ``Keys) <| mkApp3 (mkConst ``keysOf) (mkRawNatLit keys.size)
    (← defineTable (name ++ `table) (keys.map (record ·.toArray)))
    (← defineTree (name ++ `positions) positions)

def blockBounds (costs : Array Nat) : Array Nat := Id.run do
  let mut (bounds, spent) := (#[0], 0)
  for cost in costs, id in [:costs.size] do
    if spent > 0 && spent + cost > blockCost then (bounds, spent) := (bounds.push id, 0)
    spent := spent + cost
  return bounds.push costs.size

/-- A file beside the module, as for `include_str`. -/
def besideModule (file : String) : CommandElabM System.FilePath :=
  return (System.FilePath.mk (← getFileName)).parent.getD "." / file

def defineCertificate (name : Name) (E : Encoding) (c : Case) (rules : Option String) (proof : String) :
    CommandElabM Unit := do
  let name := (← getCurrNamespace) ++ name ++ `certificate
  let P ← pack E c (← rules.mapM besideModule) (← besideModule proof)
  liftCoreM do
    let get (part : Name) (entries) :=
      mkApp2 (mkConst ``RArray.get [0]) natType <$> defineTree (name ++ part) entries
    let codes := mkApp4 (mkConst ``Codes.mk) (mkRawNatLit P.total) (mkRawNatLit (P.total.log2 / 2 + 1))
      (← get `codeOf P.codes) (← get `variableOf (P.codes.map Prod.swap))
    discard <| define name (mkConst ``Certificate) <| mkApp5 (mkConst ``Certificate.mk)
      (← defineKeys (name ++ `keys) P.keys (searched := true)) codes
      (← defineTable (name ++ `clauses) P.clauses)
      (← defineTable (name ++ `reasons) P.reasons) (mkRawNatLit P.inputs)
  modifyEnv (outlines.insert · name ⟨rules.getD proof, proof, P.inputs, P.lines, blockBounds P.costs⟩)

macro "#pack " name:ident " for " E:term ", " c:term " from " rules:str proof:str : command =>
  `(run_cmd defineCertificate $(quote name.getId) $E $c (some $rules) $proof)

/-- For a certificate that lists no rules. -/
macro "#pack " name:ident " for " E:term ", " c:term " from " proof:str : command =>
  `(run_cmd defineCertificate $(quote name.getId) $E $c none $proof)

/-- A proof for the ids from `start` to `stop`, from proofs for those before and after `middle`. -/
def joined (claim : Expr) (start middle stop : Nat) (first second : Expr) : Expr :=
  mkApp6 (mkConst ``Claim.justified_append) claim (mkRawNatLit start) (mkRawNatLit middle)
    (mkRawNatLit stop) first second

/-- Proves that a range of clauses is justified, unless an imported module has. A range that fails is
cut in two, until the wrong clause is alone. As many rules as have failed once are not tried again. -/
partial def justify (stem : Name) (claim : Expr) (outline : Outline) (tooMany : IO.Ref Nat)
    (start stop : Nat) : CoreM Expr := do
  let name := stem.str s!"from{start}to{stop}"
  if (← getEnv).contains name then return mkConst name
  let arguments := #[claim, mkRawNatLit start, mkRawNatLit stop]
  let prove (value : Expr) : Declaration :=
    .thmDecl { name, levelParams := [], type := mkAppN (mkConst ``Claim.Justified) arguments, value }
  let whole := prove (mkApp (mkAppN (mkConst ``Claim.justified_of_check) arguments) isTrueByKernel)
  let before ← getEnv
  let attempt (heartbeats : Nat) : CoreM (Option Exception) :=
    tryCatchRuntimeEx (declare whole heartbeats *> pure none) fun error => setEnv before *> pure error
  let isRule := start < outline.inputs
  if stop = start + 1 then
    let some error ← attempt 0 | return mkConst name
    unless (← error.toMessageData.toString).startsWith "(kernel) application type mismatch" do throw error
    let (file, kind) := if isRule then (outline.rules, "rule") else (outline.proof, "step")
    throwError rejection file outline.lines[start]! s!"the kernel rejects this {kind}"
  unless isRule && (← tooMany.get) ≤ stop - start do
    if (← attempt blockHeartbeats).isNone then return mkConst name
    if isRule then tooMany.set (3 * (stop - start) / 4)
  let middle := (start + stop) / 2
  let half := justify stem claim outline tooMany
  declare (prove (joined claim start middle stop (← half start middle) (← half middle stop)))
  return mkConst name

/-- `justify` for the blocks from `low` to before `high`. -/
def justifyBlocks (block : Nat → CoreM Expr) (claim : Expr) (bounds : Array Nat) (low high : Nat) :
    CoreM Expr := do
  if high ≤ low + 1 then block low else
  let middle := (low + high) / 2
  return joined claim bounds[low]! bounds[middle]! bounds[high]!
    (← justifyBlocks block claim bounds low middle) (← justifyBlocks block claim bounds middle high)

syntax "#replay " ident (num " / " num)? " for " term ", " term : command

elab_rules : command
| `(#replay $stem $[$share / $shares]? for $E, $c) => liftTermElabM <| withoutExporting do
  let name := (← getCurrNamespace) ++ stem.getId
  let certificate := name ++ `certificate
  let some outline := outlines.find? (← getEnv) certificate | throwError "`#pack {stem}` is missing"
  let elaborate (term : Term) (type : Name) := do
    instantiateMVars (← Term.withSynthesize (Term.elabTermEnsuringType term (mkConst type)))
  let (E, c) := (← elaborate E ``Encoding, ← elaborate c ``Case)
  let claim := mkApp4 (mkConst ``Claim.mk) (mkConst certificate) E
    (← Meta.synthInstance (mkApp (mkConst ``Quick) E)) c
  let bounds := outline.bounds
  let tooMany ← IO.mkRef (bounds.back! + 1)
  let block (k : Nat) := justify certificate claim outline tooMany bounds[k]! bounds[k + 1]!
  if let (some share, some shares) := (share, shares) then
    for k in [:bounds.size - 1] do
      if k % shares.getNat + 1 = share.getNat then discard (block k)
  else
    let all ← justifyBlocks block claim bounds 0 (bounds.size - 1)
    let value := mkApp4 (mkConst ``Claim.refutes) claim (mkRawNatLit bounds.back!) all isTrueByKernel
    declare <| .thmDecl { name, levelParams := [], type := mkApp2 (mkConst ``Encoding.Refutes) E c, value }

end EFX.Kernel
