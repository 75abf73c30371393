module
public import EFX.Direct.Soundness
public import EFX.Extremal.Main

/-! # Certificates give existence, for every notion and size

A case is a cube, with a shape if the notion follows from EFX. Its certificate is two texts: the
gates and the rules, one on each line, and an LRAT refutation of their clauses followed by the cube.
Reading them needs no proof: whatever rules come out are sound.
-/

@[expose] public section
namespace EFX.Direct
open Lean.Grind Language
open Extremal (Case)

/-- A line is a name and numbers: the key of a gate after `variable`, or else a rule. -/
def parseLine (line : String) : Option (List Nat ⊕ Rule) := do
  let name :: words := line.splitOn " " | none
  match name, ← words.mapM String.toNat? with
  | "acyclic", [i, a, b, c] => some (.inr (.acyclic i a b c))
  | "gate", part :: numbers => some (.inr (.gate part numbers))
  | "variable", key => some (.inl key)
  | "unfair", path => some (.inr (.unfair path))
  | "ordered", [g, h] => some (.inr (.ordered g h))
  | "balance", i :: masks => some (.inr (.balance i (Extremal.pairUp masks)))
  | _, _ => (Extremal.parseRule line).map fun rule => .inr (.extremal rule)

def parseRules (text : String) : Option (Gates × List Rule) := do
  let lines ← ((text.splitOn "\n").filter (!·.isEmpty)).mapM parseLine
  return ((lines.filterMap Sum.getLeft?).toArray, lines.filterMap Sum.getRight?)

namespace Question
variable (q : Question)

/-- No counterexample falls into the case. -/
def Refutes (c : Case) : Prop := ∀ r σ, q.Witness c.shape r → Describes σ r → ¬ Sat.InCube σ c.cube

/-- Each case numbers its gates in its own way, so a cube may hold comparisons only. -/
theorem refutes_of_unsat {c : Case} {gates : Gates} {rules : List Rule}
    (plain : q.areComparisons c.cube)
    (unsat : (Sat.withCube (formula q c.shape gates rules) c.cube).Unsat) : q.Refutes c := by
  intro r σ w describes inCube
  obtain ⟨τ, means, same⟩ := exists_means gates describes
  have sat : (formula q c.shape gates rules).eval τ = true :=
    cnf_eval_iff.mpr <| List.forall_mem_map.mpr fun rule _ => rule.holds w means
  have inCube : Sat.InCube τ c.cube := fun l member =>
    (same _ (by simpa using List.all_eq_true.mp plain l member)).trans (inCube l member)
  simpa [Sat.eval_withCube sat inCube] using unsat τ

/-- Does the proof refute the rules' clauses? -/
def check (c : Case) (rules proof : String) : Bool :=
  q.areComparisons c.cube && (parseRules rules).any fun (gates, rules) =>
    Sat.checkLRAT (Sat.withCube (formula q c.shape gates rules) c.cube) proof

theorem refutes_of_check {c : Case} (rules proof : String) (h : q.check c rules proof = true) :
    q.Refutes c := by
  simp only [check, Option.any_eq_true, Bool.and_eq_true] at h
  obtain ⟨plain, _, -, refuted⟩ := h
  exact q.refutes_of_unsat plain (Sat.unsat_of_checkLRAT proof refuted)

/-- The answer is yes for valuations without ties. -/
def Settled : Prop := ∀ r, q.Admits r → ∃ X, q.notion.Fair r X

/-- The cubes of the cases with this shape cover all assignments. -/
def covers (cases : List Case) (shape : List Nat) : Bool :=
  Sat.covers (cases.length + 1) ((cases.filter (·.shape == shape)).map (·.cube))

variable {q} {r : Fin q.n → Valuation q.m Nat} {cases : List Case}

private theorem Admits.fair (h : q.Admits r) (π : Renaming q.m) {X : List Nat}
    (refuted : ∀ c ∈ cases, q.Refutes c) (covered : covers cases X)
    (ordered : X = [] → ∀ g h, g < h → π.valuation (r 0) (.single g) ≤ π.valuation (r 0) (.single h))
    (extremal : X ≠ [] → q.forEFX.Witness X fun i => π.valuation (r i)) :
    ∃ X, q.notion.Fair r X := by
  rw [← q.notion.anyFair_iff π (value := valueOf fun i => π.valuation (r i)) (by simp [valueOf])]
  refine Decidable.byContradiction fun none => ?_
  have w : q.Witness X fun i => π.valuation (r i) := {
    injective := fun i _ _ e => π.bundle_injective (h.injective i _ _ e)
    mono := fun monotone i _ _ sub => h.mono monotone i _ _ fun _ => sub _
    balanced := fun additive i => (h.balanced additive i).rename π
    same := fun identical i j => congrArg π.valuation (h.same identical i j)
    unfair := Bool.eq_false_iff.mpr none
    ordered, extremal }
  obtain ⟨σ, describes⟩ := exists_describes_of_injective w.injective
  obtain ⟨_, member, inCube⟩ := Sat.exists_inCube covered σ
  simp only [List.mem_map, List.mem_filter, beq_iff_eq] at member
  obtain ⟨c, ⟨member, rfl⟩, rfl⟩ := member
  exact refuted c member _ σ w describes inCube

/-- The direct encoding is sound. -/
theorem settled_of_cubes (refuted : ∀ c ∈ cases, q.Refutes c) (covered : covers cases [] = true) :
    q.Settled := fun r h => by
  obtain ⟨π, sorted⟩ := exists_sorting (fun g h => r 0 (.single g) ≤ r 0 (.single h))
    (fun _ _ _ => Nat.le_trans) (fun _ _ => Nat.le_total ..)
  refine h.fair π refuted covered (fun _ => ?_) (absurd rfl)
  simpa only [Renaming.valuation, π.bundle_single] using sorted

/-- The extremal split is sound for every notion that follows from EFX. -/
theorem settled_of_shapes (refuted : ∀ c ∈ cases, q.Refutes c)
    (covered : q.forEFX.coveredBy cases = true) (monotone : q.valuations ≠ .arbitrary)
    (follows : ∀ {r : Fin q.n → Valuation q.m Nat} {X},
      (∀ i, IsMonotone (r i)) → IsEFX r X → q.notion.Fair r X) : q.Settled := fun r h => by
  refine Classical.byContradiction fun none => none ?_
  simp only [Extremal.Question.coveredBy, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true]
    at covered
  have counterexample : q.forEFX.Counterexample r :=
    ⟨fun i => ⟨h.mono monotone i, h.injective i⟩, fun additive => h.balanced (by simpa using additive),
      fun X efx => none ⟨X, follows (h.mono monotone) efx⟩⟩
  obtain ⟨X, shape, π, w⟩ := counterexample.exists_renaming covered.1.1 covered.1.2
  refine h.fair π refuted (covered.2 X shape) (fun empty => ?_) fun _ => w
  simp [empty, Extremal.shapes, NeZero.ne] at shape

variable {α : Type} [LE α] [Std.IsLinearOrder α]

omit [Std.IsLinearOrder α] in
private theorem Settled.fair (h : q.Settled) {v : Fin q.n → Valuation q.m α}
    (same : q.identical → ∀ i j, v i = v j)
    (refined : ∀ i, ∃ r : Valuation q.m Nat, Refines r (v i) ∧ (∀ A B, r A = r B → A = B) ∧
      (q.valuations ≠ .arbitrary → IsMonotone r) ∧ (q.valuations = .additive → IsBalanced r)) :
    ∃ X, q.notion.Fair v X := by
  -- `epsilon` chooses alike for equal valuations.
  have spec (i) := Classical.epsilon_spec (refined i)
  refine (h _ ⟨fun i => (spec i).2.1, fun h i => (spec i).2.2.1 h, fun h i => (spec i).2.2.2 h,
    fun identical i j => ?_⟩).imp fun _ fair => fair.of_refines fun i => (spec i).1
  simp only [same identical i j]

theorem Settled.for_arbitrary (h : q.Settled) (kind : q.valuations = .arbitrary)
    (v : Fin q.n → Valuation q.m α) (same : q.identical → ∀ i j, v i = v j) :
    ∃ X, q.notion.Fair v X :=
  h.fair same fun i => (exists_without_ties (v i)).imp fun _ ⟨injective, _, order⟩ =>
    ⟨fun A B le => (order A B le).1, injective, by simp [kind]⟩

theorem Settled.for_monotone (h : q.Settled) (kind : q.valuations = .monotone)
    (v : Fin q.n → Valuation q.m α) (same : q.identical → ∀ i j, v i = v j)
    (mono : ∀ i, IsMonotone (v i)) : ∃ X, q.notion.Fair v X :=
  h.fair same fun i => (exists_tie_break (mono i)).imp fun _ ⟨ranking, order⟩ =>
    ⟨fun A B le => (order A B le).1, ranking.injective, fun _ => ranking.mono, by simp [kind]⟩

theorem Settled.for_additive [AddCommMonoid α] [OrderedAdd α] (h : q.Settled)
    (w : Fin q.n → Fin q.m → α) (same : q.identical → ∀ i j, w i = w j)
    (nonneg : ∀ i g, 0 ≤ w i g) : ∃ X, q.notion.Fair (fun i => additive (w i)) X :=
  h.fair (fun identical i j => congrArg additive (same identical i j)) fun i =>
    (exists_balanced_ranking (nonneg i)).imp fun _ ⟨ranking, balanced, refines⟩ =>
      ⟨refines, ranking.injective, fun _ => ranking.mono, fun _ => balanced⟩

end Question
end EFX.Direct
