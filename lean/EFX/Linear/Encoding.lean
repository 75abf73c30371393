module
public import EFX.Certificate.Native
public import EFX.Linear.Ranks
public import EFX.Linear.Soundness
public import EFX.Linear.Unfolding

/-! # The encoding for questions with arithmetic

A world is a counterexample in some ordered field. Its shape is empty.
-/

@[expose] public section
namespace EFX.Linear
open Lean.Grind Std

/-- Each literal `(x, b)` as `2 * x + b`, and then its weight. -/
def readSteps : List Nat → List (Literal Nat × Nat)
  | l :: weight :: rest => ((l / 2, l % 2 == 1), weight) :: readSteps rest
  | _ => []

def encoding (q : Question) : Encoding :=
  let parts := q.parts
  { Rule := Rule
    kinds := [
      ("gate", fun
        | depth :: length :: rest => some (.gate depth (rest.take length) (rest.drop length))
        | _ => none),
      ("farkas", fun numbers => some (.farkas (readSteps numbers)))]
    World _ σ := ∃ W : q.Witness, σ = W.compares
    valid _ _ := true
    clause _ keys rule := rule.clause q parts keys
    isShared x := x < q.comparisons
    sound := fun ⟨W, same⟩ keys => ⟨W.assignment keys,
      fun _ shared => same ▸ if_pos (by simpa using shared), rfl, fun rule _ => W.meets keys rule⟩ }

/-- The answer is yes, in every ordered field. -/
def Question.Settled (q : Question) : Prop :=
  ∀ (α : Type) [Field α] [LE α] [LT α] [IsLinearOrder α] [LawfulOrderLT α] [OrderedRing α]
    (v : Fin q.n → Valuation q.m α), q.assumed.Holds (.of v) () →
    (∀ i ∈ q.additive, IsAdditive (v (Fin.ofNat q.n i))) → (q.identical → ∀ i j A, v i A = v j A) →
    q.goal.Holds (.of v) ()

/-- The encoding is sound. -/
theorem settled {q : Question} (excluded : (encoding q).Excludes [[]])
    (numbered : q.parts.map (·.number) = List.range q.parts.length) : q.Settled := by
  intro α _ _ _ _ _ _ v assumed additive same
  obtain ⟨π, sorted⟩ : ∃ π : Naming q.toSize,
      ¬ q.namesGoods → ∀ g h, g < h → v 0 (.single (π.old g)) ≤ v 0 (.single (π.old h)) := by
    by_cases names : q.namesGoods
    · exact ⟨.same _, absurd names⟩
    · obtain ⟨π, sorted⟩ := exists_sorting (fun g h => v 0 (.single g) ≤ v 0 (.single h)) (by grind) (by grind)
      exact ⟨⟨π, (absurd · names)⟩, fun _ => sorted⟩
  refine Classical.byContradiction fun wrong => excluded _ (.head _) _ ⟨?_, rfl⟩
  exact ⟨.of v, π, numbered, fun i listed => Fin.ofNat_val_eq_self i ▸ additive i listed, same, assumed, wrong, sorted⟩

end EFX.Linear
