module
public import EFX.Defs
public import EFX.Paper.Main
import EFX.Counterexample.Main
import EFX.FewAgents
import EFX.ThreeAgents.Main
import generated.EFX3x7.Theorem
import generated.EFX4x8.Theorem
import generated.ManyAgents.Four
import generated.ManyAgents.Three

/-! # The main theorems

`EFX/Defs.lean` defines every word in these statements, the last one aside. `EFXExists n m` says
that every `n` monotone valuations on `m` goods, with values in any linear order, have an EFX
allocation.

`efx verify` checks this file and prints each theorem's axioms. Lean's kernel alone checks them all,
with the SAT certificates that some of them rest on.
Theorems 1 to 3 are those of Akrami, Mayorov, Mehlhorn, Srinivas and Weidenbach, arXiv 2604.18216.
-/

public section
namespace EFX

variable {n m : Nat}

/-- Two agents always have an EFX allocation. -/
theorem two_agents : EFXExists 2 m := efxExists_two m

/-- **Theorem 1.** Three agents have one for up to seven goods. -/
theorem three_agents (h : m ≤ 7) : EFXExists 3 m := .of_le Generated.EFX3x7.always h

/-- Four agents have one for up to eight goods. The paper leaves this open. -/
theorem four_agents (h : m ≤ 8) : EFXExists 4 m := .of_le Generated.EFX4x8.always h

/-- Any number of agents have one for up to three more goods. This is Mahara's theorem. -/
theorem three_more_goods (hn : 1 ≤ n) (hm : m ≤ n + 3) : EFXExists n m :=
  (ManyAgents.efxExists_of_impossible Generated.Plus3.refuted hn).of_le hm

/-- With four more goods and no ties, the best partial EFX allocation is complete, or else it has
three pairs and `n - 3` single goods, and so leaves one good over. -/
theorem four_more_goods {α : Type} [LE α] [Std.IsLinearOrder α] (hn : 1 ≤ n)
    (v : Fin n → Valuation (n + 4) α) (mono : ∀ i, IsMonotone (v i))
    (noTies : ∀ i A B, v i A = v i B → A = B) (B) (best : IsBestPartialEFX v B) :
    (∀ g, ∃ i, g ∈ B i) ∨ ((List.finRange n).map fun i => (B i).card).filter (· ≠ 1) = [2, 2, 2] :=
  ManyAgents.complete_or_sizes Generated.Plus4.refuted hn mono noTies best

/-- **Theorem 2.** From `n + 5` goods on there may be none, even with submodular valuations. -/
theorem counterexamples (hn : 3 ≤ n) (hm : n + 5 ≤ m) :
    ∃ v : Fin n → Valuation m Nat,
      (∀ i, v i ∅ = 0 ∧ IsMonotone (v i) ∧ IsSubmodular (v i)) ∧ ∀ X, ¬ IsEFX v X :=
  Counterexample.exists_submodular hn hm

/-- For three agents, EFX always exists if and only if there are at most seven goods. -/
theorem three_agents_iff : EFXExists 3 m ↔ m ≤ 7 :=
  ⟨fun h => Nat.le_of_not_lt (Counterexample.not_efxExists (by decide) · h), three_agents⟩

/-- For four agents, EFX always exists if and only if there are at most eight goods. -/
theorem four_agents_iff : EFXExists 4 m ↔ m ≤ 8 :=
  ⟨fun h => Nat.le_of_not_lt (Counterexample.not_efxExists (by decide) · h), four_agents⟩

/-- **Theorem 3.** With any number of goods, three agents have an allocation that is tEFX, or one
that is both EF1 and epistemic EFX. -/
theorem three_agents_relaxed {α : Type} [LE α] [Std.IsLinearOrder α] (v : Fin 3 → Valuation m α)
    (mono : ∀ i, IsMonotone (v i)) : ∃ X, IsTEFX v X ∨ (IsEF1 v X ∧ IsEEFX v X) :=
  ThreeAgents.exists_tefx_or_ef1_eefx v mono

/-- The paper's formula is unsatisfiable if and only if EFX always exists at its size.
`efx crosscheck` compares this very clause list with a DIMACS file. -/
theorem paper_encoding (p : Paper.Parameters) (sound : p.Sound) :
    (Paper.formula p).Unsat ↔ EFXExists p.agents p.goods :=
  Paper.unsat_iff p sound

/-! The hypotheses can be met: ℚ is such an order, and counting goods is monotone. -/

example (v : Fin 4 → Valuation 8 Rat) (mono : ∀ i, IsMonotone (v i)) : ∃ X, IsEFX v X :=
  four_agents (Nat.le_refl 8) Rat v mono

example : ∃ X : Allocation 3 7, IsEFX (fun _ => Bundle.card) X :=
  three_agents (Nat.le_refl 7) Nat _ fun _ _ _ sub => List.countP_mono_left fun g _ => sub g

/-- Valuations without ties exist, and have a best partial EFX allocation. -/
example : ∃ v : Fin n → Valuation (n + 4) Nat, (∀ i, IsMonotone (v i)) ∧
    (∀ i A B, v i A = v i B → A = B) ∧ ∃ B, IsBestPartialEFX v B :=
  have mono (_ : Fin n) : IsMonotone (Bundle.mask (m := n + 4)) := fun _ _ => Bundle.mask_le_of_subset
  ⟨_, mono, fun _ _ _ => Bundle.mask_injective, ManyAgents.exists_best_partial mono (by omega)⟩

end EFX
