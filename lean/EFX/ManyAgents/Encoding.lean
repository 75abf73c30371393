module
public import EFX.Certificate.Native
public import EFX.ManyAgents.Rules

/-! # The encoding of a core

Each core has an encoding of its own, with one case.
-/

@[expose] public section
namespace EFX.ManyAgents

def encoding (S : Shape) : Encoding where
  Rule := Rule
  kinds := [
    ("acyclic", fun | [s, a, b, c] => some (.acyclic s a b c) | _ => none),
    ("move", fun | first :: passing :: B => some (.move first passing B) | _ => none),
    ("stable", fun | [s, j, g] => some (.stable s j g) | _ => none),
    ("unwanted", fun | [s, j, g] => some (.unwanted s j g) | _ => none)]
  World _ σ := ∃ r wants, IsCore S.agents (fun s => .ofMask S.goods (S.bundle s)) r wants ∧ Means S σ r wants
  valid _ rule := rule.valid S
  clause _ _ rule := rule.clause S
  sound := fun ⟨_, _, core, means⟩ _ => ⟨_, fun _ _ => rfl, rfl, Rule.holds core means⟩

theorem Shape.impossible {S : Shape} (refuted : (encoding S).Refutes ⟨[], []⟩) : S.Impossible :=
  fun r wants core =>
    have ⟨σ, means⟩ := exists_means S r wants
    refuted σ ⟨r, wants, core, means⟩ nofun

end EFX.ManyAgents
