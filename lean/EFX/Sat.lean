module
public import EFX.CNF
public import Std.Tactic.BVDecide.LRAT.Checker
public import Std.Tactic.BVDecide.LRAT.Parser

/-! # From a solver's proof to a theorem

Unsatisfiability enters through the verified LRAT checker of Lean's standard library. A hard
formula may be split into cubes, which are refuted one by one and must cover all assignments.

Variable `k` here is variable `k + 1` in DIMACS and LRAT files.
-/

@[expose] public section
namespace EFX.Sat
open Std.Tactic.BVDecide

/-- A clause in the type that the LRAT checker takes, which is a structure from Lean 4.35 on. The
second alternatives here and in the proof below follow its source, and have not been run. -/
def clauseForChecker (clause : CNF.Clause Nat) : Std.Sat.CNF.Clause Nat := by
  first | exact clause | exact .ofLiterals clause

theorem eval_clauseForChecker (σ : Nat → Bool) (clause : CNF.Clause Nat) :
    Std.Sat.CNF.Clause.eval σ (clauseForChecker clause) = CNF.Clause.eval σ clause := by
  first
  | rfl
  | rw [Bool.eq_iff_iff, ← Std.Sat.CNF.Clause.sat_def, Std.Sat.CNF.Clause.sat_iff_exists_mem_eq]
    simp [clauseForChecker, ← Std.Sat.CNF.Clause.mem_literals_iff, CNF.Clause.eval]

def forChecker (formula : CNF Nat) : Std.Sat.CNF Nat := ⟨(formula.map clauseForChecker).toArray⟩

theorem eval_forChecker (σ : Nat → Bool) (formula : CNF Nat) :
    (forChecker formula).eval σ = formula.eval σ := by
  simp [forChecker, Std.Sat.CNF.eval, CNF.eval, Function.comp_def, eval_clauseForChecker]

/-- Does the text of an LRAT file refute the formula? -/
def checkLRAT (formula : CNF Nat) (text : String) : Bool :=
  match LRAT.parseLRATProof text.toUTF8 with
  | .ok proof => LRAT.check proof (forChecker formula)
  | .error _ => false

theorem unsat_of_checkLRAT {formula : CNF Nat} (text : String)
    (h : checkLRAT formula text = true) : formula.Unsat := by
  unfold checkLRAT at h
  split at h
  · exact fun σ => eval_forChecker σ formula ▸ LRAT.check_sound _ _ h σ
  · contradiction

/-- A conjunction of literals. -/
abbrev Cube := List (Literal Nat)

/-- The formula, followed by the cube's literals as unit clauses. -/
def withCube (formula : CNF Nat) (cube : Cube) : CNF Nat := formula ++ cube.map ([·])

/-- The assignment makes the whole cube true. -/
def InCube (σ : Nat → Bool) (cube : Cube) : Prop := ∀ l ∈ cube, σ l.1 = l.2

theorem eval_withCube {σ : Nat → Bool} {formula : CNF Nat} {cube : Cube}
    (hf : formula.eval σ = true) (hc : InCube σ cube) : (withCube formula cube).eval σ = true := by
  rw [withCube, CNF.eval_append, hf]
  simpa [CNF.eval, CNF.Clause.eval, InCube] using hc

/-- The rest of each cube that begins with the literal `l`. -/
def branch (cubes : List Cube) (l : Literal Nat) : List Cube :=
  cubes.filterMap fun
    | first :: rest => if first = l then some rest else none
    | [] => none

/-- Are the cubes the leaves of a full decision tree, of depth below the first argument? -/
def covers : Nat → List Cube → Bool
  | 0, _ | _, [] => false
  | _ + 1, [] :: _ => true
  | depth + 1, cubes@(((x, _) :: _) :: _) =>
    covers depth (branch cubes (x, true)) && covers depth (branch cubes (x, false))

theorem exists_inCube {depth : Nat} {cubes : List Cube} (h : covers depth cubes = true)
    (σ : Nat → Bool) : ∃ cube ∈ cubes, InCube σ cube := by
  fun_induction covers depth cubes with
  | case1 | case2 => contradiction
  | case3 => exact ⟨[], by simp, nofun⟩
  | case4 depth x b tail others ih₁ ih₂ =>
    rw [Bool.and_eq_true] at h
    have ⟨rest, member, holds⟩ :
        ∃ rest ∈ branch (((x, b) :: tail) :: others) (x, σ x), InCube σ rest := by
      cases σ x
      · exact ih₂ h.2
      · exact ih₁ h.1
    obtain ⟨cube, member, eq⟩ := List.mem_filterMap.mp member
    refine ⟨cube, member, ?_⟩
    unfold InCube at *
    grind

theorem unsat_of_cubes {formula : CNF Nat} (depth : Nat) (cubes : List Cube)
    (cover : covers depth cubes = true) (each : ∀ cube ∈ cubes, (withCube formula cube).Unsat) :
    formula.Unsat := fun σ => by
  obtain ⟨cube, member, holds⟩ := exists_inCube cover σ
  refine Bool.eq_false_iff.mpr fun sat => ?_
  simpa [eval_withCube sat holds] using each cube member σ

end EFX.Sat
