module
public import EFX.Linear.Syntax

/-! # Linear forms, and Farkas lemmas -/

@[expose] public section
namespace EFX.Linear

/-- Unknowns in order, each with its coefficient. The unknown 0 stands for the constant 1. -/
abbrev Form := List (Nat × Rat)

namespace Form

def insert (u : Nat) (c : Rat) : Form → Form
  | [] => [(u, c)]
  | (w, d) :: rest =>
    bif Nat.blt w u then (w, d) :: insert u c rest
    else bif Nat.beq u w then (let sum := c + d; bif sum.num == 0 then rest else (u, sum) :: rest)
    else (u, c) :: (w, d) :: rest

/-- `c * f + g`. -/
def addMul (c : Rat) (f g : Form) : Form :=
  bif c.num == 0 then g else f.foldr (fun (u, a) => insert u (c * a)) g

def minus (f g : Form) : Form := addMul (-1) g f

def const (q : Rat) : Form := addMul q [(0, 1)] []

def constant? : Form → Option Rat
  | [] => some 0
  | [(0, q)] => some q
  | _ => none

/-- The positive multiple whose first coefficient is 1 or -1. -/
def normal : Form → Form
  | [] => []
  | f@((_, c) :: _) => if 0 < c then addMul c⁻¹ f [] else if 0 < -c then addMul (-c)⁻¹ f [] else f

/-- Each unknown, its numerator `k` as `2 * k` or `-2 * k - 1`, and its denominator. -/
def encode : Form → List Nat
  | [] => []
  | (u, c) :: rest => u :: (match c.num with | .ofNat k => 2 * k | .negSucc k => 2 * k + 1) :: c.den :: encode rest

def decode : List Nat → Form
  | u :: k :: den :: rest =>
    (u, mkRat (bif Nat.beq (k % 2) 0 then .ofNat (k / 2) else .negSucc (k / 2)) den) :: decode rest
  | _ => []

theorem decode_encode (f : Form) : decode f.encode = f := by
  fun_induction encode f with
  | case1 => rfl
  | case2 u c rest ih =>
    rw [decode, ih]
    conv => rhs; rw [← Rat.mkRat_self c]
    congr 3
    split <;> rename_i k e <;> rw [e] <;> simp [Bool.cond_eq_ite, show (2 * k + 1) / 2 = k by omega]

/-- A positive weight for a form that is positive, or else for one that is not. -/
structure Weighted where
  weight : Nat
  isPositive : Bool
  form : Form

/-- The weighted sum, in which each summand is at least zero. -/
def total : List Weighted → Form
  | [] => []
  | ⟨w, isPositive, f⟩ :: rest => addMul (bif isPositive then (w : Rat) else -(w : Rat)) f (total rest)

/-- The inequalities add up to `0 < 0`, or to `0 ≤ c` for a negative constant. -/
def contradict (steps : List Weighted) : Bool := (total steps).constant?.any fun c =>
  c.num < 0 || c.num == 0 && steps.any fun s => s.isPositive && Nat.blt 0 s.weight

variable {S : Size} {V : Values S} (x : Nat → V.α)

def eval : Form → V.α
  | [] => 0
  | (u, c) :: rest => V.cast c * x u + eval rest

theorem eval_insert (u : Nat) (c : Rat) (f : Form) : (insert u c f).eval x = V.cast c * x u + f.eval x := by
  induction f with
  | nil => rfl
  | cons first rest ih =>
    have := V.embeds.add c first.2
    have := V.embeds.zero
    simp only [insert, Bool.cond_eq_ite, Nat.beq_eq, beq_iff_eq, Rat.num_eq_zero]
    repeat' split
    all_goals grind [eval]

theorem eval_addMul (c : Rat) (f g : Form) : (addMul c f g).eval x = V.cast c * f.eval x + g.eval x := by
  simp only [addMul, Bool.cond_eq_ite, beq_iff_eq, Rat.num_eq_zero]
  split
  · have := V.embeds.zero
    grind
  · induction f <;> simp only [List.foldr, eval, eval_insert, V.embeds.mul, *] <;> grind

theorem eval_minus (f g : Form) : (f.minus g).eval x = f.eval x - g.eval x := by
  rw [minus, eval_addMul, V.embeds.neg, V.embeds.one]
  grind

theorem eval_normal_pos (f : Form) : 0 < f.normal.eval x ↔ 0 < f.eval x := by
  have scaled {c : Rat} (pos : 0 < c) : 0 < (addMul c⁻¹ f []).eval x ↔ 0 < f.eval x := by
    have pos := V.embeds.pos (Rat.inv_pos.mpr pos)
    rw [eval_addMul, eval, Lean.Grind.Semiring.add_zero, Lean.Grind.OrderedRing.mul_pos_iff]
    grind
  fun_cases normal f <;> first | rfl | exact scaled ‹_›

variable {x}

theorem eval_const (one : x 0 = 1) (q : Rat) : (const q).eval x = V.cast q := by
  simp only [const, eval_addMul, eval, V.embeds.one]
  grind

theorem eval_constant (one : x 0 = 1) {f : Form} {q : Rat} (h : f.constant? = some q) : f.eval x = V.cast q := by
  have := V.embeds.zero
  unfold constant? at h
  split at h <;> simp_all [eval] <;> grind

/-- Farkas' lemma, in its easy direction. -/
theorem false_of_contradict (one : x 0 = 1) {steps : List Weighted} (h : contradict steps)
    (hold : ∀ s ∈ steps, (0 < s.form.eval x ↔ s.isPositive)) : False := by
  have bounds : 0 ≤ (total steps).eval x ∧
      (steps.any (fun s => s.isPositive && Nat.blt 0 s.weight) → 0 < (total steps).eval x) := by
    clear h
    induction steps with
    | nil => simp [total, eval]
    | cons s rest ih =>
      obtain ⟨first, others⟩ := List.forall_mem_cons.mp hold
      have ih := ih others
      obtain ⟨w, isPositive, f⟩ := s
      have nonneg : 0 ≤ V.cast w := V.embeds.zero ▸ (V.embeds.le ..).mpr Rat.natCast_nonneg
      simp only [total, eval_addMul, List.any_cons, Bool.or_eq_true, Bool.and_eq_true, Nat.blt_eq]
      cases isPositive
      · have := Lean.Grind.OrderedRing.mul_nonpos_of_nonneg_of_nonpos nonneg (b := f.eval x) (by grind)
        rw [cond_false, V.embeds.neg]
        grind
      · have := Lean.Grind.OrderedRing.mul_nonneg nonneg (b := f.eval x) (by grind)
        have (pos : 0 < w) :=
          Lean.Grind.OrderedRing.mul_pos (V.embeds.pos (Rat.natCast_pos.mpr pos)) (first.mpr rfl)
        rw [cond_true]
        grind
  obtain ⟨c, constant, wrong⟩ := (Option.any_eq_true ..).mp h
  rw [eval_constant one constant, ← V.embeds.zero, V.embeds.le, V.embeds.lt] at bounds
  have := @Rat.num_nonneg c
  simp only [Bool.or_eq_true, decide_eq_true_eq, Bool.and_eq_true, beq_iff_eq, Rat.num_eq_zero] at wrong
  grind

end Form
end EFX.Linear
