module
public import EFX.KernelCheck.RuleMasks

/-! # Refuting a case in the kernel, one batch at a time

A table claims a case's clauses: those of its rules, of its cube, and of its LRAT steps, the last of
which is empty. Each batch justifies a range of ids in a lemma of its own, so that the kernel's
memory stays small and batches can be checked in parallel.
-/

@[expose] public noncomputable section
namespace EFX.KernelCheck
open Extremal
open Counterexample (both strictly both_eq strictly_eq)

/-- The clauses that are claimed for a case. -/
structure Claim where
  question : Question
  case : Case
  table : Table
  /-- Whether the rules are those for three pairs. -/
  pairs : Bool := false

/-- `r` is a counterexample of the case's shape. -/
def Claim.Fits (c : Claim) (r : Fin c.question.n → Valuation c.question.m Nat) : Prop :=
  if c.pairs then Pairs.Witness c.question c.case.shape r else c.question.Witness c.case.shape r

/-- The rule is valid, and its clause lies within the one with this id. -/
def Claim.accepts (c : Claim) (id : Nat) (rule : Rule) : Bool := c.pairs.rec
  (both (rule.valid c.question c.case.shape)
    (subset (ruleMask c.question c.case.shape rule) (c.table.clause id)))
  (both (Pairs.valid c.question c.case.shape rule)
    (subset (pairsRuleMask c.question c.case.shape rule) (c.table.clause id)))

/-- For a counterexample in the case, the clauses before `stop` hold if those before `start` do. -/
def Claim.Reaches (c : Claim) (start stop : Nat) : Prop :=
  ∀ r σ, c.Fits r → c.question.Means σ r → Sat.InCube σ c.case.cube →
    (∀ id < start, Satisfies σ (c.table.clause id)) → ∀ id < stop, Satisfies σ (c.table.clause id)

variable {c : Claim} {start middle stop : Nat}

theorem Claim.Reaches.trans (first : c.Reaches start middle) (second : c.Reaches middle stop) :
    c.Reaches start stop := fun r σ w means inCube earlier =>
  second r σ w means inCube (first r σ w means inCube earlier)

theorem reaches_of_rules (rules : List Rule) (h : justifies c.accepts stop rules start) :
    c.Reaches start stop := fun _ _ w means _ => of_justifies h fun _ rule _ checked _ => by
  rw [Claim.accepts] at checked
  rw [Claim.Fits] at w
  generalize c.pairs = pairs at checked w
  cases pairs <;> simp only [both_eq, Bool.and_eq_true] at checked
  · obtain ⟨_, member, holds⟩ := rule.holds w means checked.1
    exact (satisfies_ruleMask member holds).mono checked.2
  · obtain ⟨_, member, holds⟩ := Pairs.holds w means checked.1
    exact (satisfies_pairsRuleMask member holds).mono checked.2

theorem reaches_of_cube
    (h : justifies (fun id l => subset (maskOf [l]) (c.table.clause id)) stop c.case.cube start) :
    c.Reaches start stop := fun _ _ _ _ inCube => of_justifies h fun _ l member checked _ =>
  (satisfies_maskOf (.head _) (inCube l member)).mono checked

theorem reaches_of_steps (steps : List Nat) (h : justifies (follows c.table) stop steps start) :
    c.Reaches start stop := fun _ _ _ _ _ => of_justifies h fun _ _ _ checked earlier =>
  satisfies_of_follows earlier checked

theorem Claim.Reaches.outside {last : Nat} (h : c.Reaches 0 (last + 1)) (empty : c.table.clause last = 0)
    (r σ) (w : c.Fits r) (means : c.question.Means σ r) : ¬ Sat.InCube σ c.case.cube := fun inCube => by
  simpa [empty, Satisfies] using h r σ w means inCube nofun last (Nat.lt_succ_self last)

theorem Claim.Reaches.refutes {last : Nat} (h : c.Reaches 0 (last + 1)) (empty : c.table.clause last = 0)
    (extremal : c.pairs = false := by rfl) : c.question.Refutes c.case :=
  fun r σ w => h.outside empty r σ (by simpa [Fits, extremal] using w)

theorem Claim.Reaches.refutes_pairs {last : Nat} (h : c.Reaches 0 (last + 1))
    (empty : c.table.clause last = 0) (pairs : c.pairs = true := by rfl) : Pairs.Refutes c.question c.case :=
  fun r σ w => h.outside empty r σ (by simpa [Fits, pairs] using w)

end EFX.KernelCheck
