module
public import EFX.Certificate.Native
public import EFX.Extremal.Soundness

/-! # The extremal encoding

A world is a counterexample whose best partial allocation is the shape. Sizes may be skipped: the
best allocation is then taken among the others. A skipped shape needs no case, and in return no
allocation with its sizes gives a `better` rule in the other cases.
-/

@[expose] public section
namespace EFX.Extremal

def pairUp : List Nat → List Comparison
  | a :: b :: rest => (a, b) :: pairUp rest
  | _ => []

def Rule.kinds : List (String × (List Nat → Option Rule)) := [
  ("acyclic", fun | [i, a, b, c] => some (.acyclic i a b c) | _ => none),
  ("better", fun Y => some (.better Y)),
  ("complete", fun Y => some (.complete Y)),
  ("stable", fun | [i, j, k] => some (.stable i j k) | _ => none),
  ("sorted", fun | [g, h] => some (.sorted g h) | _ => none),
  ("balance", fun | i :: masks => some (.balance i (pairUp masks)) | _ => none),
  ("complaint", fun | [i, mine, theirs, k] => some (.complaint i mine theirs k) | _ => none)]

def encoding (q : Question) (skipped : List (List Nat) := []) : Encoding where
  Rule := Rule
  kinds := Rule.kinds
  World X σ := ∃ r, q.Witness X r skipped ∧ q.Means σ r
  valid X rule := rule.avoids q skipped && rule.valid q X
  clause X _ rule := rule.clause q X
  sound := fun ⟨_, w, means⟩ _ => ⟨_, fun _ _ => rfl, rfl, fun _ ok =>
    have ⟨avoids, valid⟩ := Bool.and_eq_true_iff.mp ok
    Rule.holds w means valid avoids⟩

/-- The extremal encoding is sound. -/
theorem settled {q : Question} {skipped : List (List Nat)}
    (excluded : (encoding q skipped).Excludes (q.keptShapes skipped)) (applies : q.canSkip skipped = true) :
    q.Settled := fun _ h =>
  have ⟨X, shape, _, w⟩ := h.exists_kept_shape applies
  have ⟨σ, means⟩ := exists_means w.ranking
  excluded X shape σ ⟨_, w, means⟩

end EFX.Extremal
