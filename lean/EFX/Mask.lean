module
public import EFX.Bundle

/-! # Bundles as numbers

The encodings name a bundle by its bitmask: good `g` is bit `g`.
-/

@[expose] public section
namespace EFX.Bundle

variable {m : Nat}

/-- The bundle with a given bitmask. Bits from `m` on are ignored. -/
def ofMask (m a : Nat) : Bundle m := ⟨fun g => a.testBit g⟩

/-- A bundle's bitmask. -/
def mask (A : Bundle m) : Nat := (BitVec.ofBoolListLE (List.ofFn A.has)).toNat

@[simp, grind =] theorem mem_ofMask {a : Nat} {g : Fin m} : g ∈ ofMask m a ↔ a.testBit g = true :=
  Iff.rfl

theorem mask_lt (A : Bundle m) : A.mask < 2 ^ m := by
  have bound := (BitVec.ofBoolListLE (List.ofFn A.has)).isLt
  simp only [List.length_ofFn] at bound
  exact bound

theorem testBit_mask (A : Bundle m) (g : Nat) :
    A.mask.testBit g = if h : g < m then A.has ⟨g, h⟩ else false := by
  rw [mask, BitVec.testBit_toNat, BitVec.getLsbD_ofBoolListLE, List.getD_eq_getElem?_getD,
    List.getElem?_ofFn]
  split <;> rfl

@[simp] theorem ofMask_mask (A : Bundle m) : ofMask m A.mask = A := by
  ext g
  simp [ofMask, testBit_mask]

theorem testBit_eq_false {a g : Nat} (ha : a < 2 ^ m) (hg : m ≤ g) : a.testBit g = false :=
  Nat.testBit_lt_two_pow (Nat.lt_of_lt_of_le ha (Nat.pow_le_pow_right (by decide) hg))

theorem mask_ofMask {a : Nat} (ha : a < 2 ^ m) : (ofMask m a).mask = a := by
  refine Nat.eq_of_testBit_eq fun g => ?_
  rw [testBit_mask]
  split
  · rfl
  · exact (testBit_eq_false ha (by omega)).symm

theorem mask_injective {A B : Bundle m} (h : A.mask = B.mask) : A = B := by
  simpa using congrArg (ofMask m) h

theorem ofMask_injective {a b : Nat} (ha : a < 2 ^ m) (hb : b < 2 ^ m)
    (h : ofMask m a = ofMask m b) : a = b := by
  rw [← mask_ofMask ha, h, mask_ofMask hb]

theorem mask_le_of_subset {A B : Bundle m} (h : A ⊆ B) : A.mask ≤ B.mask := by
  refine Nat.le_of_testBit fun g => ?_
  simp only [testBit_mask]
  split
  · exact h _
  · exact id

theorem ofMask_subset {a b : Nat} (h : a &&& b = a) : ofMask m a ⊆ ofMask m b := by
  intro g
  rw [← h]
  simp

@[simp] theorem ofMask_zero : ofMask m 0 = ∅ := ext_mem (by simp)

theorem ofMask_mod (m a : Nat) : ofMask m (a % 2 ^ m) = ofMask m a := ext_mem (by simp)

theorem ofMask_xor_and (a b : Nat) : ofMask m (a ^^^ (a &&& b)) = ofMask m a \ ofMask m b :=
  ext_mem fun g => by cases h : a.testBit g <;> simp [h]

theorem ofMask_two_pow (g : Fin m) : ofMask m (2 ^ g.val) = single g :=
  ext_mem (by simp [Nat.testBit_two_pow, Fin.ext_iff, eq_comm])

theorem ofMask_xor {a : Nat} {g : Fin m} (h : a.testBit g = true) :
    ofMask m (a ^^^ 2 ^ g.val) = (ofMask m a).erase g :=
  ext_mem fun k => by
    by_cases e : g.val = k.val <;> simp_all [Fin.ext_iff] <;> omega

theorem ofMask_or_two_pow (a : Nat) (g : Fin m) :
    ofMask m (a ||| 2 ^ g.val) = (ofMask m a).insert g :=
  ext_mem (by simp [Nat.testBit_two_pow, Fin.ext_iff, @eq_comm _ g.val])

end EFX.Bundle
