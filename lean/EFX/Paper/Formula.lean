module
public import EFX.Variables

/-! # The paper's formula

The encoding of Akrami, Mayorov, Mehlhorn, Srinivas and Weidenbach (arXiv 2604.18216), for `n`
agents and `m` goods. Bundles are bitmasks. Those of `k` goods or more are *levelled*, the others
*small*. The literal `less m i a b` says that agent `i` values `a` below `b`.

py/efx/encodings/paper/families.py makes the same clauses in the same order.
-/

@[expose] public section
namespace EFX.Paper

/-- What determines a formula. -/
structure Parameters where
  agents : Nat
  goods : Nat
  /-- Bundles of this many goods or more are levelled. -/
  level : Nat
  /-- Agent 0 ranks the single goods by their numbers. -/
  itemOrder : Bool
  /-- Levelled bundles of one size are left unordered. -/
  simplified : Bool
  /-- Allocations that the item order rules out get no clause. -/
  pruned : Bool

/-- The number of goods in a bundle. -/
def size (m a : Nat) : Nat := (List.range m).countP a.testBit

/-- A unit `a <ᵢ b` for each agent and each pair of bundles that is `chosen`. -/
def units (n m : Nat) (chosen : Nat → Nat → Bool) : CNF Nat :=
  (List.range n).flatMap fun i => (List.range (2 ^ m)).flatMap fun a =>
    ((List.range (2 ^ m)).filter (chosen a)).map fun b => [less m i a b]

/-- A bundle is worth less than its proper supersets. -/
def monotonicityClauses (n m : Nat) : CNF Nat := units n m fun a b => a &&& b == a && a != b

/-- The bundles of fewer than `k` goods. -/
def small (m k : Nat) : List Nat := (List.range (2 ^ m)).filter fun a => size m a < k

/-- `less m i c b` at row `b` and column `c`. Looking a literal up is quicker than computing it. -/
def lessTable (m i : Nat) : Array (Array (Literal Nat)) :=
  ⟨(List.range (2 ^ m)).map fun b => ⟨(List.range (2 ^ m)).map fun c => less m i c b⟩⟩

/-- `a <ᵢ b` and `b <ᵢ c` give `a <ᵢ c`, for distinct `bundles`, unless `a` is a subset of `c`.
Most of the formula is made here, so each literal is found as far out as it can be. -/
def triangles (m i a : Nat) (bundles : List Nat) (table : Array (Array (Literal Nat))) : CNF Nat :=
  let lasts := (bundles.filter fun c => a &&& c != a).map fun c => (c, [less m i a c])
  (bundles.filter (· != a)).flatMap fun b =>
    let first := less m i b a
    let belowB := table[b]!
    lasts.filterMap fun (c, last) => if c = b then none else some (first :: belowB[c]! :: last)

/-- Each agent's order on small bundles is transitive. -/
def transitivityClauses (n m k : Nat) : CNF Nat :=
  let bundles := small m k
  (List.range n).flatMap fun i =>
    let table := lessTable m i
    bundles.flatMap fun a => triangles m i a bundles table

/-- A levelled bundle beats every smaller one. The full form breaks ties in size by bitmask. -/
def levelClauses (n m k : Nat) (simplified : Bool) : CNF Nat :=
  units n m fun a b =>
    k ≤ size m b && (size m a < size m b || !simplified && size m a == size m b && a < b)

/-- Agent 0 ranks the single goods by their numbers. -/
def itemOrderClauses (m : Nat) : CNF Nat :=
  (List.range m).flatMap fun g =>
    ((List.range m).filter (g < ·)).map fun h => [less m 0 (2 ^ g) (2 ^ h)]

/-- Every list of an owner for each good, in lexicographic order. -/
def ownerLists (n : Nat) : Nat → List (List Nat)
  | 0 => [[]]
  | m + 1 =>
    let rest := ownerLists n m
    (List.range n).flatMap fun i => rest.map (i :: ·)

/-- The bundle of agent `i`. -/
def share (i : Nat) : List Nat → Nat
  | [] => 0
  | owner :: owners => 2 * share i owners + if owner = i then 1 else 0

/-- With enough goods to go round, only allocations in which every agent gets one can be EFX. -/
def allocations (n m : Nat) : List (List Nat) :=
  (ownerLists n m).filter fun owners => m < n || (List.range n).all owners.contains

/-- Agent 0 has one good, and a later one lies in a bundle of two or more. -/
def isOutranked (m : Nat) (owners : List Nat) : Bool :=
  size m (share 0 owners) == 1 &&
    owners.any fun j => 2 ≤ size m (share j owners) && share 0 owners < share j owners

/-- Some agent `i` values her bundle below another's with some good `g` taken out. -/
def envyClause (n m : Nat) (owners : List Nat) : CNF.Clause Nat :=
  (List.range n).flatMap fun i =>
    let own := share i owners
    (List.range m).filterMap fun g =>
      let j := owners.getD g 0
      let rest := share j owners ^^^ 2 ^ g
      if j = i ∨ own = rest then none else some (less m i own rest)

/-- The allocations that get a clause. -/
def candidates (n m : Nat) (pruned : Bool) : List (List Nat) :=
  if pruned then (allocations n m).filter (!isOutranked m ·) else allocations n m

/-- No allocation is EFX. -/
def noEFXClauses (n m : Nat) (pruned : Bool) : CNF Nat :=
  (candidates n m pruned).map (envyClause n m)

/-- The five families, in the order of the DIMACS file. -/
def formula (p : Parameters) : CNF Nat :=
  monotonicityClauses p.agents p.goods ++
  transitivityClauses p.agents p.goods p.level ++
  levelClauses p.agents p.goods p.level p.simplified ++
  (if p.itemOrder then itemOrderClauses p.goods else []) ++
  noEFXClauses p.agents p.goods p.pruned

/-- The formula in pieces that are made on demand, since the whole may not fit into memory. -/
def pieces (p : Parameters) : List (Unit → CNF Nat) :=
  let bundles := small p.goods p.level
  [fun _ => monotonicityClauses p.agents p.goods] ++
  ((List.range p.agents).flatMap fun i =>
    let table := lessTable p.goods i
    bundles.map fun a _ => triangles p.goods i a bundles table) ++
  [fun _ => levelClauses p.agents p.goods p.level p.simplified] ++
  [fun _ => if p.itemOrder then itemOrderClauses p.goods else []] ++
  (candidates p.agents p.goods p.pruned).map fun owners _ => [envyClause p.agents p.goods owners]

theorem pieces_eq (p : Parameters) : (pieces p).flatMap (· ()) = formula p := by
  simp only [pieces, formula, transitivityClauses, noEFXClauses, List.flatMap_append,
    List.flatMap_singleton, List.flatMap_assoc, List.flatMap_map, ← List.map_eq_flatMap]

end EFX.Paper
