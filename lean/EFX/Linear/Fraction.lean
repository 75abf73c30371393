module

/-! # Fractions that the kernel computes with quickly

`Rat` costs it hundreds of steps for each operation. These are not in lowest terms, and use only
operations of `Nat`.
-/

@[expose] public section
namespace EFX.Linear

/-- It stands for `(plus - minus) / (below + 1)`. -/
structure Fraction where
  plus : Nat
  minus : Nat
  below : Nat

namespace Fraction
variable (a b : Fraction)

def den : Nat := Nat.succ a.below

def toRat : Rat := ((a.plus : Rat) - a.minus) / a.den

def ofNat (k : Nat) : Fraction := ⟨k, nat_lit 0, nat_lit 0⟩

def ofRat (q : Rat) : Fraction := ⟨q.num.toNat, (-q.num).toNat, Nat.sub q.den (nat_lit 1)⟩

def neg : Fraction := ⟨a.minus, a.plus, a.below⟩

def add : Fraction :=
  ⟨Nat.add (Nat.mul a.plus b.den) (Nat.mul b.plus a.den), Nat.add (Nat.mul a.minus b.den) (Nat.mul b.minus a.den),
    Nat.add (Nat.mul a.below b.den) b.below⟩

def mul : Fraction :=
  ⟨Nat.add (Nat.mul a.plus b.plus) (Nat.mul a.minus b.minus), Nat.add (Nat.mul a.plus b.minus) (Nat.mul a.minus b.plus),
    Nat.add (Nat.mul a.below b.den) b.below⟩

def inv : Fraction :=
  bif Nat.beq a.plus a.minus then ofNat (nat_lit 0)
  else bif Nat.ble a.minus a.plus then ⟨a.den, nat_lit 0, Nat.sub (Nat.sub a.plus a.minus) (nat_lit 1)⟩
  else ⟨nat_lit 0, a.den, Nat.sub (Nat.sub a.minus a.plus) (nat_lit 1)⟩

def ble : Bool :=
  Nat.ble (Nat.add (Nat.mul a.plus b.den) (Nat.mul b.minus a.den)) (Nat.add (Nat.mul b.plus a.den) (Nat.mul a.minus b.den))

/-- The greater, or else the lesser. -/
def pick (largest : Bool) : Fraction := bif (bif largest then b.ble a else a.ble b) then a else b

private theorem den_pos : (0 : Rat) < a.den := Rat.natCast_pos.mpr (Nat.succ_pos _)

theorem toRat_ofNat (k : Nat) : (ofNat k).toRat = k := by
  change ((k : Rat) - 0) / 1 = k
  grind

theorem toRat_ofRat (q : Rat) : (ofRat q).toRat = q := by
  have den : (ofRat q).den = q.den := Nat.succ_pred_eq_of_pos q.den_pos
  have num : (q.num.toNat : Int) - (-q.num).toNat = q.num := by omega
  rw [toRat, den, ofRat, ← Rat.intCast_natCast, ← Rat.intCast_natCast, ← Rat.intCast_sub, num,
    ← Rat.mkRat_eq_div, Rat.mkRat_self]

theorem toRat_neg : a.neg.toRat = -a.toRat := by
  simp only [toRat, neg, den]
  grind

private theorem den_product : ((Nat.succ (a.below * b.den + b.below) : Nat) : Rat) = a.den * b.den := by
  rw [← Rat.natCast_mul]
  simp only [den]
  grind

theorem toRat_add : (a.add b).toRat = a.toRat + b.toRat := by
  have := a.den_pos
  have := b.den_pos
  simp only [toRat, show ((a.add b).den : Rat) = _ from den_product a b]
  simp only [add, Nat.add_eq, Nat.mul_eq, Rat.natCast_add, Rat.natCast_mul]
  grind

theorem toRat_mul : (a.mul b).toRat = a.toRat * b.toRat := by
  have := a.den_pos
  have := b.den_pos
  simp only [toRat, show ((a.mul b).den : Rat) = _ from den_product a b]
  simp only [mul, Nat.add_eq, Nat.mul_eq, Rat.natCast_add, Rat.natCast_mul]
  grind

theorem toRat_inv : a.inv.toRat = a.toRat⁻¹ := by
  have := a.den_pos
  have gap {x y : Nat} (lt : y < x) : ((Nat.succ (x - y - 1) : Nat) : Rat) = x - y ∧ (y : Rat) < x := by
    have := Rat.natCast_add (Nat.succ (x - y - 1)) y
    rw [show Nat.succ (x - y - 1) + y = x by omega] at this
    exact ⟨by grind, Rat.natCast_lt_natCast.mpr lt⟩
  simp only [inv, Bool.cond_eq_ite, Nat.beq_eq, Nat.ble_eq]
  split
  · next same => rw [toRat_ofNat, toRat, same, Rat.sub_self, Rat.div_def, Rat.zero_mul, Rat.inv_zero]; rfl
  split
  · have := @gap a.plus a.minus (by omega)
    change ((a.den : Rat) - 0) / (Nat.succ (a.plus - a.minus - 1) : Nat) = _
    rw [toRat, this.1]
    grind
  · have := @gap a.minus a.plus (by omega)
    change (0 - (a.den : Rat)) / (Nat.succ (a.minus - a.plus - 1) : Nat) = _
    rw [toRat, this.1]
    grind

theorem ble_iff : a.ble b ↔ a.toRat ≤ b.toRat := by
  have := a.den_pos
  have := b.den_pos
  rw [ble, Nat.ble_eq, ← Rat.natCast_le_natCast,
    ← Lean.Grind.Field.IsOrdered.mul_le_mul_iff_of_pos_right (a := a.toRat) (Rat.mul_pos a.den_pos b.den_pos),
    show a.toRat * (a.den * b.den) = a.plus * b.den - a.minus * b.den by rw [toRat]; grind,
    show b.toRat * (a.den * b.den) = b.plus * a.den - b.minus * a.den by rw [toRat]; grind]
  simp only [Nat.add_eq, Nat.mul_eq, Rat.natCast_add, Rat.natCast_mul]
  grind

end Fraction
end EFX.Linear
