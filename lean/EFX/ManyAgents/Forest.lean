module
public import EFX.Extremal.Best

/-! # The agents with one good form a forest

In a best partial EFX allocation that leaves a good over, somebody envies each *small* agent, who
holds one good. Going from her to an envier, again and again, ends at a large agent: her root.
-/

@[expose] public section
namespace EFX.ManyAgents
open Extremal

variable {n m : Nat} {r : Fin n → Valuation m Nat} {X Y : Fin n → Bundle m} {a : Fin n}

def Small (X : Fin n → Bundle m) (a : Fin n) : Prop := (X a).card = 1

instance : Decidable (Small X a) := inferInstanceAs (Decidable (_ = _))

theorem Small.single (small : Small X a) : ∃ g, ∀ h, h ∈ X a ↔ h = g := by
  rw [Small, Bundle.card, List.countP_eq_length_filter, List.length_eq_one_iff] at small
  exact small.imp fun g only => fun h => by simpa [Bundle.mem_def] using congrArg (h ∈ ·) only

/-- A best partial allocation under rankings, which leaves a good over. -/
structure Stuck (r : Fin n → Valuation m Nat) (X : Fin n → Bundle m) : Prop extends IsBest r X where
  ranking : ∀ i, IsRanking (r i)
  leftover : ∃ g, ∀ i, ¬ g ∈ X i

/-- Nobody gains in a stable allocation unless an earlier agent loses. -/
theorem Stuck.no_gain (stuck : Stuck r X) (stable : IsStable r Y) (i : Fin n)
    (earlier : ∀ j, j < i → r j (X j) ≤ r j (Y j)) : r i (Y i) ≤ r i (X i) :=
  stuck.best Y stable i fun j lt => (stuck.ranking j).injective _ _ <| Nat.le_antisymm
    (stuck.no_gain stable j fun k less => earlier k (Nat.lt_trans less lt)) (earlier j lt)
termination_by i.val

theorem Stuck.pareto (stuck : Stuck r X) (part : IsPartial Y) (le : ∀ i, r i (X i) ≤ r i (Y i))
    (content : ∀ i j, ∀ g ∈ Y j, r i ((Y j).erase g) ≤ r i (X i)) (i) : r i (Y i) ≤ r i (X i) :=
  stuck.no_gain ⟨part, fun i j g hg => Nat.le_trans (content i j g hg) (le i)⟩ i fun j _ => le j

/-- One agent cannot gain from leftover goods without being envied up to a good. -/
theorem Stuck.alone (stuck : Stuck r X) {A : Bundle m} (some : ∃ g, g ∈ A)
    (free : ∀ g ∈ A, ∀ i, g ∈ X i → i = a) (content : ∀ i, ∀ g ∈ A, r i (A.erase g) ≤ r i (X i)) :
    r a A ≤ r a (X a) := Nat.le_of_not_lt fun gain => by
  have nonempty := stuck.nonempty
  have disjoint := stuck.disjoint
  have before : ∀ i j, ∀ g ∈ X j, r i ((X j).erase g) ≤ r i (X i) := stuck.content
  have := stuck.pareto (Y := fun i => if i = a then A else X i)
    ⟨fun i => by split <;> simp [*], by grind⟩ (by grind) (by grind) a
  grind

theorem Stuck.envied (stuck : Stuck r X) (small : Small X a) : ∃ i, r i (X i) < r i (X a) := by
  obtain ⟨spare, free⟩ := stuck.leftover
  obtain ⟨own, only⟩ := small.single
  have mono (i) := (stuck.ranking i).mono
  have unwanted (i) : r i (.single spare) ≤ r i (X i) :=
    stuck.alone ⟨spare, by simp⟩ (by grind) fun _ _ _ => mono _ _ _ fun _ => by grind
  refine Classical.byContradiction fun none => Nat.not_le.mpr
    ((stuck.ranking a).lt ((X a).subset_insert spare) fun e => free a (e ▸ by simp)) ?_
  refine stuck.alone ⟨spare, by simp⟩ (by have := stuck.disjoint; grind) fun i g _ => ?_
  by_cases g = spare
  · exact Nat.le_trans (mono i _ (X a) fun _ => by grind) (Nat.le_of_not_lt fun lt => none ⟨i, lt⟩)
  · exact Nat.le_trans (mono i _ _ fun _ => by grind) (unwanted i)

/-- A finite set that `p` maps into itself has a part that `p` maps onto itself. -/
theorem exists_cycle (p : Fin n → Fin n) {S : Fin n → Prop} (closed : ∀ a, S a → S (p a)) (ha : S a) :
    ∃ T : Fin n → Prop, (∃ a, T a) ∧ ∀ a, T a → S a ∧ ∃ b, T b ∧ p b = a := by
  classical
  obtain ⟨T, ⟨⟨c, hc⟩, sub⟩, least⟩ := exists_maximum
    (P := fun T : Fin n → Prop => (∃ a, T a) ∧ ∀ a, T a → S a ∧ T (p a))
    (fun T => (List.finRange n).countP fun a => ¬ T a) (fun _ => List.countP_le_length)
    (x := S) ⟨⟨a, ha⟩, fun a h => ⟨h, closed a h⟩⟩
  refine ⟨T, ⟨c, hc⟩, fun a ha => ⟨(sub a ha).1, Classical.byContradiction fun missed => ?_⟩⟩
  refine Nat.not_lt.mpr (least (fun a => ∃ b, T b ∧ p b = a) ⟨⟨_, c, hc, rfl⟩, by grind⟩) ?_
  refine countP_lt_countP ?_ (List.mem_finRange a) ?_ ?_ <;> simp only [decide_eq_true_eq] <;> grind

theorem IsPartial.comp (part : IsPartial X) {τ : Fin n → Fin n} (injective : ∀ a b, τ a = τ b → a = b) :
    IsPartial fun a => X (τ a) :=
  ⟨fun _ => part.nonempty _, fun _ _ g hi hj => injective _ _ (part.disjoint _ _ g hi hj)⟩

/-- Each small agent has a parent who envies her, and who is closer to the same root. -/
structure IsForest (r : Fin n → Valuation m Nat) (X : Fin n → Bundle m) (root : Fin n → Fin n)
    (depth : Fin n → Nat) : Prop where
  large : ∀ a, ¬ Small X (root a)
  self : ∀ a, ¬ Small X a → root a = a
  parent : ∀ a, Small X a → ∃ p, root p = root a ∧ depth p < depth a ∧ r p (X p) < r p (X a)

/-- From the first agent, so many steps of `p` lead to the second, who is the first large one. -/
inductive Leads (X : Fin n → Bundle m) (p : Fin n → Fin n) : Fin n → Fin n → Nat → Prop
  | stop {s} : ¬ Small X s → Leads X p s s 0
  | step {a s k} : Small X a → Leads X p (p a) s k → Leads X p a s (k + 1)

theorem Leads.unique {p s t k l} (first : Leads X p a s k) (second : Leads X p a t l) :
    s = t ∧ k = l ∧ ¬ Small X s := by
  induction first generalizing l <;> cases second <;> grind

theorem Stuck.exists_forest (stuck : Stuck r X) : ∃ root depth, IsForest r X root depth := by
  classical
  obtain ⟨p, envies⟩ := Classical.axiomOfChoice (r := fun a p => Small X a → r p (X p) < r p (X a))
    fun a => if small : Small X a then (stuck.envied small).imp fun _ lt _ => lt else ⟨a, (absurd · small)⟩
  have leads (a) : ∃ s k, Leads X p a s k := Classical.byContradiction fun lost => by
    have small (a) (lost : ¬ ∃ s k, Leads X p a s k) : Small X a :=
      Classical.byContradiction fun large => lost ⟨_, _, .stop large⟩
    obtain ⟨T, ⟨c, hc⟩, onto⟩ := exists_cycle p (S := fun a => ¬ ∃ s k, Leads X p a s k)
      (fun a lost ⟨_, _, h⟩ => lost ⟨_, _, .step (small a lost) h⟩) lost
    -- On that cycle everybody takes the good that she envies.
    obtain ⟨τ, spec⟩ := Classical.axiomOfChoice (r := fun a b => if T a then T b ∧ p b = a else b = a)
      fun a => by by_cases h : T a <;> simp only [h, if_true, if_false, exists_eq, onto]
    have gain (a) (h : T a) : r a (X a) < r a (X (τ a)) := by
      have ⟨inside, back⟩ : T (τ a) ∧ p (τ a) = a := by simpa [h] using spec a
      simpa only [back] using envies _ (small _ (onto _ inside).1)
    refine Nat.not_le.mpr (gain c hc) (stuck.pareto (Y := fun a => X (τ a))
      (IsPartial.comp stuck.toIsPartial fun a b => ?_) (fun a => ?_) (fun i _ => stuck.content i _) c)
    · have first := spec a
      have second := spec b
      intro same
      split at first <;> split at second
      · rw [← first.2, same, second.2]
      · exact absurd (second ▸ same ▸ first.1) ‹¬ T b›
      · exact absurd (first ▸ same ▸ second.1) ‹¬ T a›
      · rw [← first, same, second]
    · by_cases h : T a
      · exact Nat.le_of_lt (gain a h)
      · simp only [show τ a = a by simpa only [if_neg h] using spec a, Nat.le_refl]
  obtain ⟨root, leads⟩ := Classical.axiomOfChoice leads
  obtain ⟨depth, leads⟩ := Classical.axiomOfChoice leads
  refine ⟨root, depth, fun a => ((leads a).unique (leads a)).2.2,
    fun a large => ((leads a).unique (.stop large)).1, fun a small => ?_⟩
  have ⟨same, deeper, _⟩ := (leads a).unique (.step small (leads (p a)))
  exact ⟨p a, same.symm, by omega, envies a small⟩

end EFX.ManyAgents
