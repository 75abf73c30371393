module
public import EFX.Direct.Encoding
public import EFX.Extremal.Quick

/-! # The most frequent rule, for the kernel -/

@[expose] public noncomputable section
namespace EFX.Direct
open Kernel

/-- The literal for a comparison. The kernel computes each once in a block. -/
def quickBelow (q : Question) (code : Code) (gates : Gates) (i a b : Nat) : Nat :=
  Bool.rec (productOf code (q.literals gates [.below i a b]))
    (Extremal.quickLiteral q.forEFX code (q.speaker i) a b) (q.valuations != .arbitrary)

theorem includes_below {q code gates} (i a b : Nat) :
    Includes code (quickBelow q code gates i a b) (q.literals gates [.below i a b]) := by
  unfold quickBelow
  cases monotone : q.valuations != .arbitrary
  · exact includes_productOf _
  · simpa only [Question.literals, Extremal.Question.literals, List.filterMap_cons, List.filterMap_nil,
      Question.literal, monotone, if_true] using Extremal.includes_literal (q := q.forEFX) (i := q.speaker i)

instance (q : Question) : Quick (encoding q) where
  product code X gates
    | .acyclic i a b c => Bool.rec (productOf code (q.literals gates [.always]))
      (merge (quickBelow q code gates i a b) (merge (quickBelow q code gates i b c) (quickBelow q code gates i c a)))
      (q.forEFX.differ a b)
    | rule => productOf code (rule.clause q X gates)
  includes code X gates rule := by
    cases (rule : Rule) with
    | acyclic i a b c =>
      simp only [encoding, Rule.clause]
      cases q.forEFX.differ a b
      · exact includes_productOf _
      · have := (includes_below (q := q) (code := code) (gates := gates) i a b).merge
          ((includes_below (q := q) (gates := gates) i b c).merge (includes_below (q := q) (gates := gates) i c a))
        simp only [Question.literals, ← List.filterMap_append] at this
        exact this
    | _ => exact includes_productOf _

end EFX.Direct
