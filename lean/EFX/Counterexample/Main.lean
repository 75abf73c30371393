module
public import EFX.Counterexample.Additive
public import EFX.Counterexample.Submodular
public import generated.PaperCounterexample
public import generated.SymmetricCounterexample

/-! # Counterexamples for `n ≥ 3` agents and `m ≥ n + 5` goods -/

@[expose] public section
namespace EFX.Counterexample

variable {n m : Nat}

/-- Any monotone counterexample with `n₀ ≥ 1` agents and `m₀` goods gives submodular ones for all
`n ≥ n₀` and `m ≥ n + (m₀ - n₀)`. -/
theorem exists_larger {α : Type} [LE α] [Std.IsLinearOrder α] {n₀ m₀ : Nat} (hn₀ : 1 ≤ n₀)
    (v : Fin n₀ → Valuation m₀ α) (hv : ∀ i, IsMonotone (v i)) (unfair : ∀ X, ¬ IsEFX v X)
    (hn : n₀ ≤ n) (hm : n + m₀ ≤ m + n₀) :
    ∃ v : Fin n → Valuation m Nat,
      (∀ i, v i ∅ = 0 ∧ IsMonotone (v i) ∧ IsSubmodular (v i)) ∧ ∀ X, ¬ IsEFX v X := by
  obtain ⟨n₀, rfl⟩ : ∃ n', n₀ = n' + 1 := ⟨n₀ - 1, by omega⟩
  obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le hn
  obtain ⟨s, hs, refines⟩ := exists_submodular_rankings hv
  have mono (i) := (hs i).2.1.mono
  have le : m₀ + k ≤ m := by omega
  let prize := s (.last n₀) .univ + 1
  refine ⟨fun i A => extend s prize k i (A.restrict le), fun i => ⟨?_, ?_, ?_⟩, fun X efx => ?_⟩
  · exact (extend_eq (A := ∅) (.inr (by simp))).trans (hs _).1
  · exact fun A B sub => extend_isMonotone mono (Nat.zero_le _) _ _ fun _ => sub _
  · exact fun A B => extend_isSubmodular (fun i => (hs i).2.2) (A.restrict le) (B.restrict le)
  refine extend_no_efx mono (fun X efx => unfair X (efx.of_refines refines))
    (fun i _ A g has => ?_) (Nat.zero_le prize) (fun A B => ?_) _ (efx.restrict le)
  · exact Nat.not_le.mpr ((hs i).2.1.lt A.empty_subset fun e => Bundle.not_mem_empty (e ▸ has))
  · have := mono (.last n₀) B .univ fun _ _ => Bundle.mem_univ
    omega

/-- For `n ≥ 3` and `m ≥ n + 5`, some monotone submodular valuations have no EFX allocation. -/
theorem exists_submodular (hn : 3 ≤ n) (hm : n + 5 ≤ m) :
    ∃ v : Fin n → Valuation m Nat,
      (∀ i, v i ∅ = 0 ∧ IsMonotone (v i) ∧ IsSubmodular (v i)) ∧ ∀ X, ¬ IsEFX v X :=
  exists_larger (by decide) paper.valuations paper_isCounterexample.1 paper_isCounterexample.2 hn
    (by omega)

theorem not_efxExists (hn : 3 ≤ n) (hm : n + 5 ≤ m) : ¬ EFXExists n m := fun h =>
  have ⟨v, hv, unfair⟩ := exists_submodular hn hm
  (efxExists_iff_submodular.mp h v hv).elim unfair

-- The value types that `exists_additive` is meant for meet its hypotheses.
example := @exists_additive (n := 4) (m := 9) Nat _ _ _ _ fun a b _ => ⟨b - a, by omega⟩
example := @exists_additive (n := 4) (m := 9) Rat _ _ _ _ fun a b _ => ⟨b - a, by grind⟩

end EFX.Counterexample
