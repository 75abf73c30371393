module
public import EFX.Linear.Form

/-! # Claims: formulas without variables, whose atoms are linear inequalities

A claim is unfolded only where a rule asks for it, so its branches are functions.
-/

@[expose] public section
namespace EFX.Linear

inductive Claim
  | const (holds : Bool)
  /-- The form is positive, or else it is not. -/
  | atom (isPositive : Bool) (form : Form)
  /-- Another claim, by its name. -/
  | shared (name : List Nat)
  /-- All branches below a bound hold, or else some branch does. -/
  | join (all : Bool) (count : Nat) (branch : Nat → Claim)

def Positive {S : Size} {V : Values S} (strictly : Bool) (a : V.α) : Prop := cond strictly (0 < a) (0 ≤ a)

namespace Claim

/-- The form is above zero, or else at least zero. -/
def positive (strictly : Bool) (form : Form) : Claim :=
  match form.constant? with
  | some q => const (bif strictly then 0 < q else 0 ≤ q)
  | none => atom strictly (bif strictly then form else Form.minus [] form)

/-- Both, or else either. As in Python, a first claim that decides it hides the second. -/
def pair (both : Bool) (first : Claim) (second : Unit → Claim) : Claim :=
  match first with
  | const holds => bif holds == both then second () else const holds
  | _ => join both 2 fun k => bif Nat.beq k 0 then first else second ()

/-- One claim if a condition holds, and else the other. -/
def either (condition : (holds : Bool) → Claim) (yes no : Unit → Claim) : Claim :=
  match condition false with
  | const false => yes ()
  | fails => pair true (pair false fails yes) fun _ => pair false (condition true) no

variable {S : Size} {V : Values S} (x : Nat → V.α) (truth : List Nat → Prop)

def Holds : Claim → Prop
  | const holds => holds
  | atom isPositive form => 0 < form.eval x ↔ isPositive
  | shared name => truth name
  | join true count branch => ∀ k < count, (branch k).Holds
  | join false count branch => ∃ k < count, (branch k).Holds

variable {x truth}

theorem holds_positive (one : x 0 = 1) {strictly : Bool} {form : Form} (h : Positive strictly (form.eval x)) :
    (positive strictly form).Holds x truth := by
  unfold positive
  split
  · rw [Form.eval_constant one ‹_›, Positive, ← V.embeds.zero, V.embeds.lt, V.embeds.le] at h
    cases strictly <;> simpa [Holds] using h
  · cases strictly <;> simp only [Positive, cond, Holds, Form.eval_minus, Form.eval] at * <;> grind

theorem holds_pair {both : Bool} {first : Claim} {second : Unit → Claim} {P Q : Prop}
    (left : P → first.Holds x truth) (right : Q → (second ()).Holds x truth)
    (h : cond both (P ∧ Q) (P ∨ Q)) : (pair both first second).Holds x truth := by
  unfold pair
  split
  · rename_i holds
    cases both <;> cases holds <;> simp_all [Holds]
  · cases both
    · exact h.elim (fun p => ⟨0, by decide, left p⟩) fun q => ⟨1, by decide, right q⟩
    · exact fun | 0, _ => left h.1 | _ + 1, _ => right h.2

theorem holds_either {condition : Bool → Claim} {yes no : Unit → Claim} {P : Prop}
    (decides : ∀ holds : Bool, (P ↔ holds) → (condition holds).Holds x truth)
    (left : P → (yes ()).Holds x truth) (right : ¬ P → (no ()).Holds x truth) :
    (either condition yes no).Holds x truth := by
  unfold either
  split
  · next never =>
    exact left (Classical.byContradiction fun fails => by simpa [never, Holds] using decides false (by simpa))
  · exact holds_pair (holds_pair (decides false) left) (holds_pair (decides true) right)
      (by simp only [cond]; grind)

end Claim
end EFX.Linear
