module
public import EFX.Extremal.Shapes
public import EFX.ManyAgents.Core

/-! # With `d` more goods than agents, the core has one of few shapes

With `k` large agents it has `k + d` goods, two or more for each of them, and one or more over.
-/

@[expose] public section
namespace EFX.ManyAgents
open Extremal

variable {n m d : Nat} {r : Fin n → Valuation m Nat} {X : Fin n → Bundle m}

structure Shape where
  agents : Nat
  /-- For each good of the core, in increasing order. Owner `agents` is nobody. -/
  owners : List Nat
  deriving DecidableEq

def Shape.goods (S : Shape) : Nat := S.owners.length
def Shape.sizes (S : Shape) : List Nat := (List.range S.agents).map (S.owners.count ·)

/-- No core has this shape. -/
def Shape.Impossible (S : Shape) : Prop :=
  ∀ r wants, ¬ IsCore S.agents (fun s => .ofMask S.goods (ownedBy s S.owners)) r wants

def shapes (d : Nat) : List Shape :=
  ((List.range d).flatMap fun k => (sortedLists k (k + d) 0).map (Shape.mk k)).filter fun S =>
    0 < S.agents && S.owners.contains S.agents && S.sizes.all (2 ≤ ·)

/-- The sizes of the bundles that are no single goods. -/
def largeSizes (X : Fin n → Bundle m) : List Nat :=
  ((List.finRange n).map fun a => (X a).card).filter (· ≠ 1)

theorem mem_shapes {S : Shape} (length : S.owners.length = S.agents + d) (pos : 0 < S.agents)
    (sorted : S.owners.Pairwise (· ≤ ·)) (le : ∀ x ∈ S.owners, x ≤ S.agents)
    (over : S.agents ∈ S.owners) (two : ∀ s < S.agents, 2 ≤ S.owners.count s) : S ∈ shapes d := by
  have enough (s) (le : s ≤ S.agents) : 2 * s ≤ S.owners.countP (· < s) := by
    induction s with
    | zero => omega
    | succ s ih => have := two s le; have := ih (by omega); rw [countP_below_succ]; omega
  have := enough _ (Nat.le_refl _)
  have := countP_below_succ S.owners S.agents ▸ List.countP_le_length (l := S.owners)
  have := List.count_pos_iff.mpr over
  refine List.mem_filter.mpr ⟨List.mem_flatMap.mpr ⟨S.agents, List.mem_range.mpr (by omega), ?_⟩, ?_⟩
  · exact List.mem_map_of_mem (f := Shape.mk _) (length ▸ mem_sortedLists sorted (by simpa using le))
  · simpa [Shape.sizes, pos, over] using two

export EFX (pairwise_finRange nodup_finRange)

theorem exists_lists (X : Fin n → Bundle m) (pos : 0 < n) : ∃ k agent number, Lists X k agent number ∧
    largeSizes X = (List.range k).map (fun s => (X (agent s)).card) ∧
    k + (List.finRange n).countP (Small X ·) = n := by
  let large := (List.finRange n).filter (¬ Small X ·)
  have member (a) : a ∈ large ↔ ¬ Small X a := by simp [large]
  have get {s} (lt : s < large.length) : large.getD s ⟨0, pos⟩ = large[s] := by simp [lt]
  refine ⟨large.length, (large.getD · ⟨0, pos⟩), (large.idxOf ·), ⟨?_, fun a h => ?_, ?_⟩, ?_, ?_⟩
  · have ordered := List.pairwise_iff_getElem.mp ((nodup_finRange n).filter (¬ Small X ·))
    refine fun s lt => get lt ▸ ⟨(member _).mp (List.getElem_mem lt), (List.findIdx_eq lt).mpr ?_⟩
    exact ⟨by simp, fun j less => beq_false_of_ne (ordered j s (Nat.lt_trans less lt) lt less)⟩
  · have lt := List.idxOf_lt_length_of_mem ((member a).mpr h)
    exact ⟨lt, (get lt).trans (by simp)⟩
  · intro s t less lt
    rw [get lt, get (Nat.lt_trans less lt)]
    exact List.pairwise_iff_getElem.mp ((pairwise_finRange n).filter _) s t _ lt less
  · have : largeSizes X = large.map fun a => (X a).card := by
      simp only [largeSizes, List.filter_map]
      rfl
    exact this.trans (List.ext_getElem (by simp) fun s lt _ => by
      simp only [List.getElem_map, List.getElem_range, get (List.length_map .. ▸ lt)])
  · have := List.length_eq_countP_add_countP (Small X ·) (l := List.finRange n)
    simp only [large, ← List.countP_eq_length_filter]
    simp at this ⊢
    omega

/-- The small agents hold as many goods as they are. -/
theorem count_small_goods (part : IsPartial X) (agents : List (Fin n)) (distinct : agents.Nodup) :
    (List.finRange m).countP (fun g => ∃ a ∈ agents, Small X a ∧ g ∈ X a) =
      agents.countP (Small X ·) := by
  induction agents with
  | nil => simp
  | cons a others ih =>
    rw [List.nodup_cons] at distinct
    have split (goods : List (Fin m)) : goods.countP (fun g => ∃ b ∈ a :: others, Small X b ∧ g ∈ X b) =
        goods.countP (fun g => ∃ b ∈ others, Small X b ∧ g ∈ X b) +
          if Small X a then goods.countP (X a).has else 0 := by
      induction goods with
      | nil => simp
      | cons g goods ih =>
        have once (has : g ∈ X a) : ¬ ∃ b ∈ others, Small X b ∧ g ∈ X b :=
          fun ⟨b, member, _, too⟩ => distinct.1 (part.disjoint a b g has too ▸ member)
        rw [List.countP_cons, List.countP_cons, List.countP_cons, ih]
        simp only [← Bundle.mem_def, decide_eq_true_eq, List.mem_cons, exists_eq_or_imp]
        by_cases Small X a <;> by_cases g ∈ X a <;> simp only [*, if_true, if_false, and_true,
          and_false, true_or, false_or] <;> omega
    rw [split, ih distinct.2, List.countP_cons]
    by_cases small : Small X a <;> simp only [small, if_true, if_false, decide_true, decide_false]
    · exact congrArg _ small
    · rfl

theorem Stuck.exists_shape (stuck : Stuck r X) (pos : 0 < n) (size : m = n + d) :
    ∃ S ∈ shapes d, S.sizes = largeSizes X ∧ ¬ S.Impossible := by
  classical
  obtain ⟨k, agent, number, lists, sizes, count⟩ := exists_lists X pos
  have place (g) : ∃ x ≤ k, ∀ s < k, x = s ↔ g ∈ X (agent s) := by
    by_cases owned : ∃ s < k, g ∈ X (agent s)
    · obtain ⟨s, lt, has⟩ := owned
      refine ⟨s, by omega, fun t less => ⟨(· ▸ has), fun h => ?_⟩⟩
      rw [← (lists.large s lt).2, stuck.disjoint _ _ g has h, (lists.large t less).2]
    · exact ⟨k, Nat.le_refl _, by grind⟩
  obtain ⟨owner, spec⟩ := Classical.axiomOfChoice place
  let outside (g : Fin m) : Bool := ∃ a ∈ List.finRange n, Small X a ∧ g ∈ X a
  have perm := List.mergeSort_perm ((List.finRange m).filter (¬ outside ·)) (owner · ≤ owner ·)
  have sorted := List.pairwise_mergeSort (le := (owner · ≤ owner ·)) (by simp; omega) (by simp; omega)
    ((List.finRange m).filter (¬ outside ·))
  generalize List.mergeSort _ _ = goods at perm sorted
  have member (g) : g ∈ goods ↔ ∀ a, g ∈ X a → ¬ Small X a := by simp [perm.mem_iff, outside]; grind
  have inside {s g} (lt : s < k) (has : g ∈ X (agent s)) : g ∈ goods :=
    (member g).mpr fun a h => stuck.disjoint _ _ g has h ▸ (lists.large s lt).1
  have card (s) (lt : s < k) : (goods.map owner).count s = (X (agent s)).card := by
    rw [List.count_eq_countP, List.countP_map, perm.countP_eq, List.countP_filter]
    refine List.countP_congr fun g _ => ?_
    have := fun has => (List.mem_filter.mp (perm.mem_iff.mp (inside (g := g) lt has))).2
    simp only [Function.comp, Bool.and_eq_true, beq_iff_eq, (spec g).2 s lt, ← Bundle.mem_def]
    exact ⟨(·.1), fun has => ⟨has, this has⟩⟩
  refine ⟨⟨k, goods.map owner⟩, mem_shapes ?_ ?_ ?_ ?_ ?_ fun s lt => ?_, ?_, fun impossible => ?_⟩
  · have := List.length_eq_countP_add_countP outside (l := List.finRange m)
    rw [count_small_goods stuck.toIsPartial _ (nodup_finRange n), List.length_finRange] at this
    simp only [List.length_map, perm.length_eq, ← List.countP_eq_length_filter]
    omega
  · obtain ⟨root, _, forest⟩ := stuck.exists_forest
    exact Nat.zero_lt_of_lt (lists.all _ (forest.large ⟨0, pos⟩)).1
  · simpa [List.pairwise_map] using sorted
  · simpa using fun g _ => (spec g).1
  · obtain ⟨g, free⟩ := stuck.leftover
    refine List.mem_map.mpr ⟨g, (member g).mpr fun a h => absurd h (free a), ?_⟩
    exact Nat.le_antisymm (spec g).1 (Nat.le_of_not_lt fun lt => free _ (((spec g).2 _ lt).mp rfl))
  · obtain ⟨g, has⟩ := stuck.nonempty (agent s)
    have : 0 < (X (agent s)).card := List.countP_pos_iff.mpr ⟨g, List.mem_finRange g, has⟩
    have : _ ≠ 1 := (lists.large s lt).1
    simp only [card s lt]
    omega
  · exact sizes ▸ List.map_congr_left fun s lt => card s (List.mem_range.mp lt)
  have bound (x : Fin (Shape.goods ⟨k, goods.map owner⟩)) : x.val < goods.length := by
    simpa [Shape.goods] using x.isLt
  have differ := List.pairwise_iff_getElem.mp (perm.nodup_iff.mpr ((nodup_finRange m).filter _))
  obtain ⟨r, wants, core⟩ := stuck.exists_core lists (f := fun x => goods[x.val]'(bound x))
    (C := fun s => .ofMask _ (ownedBy s (goods.map owner)))
    (fun x y same => Fin.ext <| Nat.le_antisymm
      (Nat.le_of_not_lt fun lt => differ _ _ _ _ lt same.symm)
      (Nat.le_of_not_lt fun lt => differ _ _ _ _ lt same))
    (fun x => (member _).mp (List.getElem_mem _)) fun s lt => Bundle.ext_mem fun g => by
      simp only [mem_image, Bundle.mem_ofMask, testBit_ownedBy, List.getElem?_map,
        List.getElem?_eq_getElem (bound _), Option.map_some, Option.some_inj, (spec _).2 s lt]
      refine ⟨fun ⟨x, has, same⟩ => same ▸ has, fun has => ?_⟩
      obtain ⟨x, less, rfl⟩ := List.getElem_of_mem (inside lt has)
      exact ⟨⟨x, by simpa [Shape.goods]⟩, has, rfl⟩
  exact impossible r wants core

/-- If a good is over, the large bundles have the sizes of a shape that is not refuted. -/
theorem complete_or_shape {r : Fin n → Valuation (n + d) Nat} {X} (ranking : ∀ i, IsRanking (r i))
    (best : IsBest r X) (pos : 0 < n) :
    (∀ g, ∃ i, g ∈ X i) ∨ ∃ S ∈ shapes d, S.sizes = largeSizes X ∧ ¬ S.Impossible :=
  Classical.or_iff_not_imp_left.mpr fun over =>
    Stuck.exists_shape ⟨best, ranking, by simpa using over⟩ pos rfl

theorem sizes_of_refuted {sizes : List Nat} (refuted : ∀ S ∈ shapes d, S.sizes ≠ sizes → S.Impossible)
    (size : m = n + d) (pos : 0 < n) (ranking : ∀ i, IsRanking (r i)) (best : IsBest r X) :
    (∀ g, ∃ i, g ∈ X i) ∨ largeSizes X = sizes := by
  subst size
  exact (complete_or_shape ranking best pos).imp_right fun ⟨S, member, e, possible⟩ =>
    e ▸ Classical.byContradiction (possible <| refuted S member ·)

end EFX.ManyAgents
