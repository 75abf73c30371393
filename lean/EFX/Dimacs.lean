module
public import EFX.Sat

/-! # Refuting a formula given as text

This is what `efx solve --certify` runs. The cubes of an iCNF file are arbitrary and need not cover
all assignments, so the part outside them has to be refuted too.
-/

@[expose] public section
namespace EFX.Sat

/-- Reads lines of DIMACS literals, each ended by 0, with no header and no comments. -/
def readClauses (text : String) : CNF Nat :=
  ((text.splitOn "\n").filter (!·.isEmpty)).map fun line =>
    (line.splitOn " ").dropLast.map fun word =>
      let literal := word.toInt!
      (literal.natAbs - 1, decide (0 < literal))

/-- The formula, followed by the negation of each cube. -/
def outside (formula : CNF Nat) (cubes : List Cube) : CNF Nat :=
  formula ++ cubes.map (·.map fun l => (l.1, !l.2))

/-- Do the LRAT proofs refute the formula in each cube in turn, and then outside them all? -/
def checkParts (formula : CNF Nat) (cubes : List Cube) : List Cube → List String → Bool
  | [], [proof] => checkLRAT (outside formula cubes) proof
  | cube :: rest, proof :: proofs =>
    checkLRAT (withCube formula cube) proof && checkParts formula cubes rest proofs
  | _, _ => false

theorem parts_unsat {formula : CNF Nat} {cubes rest : List Cube} {proofs : List String}
    (h : checkParts formula cubes rest proofs = true) :
    (outside formula cubes).Unsat ∧ ∀ cube ∈ rest, (withCube formula cube).Unsat := by
  fun_induction checkParts formula cubes rest proofs with
  | case1 proof => exact ⟨unsat_of_checkLRAT proof h, nofun⟩
  | case2 cube rest proof proofs ih =>
    rw [Bool.and_eq_true] at h
    exact ⟨(ih h.2).1, List.forall_mem_cons.mpr ⟨unsat_of_checkLRAT proof h.1, (ih h.2).2⟩⟩
  | case3 => contradiction

theorem unsat_of_checkParts {formula : CNF Nat} (cubes : List Cube) (proofs : List String)
    (h : checkParts formula cubes cubes proofs = true) : formula.Unsat := fun σ => by
  have ⟨beyond, each⟩ := parts_unsat h
  refine Bool.eq_false_iff.mpr fun sat => ?_
  have noCube : ∀ cube ∈ cubes, ¬ InCube σ cube := fun cube member holds => by
    simpa [eval_withCube sat holds] using each cube member σ
  have rest := beyond σ
  rw [outside, CNF.eval_append, sat, Bool.true_and, CNF.eval, List.all_eq_false] at rest
  obtain ⟨_, member, broken⟩ := rest
  obtain ⟨cube, inCubes, rfl⟩ := List.mem_map.mp member
  refine noCube cube inCubes fun l hl => ?_
  rw [CNF.Clause.eval, List.any_map, Bool.not_eq_true, List.any_eq_false] at broken
  simpa using broken l hl

end EFX.Sat
