module
public import EFX.Extremal.Soundness
public import EFX.Sat

/-! # Certificates for all shapes give existence

A case is a shape with a cube. Its certificate is two texts: rules, one on each line, and an LRAT
refutation of their clauses followed by the cube. Reading them needs no proof: whatever rules come
out are checked.
-/

@[expose] public section
namespace EFX.Extremal
open Lean.Grind

def pairUp : List Nat → List Comparison
  | a :: b :: rest => (a, b) :: pairUp rest
  | _ => []

/-- A line is the name of a rule and its numbers. -/
def parseRule (line : String) : Option Rule := do
  let name :: words := line.splitOn " " | none
  match name, ← words.mapM String.toNat? with
  | "acyclic", [i, a, b, c] => some (.acyclic i a b c)
  | "better", Y => some (.better Y)
  | "complete", Y => some (.complete Y)
  | "stable", [i, j, k] => some (.stable i j k)
  | "sorted", [g, h] => some (.sorted g h)
  | "balance", i :: masks => some (.balance i (pairUp masks))
  | "complaint", [i, mine, theirs, k] => some (.complaint i mine theirs k)
  | _, _ => none

def parseRules (text : String) : Option (List Rule) :=
  ((text.splitOn "\n").filter (!·.isEmpty)).mapM parseRule

structure Case where
  shape : List Nat
  cube : Sat.Cube

namespace Question
variable (q : Question)

/-- No counterexample falls into the case. -/
def Refutes (c : Case) : Prop :=
  ∀ r σ, q.Witness c.shape r → q.Means σ r → ¬ Sat.InCube σ c.cube

theorem refutes_of_unsat {c : Case} {rules : List Rule} (valid : rules.all (·.valid q c.shape))
    (unsat : (Sat.withCube (formula q c.shape rules) c.cube).Unsat) : q.Refutes c := by
  intro r σ w means inCube
  have sat : (formula q c.shape rules).eval σ = true := cnf_eval_iff.mpr <|
    List.forall_mem_map.mpr fun rule member => rule.holds w means (List.all_eq_true.mp valid _ member)
  simpa [Sat.eval_withCube sat inCube] using unsat σ

/-- Are the rules valid, and does the proof refute their clauses? -/
def check (c : Case) (rules proof : String) : Bool :=
  (parseRules rules).any fun rules => rules.all (·.valid q c.shape) &&
    Sat.checkLRAT (Sat.withCube (formula q c.shape rules) c.cube) proof

theorem refutes_of_check {c : Case} (rules proof : String) (h : q.check c rules proof = true) :
    q.Refutes c := by
  simp only [check, Option.any_eq_true, Bool.and_eq_true] at h
  obtain ⟨_, -, valid, refuted⟩ := h
  exact q.refutes_of_unsat valid (Sat.unsat_of_checkLRAT proof refuted)

/-- The method applies, no shape is missing, and each shape's cubes cover it. -/
def coveredBy (cases : List Case) : Bool :=
  0 < q.n && q.n ≤ q.m && (shapes q.n q.m).all fun shape =>
    Sat.covers (cases.length + 1) ((cases.filter (·.shape == shape)).map (·.cube))

/-- The answer is yes: there is no counterexample among rankings. -/
def Settled : Prop := ∀ r, ¬ q.Counterexample r

theorem settled_of_cases (cases : List Case) (refuted : ∀ c ∈ cases, q.Refutes c)
    (covered : q.coveredBy cases = true) : q.Settled := fun _ h => by
  simp only [coveredBy, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true] at covered
  obtain ⟨X, shape, r, w⟩ := h.exists_witness covered.1.1 covered.1.2
  obtain ⟨σ, means⟩ := exists_means w.ranking
  obtain ⟨_, member, inCube⟩ := Sat.exists_inCube (covered.2 X shape) σ
  simp only [List.mem_map, List.mem_filter, beq_iff_eq] at member
  obtain ⟨c, ⟨member, rfl⟩, rfl⟩ := member
  exact refuted c member r σ w means inCube

variable {q} {α : Type} [LE α] [Std.IsLinearOrder α]

omit [Std.IsLinearOrder α] in
private theorem Settled.fair (h : q.Settled) {r : Fin q.n → Valuation q.m Nat}
    {v : Fin q.n → Valuation q.m α}
    (ranking : ∀ i, IsRanking (r i)) (balanced : q.additive → ∀ i, IsBalanced (r i))
    (refines : ∀ i, Refines (r i) (v i)) : ∃ X, q.notion.Fair v X :=
  Classical.byContradiction fun none =>
    h r ⟨ranking, balanced, fun X fair => none ⟨X, q.notion.fair_of_refines fair refines⟩⟩

theorem Settled.for_monotone (h : q.Settled) (general : q.additive = false)
    (v : Fin q.n → Valuation q.m α) (mono : ∀ i, IsMonotone (v i)) : ∃ X, q.notion.Fair v X :=
  have ⟨_, ranking, refines⟩ := exists_rankings mono
  h.fair ranking (by simp [general]) refines

theorem Settled.for_additive [AddCommMonoid α] [OrderedAdd α] (h : q.Settled)
    (w : Fin q.n → Fin q.m → α) (nonneg : ∀ i g, 0 ≤ w i g) :
    ∃ X, q.notion.Fair (fun i => EFX.additive (w i)) X :=
  have ⟨_, spec⟩ := Classical.axiomOfChoice fun i => exists_balanced_ranking (nonneg i)
  h.fair (fun i => (spec i).1) (fun _ i => (spec i).2.1) fun i => (spec i).2.2

end Question
end EFX.Extremal
