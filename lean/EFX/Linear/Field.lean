module
public import EFX.Defs

/-! # Fractions in an ordered field, and the best of finitely many values -/

@[expose] public section
namespace EFX.Linear
open Lean.Grind Std

variable {α τ : Type} [Field α] [LE α] [LT α] [IsLinearOrder α] [LawfulOrderLT α] [OrderedRing α]

/-- `cast` takes ℚ into `α`, with its arithmetic and its order. -/
structure Embeds (cast : Rat → α) : Prop where
  add : ∀ a b, cast (a + b) = cast a + cast b
  mul : ∀ a b, cast (a * b) = cast a * cast b
  one : cast 1 = 1
  pos : ∀ {a}, 0 < a → 0 < cast a

theorem embeds_id : Embeds (α := Rat) id := ⟨fun _ _ => rfl, fun _ _ => rfl, rfl, id⟩

attribute [local instance] Semiring.natCast Ring.intCast in
theorem embeds_ofRat : Embeds (α := α) ofRat where
  add := Field.NormNum.ofRat_add
  mul := Field.NormNum.ofRat_mul
  one := by
    change ((1 : Int) : α) / ((1 : Nat) : α) = 1
    rw [Ring.intCast_one, Semiring.natCast_one]
    grind
  pos {a} positive := by
    have : 0 < a.num := by simpa [Rat.lt_iff] using positive
    rw [ofRat, Field.div_eq_mul_inv]
    exact OrderedRing.mul_pos (OrderedRing.pos_intCast_of_pos _ this)
      (Field.IsOrdered.inv_pos_iff.mpr (OrderedRing.pos_natCast_of_pos _ a.den_pos))

namespace Embeds
variable {cast : Rat → α} (h : Embeds cast) (a b : Rat)
include h

theorem zero : cast 0 = 0 := by have := h.add 0 0; grind
theorem sub : cast (a - b) = cast a - cast b := by have := h.add (a - b) b; grind
theorem neg : cast (-a) = -cast a := by have := h.sub 0 a; have := h.zero; grind

theorem lt : cast a < cast b ↔ a < b := by
  have := @h.pos (b - a)
  have := @h.pos (a - b)
  have := h.sub a b
  have := h.sub b a
  by_cases a = b <;> grind

theorem le : cast a ≤ cast b ↔ a ≤ b := by have := h.lt b a; grind
theorem eq : cast a = cast b ↔ a = b := by have := h.le a b; have := h.le b a; grind

theorem div : cast (a / b) = cast a / cast b := by
  by_cases zero : b = 0
  · have := h.zero
    rw [zero, Rat.div_def, Rat.inv_zero, Rat.mul_zero, this, Field.div_eq_mul_inv, Field.inv_zero]
    grind
  · have product := h.mul (a / b) b
    rw [Rat.div_mul_cancel zero] at product
    have : cast b ≠ 0 := by rw [← h.zero]; exact mt (h.eq b 0).mp zero
    grind

theorem sum (l : List Rat) : cast l.sum = (l.map cast).sum := by
  induction l <;> simp [h.zero, h.add, *]

end Embeds

omit [LE α] [LT α] [IsLinearOrder α] [LawfulOrderLT α] [OrderedRing α] in
theorem sum_eq_of_perm {a b : List α} (h : a.Perm b) : a.sum = b.sum :=
  h.foldr_eq' (by grind) 0

omit [Field α] [LT α] [LawfulOrderLT α] [OrderedRing α]

/-- `a` is at least `b`, or else at most `b`. -/
def Ahead (largest : Bool) (a b : α) : Prop := cond largest (b ≤ a) (a ≤ b)

/-- `best` is the greatest or least `f x` with `p x`, or the default if there is none. -/
def IsBest (largest : Bool) (p : τ → Prop) (f : τ → α) (default best : α) : Prop :=
  (∀ x, ¬ p x) ∧ best = default ∨ (∃ x, p x ∧ best = f x) ∧ ∀ y, p y → Ahead largest best (f y)

-- Both are abbreviations, so that Lean unfolds them, and not what a plain definition says.
noncomputable abbrev bestOver (largest : Bool) (p : τ → Prop) (f : τ → α) (default : α) : α :=
  largest.casesOn (minOver p f default) (maxOver p f default)

noncomputable abbrev bestOf (largest : Bool) (a b : α) : α := largest.casesOn (lesser a b) (greater a b)

variable {largest : Bool} {p : τ → Prop} {f : τ → α} {default best : α}

theorem IsBest.eq (h : IsBest largest p f default best) : bestOver largest p f default = best := by
  cases largest <;> simp only [bestOver, maxOver, minOver] <;> split
  all_goals simp only [IsBest, Ahead, cond] at h
  · next found => have := found.choose_spec; grind
  · grind
  · next found => have := found.choose_spec; grind
  · grind

theorem isBest_bestOver {all : List τ} (complete : ∀ x, x ∈ all) :
    IsBest largest p f default (bestOver largest p f default) := by
  suffices ∃ best, IsBest largest (fun x => x ∈ all ∧ p x) f default best by
    obtain ⟨best, h⟩ := this
    simp only [complete, true_and] at h
    exact h.eq ▸ h
  clear complete
  induction all with
  | nil => exact ⟨default, .inl (by simp)⟩
  | cons x rest ih =>
    obtain ⟨best, h⟩ := ih
    by_cases takes : p x ∧ ∀ y ∈ rest, p y → Ahead largest (f x) (f y)
    · exact ⟨f x, .inr ⟨⟨x, by simp [takes.1]⟩, by cases largest <;> grind [Ahead]⟩⟩
    · exact ⟨best, by cases largest <;> simp only [IsBest, Ahead, cond, List.mem_cons] at * <;> grind⟩

end EFX.Linear
