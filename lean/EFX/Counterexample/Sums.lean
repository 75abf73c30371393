module
public import EFX.Rename

/-! # Additive valuations over an ordered commutative monoid, such as ℕ, ℚ or ℝ -/

@[expose] public section
namespace EFX.Counterexample
open Lean.Grind

variable {m : Nat} {α : Type} [AddCommMonoid α] {w : Fin m → α} {A B : Bundle m}

theorem zero_add' (a : α) : 0 + a = a := by rw [AddCommMonoid.add_comm, AddCommMonoid.add_zero]

theorem add_add_add (a b c d : α) : a + b + (c + d) = a + c + (b + d) := by
  rw [AddCommMonoid.add_assoc, AddCommMonoid.add_assoc, ← AddCommMonoid.add_assoc b,
    AddCommMonoid.add_comm b c, AddCommMonoid.add_assoc]

/-- What good `g` adds to the bundle `A`. -/
def share (w : Fin m → α) (A : Bundle m) (g : Fin m) : α := if g ∈ A then w g else 0

/-- The sum of `f` over all goods. -/
def total (f : Fin m → α) : α := ((List.finRange m).map f).sum

theorem additive_eq_total : additive w A = total (share w A) := rfl

theorem total_zero : total (fun _ : Fin m => (0 : α)) = 0 := by
  rw [total]
  induction List.finRange m <;> simp_all [AddCommMonoid.add_zero]

theorem total_add (f h : Fin m → α) : total (fun g => f g + h g) = total f + total h := by
  simp only [total]
  induction List.finRange m <;> simp_all [AddCommMonoid.add_zero, add_add_add (f _)]

theorem total_succ (f : Fin (m + 1) → α) : total f = f 0 + total fun g : Fin m => f g.succ := by
  simp [total, List.finRange_succ, Function.comp_def]

theorem total_castLE {k : Nat} (le : k ≤ m) (f : Fin m → α) (rest : ∀ g : Fin m, k ≤ g → f g = 0) :
    total f = total fun g : Fin k => f (g.castLE le) := by
  induction k generalizing m with
  | zero =>
    rw [funext fun g => rest g (Nat.zero_le _), total_zero]
    exact total_zero.symm
  | succ k ih =>
    obtain ⟨m, rfl⟩ : ∃ m', m = m' + 1 := ⟨m - 1, by omega⟩
    rw [total_succ, total_succ, ih (by omega) _ fun g h => rest g.succ (by simpa using h)]
    rfl

theorem additive_eq_zero (worthless : ∀ g ∈ A, w g = 0) : additive w A = 0 := by
  rw [additive_eq_total, ← total_zero (m := m)]
  exact congrArg total (funext fun g => by simpa [share] using worthless g)

theorem additive_add (w w' : Fin m → α) :
    additive (fun g => w g + w' g) A = additive w A + additive w' A := by
  simp only [additive_eq_total, ← total_add]
  exact congrArg total (funext fun g => by
    by_cases g ∈ A <;> simp [*, share, AddCommMonoid.add_zero])

theorem additive_union_inter :
    additive w (A ∪ B) + additive w (A ∩ B) = additive w A + additive w B := by
  simp only [additive_eq_total, ← total_add]
  exact congrArg total (funext fun g => by
    by_cases g ∈ A <;> by_cases g ∈ B <;> simp [*, share, AddCommMonoid.add_zero, zero_add'])

/-- The weights `w`, followed by worthless goods. -/
def padded (w : Fin m → α) (m' : Nat) (g : Fin m') : α := if h : g < m then w ⟨g, h⟩ else 0

theorem additive_padded {m' : Nat} (le : m ≤ m') (A : Bundle m') :
    additive (padded w m') A = additive w (A.restrict le) := by
  rw [additive_eq_total, total_castLE le _ fun g h => by simp [share, padded, Nat.not_lt.mpr h]]
  exact congrArg total (funext fun g => by simp [share, padded, Bundle.mem_def]; rfl)

variable [LE α] [Std.IsLinearOrder α] [OrderedAdd α]

theorem add_le_add' {a b c d : α} (h₁ : a ≤ b) (h₂ : c ≤ d) : a + c ≤ b + d :=
  Std.le_trans ((OrderedAdd.add_le_left_iff c).mp h₁) ((OrderedAdd.add_le_right_iff b).mp h₂)

theorem le_add' {a b : α} (h : 0 ≤ b) : a ≤ a + b := by
  simpa only [AddCommMonoid.add_zero] using add_le_add' (Std.le_refl a) h

theorem total_le_total {f h : Fin m → α} (le : ∀ g, f g ≤ h g) : total f ≤ total h := by
  simp only [total]
  induction List.finRange m with
  | nil => exact Std.le_refl _
  | cons g _ ih => exact add_le_add' (le g) ih

theorem additive_isMonotone (hw : ∀ g, 0 ≤ w g) : IsMonotone (additive w) := fun A B sub =>
  total_le_total (f := share w A) (h := share w B) fun g => by
    have := sub g
    by_cases g ∈ A <;> by_cases g ∈ B <;> simp_all [share, Std.le_refl]

theorem additive_nonneg (hw : ∀ g, 0 ≤ w g) : 0 ≤ additive w A := by
  simpa only [additive_eq_zero (A := ∅) (w := w) (by simp)]
    using additive_isMonotone hw ∅ A A.empty_subset

theorem le_total {f : Fin m → α} (hf : ∀ g, 0 ≤ f g) (g : Fin m) : f g ≤ total f := by
  induction m with
  | zero => exact g.elim0
  | succ m ih =>
    rw [total_succ]
    cases g using Fin.cases with
    | zero => exact le_add' (total_zero (α := α) (m := m) ▸ total_le_total fun g => hf g.succ)
    | succ g => simpa only [zero_add'] using add_le_add' (hf 0) (ih (fun g => hf g.succ) g)

theorem le_additive (hw : ∀ g, 0 ≤ w g) {g : Fin m} (has : g ∈ A) : w g ≤ additive w A := by
  simpa only [additive_eq_total, share, has, ↓reduceIte] using
    le_total (f := share w A) (fun g => by by_cases g ∈ A <;> simp [*, share, Std.le_refl]) g

end EFX.Counterexample
