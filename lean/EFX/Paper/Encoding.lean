module
public import EFX.Certificate.Native
public import EFX.Extremal.Question
public import EFX.Paper.Main

/-! # The paper's formula as an encoding

A world is a model of the formula. A certificate lists no rules, since its proof is one of the whole
formula. But each clause has a rule, so that the kernel need only build the clauses that are used.
-/

@[expose] public section
namespace EFX.Paper

inductive Rule
  | monotone (i a b : Nat)
  | transitive (i a b c : Nat)
  | level (i a b : Nat)
  | itemOrder (g h : Nat)
  | noEFX (owners : List Nat)

variable (p : Parameters)

def Rule.clause : Rule → CNF.Clause Nat
  | .monotone i a b | .level i a b => [less p.goods i a b]
  | .transitive i a b c => [less p.goods i b a, less p.goods i c b, less p.goods i a c]
  | .itemOrder g h => [less p.goods 0 (2 ^ g) (2 ^ h)]
  | .noEFX owners => envyClause p.agents p.goods owners

def isBelow (a b : Nat) : Bool := a &&& b == a && a != b

def isLevelled (a b : Nat) : Bool :=
  let m := p.goods
  p.level ≤ size m b && (size m a < size m b || !p.simplified && size m a == size m b && a < b)

def isSmall (a : Nat) : Bool := a < 2 ^ p.goods && size p.goods a < p.level

def Rule.valid : Rule → Bool
  | .monotone i a b => i < p.agents && a < 2 ^ p.goods && b < 2 ^ p.goods && isBelow a b
  | .level i a b => i < p.agents && a < 2 ^ p.goods && b < 2 ^ p.goods && isLevelled p a b
  | .transitive i a b c =>
    i < p.agents && isSmall p a && isSmall p b && isSmall p c && b != a && a &&& c != a && c != b
  | .itemOrder g h => p.itemOrder && g < h && h < p.goods
  | .noEFX owners => owners.length == p.goods && owners.all (· < p.agents) &&
    (p.goods < p.agents || (List.range p.agents).all owners.contains) &&
    !(p.pruned && isOutranked p.goods owners)

theorem Rule.mem_formula {p : Parameters} {rule : Rule} (valid : rule.valid p) : rule.clause p ∈ formula p := by
  have unit {chosen : Nat → Nat → Bool} {i a b}
      (h : i < p.agents && a < 2 ^ p.goods && b < 2 ^ p.goods && chosen a b) :
      [less p.goods i a b] ∈ units p.agents p.goods chosen := by
    simp only [units, List.mem_flatMap, List.mem_map, List.mem_filter, List.mem_range]
    exact ⟨i, by grind, a, by grind, b, by grind, rfl⟩
  simp only [formula, List.mem_append]
  cases rule with
  | monotone => exact .inl (.inl (.inl (.inl (unit valid))))
  | level => exact .inl (.inl (.inr (unit valid)))
  | transitive i a b c =>
    simp only [Rule.valid, isSmall, Bool.and_eq_true, decide_eq_true_eq, bne_iff_ne] at valid
    refine .inl (.inl (.inl (.inr ?_)))
    simp only [transitivityClauses, triangles, small, List.mem_flatMap, List.mem_filterMap, List.mem_map,
      List.mem_filter, List.mem_range]
    refine ⟨i, by grind, a, by grind, b, by grind, _, ⟨c, by grind, rfl⟩, ?_⟩
    simp [clause, lessTable, valid]
  | itemOrder g h =>
    simp only [Rule.valid, Bool.and_eq_true, decide_eq_true_eq] at valid
    refine .inl (.inr ?_)
    simp only [valid, if_true, itemOrderClauses, List.mem_flatMap, List.mem_map, List.mem_filter, List.mem_range]
    exact ⟨g, by omega, h, by simp [valid], rfl⟩
  | noEFX owners =>
    refine .inr (List.mem_map_of_mem ?_)
    simp only [Rule.valid, Bool.and_eq_true, beq_iff_eq] at valid
    have : owners ∈ allocations p.agents p.goods :=
      List.mem_filter.mpr ⟨mem_ownerLists.mpr (by simpa using valid.1.1), valid.1.2⟩
    cases pruned : p.pruned <;> simp_all only [candidates, if_true, List.mem_filter, Bool.true_and, and_self,
      Bool.false_eq_true, if_false]

/-- The rule of each clause of the formula, in its order. -/
def lines : List Line :=
  let (agents, bundles, small) := (List.range p.agents, List.range (2 ^ p.goods), small p.goods p.level)
  let units (word : String) (chosen : Nat → Nat → Bool) : List Line :=
    agents.flatMap fun i => bundles.flatMap fun a => (bundles.filter (chosen a)).map fun b => (word, [i, a, b])
  units "monotone" isBelow ++
  (agents.flatMap fun i => small.flatMap fun a => (small.filter (· != a)).flatMap fun b =>
    (small.filter fun c => a &&& c != a && c != b).map fun c => ("transitive", [i, a, b, c])) ++
  units "level" (isLevelled p) ++
  ((List.range p.goods).flatMap fun g =>
    ((List.range p.goods).filter (p.itemOrder && g < ·)).map fun h => ("itemOrder", [g, h])) ++
  (candidates p.agents p.goods p.pruned).map (("noEFX", ·))

def encoding : Encoding where
  Rule := Rule
  kinds := [
    ("transitive", fun | [i, a, b, c] => some (.transitive i a b c) | _ => none),
    ("monotone", fun | [i, a, b] => some (.monotone i a b) | _ => none),
    ("level", fun | [i, a, b] => some (.level i a b) | _ => none),
    ("itemOrder", fun | [g, h] => some (.itemOrder g h) | _ => none),
    ("noEFX", fun owners => some (.noEFX owners))]
  World _ σ := (formula p).eval σ
  valid _ rule := rule.valid p
  clause _ _ rule := rule.clause p
  base _ := formula p
  baseLines _ := lines p
  sound model _ := ⟨_, fun _ _ => rfl, model, fun _ valid => cnf_eval_iff.mp model _ (Rule.mem_formula valid)⟩

theorem unsat_of_excludes {p : Parameters} (excluded : (encoding p).Excludes [[]]) : (formula p).Unsat :=
  fun σ => Bool.eq_false_iff.mpr (excluded _ (.head _) σ)

end EFX.Paper
