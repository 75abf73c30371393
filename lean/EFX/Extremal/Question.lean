module
public import EFX.Balanced
public import EFX.Notion

/-! # A question on one of the library's notions, and what its answer for rankings gives -/

@[expose] public section
namespace EFX.Extremal
open Lean.Grind

/-- Does a fair allocation always exist? -/
structure Question where
  n : Nat
  m : Nat
  notion : Notion
  additive : Bool

/-- The rankings `r` answer the question with no. -/
structure Question.Counterexample (q : Question) (r : Fin q.n → Valuation q.m Nat) : Prop where
  ranking : ∀ i, IsRanking (r i)
  balanced : q.additive → ∀ i, IsBalanced (r i)
  unfair : ∀ Y, ¬ q.notion.Fair r Y

/-- The answer is yes: there is no counterexample among rankings. -/
def Question.Settled (q : Question) : Prop := ∀ r, ¬ q.Counterexample r

namespace Question
variable {q : Question} {α : Type} [LE α] [Std.IsLinearOrder α]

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

theorem settled_of_efxExists (h : EFXExists q.n q.m) : q.Settled := fun r none =>
  have mono (i) := (none.ranking i).mono
  (h Nat r mono).elim fun X efx => none.unfair X (q.notion.fair_of_efx mono efx)

end Question
end EFX.Extremal
