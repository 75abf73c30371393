module
public import EFX.Certificate.Kernel.Quick
public import EFX.Counterexample.Kernel
public import EFX.Extremal.Encoding

/-! # The frequent rules, for the kernel

These functions follow those of `Rules.lean`, but use only recursors and the primitives of `Nat`.
The kernel computes each literal, and each agent's envy of a bundle, once in a block.
-/

@[expose] public noncomputable section
namespace EFX.Extremal
open Kernel
open Counterexample (holds holds_eq)

variable (q : Question) (code : Code)

/-- `varIndex`. -/
def quickIndex (m i a b : Nat) : Nat :=
  Nat.add (Nat.add (i.mul (pairsBefore (2 ^ m) (2 ^ m))) (Nat.sub (Nat.mul (2 ^ m) a) (Nat.div (a.mul a.succ) 2)))
    (Nat.sub (b.sub a) 1)

/-- `less`. -/
def quickLess (m i a b : Nat) : Nat :=
  Bool.rec (code false (quickIndex m i b a)) (code true (quickIndex m i a b)) (Nat.ble a.succ b)

/-- `Question.literal`. -/
def quickLiteral (i a b : Nat) : Nat :=
  let a := Nat.mod a (2 ^ q.m)
  let b := Nat.mod b (2 ^ q.m)
  let common := Nat.land a b
  Bool.rec (Bool.rec (quickLess code q.m i a b) (quickLess code q.m i (a.xor common) (b.xor common)) q.additive)
    (nat_lit 1) (Nat.beq common b)

/-- The literals of `envy`. They all differ, so their product has each once. -/
def quickEnvy (transfer : Bool) (i mine theirs : Nat) : Nat :=
  let literal (g : Nat) := Bool.rec (memo (quickLiteral q code i mine) (theirs.xor (Nat.pow 2 g)))
    (quickLiteral q code i (mine.lor (Nat.pow 2 g)) (theirs.xor (Nat.pow 2 g))) transfer
  Bool.rec
    (Nat.rec (nat_lit 1) (fun g rest => Bool.rec rest (Nat.mul rest (literal g)) (holds theirs g)) q.m)
    (nat_lit 1) (Nat.beq mine theirs)

/-- `Question.forPairs`. -/
def quickPairs (Y : List Nat) (f : Nat → Nat → Nat → Nat) : Nat :=
  Nat.rec (nat_lit 1) (fun i rest => Nat.mul rest <|
    memo (fun mine => List.rec (nat_lit 1) (fun theirs _ rest => Nat.mul (f i mine theirs) rest) Y)
      (Y.getD i 0)) q.n

/-- `Question.envious`. -/
def quickEnvious (Y : List Nat) : Nat := quickPairs q Y (quickEnvy q code false)

/-- `Question.complaintLiterals`. -/
def quickComplaint (i mine theirs : Nat) : Nat := productOf code (q.complaintLiterals i mine theirs)

/-- `Rule.clause`. -/
def quickRule (X : List Nat) : Rule → Nat
  | .acyclic i a b c =>
    merge (quickLiteral q code i a b) (merge (quickLiteral q code i b c) (quickLiteral q code i c a))
  | .better Y => merge
    (Option.rec (nat_lit 1) (fun i => quickLiteral q code i (Y.getD i 0) (X.getD i 0)) (q.firstChange X Y))
    (quickEnvious q code Y)
  | .complete Y => quickPairs q Y <| match q.notion with
    | .efx => quickEnvy q code false
    | .tefx => quickEnvy q code true
    | .ef1EEFX => quickComplaint q code
  | rule => productOf code (rule.clause q X)

variable {q code} {i a b mine theirs : Nat} {X Y : List Nat}

theorem includes_literal : Includes code (quickLiteral q code i a b) (q.literals i [(a, b)]) := fun l member => by
  have less {a b} : code (less q.m i a b).2 (less q.m i a b).1 = quickLess code q.m i a b := by
    rw [less, quickLess]
    cases lt : Nat.ble a.succ b
    · rw [if_neg (c := a < b) (Nat.not_le_of_not_ble_eq_true (ne_true_of_eq_false lt))]; rfl
    · rw [if_pos (c := a < b) (Nat.le_of_ble_eq_true lt)]; rfl
  simp only [Question.literals, List.mem_filterMap, List.mem_singleton, exists_eq_left, Question.literal,
    Option.ite_none_left_eq_some] at member
  obtain ⟨possible, found⟩ := member
  have : Nat.beq (Nat.land (a.mod (2 ^ q.m)) (b.mod (2 ^ q.m))) (b.mod (2 ^ q.m)) = false :=
    Bool.eq_false_iff.mpr fun same => possible (Nat.eq_of_beq_eq_true same)
  simp only [quickLiteral, this]
  generalize q.additive = additive at found
  cases additive <;> cases found <;> exact ⟨1, (less.symm.trans (Nat.mul_one _).symm :)⟩

theorem includes_envy {transfer : Bool} :
    Includes code (quickEnvy q code transfer i mine theirs) (q.literals i (envy q.m transfer mine theirs)) := by
  intro l member
  simp only [Question.literals, envy, goodsOf, List.mem_filterMap, List.mem_map, List.mem_filter,
    List.mem_range] at member
  obtain ⟨_, ⟨g, ⟨lt, has⟩, rfl⟩, found⟩ := member
  have divides := includes_literal (code := code) l (List.mem_filterMap.mpr ⟨_, .head _, found⟩)
  have different : Nat.beq mine theirs = false := Bool.eq_false_iff.mpr fun same => by
    refine (Option.ite_none_left_eq_some.mp found).1 (Nat.eq_of_testBit_eq fun k => ?_)
    cases transfer <;> by_cases e : g = k <;> simp_all <;> grind
  simp only [quickEnvy, different, holds_eq, memo_eq]
  clear found
  revert lt
  generalize q.m = m
  intro lt
  induction lt with
  | refl =>
    simp only [has]
    cases transfer <;> exact Nat.dvd_mul_left_of_dvd divides _
  | @step m _ ih =>
    dsimp only
    cases theirs.testBit m
    · exact ih
    · exact Nat.dvd_mul_right_of_dvd ih _

theorem includes_pairs {f : Nat → Nat → Nat → CNF.Clause Nat} {quick : Nat → Nat → Nat → Nat}
    (each : ∀ i a b, Includes code (quick i a b) (f i a b)) :
    Includes code (quickPairs q Y quick) (q.forPairs Y f) := fun l member => by
  simp only [Question.forPairs, List.mem_flatMap, List.mem_range] at member
  obtain ⟨i, lt, theirs, inY, member⟩ := member
  simp only [quickPairs, memo_eq]
  generalize q.n = n at lt
  induction lt with
  | step _ ih => exact Nat.dvd_mul_right_of_dvd ih _
  | refl =>
    refine Nat.dvd_mul_left_of_dvd ?_ _
    generalize Y.getD i 0 = mine at member
    induction inY with
    | head => exact Nat.dvd_mul_right_of_dvd (each _ _ _ l member) _
    | tail _ _ ih => exact Nat.dvd_mul_left_of_dvd ih _

theorem includes_envious : Includes code (quickEnvious q code Y) (q.envious Y) :=
  includes_pairs fun _ _ _ => by split; exact includes_nil; exact includes_envy

theorem includes_rule {rule : Rule} : Includes code (quickRule q code X rule) (rule.clause q X) := by
  cases rule with
  | acyclic i a b c =>
    have literal := @includes_literal q code i
    have := (@literal a b).merge ((@literal b c).merge (@literal c a))
    simp only [Question.literals, ← List.filterMap_append] at this
    exact this
  | better Y =>
    refine .merge ?_ includes_envious
    cases q.firstChange X Y
    · exact includes_nil
    · simpa using includes_literal
  | complete Y =>
    refine includes_pairs fun i a b => ?_
    cases e : q.notion
    case ef1EEFX => exact includes_productOf _
    all_goals rw [Question.complaintLiterals, e]; exact includes_envy
  | _ => exact includes_productOf _

instance (skipped : List (List Nat)) : Quick (encoding q skipped) :=
  ⟨fun code X _ => quickRule q code X, fun _ _ _ _ => includes_rule⟩

end EFX.Extremal
