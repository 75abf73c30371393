module
public import EFX.Extremal.Best
public import EFX.Extremal.Question

/-! # Every counterexample has one of few shapes

Rename the goods so that the bundles of the best partial allocation, and then the leftover goods,
are consecutive blocks, each in agent 0's order. The allocation is then one of `shapes n m`.
-/

@[expose] public section
namespace EFX.Extremal

/-- The agents' bundles, from a list of bitmasks. -/
def bundles (n m : Nat) (X : List Nat) (i : Fin n) : Bundle m := .ofMask m (X.getD i 0)

/-- Agent 0 has the goods of each block of `X` in order. -/
def Question.Sorted (q : Question) (X : List Nat) (r : Fin q.n → Valuation q.m Nat) : Prop :=
  ∀ g h, g < h → (∀ i, g ∈ bundles q.n q.m X i ↔ h ∈ bundles q.n q.m X i) →
    ∀ first : Fin q.n, first.val = 0 → r first (.single g) ≤ r first (.single h)

/-- The sizes of the bundles are none of the skipped lists. -/
def keeps {n m : Nat} (skipped : List (List Nat)) (X : Fin n → Bundle m) : Bool :=
  skipped.all (· != (List.finRange n).map fun i => (X i).card)

/-- A counterexample whose best partial allocation is `X`, among those whose sizes are not skipped,
with the goods in each block sorted. -/
structure Question.Witness (q : Question) (X : List Nat) (r : Fin q.n → Valuation q.m Nat)
    (skipped : List (List Nat) := []) : Prop extends q.Counterexample r where
  stable : IsStable r (bundles q.n q.m X)
  best : ∀ Y, IsStable r Y → keeps skipped Y → NoBetter r Y (bundles q.n q.m X)
  sorted : q.Sorted X r

/-- The non-decreasing lists of a given length with entries from `low` to `high`. -/
def sortedLists (high : Nat) : (length low : Nat) → List (List Nat)
  | 0, _ => [[]]
  | length + 1, low => ((List.range (high + 1)).filter (low ≤ ·)).flatMap fun first =>
    (sortedLists high length first).map (first :: ·)

/-- The bitmask of agent `i`'s goods, from the list of each good's owner. -/
def ownedBy (i : Nat) : List Nat → Nat
  | [] => 0
  | owner :: rest => 2 * ownedBy i rest + if owner = i then 1 else 0

/-- The partial allocations into consecutive blocks that leave a good over. Owner `n` is nobody. -/
def shapes (n m : Nat) : List (List Nat) :=
  ((sortedLists n m 0).filter fun owners => (List.range (n + 1)).all owners.contains).map
    fun owners => (List.range n).map (ownedBy · owners)

def Question.keptShapes (q : Question) (skipped : List (List Nat)) : List (List Nat) :=
  (shapes q.n q.m).filter fun X => keeps skipped (bundles q.n q.m X)

/-- There is an agent, and one good for each is an allocation that is not skipped. -/
def Question.canSkip (q : Question) (skipped : List (List Nat)) : Bool :=
  0 < q.n && if le : q.n ≤ q.m then keeps skipped fun i : Fin q.n => .single (i.castLE le) else false

theorem mem_sortedLists {high low : Nat} {l : List Nat} (sorted : l.Pairwise (· ≤ ·))
    (bounds : ∀ x ∈ l, low ≤ x ∧ x ≤ high) : l ∈ sortedLists high l.length low := by
  induction l generalizing low with
  | nil => simp [sortedLists]
  | cons x l ih =>
    rw [List.pairwise_cons] at sorted
    rw [List.forall_mem_cons] at bounds
    refine List.mem_flatMap.mpr ⟨x, by simp; omega, List.mem_map_of_mem ?_⟩
    exact ih sorted.2 fun y hy => ⟨sorted.1 y hy, (bounds.2 y hy).2⟩

theorem countP_below_succ (l : List Nat) (k : Nat) :
    l.countP (· < k + 1) = l.countP (· < k) + l.count k := by
  simp only [List.countP_eq_countP_filter_add l (· < k + 1) (· < k), List.countP_filter, List.count]
  congr 1 <;> exact List.countP_congr fun x _ => by simp; omega

theorem testBit_ownedBy (i : Nat) (owners : List Nat) (g : Nat) :
    (ownedBy i owners).testBit g = true ↔ owners[g]? = some i := by
  induction owners generalizing g with
  | nil => simp [ownedBy]
  | cons owner rest ih =>
    cases g with
    | zero => by_cases owner = i <;> simp [ownedBy, *]
    | succ g =>
      have half : ownedBy i (owner :: rest) / 2 = ownedBy i rest := by grind [ownedBy]
      simp only [Nat.testBit_succ, half, ih, List.getElem?_cons_succ]

/-- Sorted owners, with every agent and nobody among them, give one of the shapes. -/
theorem exists_shape {n m : Nat} (owner : Fin m → Nat) (le : ∀ g, owner g ≤ n)
    (sorted : ∀ g h, g < h → owner g ≤ owner h) (onto : ∀ i ≤ n, ∃ g, owner g = i) :
    ∃ X ∈ shapes n m, ∀ i g, g ∈ bundles n m X i ↔ owner g = i := by
  refine ⟨_, List.mem_map_of_mem (a := List.ofFn owner) (List.mem_filter.mpr ⟨?_, ?_⟩), ?_⟩
  · have := mem_sortedLists (l := List.ofFn owner) (low := 0) (high := n)
      (List.pairwise_iff_getElem.mpr fun g h _ _ lt => by simpa using sorted _ _ (by exact lt))
      (by simpa using le)
    rwa [List.length_ofFn] at this
  · simpa [Nat.lt_succ_iff] using onto
  · simp [bundles, testBit_ownedBy]

theorem Question.Counterexample.rename {q : Question} {r} (h : q.Counterexample r)
    (π : Renaming q.m) : q.Counterexample fun i => π.valuation (r i) :=
  ⟨fun i => π.isRanking (h.ranking i), fun additive i => (h.balanced additive i).rename π,
    fun _ fair => h.unfair _ (q.notion.fair_rename π fair)⟩

/-- A stable allocation of a counterexample leaves a good over. -/
theorem Question.Counterexample.leftover {q : Question} {r X} (h : q.Counterexample r)
    (stable : IsStable r X) : ¬ ∀ g, ∃ i, g ∈ X i := fun full =>
  have ⟨Y, same⟩ := stable.exists_allocation full
  h.unfair Y <| q.notion.fair_of_efx (fun i => (h.ranking i).mono) fun i j =>
    same i ▸ same j ▸ stable.content i j

/-- The goods can be renamed into consecutive blocks, each in the order of `v`. -/
theorem IsPartial.exists_blocks {n m : Nat} {X : Fin n → Bundle m} (part : IsPartial X)
    (v : Valuation m Nat) : ∃ (π : Renaming m) (owner : Fin m → Nat),
    (∀ g, owner g ≤ n ∧ ∀ i, g ∈ π.symm.bundle (X i) ↔ owner g = i) ∧ ∀ g h, g < h →
      owner g < owner h ∨ owner g = owner h ∧ π.valuation v (.single g) ≤ π.valuation v (.single h) := by
  have place (g) : ∃ k ≤ n, ∀ i, g ∈ X i ↔ k = i.val := by
    by_cases owned : ∃ i, g ∈ X i
    · obtain ⟨j, hj⟩ := owned
      exact ⟨j, Nat.le_of_lt j.isLt, fun i =>
        ⟨fun hi => congrArg _ (part.disjoint j i g hj hi), fun e => Fin.ext e ▸ hj⟩⟩
    · exact ⟨n, Nat.le_refl _, fun i => ⟨fun hi => (owned ⟨i, hi⟩).elim, by omega⟩⟩
  obtain ⟨owner, spec⟩ := Classical.axiomOfChoice place
  obtain ⟨π, sorted⟩ := exists_sorting
    (fun g h => owner g < owner h ∨ owner g = owner h ∧ v (.single g) ≤ v (.single h))
    (by intros; omega) (by intros; omega)
  exact ⟨π, (owner <| π.old ·), fun _ => spec _, by simpa only [Renaming.valuation, π.bundle_single]⟩

/-- Any stable allocation of a counterexample can be renamed into one of the shapes. -/
theorem Question.Counterexample.exists_sorted_shape {q : Question} {r X} (h : q.Counterexample r)
    (pos : 0 < q.n) (stable : IsStable r X) : ∃ S ∈ shapes q.n q.m, ∃ π : Renaming q.m,
      bundles q.n q.m S = (fun i => π.symm.bundle (X i)) ∧ q.Sorted S fun i => π.valuation (r i) := by
  obtain ⟨π, owner, spec, sorted⟩ := stable.exists_blocks (r ⟨0, pos⟩)
  have stable := stable.renamed π
  obtain ⟨spare, leftover⟩ := Classical.not_forall.mp ((h.rename π).leftover stable)
  obtain ⟨S, member, owns⟩ := exists_shape (n := q.n) owner (fun _ => (spec _).1)
    (fun g h lt => (sorted g h lt).elim Nat.le_of_lt (Nat.le_of_eq ·.1)) fun i hi => by
      by_cases lt : i < q.n
      · exact (stable.nonempty ⟨i, lt⟩).imp fun g => ((spec g).2 _).mp
      · have : ¬ owner spare < q.n := fun lt => leftover ⟨⟨_, lt⟩, ((spec _).2 _).mpr rfl⟩
        exact ⟨spare, by have := (spec spare).1; omega⟩
  have same : bundles q.n q.m S = fun i => π.symm.bundle (X i) :=
    funext fun i => Bundle.ext_mem fun g => (owns i g).trans ((spec _).2 i).symm
  refine ⟨S, member, π, same, fun g k lt block first zero => ?_⟩
  obtain rfl : first = ⟨0, pos⟩ := Fin.ext zero
  simp only [owns] at block
  refine ((sorted g k lt).resolve_left fun less => ?_).2
  exact Nat.ne_of_lt less ((block ⟨owner g, Nat.lt_of_lt_of_le less (spec _).1⟩).mp rfl).symm

/-- A counterexample can be renamed into one of the shapes that are kept. -/
theorem Question.Counterexample.exists_kept_shape {q : Question} {r skipped} (h : q.Counterexample r)
    (applies : q.canSkip skipped) :
    ∃ X ∈ q.keptShapes skipped, ∃ π : Renaming q.m, q.Witness X (fun i => π.valuation (r i)) skipped := by
  simp only [canSkip, Bool.and_eq_true, decide_eq_true_eq] at applies
  obtain ⟨pos, singles⟩ := applies
  split at singles
  case isFalse => contradiction
  have mono (i) := (h.ranking i).mono
  obtain ⟨X, ⟨stable, kept⟩, best⟩ := exists_best_among mono
    (fun Y => IsStable r Y ∧ keeps skipped Y) ⟨isStable_singles mono ‹_›, singles⟩
  obtain ⟨S, member, π, same, sorted⟩ := h.exists_sorted_shape pos stable
  have renamed (π : Renaming q.m) (Y : Fin q.n → Bundle q.m) :
      keeps skipped (fun i => π.bundle (Y i)) = keeps skipped Y := by simp only [keeps, π.card_bundle]
  refine ⟨S, List.mem_filter.mpr ⟨member, by rwa [same, renamed]⟩, π, h.rename π,
    same ▸ stable.renamed π, ?_, sorted⟩
  exact fun Y stable kept => same ▸ (best _ ⟨stable.rename π, by rwa [renamed]⟩).rename π

end EFX.Extremal
