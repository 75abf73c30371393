module
public import EFX.ManyAgents.Forest

/-! # Moves among the large agents

A move deals each large agent a bundle, which she keeps or passes. A passed bundle goes to a small
agent of her tree who wants it, and each agent on the path from there takes her child's good.
-/

@[expose] public section
namespace EFX.ManyAgents
open Extremal

variable {n m : Nat} {r : Fin n → Valuation m Nat} {X : Fin n → Bundle m} {root : Fin n → Fin n}
  {depth : Fin n → Nat}

/-- A small agent with the root `s` prefers `A` to her good. -/
def Wants (r : Fin n → Valuation m Nat) (X : Fin n → Bundle m) (root : Fin n → Fin n) (s : Fin n)
    (A : Bundle m) : Prop := ∃ a, Small X a ∧ root a = s ∧ r a (X a) < r a A

/-- Agent `b` takes the place of `σ b`, and `a` that of her root. Who else moves gains. -/
theorem IsForest.exists_path (forest : IsForest r X root depth) (a : Fin n) : ∃ σ : Fin n → Fin n,
    (∀ b c, σ b = σ c → b = c) ∧ (∀ b, root (σ b) = root b) ∧ σ a = root a ∧
    (∀ b, depth a < depth b → σ b = b) ∧ ∀ b, b ≠ a → σ b = b ∨ r b (X b) < r b (X (σ b)) := by
  by_cases small : Small X a
  · obtain ⟨p, tree, closer, envy⟩ := forest.parent a small
    obtain ⟨σ, injective, trees, top, deeper, gain⟩ := forest.exists_path p
    have apart {b c} (lt : depth b < depth c) : c ≠ b := fun e => Nat.lt_irrefl _ (e ▸ lt)
    let swap (b) := if b = a then p else if b = p then a else b
    have back (b) : swap (swap b) = b := by
      by_cases x : b = a <;> by_cases y : b = p <;> simp [swap, x, y, (apart closer).symm]
    refine ⟨fun b => σ (swap b), fun b c e => ?_, fun b => ?_, ?_, fun b lt => ?_, fun b ne => ?_⟩
    · rw [← back b, injective _ _ e, back]
    · by_cases x : b = a <;> by_cases y : b = p <;> simp [swap, x, y, trees, tree, (apart closer).symm]
    · simp [swap, top, tree]
    · simp [swap, apart lt, apart (Nat.lt_trans closer lt), deeper b (Nat.lt_trans closer lt)]
    · by_cases y : b = p
      · simp [swap, y, (apart closer).symm, deeper a closer, envy]
      · simpa only [swap, if_neg ne, if_neg y] using gain b y
  · exact ⟨id, fun _ _ => id, fun _ => rfl, (forest.self a small).symm, fun _ _ => rfl, fun _ _ => .inl rfl⟩
termination_by depth a

/-- Those who pass a wanted bundle of `Z` can all gain at once, and no small agent loses. -/
theorem IsForest.exists_trade (forest : IsForest r X root depth) (Z : Fin n → Bundle m)
    (passes : Fin n → Prop) (same : ∀ a, Small X a → Z a = X a)
    (wanted : ∀ s, ¬ Small X s → passes s → Wants r X root s (Z s)) :
    ∃ τ : Fin n → Fin n, (∀ a b, τ a = τ b → a = b) ∧ ∀ b,
      (Small X b → r b (X b) ≤ r b (Z (τ b))) ∧
      (¬ Small X b → passes b → r b (X b) < r b (Z (τ b))) ∧ (¬ Small X b → ¬ passes b → τ b = b) := by
  have inTree (s) : ∃ σ : Fin n → Fin n, (∀ a b, σ a = σ b → a = b) ∧ ∀ b, root b = s → root (σ b) = s ∧
      (Small X b → r b (X b) ≤ r b (Z (σ b))) ∧
      (¬ Small X b → passes b → r b (X b) < r b (Z (σ b))) ∧ (¬ Small X b → ¬ passes b → σ b = b) := by
    by_cases active : ¬ Small X s ∧ passes s
    · obtain ⟨a, small, rfl, wants⟩ := wanted s active.1 active.2
      obtain ⟨σ, injective, trees, top, -, gain⟩ := forest.exists_path a
      refine ⟨σ, injective, fun b tree => ?_⟩
      have := forest.self b
      have := forest.self (σ b)
      have := injective a b
      have := gain b
      have := trees b
      have := same (σ b)
      clear injective gain trees same wanted
      by_cases b = a <;> grind
    · exact ⟨id, fun _ _ => id, fun b => by have := forest.self b; have := same b; grind⟩
  obtain ⟨σ, spec⟩ := Classical.axiomOfChoice inTree
  have own (b) := (spec (root b)).2 b rfl
  refine ⟨fun b => σ (root b) b, fun a b e => ?_, fun b => (own b).2⟩
  have tree : root a = root b := (own a).1.symm.trans ((congrArg root e).trans (own b).1)
  exact (spec (root b)).1 a b (by simpa only [tree] using e)

/-- If a move brings no envy up to a good, the first large agent whom it changes keeps a bundle
that she likes no better. `Z` has the dealt bundles, beside the small agents' goods. -/
theorem Stuck.no_move (stuck : Stuck r X) (forest : IsForest r X root depth) {Z : Fin n → Bundle m}
    (passes : Fin n → Prop) (part : IsPartial Z) (same : ∀ a, Small X a → Z a = X a)
    (wanted : ∀ s, ¬ Small X s → passes s → Wants r X root s (Z s))
    (content : ∀ s t, ¬ Small X s → ¬ Small X t → ∀ g ∈ Z s, ¬ Wants r X root t ((Z s).erase g) ∧
      (passes t → r t ((Z s).erase g) ≤ r t (X t)) ∧ (¬ passes t → r t ((Z s).erase g) ≤ r t (Z t)))
    {i : Fin n} (large : ¬ Small X i) (first : ∀ j, j < i → ¬ Small X j → ¬ passes j ∧ Z j = X j) :
    ¬ passes i ∧ r i (Z i) ≤ r i (X i) := by
  obtain ⟨τ, injective, gets⟩ := forest.exists_trade Z passes same wanted
  have stable (b s g) (hg : g ∈ Z s) : r b ((Z s).erase g) ≤ r b (Z (τ b)) := by
    by_cases one : Small X s
    · obtain ⟨_, only⟩ := one.single
      exact (stuck.ranking b).mono _ _ fun _ => by grind
    by_cases small : Small X b
    · refine Nat.le_trans (Nat.le_of_not_lt fun lt => ?_) ((gets b).1 small)
      exact (content s _ one (forest.large b) g hg).1 ⟨b, small, rfl, lt⟩
    have ⟨_, passing, keeping⟩ := content s b one small g hg
    by_cases p : passes b
    · exact Nat.le_trans (passing p) (Nat.le_of_lt ((gets b).2.1 small p))
    · exact ((gets b).2.2 small p).symm ▸ keeping p
  have := stuck.no_gain ⟨IsPartial.comp part injective, fun b _ => stable b _⟩ i fun j lt => by
    have := gets j
    have := first j lt
    clear content gets stable
    grind
  have := gets i
  clear content gets stable
  grind

end EFX.ManyAgents
