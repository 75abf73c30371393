module
public import EFX.Rename

/-! # What a ranking keeps of an additive valuation

If two lists of bundles hold the same multiset of goods, an additive valuation cannot prefer the
first to the second place by place. That survives breaking ties by bitmask, since the bitmask is
additive too.
-/

@[expose] public section
namespace EFX
open Lean.Grind

variable {n m : Nat} {α : Type}

/-- The left and the right bundles of the pairs hold each good equally often. -/
def SameGoods (pairs : List (Bundle m × Bundle m)) : Prop :=
  ∀ g, pairs.countP (·.1.has g) = pairs.countP (·.2.has g)

/-- Among such pairs, if no left bundle is worse than its right one, then none is better. -/
def IsBalanced [LE α] (v : Valuation m α) : Prop :=
  ∀ pairs, SameGoods pairs → (∀ p ∈ pairs, v p.2 ≤ v p.1) → ∀ p ∈ pairs, v p.1 ≤ v p.2

section Sums
variable [AddCommMonoid α] {γ : Type}

private theorem sum_map_add (l : List γ) (f g : γ → α) :
    (l.map fun x => f x + g x).sum = (l.map f).sum + (l.map g).sum := by
  induction l with
  | nil => exact (AddCommMonoid.add_zero _).symm
  | cons x l ih =>
    simp only [List.map_cons, List.sum_cons, ih, AddCommMonoid.add_assoc]
    rw [AddCommMonoid.add_left_comm (g x)]

/-- The total value of some bundles depends only on how often each good occurs. -/
private theorem sum_additive (w : Fin m → α) (l : List γ) (f : γ → Bundle m) :
    (l.map fun x => additive w (f x)).sum =
      ((List.finRange m).map fun g => (List.replicate (l.countP fun x => (f x).has g) (w g)).sum).sum := by
  induction l with
  | nil =>
    show 0 = ((List.finRange m).map fun _ => (0 : α)).sum
    induction List.finRange m with
    | nil => rfl
    | cons _ _ ih => rw [List.map_cons, List.sum_cons, ← ih, AddCommMonoid.add_zero]
  | cons x l ih =>
    rw [List.map_cons, List.sum_cons, ih, additive, ← sum_map_add]
    refine congrArg List.sum (List.map_congr_left fun g _ => ?_)
    cases h : (f x).has g <;> simp [h, List.replicate_succ, AddCommMonoid.zero_add]

variable [LE α] [Std.IsLinearOrder α] [OrderedAdd α]

private theorem sum_le_sum {l : List γ} {f g : γ → α} (le : ∀ x ∈ l, f x ≤ g x) :
    (l.map f).sum ≤ (l.map g).sum := by
  induction l with
  | nil => exact Std.le_refl _
  | cons x l ih =>
    rw [List.forall_mem_cons] at le
    exact OrderedAdd.add_le_add le.1 (ih le.2)

private theorem le_of_sum_le {l : List γ} {f g : γ → α} (le : ∀ x ∈ l, f x ≤ g x)
    (total : (l.map g).sum ≤ (l.map f).sum) : ∀ x ∈ l, g x ≤ f x := by
  induction l with
  | nil => nofun
  | cons x l ih =>
    rw [List.forall_mem_cons] at le ⊢
    refine ⟨(OrderedAdd.add_le_left_iff (l.map g).sum).mpr (Std.le_trans total ?_),
      ih le.2 ((OrderedAdd.add_le_right_iff (g x)).mpr (Std.le_trans total ?_))⟩
    · exact OrderedAdd.add_le_add (Std.le_refl _) (sum_le_sum le.2)
    · exact OrderedAdd.add_le_add le.1 (Std.le_refl _)

theorem isMonotone_additive {w : Fin m → α} (nonneg : ∀ g, 0 ≤ w g) : IsMonotone (additive w) :=
  fun A B sub => sum_le_sum fun g _ => by
    have : A.has g = true → B.has g = true := sub g
    cases hA : A.has g <;> cases hB : B.has g <;> simp_all [Std.le_refl]

theorem isBalanced_additive (w : Fin m → α) : IsBalanced (additive w) :=
  fun pairs same le => le_of_sum_le le <| by
    simp only [sum_additive, same _]
    exact Std.le_refl _

end Sums

theorem additive_two_pow (a : Nat) :
    additive (fun g : Fin m => 2 ^ g.val) (.ofMask m a) = a % 2 ^ m := by
  induction m with
  | zero => simp [additive, Nat.mod_one]
  | succ m ih =>
    have has (k) (g : Fin k) : (Bundle.ofMask k a).has g = a.testBit g := by rw [Bundle.ofMask]
    simp only [additive, has] at ih ⊢
    simp [List.finRange_succ_last, Function.comp_def, ih, Nat.mod_pow_succ]
    rw [Nat.testBit_eq_decide_div_mod_eq]
    rcases Nat.mod_two_eq_zero_or_one (a / 2 ^ m) with h | h <;> simp [h]

theorem isBalanced_mask : IsBalanced (Bundle.mask (m := m)) := by
  have : Bundle.mask = additive fun g : Fin m => 2 ^ g.val := funext fun A => by
    simpa [Nat.mod_eq_of_lt A.mask_lt] using (additive_two_pow (m := m) A.mask).symm
  exact this ▸ isBalanced_additive _

/-- A non-negative additive valuation, ties and all, is refined by a balanced ranking. -/
theorem exists_balanced_ranking [AddCommMonoid α] [LE α] [Std.IsLinearOrder α] [OrderedAdd α]
    {w : Fin m → α} (nonneg : ∀ g, 0 ≤ w g) :
    ∃ r, IsRanking r ∧ IsBalanced r ∧ Refines r (additive w) := by
  obtain ⟨r, ranking, order⟩ := exists_tie_break (isMonotone_additive nonneg)
  refine ⟨r, ranking, fun pairs same le p hp => ?_, fun A B le => (order A B le).1⟩
  have tied := isBalanced_additive w pairs same fun p hp => (order _ _ (le p hp)).1
  have masks := fun p hp => (order _ _ (le p hp)).2 (tied p hp)
  rw [Bundle.mask_injective (Nat.le_antisymm (isBalanced_mask pairs same masks p hp) (masks p hp))]
  exact Nat.le_refl _

theorem IsBalanced.rename {r : Valuation m Nat} (h : IsBalanced r) (π : Renaming m) :
    IsBalanced (π.valuation r) := fun pairs same le => by
  have := h (pairs.map fun p => (π.bundle p.1, π.bundle p.2))
    (fun g => by simp only [List.countP_map]; exact same (π.new g))
  simp only [List.forall_mem_map] at this
  exact this le

/-- Common goods cancel. -/
theorem IsBalanced.cancel {r : Valuation m Nat} (h : IsBalanced r) {A B : Bundle m}
    (lt : r A < r B) : r (A \ B) < r (B \ A) := by
  have := h [(B, A), (A \ B, B \ A)] fun g => by
    cases hA : A.has g <;> cases hB : B.has g <;> simp [SDiff.sdiff, hA, hB]
  simp only [List.forall_mem_cons] at this
  grind

end EFX
