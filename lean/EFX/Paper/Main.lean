module
public import EFX.Paper.Soundness
public import EFX.Paper.Completeness

/-! # The paper's encoding is sound and complete -/

@[expose] public section
namespace EFX.Paper

/-- There is an agent, the level is at least `goods - agents + 1`, and singletons are pruned only
under the item order. -/
def Parameters.Sound (p : Parameters) : Prop :=
  0 < p.agents ∧ p.goods - p.agents < p.level ∧ (p.pruned → p.itemOrder)

instance (p : Parameters) : Decidable p.Sound := inferInstanceAs (Decidable (_ ∧ _))

/-- The formula is unsatisfiable if and only if EFX always exists at its size. -/
theorem unsat_iff (p : Parameters) (sound : p.Sound) :
    (formula p).Unsat ↔ EFXExists p.agents p.goods :=
  ⟨soundness p sound.1 sound.2.1, completeness p sound.1 sound.2.1 sound.2.2⟩

/-- The paper's own parameters are sound at every size. -/
theorem sound_default {n m : Nat} (pos : 0 < n) :
    Parameters.Sound ⟨n, m, m - n + 1, true, false, false⟩ := ⟨pos, Nat.lt_succ_self _, nofun⟩

end EFX.Paper
