module
public import EFX.Counterexample.Tables

/-! # Kernel checks for the weaker notions

`t.no_tefx (by decide +kernel)` and `t.no_ef1_eefx (by decide +kernel)` work like `t.no_efx`.
-/

@[expose] public noncomputable section
namespace EFX.Counterexample.Tables

variable {n m : Nat} (t : Tables n m)

/-- Whether agent `i`, holding `a`, does not envy `b` once any one good moves from `b` to `a`. -/
def tefxContent (i a b : Nat) : Bool :=
  allBelow m fun g => Bool.rec true (Nat.ble (t.value i (Nat.xor b (Nat.pow 2 g)))
    (t.value i (Nat.lor a (Nat.pow 2 g)))) (holds b g)

def checkNoTEFX : Bool := !anyAllocation n m t.tefxContent fun _ _ => true

theorem no_tefx (h : t.checkNoTEFX = true) (X : Allocation n m) : ¬ IsTEFX t.valuations X := by
  intro tefx
  have content (i j : Fin n) : t.tefxContent i (X.bundle i).mask (X.bundle j).mask := by
    refine allBelow_iff.mpr fun g => ?_
    cases has : holds (X.bundle j).mask g
    · rfl
    · have has := testBit_mask_iff.mp (holds_eq .. ▸ has)
      rw [mask_xor_two_pow has, mask_lor_two_pow, t.value_mask, t.value_mask]
      exact Nat.ble_eq_true_of_le (tefx i j g has)
  rw [checkNoTEFX, anyAllocation_of_allocation X content fun _ => rfl] at h
  contradiction

/-- Whether agent `i`, holding `a`, does not envy `b` once some one good is taken out of it. -/
def ef1Content (i a b : Nat) : Bool :=
  either (Nat.beq b 0) !allBelow m fun g =>
    !both (holds b g) (Nat.ble (t.value i (Nat.xor b (Nat.pow 2 g))) (t.value i a))

theorem ef1Content_of_isEF1 {X : Allocation n m} (ef1 : IsEF1 t.valuations X) (i j : Fin n) :
    t.ef1Content i (X.bundle i).mask (X.bundle j).mask := by
  rw [ef1Content, either_eq, Bool.or_eq_true, Bool.not_eq_true', ← Bool.not_eq_true, allBelow_iff]
  refine (ef1 i j).imp (fun empty => ?_) fun ⟨g, has, le⟩ none => ?_
  · rw [empty, ← eq_mask (Nat.two_pow_pos m) Bundle.ofMask_zero]
    rfl
  · have := none g
    rw [mask_xor_two_pow has, t.value_mask, t.value_mask, Nat.ble_eq_true_of_le le, holds_eq,
      testBit_mask_iff.mpr has] at this
    contradiction

/-- Whether the goods outside `a` can be dealt to the others so that EFX holds for agent `i`. -/
def eefxContent (i a : Nat) : Bool :=
  strictly (canDeal m (fun _ _ _ => true) ((List.range n).filter (· != i))
    fun _ b => t.efxContent i a b) (Nat.xor (2 ^ m - 1) a)

theorem eefxContent_of_isEEFX {X : Allocation n m} (eefx : IsEEFX t.valuations X) (i : Fin n) :
    t.eefxContent i (X.bundle i).mask := by
  obtain ⟨Y, same, le⟩ := eefx i
  rw [eefxContent, strictly_eq, ← mask_univ, mask_xor_mask fun _ _ => Bundle.mem_univ]
  exact canDeal_of_allocation Y (fun _ _ => rfl) _ (List.nodup_range.filter _)
    (by simp +contextual) _ (fun j _ => t.efxContent_iff.mpr (le j)) _
    (by simp [← same, Fin.ext_iff])

def checkNoEF1EEFX : Bool := !anyAllocation n m t.ef1Content t.eefxContent

theorem no_ef1_eefx (h : t.checkNoEF1EEFX = true) (X : Allocation n m) :
    ¬ (IsEF1 t.valuations X ∧ IsEEFX t.valuations X) := by
  intro ⟨ef1, eefx⟩
  rw [checkNoEF1EEFX,
    anyAllocation_of_allocation X (t.ef1Content_of_isEF1 ef1) (t.eefxContent_of_isEEFX eefx)] at h
  contradiction

end EFX.Counterexample.Tables
