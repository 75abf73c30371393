module
public import EFX
public import EFXMathlib.Results
import EFX.Balanced
import EFX.Counterexample.Additive
import EFX.ManyAgents.Main
import EFXMathlib.Reductions
import generated.Paper3x7

/-! # The main theorems, over Mathlib

The theorems of `EFX.lean` for real valuations of finsets. `EFXMathlib/Defs.lean` defines the words.
-/

public section
namespace EFXMathlib
open Fintype (card)

variable {n m : ℕ}

/-- Two agents always have an EFX allocation. -/
theorem two_agents (v : Fin 2 → Finset (Fin m) → ℝ) (mono : ∀ i, Monotone (v i)) :
    ∃ owner, IsEFX v owner :=
  of_efxExists EFX.two_agents v mono

/-- **Theorem 1.** Three agents have one for up to seven goods. -/
theorem three_agents (h : m ≤ 7) (v : Fin 3 → Finset (Fin m) → ℝ) (mono : ∀ i, Monotone (v i)) :
    ∃ owner, IsEFX v owner :=
  of_efxExists (EFX.three_agents h) v mono

/-- Four agents have one for up to eight goods. -/
theorem four_agents (h : m ≤ 8) (v : Fin 4 → Finset (Fin m) → ℝ) (mono : ∀ i, Monotone (v i)) :
    ∃ owner, IsEFX v owner :=
  of_efxExists (EFX.four_agents h) v mono

/-- Any number of agents have one for up to three more goods. This is Mahara's theorem. -/
theorem three_more_goods (hn : 1 ≤ n) (hm : m ≤ n + 3) (v : Fin n → Finset (Fin m) → ℝ)
    (mono : ∀ i, Monotone (v i)) : ∃ owner, IsEFX v owner :=
  of_efxExists (EFX.three_more_goods hn hm) v mono

/-- With four more goods and no ties, the best partial EFX allocation is complete, or else it has
three pairs and `n - 3` single goods, and so leaves one good over. -/
theorem four_more_goods (hn : 1 ≤ n) (v : Fin n → Finset (Fin (n + 4)) → ℝ)
    (strict : ∀ i, IsNondegenerate (v i)) (B) (best : IsBestPartialEFX v B) :
    (∀ g, ∃ i, g ∈ B i) ∨ ((List.finRange n).map fun i => (B i).card).filter (· ≠ 1) = [2, 2, 2] := by
  simpa only [EFX.Sets.mem_toBundle, card_toBundle] using
    EFX.four_more_goods hn _ (fun i => isMonotone_onBundles (strict i).1)
      (fun i _ _ same => (finsets _).ofBundle_inj.mp ((strict i).2 same)) _
      (isBestPartialEFX_onBundles best)

/-- **Theorem 2.** From `n + 5` goods on there may be none, even with submodular valuations. -/
theorem counterexamples (hn : 3 ≤ n) (hm : n + 5 ≤ m) :
    ∃ v : Fin n → Finset (Fin m) → ℝ,
      (∀ i, v i ∅ = 0 ∧ Monotone (v i) ∧ IsSubmodular (v i)) ∧ ∀ owner, ¬ IsEFX v owner :=
  of_not_always_submodular (EFX.counterexamples hn hm)

/-- For three agents, EFX always exists if and only if there are at most seven goods. -/
theorem three_agents_iff :
    (∀ v : Fin 3 → Finset (Fin m) → ℝ, (∀ i, Monotone (v i)) → ∃ owner, IsEFX v owner) ↔ m ≤ 7 :=
  efxExists_iff.symm.trans EFX.three_agents_iff

/-- For four agents, EFX always exists if and only if there are at most eight goods. -/
theorem four_agents_iff :
    (∀ v : Fin 4 → Finset (Fin m) → ℝ, (∀ i, Monotone (v i)) → ∃ owner, IsEFX v owner) ↔ m ≤ 8 :=
  efxExists_iff.symm.trans EFX.four_agents_iff

/-- **Theorem 3.** With any number of goods, three agents have an allocation that is tEFX, or one
that is both EF1 and epistemic EFX. -/
theorem three_agents_relaxed (v : Fin 3 → Finset (Fin m) → ℝ) (mono : ∀ i, Monotone (v i)) :
    ∃ owner, IsTEFX v owner ∨ (IsEF1 v owner ∧ IsEEFX v owner) :=
  (finsets m).exists_relaxed (v := v)
    (EFX.three_agents_relaxed _ fun i => isMonotone_onBundles (mono i))

/-- The paper's formula is unsatisfiable if and only if all monotone real valuations of its size
have an EFX allocation. -/
theorem paper_encoding (p : EFX.Paper.Parameters) (sound : p.Sound) :
    (EFX.Paper.formula p).Unsat ↔ ∀ v : Fin p.agents → Finset (Fin p.goods) → ℝ,
      (∀ i, Monotone (v i)) → ∃ owner, IsEFX v owner :=
  (EFX.paper_encoding p sound).trans efxExists_iff

/-- The same for the clauses that `efx generate` wrote. -/
example : EFX.Generated.Paper3x7.formula.Unsat ↔
    ∀ v : Fin 3 → Finset (Fin 7) → ℝ, (∀ i, Monotone (v i)) → ∃ owner, IsEFX v owner :=
  EFX.Generated.Paper3x7.formula_eq ▸ paper_encoding EFX.Generated.Paper3x7.parameters (by decide)

/-- One additive counterexample would give one for each larger size that has as many more goods as
more agents. None is known. -/
theorem additive_counterexamples {n₀ m₀ : ℕ} (hn₀ : 1 ≤ n₀) (w : Fin n₀ → Fin m₀ → ℝ)
    (nonneg : ∀ i g, 0 ≤ w i g) (unfair : ∀ owner, ¬ IsEFX (fun i A => ∑ g ∈ A, w i g) owner)
    (hn : n₀ ≤ n) (hm : n + m₀ ≤ m + n₀) :
    ∃ w : Fin n → Fin m → ℝ,
      (∀ i g, 0 ≤ w i g) ∧ ∀ owner, ¬ IsEFX (fun i A => ∑ g ∈ A, w i g) owner := by
  have same {n m} (w : Fin n → Fin m → ℝ) (X : EFX.Allocation n m) :
      EFX.IsEFX (fun i => EFX.additive (w i)) X ↔ IsEFX (fun i A => ∑ g ∈ A, w i g) X.owner := by
    simpa only [EFX.Notion.Fair, Fair, onBundles_sum] using fair_onBundles .efx (v := fun i A => ∑ g ∈ A, w i g) (X := X)
  obtain ⟨w, nonneg, unfair⟩ := EFX.Counterexample.exists_additive
    (fun a b _ => ⟨b - a, add_sub_cancel a b⟩) hn₀ w nonneg
    (fun X efx => unfair _ ((same w X).mp efx)) hn hm
  exact ⟨w, nonneg, fun owner efx => unfair ⟨owner⟩ ((same w _).mpr efx)⟩

/-! ## Any finite types of agents and goods -/

variable {ι G : Type*} [Fintype ι] [Fintype G] [DecidableEq ι] [DecidableEq G]

theorem two_agents_fintype (agents : card ι = 2) (v : ι → Finset G → ℝ)
    (mono : ∀ i, Monotone (v i)) : ∃ owner, IsEFX v owner :=
  of_always .efx EFX.two_agents v mono agents rfl

theorem three_agents_fintype (agents : card ι = 3) (goods : card G ≤ 7) (v : ι → Finset G → ℝ)
    (mono : ∀ i, Monotone (v i)) : ∃ owner, IsEFX v owner :=
  of_always .efx (EFX.three_agents goods) v mono agents rfl

theorem four_agents_fintype (agents : card ι = 4) (goods : card G ≤ 8) (v : ι → Finset G → ℝ)
    (mono : ∀ i, Monotone (v i)) : ∃ owner, IsEFX v owner :=
  of_always .efx (EFX.four_agents goods) v mono agents rfl

theorem three_more_goods_fintype [Nonempty ι] (goods : card G ≤ card ι + 3) (v : ι → Finset G → ℝ)
    (mono : ∀ i, Monotone (v i)) : ∃ owner, IsEFX v owner :=
  of_always .efx (EFX.three_more_goods Fintype.card_pos goods) v mono rfl rfl

theorem three_agents_relaxed_fintype (agents : card ι = 3) (v : ι → Finset G → ℝ)
    (mono : ∀ i, Monotone (v i)) : ∃ owner, IsTEFX v owner ∨ (IsEF1 v owner ∧ IsEEFX v owner) := by
  have a := (Fintype.equivFinOfCardEq agents).symm
  have e := (Fintype.equivFin G).symm
  obtain ⟨_, fair⟩ := three_agents_relaxed (fun i A => v (a i) (A.map e.toEmbedding))
    fun i _ _ le => mono _ (Finset.map_subset_map.mpr le)
  exact ⟨_, fair.imp (Fair.rename a e (N := .tefx)) (Fair.rename a e (N := .ef1EEFX))⟩

/-- Wherever EFX always exists, it does for additive valuations with non-negative weights. -/
theorem additive_of_efxExists (h : EFX.EFXExists (card ι) (card G)) (w : ι → G → ℝ)
    (nonneg : ∀ i g, 0 ≤ w i g) : ∃ owner, IsEFX (fun i A => ∑ g ∈ A, w i g) owner :=
  of_always_additive .efx (fun α _ _ _ _ _ hw => h α _ fun i => EFX.isMonotone_additive (hw i))
    w nonneg rfl rfl

/-! The hypotheses can be met. -/

example : ∃ owner, IsEFX (fun (_ : ({2, 3, 5} : Finset ℕ)) (A : Finset Bool) => A.card) owner :=
  three_agents_fintype rfl (by decide) _ fun _ _ _ le => Nat.cast_le.mpr (Finset.card_le_card le)

example : ∃ owner, IsEFX (fun (i : Fin 4) A => ∑ g ∈ A, ((i + (g : Fin 8) : ℕ) : ℝ)) owner :=
  additive_of_efxExists (ι := Fin 4) (G := Fin 8) (EFX.four_agents le_rfl) _
    fun _ _ => Nat.cast_nonneg _

example : ∃ v : Fin n → Finset (Fin (n + 4)) → ℝ,
    (∀ i, IsNondegenerate (v i)) ∧ ∃ B, IsBestPartialEFX v B :=
  have ⟨v, strict, _⟩ := nondegenerate_reduction (v := fun _ _ => 0) fun _ => monotone_const
  have ⟨_, best⟩ := EFX.ManyAgents.exists_best_partial
    (fun i => isMonotone_onBundles (strict i).1) (Nat.le_add_right n 4)
  ⟨v, strict, _, isBestPartialEFX_of_onBundles best⟩

end EFXMathlib
