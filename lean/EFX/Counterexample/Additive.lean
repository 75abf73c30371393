module
public import EFX.Counterexample.Extension

/-! # One additive counterexample would give infinitely many

The extension needs positive weights. So first make them positive: multiply all by `m + 1` and add
an amount no larger than any gap between two values. That keeps every strict preference.
-/

@[expose] public section
namespace EFX.Counterexample
open Lean.Grind

variable {n m : Nat} {α : Type} [AddCommMonoid α]

/-- `k` times `a`. -/
def times (k : Nat) (a : α) : α := total fun _ : Fin k => a

theorem additive_times (k : Nat) (w : Fin m → α) (A : Bundle m) :
    additive (fun g => times k (w g)) A = times k (additive w A) := by
  induction k with
  | zero => simp [times, total, additive_eq_zero]
  | succ k ih =>
    simp only [times, total_succ] at ih ⊢
    rw [additive_add, ih]

variable [LE α] [Std.IsLinearOrder α] [OrderedAdd α]

omit [AddCommMonoid α] [OrderedAdd α] in
theorem le_of_eq' {a b : α} (h : a = b) : a ≤ b := h ▸ Std.le_refl a

theorem add_not_le {a ε : α} (positive : ¬ ε ≤ 0) : ¬ a + ε ≤ a := by
  simpa only [AddCommMonoid.add_zero] using mt (OrderedAdd.add_le_right_iff a).mpr positive

/-- Finitely many gaps have a positive lower bound. -/
theorem exists_small (gap : ∀ a b : α, a ≤ b → ∃ c, a + c = b) {start : α} (h : ¬ start ≤ 0)
    (pairs : List (α × α)) : ∃ ε : α, ¬ ε ≤ 0 ∧ ∀ p ∈ pairs, ¬ p.2 ≤ p.1 → p.1 + ε ≤ p.2 := by
  induction pairs with
  | nil => exact ⟨start, h, by simp⟩
  | cons p pairs ih =>
    obtain ⟨ε, positive, small⟩ := ih
    by_cases fits : ¬ p.2 ≤ p.1 → p.1 + ε ≤ p.2
    · exact ⟨ε, positive, List.forall_mem_cons.mpr ⟨fits, small⟩⟩
    obtain ⟨less, large⟩ := Classical.not_imp.mp fits
    obtain ⟨c, hc⟩ := gap p.1 p.2 (Std.le_total.resolve_right less)
    have le : c ≤ ε := (OrderedAdd.add_le_right_iff p.1).mpr (hc ▸ Std.le_total.resolve_right large)
    refine ⟨c, fun zero => less ?_, List.forall_mem_cons.mpr ⟨fun _ => hc ▸ Std.le_refl _,
      fun q hq lt => Std.le_trans (add_le_add' (Std.le_refl _) le) (small q hq lt)⟩⟩
    simpa only [hc, AddCommMonoid.add_zero] using add_le_add' (Std.le_refl p.1) zero

/-- Non-negative weights are refined by positive ones, unless 0 is the largest value. -/
theorem exists_positive_weights (gap : ∀ a b : α, a ≤ b → ∃ c, a + c = b) {start : α}
    (h : ¬ start ≤ 0) {w : Fin m → α} (hw : ∀ g, 0 ≤ w g) :
    ∃ w' : Fin m → α, (∀ g, ¬ w' g ≤ 0) ∧ Refines (additive w') (additive w) := by
  let values := (List.range (2 ^ m)).map fun a => additive w (.ofMask m a)
  have listed (A : Bundle m) : additive w A ∈ values :=
    List.mem_map.mpr ⟨A.mask, List.mem_range.mpr A.mask_lt, by simp⟩
  obtain ⟨ε, positive, small⟩ := exists_small gap h (values.flatMap fun a => values.map (a, ·))
  have nonneg : 0 ≤ ε := Std.le_total.resolve_right positive
  refine ⟨fun g => ε + times (m + 1) (w g), fun g le => positive (Std.le_trans (le_add' ?_) le),
    fun B A le => Classical.byContradiction fun less => ?_⟩
  · exact Std.le_trans (hw g) (le_total (f := fun _ : Fin (m + 1) => w g) (fun _ => hw g) 0)
  have step : additive w A + ε ≤ additive w B := small (_, _)
    (List.mem_flatMap.mpr ⟨_, listed A, List.mem_map.mpr ⟨_, listed B, rfl⟩⟩) less
  have scaled : times (m + 1) (additive w A) + times (m + 1) ε ≤ times (m + 1) (additive w B) := by
    rw [times, times, ← total_add]
    exact total_le_total fun _ => step
  have bonus : additive (fun _ => ε) A ≤ times m ε :=
    total_le_total (f := share (fun _ => ε) A) fun g => by
      by_cases g ∈ A <;> simp [*, share, Std.le_refl]
  rw [additive_add, additive_add, additive_times, additive_times] at le
  have up := add_le_add' (additive_nonneg (A := B) fun _ => nonneg) scaled
  have down := add_le_add' bonus (Std.le_refl (times (m + 1) (additive w A)))
  refine add_not_le (a := times m ε + times (m + 1) (additive w A)) positive ?_
  refine Std.le_trans (le_of_eq' ?_) (Std.le_trans up (Std.le_trans le down))
  rw [zero_add', show times (m + 1) ε = ε + times m ε from total_succ _, AddCommMonoid.add_assoc,
    AddCommMonoid.add_comm, AddCommMonoid.add_assoc]

/-- An additive counterexample with `n₀ ≥ 1` agents and `m₀` goods gives one for all `n ≥ n₀` and
`m ≥ n + (m₀ - n₀)`. The hypothesis `gap` holds in ℕ, ℤ, ℚ and ℝ. The paper also asks for
`m₀ ≥ n₀ + 4`, which is not needed. -/
theorem exists_additive (gap : ∀ a b : α, a ≤ b → ∃ c, a + c = b) {n₀ m₀ : Nat} (hn₀ : 1 ≤ n₀)
    (w : Fin n₀ → Fin m₀ → α) (hw : ∀ i g, 0 ≤ w i g)
    (unfair : ∀ X, ¬ IsEFX (fun i => additive (w i)) X) (hn : n₀ ≤ n) (hm : n + m₀ ≤ m + n₀) :
    ∃ w : Fin n → Fin m → α, (∀ i g, 0 ≤ w i g) ∧ ∀ X, ¬ IsEFX (fun i => additive (w i)) X := by
  obtain ⟨n₀, rfl⟩ : ∃ n', n₀ = n' + 1 := ⟨n₀ - 1, by omega⟩
  obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le hn
  obtain ⟨ε, hε⟩ : ∃ ε : α, ¬ ε ≤ 0 := Classical.not_forall.mp fun flat =>
    unfair ⟨fun _ => 0⟩ fun i _ _ _ => Std.le_trans (flat _) (additive_nonneg (hw i))
  obtain ⟨p, hp⟩ := Classical.axiomOfChoice fun i => exists_positive_weights gap hε (hw i)
  have nonneg (i g) : 0 ≤ p i g := Std.le_total.resolve_right ((hp i).1 g)
  let prize := additive (p (.last n₀)) .univ + ε
  have prize_nonneg : 0 ≤ prize :=
    Std.le_trans (additive_nonneg (nonneg _)) (le_add' (Std.le_total.resolve_right hε))
  have bigger := extend_no_efx (k := k) (v := fun i => additive (p i)) (prize := prize)
    (fun i => additive_isMonotone (nonneg i))
    (fun X efx => unfair X (efx.of_refines fun i => (hp i).2))
    (fun i _ A g has le => (hp i).1 g <| Std.le_trans (le_additive (nonneg i) has) <|
      Std.le_trans le (le_of_eq' (additive_eq_zero (by simp))))
    prize_nonneg
    (fun A B le => add_not_le hε <| Std.le_trans (le_of_eq' (zero_add' prize).symm) <|
      Std.le_trans (add_le_add' (additive_nonneg (nonneg _)) (Std.le_refl prize)) <|
      Std.le_trans le (additive_isMonotone (nonneg _) B .univ fun _ _ => Bundle.mem_univ))
  have padded_nonneg {m} {w : Fin m → α} (h : ∀ g, 0 ≤ w g) (m' g) : 0 ≤ padded w m' g := by
    unfold padded
    split <;> simp [h, Std.le_refl]
  have le : m₀ + k ≤ m := by omega
  refine ⟨fun i => padded (fun g => padded (p (original i)) (m₀ + k) g
    + prizeWeights n₀ m₀ prize i g) m, fun i => padded_nonneg (fun g => ?_) _, fun X efx => ?_⟩
  · exact Std.le_trans (padded_nonneg (nonneg _) _ g)
      (le_add' (prizeWeights_nonneg prize_nonneg _ g))
  · refine bigger _ (IsEFX.restrict le (X := X) ?_)
    simpa only [extend_additive, ← additive_padded le] using efx

end EFX.Counterexample
