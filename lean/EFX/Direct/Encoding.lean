module
public import EFX.Direct.Soundness
public import EFX.Extremal.Encoding

/-! # The encoding for any notion's text

A world is a counterexample. It has a shape if the notion follows from EFX, and else the shape is
empty. The keys of a certificate are those of its gates.
-/

@[expose] public section
namespace EFX.Direct
open Lean.Grind Language

def Rule.kinds : List (String × (List Nat → Option Rule)) := [
  ("acyclic", fun | [i, a, b, c] => some (.acyclic i a b c) | _ => none),
  ("gate", fun | part :: numbers => some (.gate part numbers) | _ => none),
  ("unfair", fun path => some (.unfair path)),
  ("ordered", fun | [g, h] => some (.ordered g h) | _ => none),
  ("balance", fun | i :: masks => some (.balance i (Extremal.pairUp masks)) | _ => none)] ++
  Extremal.Rule.kinds.map fun (word, read) => (word, fun numbers => (read numbers).map .extremal)

def encoding (q : Question) : Encoding where
  Rule := Rule
  kinds := Rule.kinds
  World X σ := ∃ r, q.Witness X r ∧ Describes σ r
  valid _ _ := true
  clause X gates rule := rule.clause q X gates
  isShared x := x < varCount q.n q.m
  sound := fun ⟨_, w, describes⟩ gates =>
    have ⟨τ, means, same⟩ := exists_means gates describes
    ⟨τ, fun x shared => same x (of_decide_eq_true shared), rfl, fun rule _ => rule.holds w means⟩

namespace Question
variable (q : Question)

/-- The answer is yes for valuations without ties. -/
def Settled : Prop := ∀ r, q.Admits r → ∃ X, q.notion.Fair r X

variable {q} {α : Type} [LE α] [Std.IsLinearOrder α]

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

variable {q : Question} {r : Fin q.n → Valuation q.m Nat}

private theorem Question.Admits.fair (h : q.Admits r) (π : Renaming q.m) {X : List Nat}
    (excluded : ∀ σ, ¬ (encoding q).World X σ)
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
  exact excluded σ ⟨_, w, describes⟩

/-- The direct encoding is sound. -/
theorem settled (excluded : (encoding q).Excludes [[]]) : q.Settled := fun r h => by
  obtain ⟨π, sorted⟩ := exists_sorting (fun g h => r 0 (.single g) ≤ r 0 (.single h))
    (fun _ _ _ => Nat.le_trans) (fun _ _ => Nat.le_total ..)
  refine h.fair π (excluded _ (.head _)) (fun _ => ?_) (absurd rfl)
  simpa only [Renaming.valuation, π.bundle_single] using sorted

/-- The extremal split is sound for every notion that follows from EFX. -/
theorem settled_by_shapes (excluded : (encoding q).Excludes (q.forEFX.keptShapes []))
    (applies : q.forEFX.canSkip [] = true) (monotone : q.valuations ≠ .arbitrary)
    (follows : ∀ {r : Fin q.n → Valuation q.m Nat} {X},
      (∀ i, IsMonotone (r i)) → IsEFX r X → q.notion.Fair r X) : q.Settled := fun r h => by
  refine Classical.byContradiction fun none => none ?_
  have counterexample : q.forEFX.Counterexample r :=
    ⟨fun i => ⟨h.mono monotone i, h.injective i⟩, fun additive => h.balanced (by simpa using additive),
      fun X efx => none ⟨X, follows (h.mono monotone) efx⟩⟩
  obtain ⟨X, shape, π, w⟩ := counterexample.exists_kept_shape applies
  refine h.fair π (excluded X shape) (fun empty => ?_) fun _ => w
  simp [empty, Extremal.Question.keptShapes, Extremal.shapes, NeZero.ne] at shape

end EFX.Direct
