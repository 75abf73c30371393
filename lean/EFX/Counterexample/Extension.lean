module
public import EFX.Counterexample.Sums

/-! # From one counterexample to larger ones

After Akrami, Mayorov, Mehlhorn, Srinivas and Weidenbach. Add `k` copies of the last agent and `k`
*prizes*: goods that she and her copies, the *twins*, prefer to all old goods together, and that
are worthless to the others. In an EFX allocation all twins but one would hold one prize each and
nothing else, and the remaining agents would share the old goods in an EFX way.

The argument needs each of the other agents to prefer any old good to nothing. The paper leaves
that unsaid, as its rankings have no ties; here it is the hypothesis `positive`.
-/

@[expose] public section
namespace EFX.Counterexample
open Lean.Grind

variable {n m k : Nat} {α : Type}

theorem length_le_of_nodup {β : Type} [DecidableEq β] {l l' : List β} (distinct : l.Nodup)
    (sub : ∀ x ∈ l, x ∈ l') : l.length ≤ l'.length := by
  induction l generalizing l' with
  | nil => exact Nat.zero_le _
  | cons x l ih =>
    have := @ih (l'.erase x) (by grind) fun y hy => (List.mem_erase_of_ne (by grind)).mpr (by grind)
    have := List.length_erase_of_mem (sub x (by simp))
    have := List.length_pos_of_mem (sub x (by simp))
    simp only [List.length_cons]
    omega

theorem nodup_map_finRange {β : Type} {f : Fin k → β} (injective : ∀ a b, f a = f b → a = b) :
    ((List.finRange k).map f).Nodup :=
  List.pairwise_iff_getElem.mpr fun a b _ _ lt same => by
    have := congrArg Fin.val (injective _ _ (by simpa using same))
    simp at this
    omega

/-- The old agent whom agent `i` copies. The twins are the agents from `n` on. -/
def original (i : Fin (n + 1 + k)) : Fin (n + 1) := ⟨min i n, by omega⟩

section Shape
variable (X : Allocation (n + 1 + k) (m + k))

/-- The agents who hold the prizes, which are the goods from `m` on. -/
def winners : List Nat := (List.finRange k).map fun p => (X.owner (Fin.natAdd m p)).val

theorem mem_winners {i : Fin (n + 1 + k)} :
    i.val ∈ winners X ↔ ∃ p : Fin (m + k), m ≤ p ∧ X.owner p = i := by
  simp only [winners, List.mem_map, List.mem_finRange, true_and, ← Fin.ext_iff]
  refine ⟨fun ⟨p, h⟩ => ⟨_, by simp, h⟩, fun ⟨p, le, h⟩ => ⟨⟨p - m, by omega⟩, ?_⟩⟩
  exact (congrArg X.owner (Fin.ext (by simp; omega))).trans h

/-- There are more twins than prizes. -/
theorem exists_loser : ∃ i : Fin (n + 1 + k), n ≤ i ∧ ¬ i.val ∈ winners X := by
  refine Classical.byContradiction fun none => ?_
  have := length_le_of_nodup (l' := winners X) (List.nodup_range' (s := n) (n := k + 1)) fun i hi =>
    have := List.mem_range'_1.mp hi
    Classical.byContradiction fun loses => none ⟨⟨i, by omega⟩, this.1, loses⟩
  simp [winners] at this
  omega

/-- If the prizes go to different twins, then only one twin has none. -/
theorem loser_unique (alone : ∀ p g : Fin (m + k), m ≤ p → X.owner g = X.owner p → g = p)
    (twins : ∀ p : Fin (m + k), m ≤ p → n ≤ X.owner p) {i j : Fin (n + 1 + k)}
    (hi : n ≤ i ∧ ¬ i.val ∈ winners X) (hj : n ≤ j ∧ ¬ j.val ∈ winners X) : i = j := by
  refine Fin.ext (Classical.byContradiction fun differ => ?_)
  have distinct : (winners X).Nodup := nodup_map_finRange fun p q same => by
    simpa [Fin.ext_iff] using alone (Fin.natAdd m q) (Fin.natAdd m p) (by simp) (Fin.ext same)
  have := length_le_of_nodup (l := i.val :: j.val :: winners X) (l' := List.range' n (k + 1))
    (by simp [*]) (by
      simp only [List.forall_mem_cons, winners, List.forall_mem_map, List.mem_range'_1]
      exact ⟨by omega, by omega, fun p _ => ⟨twins _ (by simp), by omega⟩⟩)
  simp [winners] at this
  omega

/-- With more goods than agents, somebody has two. -/
theorem exists_two_goods {n m : Nat} (X : Allocation n m) (more : n < m) :
    ∃ g h, g ≠ h ∧ X.owner g = X.owner h := by
  refine Classical.byContradiction fun none => ?_
  have := length_le_of_nodup (l' := List.finRange n)
    (nodup_map_finRange (f := X.owner) (by grind)) (by simp)
  simp at this
  omega

end Shape

variable [AddCommMonoid α]

/-- What the prizes add for agent `i`. -/
def prizeWeights (n m : Nat) (prize : α) (i : Nat) (g : Fin (m + k)) : α :=
  if n ≤ i ∧ m ≤ g then prize else 0

/-- The instance with `k` more agents and `k` more goods. -/
def extend (v : Fin (n + 1) → Valuation m α) (prize : α) (k : Nat) :
    Fin (n + 1 + k) → Valuation (m + k) α :=
  fun i A => v (original i) (A.restrict (Nat.le_add_right m k))
    + additive (prizeWeights n m prize i) A

variable {v : Fin (n + 1) → Valuation m α} {prize : α} {i : Fin (n + 1 + k)} {A : Bundle (m + k)}

theorem extend_eq (h : i < n ∨ ∀ g ∈ A, g < m) :
    extend v prize k i A = v (original i) (A.restrict (Nat.le_add_right m k)) := by
  rw [extend, additive_eq_zero (w := prizeWeights n m prize i) fun g hg => if_neg (by grind),
    AddCommMonoid.add_zero]

/-- Additive valuations stay additive. -/
theorem extend_additive (w : Fin (n + 1) → Fin m → α) :
    extend (fun i => additive (w i)) prize k i =
      additive fun g => padded (w (original i)) (m + k) g + prizeWeights n m prize i g :=
  funext fun A => by rw [additive_add, additive_padded (Nat.le_add_right m k), extend]

variable [LE α] [Std.IsLinearOrder α] [OrderedAdd α]

omit [OrderedAdd α] in
theorem prizeWeights_nonneg (h : 0 ≤ prize) (i : Nat) (g : Fin (m + k)) :
    0 ≤ prizeWeights n m prize i g := by
  unfold prizeWeights
  split <;> simp [h, Std.le_refl]

theorem extend_isMonotone (hv : ∀ i, IsMonotone (v i)) (h : 0 ≤ prize) :
    IsMonotone (extend v prize k i) := fun A B sub =>
  add_le_add' (hv _ _ _ fun _ => sub _) (additive_isMonotone (prizeWeights_nonneg h i) A B sub)

theorem extend_isSubmodular (hv : ∀ i, IsSubmodular (v i)) : IsSubmodular (extend v prize k i) := by
  intro A B
  simp only [extend]
  rw [add_add_add, additive_union_inter, add_add_add (v _ (A.restrict _))]
  exact add_le_add' (hv _ (A.restrict _) (B.restrict _)) (Std.le_refl _)

/-- The extension of a counterexample is a counterexample. -/
theorem extend_no_efx (hv : ∀ i, IsMonotone (v i)) (none : ∀ X, ¬ IsEFX v X)
    (positive : ∀ i : Fin (n + 1), i < n → ∀ A, ∀ g ∈ A, ¬ v i A ≤ v i ∅) (nonneg : 0 ≤ prize)
    (large : ∀ A B, ¬ v (.last n) A + prize ≤ v (.last n) B) (X : Allocation (n + 1 + k) (m + k)) :
    ¬ IsEFX (extend v prize k) X := by
  intro efx
  have more : n + 1 < m := Nat.lt_of_not_le fun le =>
    (efxExists_of_goods_le le α v hv).elim none
  have no_prize {i} (h : ¬ i.val ∈ winners X) : ∀ g ∈ X.bundle i, g < m := by
    grind [mem_winners]
  obtain ⟨loser, twin, loses⟩ := exists_loser X
  have copies {i : Fin (n + 1 + k)} (h : n ≤ i) : original i = .last n :=
    Fin.ext (Nat.min_eq_right h)
  -- The twin without a prize would envy a prize that has company.
  have alone (p g : Fin (m + k)) (hp : m ≤ p) (same : X.owner g = X.owner p) : g = p := by
    refine Classical.byContradiction fun differ => ?_
    have le := efx loser (X.owner p) g (by simpa)
    rw [extend_eq (.inr (no_prize loses)), extend, copies twin] at le
    refine large _ _ (Std.le_trans (add_le_add' (Std.le_refl _) ?_) le)
    simpa only [prizeWeights, twin, hp, and_self, if_true] using
      le_additive (prizeWeights_nonneg (n := n) nonneg loser) (g := p)
        (A := (X.bundle (X.owner p)).erase g) (by grind)
  -- Any other agent who held a prize would envy whoever has two old goods.
  have twins (p : Fin (m + k)) (hp : m ≤ p) : n ≤ X.owner p := by
    refine Nat.le_of_not_lt fun other => ?_
    obtain ⟨g, h, differ, same⟩ := exists_two_goods X (by omega)
    have old : h < m := Nat.lt_of_not_le fun hh => differ (alone h g hh same)
    have le := efx (X.owner p) (X.owner h) g (by simpa)
    have nothing : (X.bundle (X.owner p)).restrict (Nat.le_add_right m k) = ∅ :=
      Bundle.eq_empty_iff.mpr fun g has => by
        have := congrArg Fin.val (alone p _ hp (Allocation.mem_bundle.mp has))
        simp at this
        omega
    rw [extend_eq (.inl other), extend_eq (.inl other), nothing] at le
    have has : h ∈ (X.bundle (X.owner h)).erase g := by simpa using differ.symm
    exact positive _ (by simp only [original]; omega) _ ⟨h, old⟩ has le
  -- So the old goods lie with the other agents and that one twin.
  let heir (i : Fin (n + 1)) : Fin (n + 1 + k) := if i < n then i.castAdd k else loser
  have heir_original (i) : original (heir i) = i := by
    simp only [heir]
    split <;> simp [original, Fin.ext_iff] <;> omega
  have heir_loses (i) : ¬ (heir i).val ∈ winners X := by
    simp only [heir]
    split
    · exact fun wins => ((mem_winners X).mp wins).elim fun p ⟨hp, e⟩ => by
        have := e ▸ twins p hp
        simp at this
        omega
    · exact loses
  have owner_heir (g : Fin (m + k)) (old : g < m) : heir (original (X.owner g)) = X.owner g := by
    simp only [heir, original]
    split
    · exact Fin.ext (by simp; omega)
    · refine loser_unique X alone twins ⟨twin, loses⟩ ⟨by omega, fun wins => ?_⟩
      obtain ⟨p, hp, e⟩ := (mem_winners X).mp wins
      have := alone p g hp e.symm
      omega
  let Y : Allocation (n + 1) m := ⟨fun g => original (X.owner (g.castLE (Nat.le_add_right m k)))⟩
  have bundles (i) : Y.bundle i = (X.bundle (heir i)).restrict (Nat.le_add_right m k) :=
    Bundle.ext_mem fun g => Allocation.mem_bundle.trans <| Iff.trans
      ⟨fun e => e ▸ (owner_heir _ g.isLt).symm,
        fun e => (congrArg original e).trans (heir_original i)⟩
      Allocation.mem_bundle.symm
  refine none Y fun i j g has => ?_
  rw [bundles] at has
  have le := efx (heir i) (heir j) (g.castLE (Nat.le_add_right m k)) has
  rw [extend_eq (.inr (no_prize (heir_loses i))), heir_original,
    extend_eq (.inr fun h hh => no_prize (heir_loses j) h (Bundle.erase_subset _ _ h hh)),
    heir_original] at le
  rw [bundles, bundles]
  refine Std.le_trans (hv _ _ _ fun h hh => ?_) le
  simpa [Bundle.restrict, Bundle.erase, Fin.ext_iff] using hh

end EFX.Counterexample
