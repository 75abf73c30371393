module
public import EFX.Counterexample.Tables
import EFX.Balanced

/-! # Tables that a person can read

They have a row for each bundle, with every agent's value. The row of a bundle is the sum of `2 ^ g`
over its goods `g`.
-/

@[expose] public noncomputable section
namespace EFX.Counterexample

variable {n m : Nat}

theorem row_eq_mask (A : Bundle m) : additive (fun g : Fin m => 2 ^ g.val) A = A.mask := by
  simpa [Nat.mod_eq_of_lt A.mask_lt] using additive_two_pow (m := m) A.mask

/-- The kernel reads the values from `quick`, once it has seen that they are the same. -/
def Tables.ofRows (rows : List (List Nat)) (quick : Tables n m)
    (same : rows = (List.range (2 ^ m)).map fun a => (List.range n).map (quick.value · a)) : Tables n m where
  valuations i A := (rows.getD (additive (fun g => 2 ^ g.val) A) []).getD i 0
  value := quick.value
  value_mask i A := by
    simp only [row_eq_mask, same, List.getD_eq_getElem?_getD, List.getElem?_map, Option.map_some,
      Option.getD_some, List.getElem?_range i.isLt, List.getElem?_range A.mask_lt]

theorem Tables.ofRows_valuations (rows : List (List Nat)) (quick : Tables n m) (same) :
    (Tables.ofRows rows quick same).valuations =
      fun (i : Fin n) A => (rows.getD (additive (fun g => 2 ^ g.val) A) []).getD i 0 := rfl

end EFX.Counterexample
