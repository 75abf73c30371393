module
public import EFX.ThreeAgents.Feasible

/-! # The two ways in which the algorithm ends -/

@[expose] public section
namespace EFX.ThreeAgents

variable {m : Nat} {r : Fin 3 → Valuation m Nat} {A B C : Bundle m}

/-- The conclusion of the theorem. -/
def Solved (r : Fin 3 → Valuation m Nat) : Prop := ∃ X, IsTEFX r X ∨ (IsEF1 r X ∧ IsEEFX r X)

theorem forall_agents {P : Fin 3 → Prop} (zero : P 0) (one : P 1) (two : P 2) : ∀ i, P i
  | 0 => zero
  | 1 => one
  | 2 => two

/-- Each agent gets a bundle that is tEFX-feasible for her. -/
theorem solved_of_tefx (hr : ∀ i, IsRanking (r i)) (h : IsPartition A B C)
    (zero : TEFXFeasible (r 0) A B C) (one : TEFXFeasible (r 1) B A C)
    (two : TEFXFeasible (r 2) C A B) : Solved r := by
  obtain ⟨X, rfl, rfl, rfl⟩ := h.exists_allocation
  have own i : TEFXToward (r i) (X.bundle i) (X.bundle i) := .of_le (hr i) (Nat.le_refl _)
  exact ⟨X, .inl <| forall_agents (forall_agents (own 0) zero.1 zero.2)
    (forall_agents one.1 (own 1) one.2) (forall_agents two.1 two.2 (own 2))⟩

/-- Agents 0 and 1 get EFX-feasible bundles. Agent 2's bundle `C` is EF1-feasible, and is
EFX-feasible once the other goods are dealt into `A'` and `B'`. -/
theorem solved_of_certificate (hr : ∀ i, IsRanking (r i)) (h : IsPartition A B C)
    (zero : EFXFeasible (r 0) A B C) (one : EFXFeasible (r 1) B A C)
    (two : EF1Toward (r 2) C A ∧ EF1Toward (r 2) C B) {A' B' : Bundle m}
    (h' : IsPartition A' B' C) (certificate : EFXFeasible (r 2) C A' B') : Solved r := by
  obtain ⟨X, rfl, rfl, rfl⟩ := h.exists_allocation
  obtain ⟨Y, rfl, rfl, same⟩ := h'.exists_allocation
  have own i : EFXToward (r i) (X.bundle i) (X.bundle i) := .of_le (hr i) (Nat.le_refl _)
  have efx0 : ∀ j, EFXToward (r 0) (X.bundle 0) (X.bundle j) := forall_agents (own 0) zero.1 zero.2
  have efx1 : ∀ j, EFXToward (r 1) (X.bundle 1) (X.bundle j) := forall_agents one.1 (own 1) one.2
  have efx2 : ∀ j, EFXToward (r 2) (X.bundle 2) (Y.bundle j) :=
    forall_agents certificate.1 certificate.2 (same ▸ own 2)
  exact ⟨X, .inr ⟨forall_agents (fun j => (efx0 j).ef1) (fun j => (efx1 j).ef1)
    (forall_agents two.1 two.2 (own 2).ef1),
    forall_agents ⟨X, rfl, efx0⟩ ⟨X, rfl, efx1⟩ ⟨Y, same, efx2⟩⟩⟩

end EFX.ThreeAgents
