module
public import EFX.Linear.Ground

/-! # What is true of the valuations gives a claim that holds -/

@[expose] public section
namespace EFX.Linear
open Claim (holds_positive holds_pair holds_either)

/-- Valuations, with a value for each unknown and a verdict on each shared claim. -/
structure Model (S : Size) (G : Grounding) where
  V : Values S
  π : Naming S
  x : Nat → V.α
  truth : List Nat → Prop
  one : x 0 = 1
  worth : ∀ (i : Fin S.n), ∀ a < 2 ^ S.m, (G.worth i a).eval x = V.v i (π.bundle (.ofMask S.m a))

variable {S : Size} {G : Grounding} (M : Model S G)

abbrev Model.Holds (claim : Claim) : Prop := claim.Holds M.x M.truth

/-- The part's unknowns, or its shared claims, have their meaning. -/
def Model.Knows (p : Part S) : Prop := ∀ (env : Env S p.context) codes, env.Codes M.π codes →
  match p.body with
  | .inl f => ∀ holds : Bool, (f.Holds M.V env ↔ holds) → M.truth (holds.toNat :: p.number :: codes)
  | .inr a => ∀ u, G.unknown (p.number :: codes) = some u → M.x u = a.eval M.V env

variable {M}

theorem Value.eval_form {Γ : List Kind} (a : Value S Γ) {env : Env S Γ} {codes : List Nat}
    (known : ∀ p ∈ a.parts, M.Knows p) (h : env.Codes M.π codes) :
    ∀ f ∈ a.form G codes, f.eval M.x = a.eval M.V env := by
  cases a with
  | worth i A =>
    rintro _ ⟨⟩
    rw [Value.eval, show i.run codes = _ from i.run_code h, (A.run_code h).2]
    exact M.worth _ _ (A.run_code h).1
  | number a => rintro _ ⟨⟩; rw [Form.eval_const M.one, a.run_eq h]; rfl
  | scalar a =>
    rintro _ ⟨⟩
    exact (Form.eval_const M.one _).trans (congrArg M.V.cast (a.eval_eq agrees_none h).symm)
  | zero => rintro _ ⟨⟩; rfl
  | part _ arguments a =>
    intro f found
    obtain ⟨u, named, rfl⟩ := Option.map_eq_some_iff.mp found
    have := known _ (.head _) _ _ (arguments.run_codes h) u named
    simp only [Form.eval, Value.eval, M.V.embeds.one]
    grind
  | _ => nofun

private theorem holds_join {k : Kind} {all : Bool} {P : k.type S → Prop} {branch : Nat → Claim}
    (step : ∀ c x, k.Code M.π c x → P x → M.Holds (branch c)) (h : cond all (∀ x, P x) (∃ x, P x)) :
    M.Holds (.join all (k.count S) branch) := by
  cases all
  · exact exists_of_codes step h
  · exact forall_of_codes step h

private theorem Value.eval_constant {Γ : List Kind} {a : Value S Γ} {env : Env S Γ} {codes : List Nat} {q : Rat}
    (known : ∀ p ∈ a.parts, M.Knows p) (h : env.Codes M.π codes) (found : a.constant? G codes = some q) :
    a.eval M.V env = M.V.cast q :=
  have ⟨f, form, constant⟩ := Option.bind_eq_some_iff.mp found
  (a.eval_form known h f form).symm.trans (Form.eval_constant M.one constant)

/-- `P` holds of all large enough values, and `large` claims no more of a form than `P`. -/
structure Model.Tests (M : Model S G) (large : Form → Claim) (P : M.V.α → Prop) : Prop where
  rises : ∀ a b, a ≤ b → P a → P b
  holds : ∀ f, P (f.eval M.x) → M.Holds (large f)

variable {large bound : Form → Claim} {P : M.V.α → Prop}

theorem tests_positive (strictly : Bool) : M.Tests (.positive strictly) (Positive strictly) :=
  ⟨by cases strictly <;> simp only [Positive, cond] <;> grind, fun _ => holds_positive M.one⟩

private theorem Model.Tests.shift (tests : M.Tests large P) (d : M.V.α)
    (holds : ∀ rest, P (d + rest.eval M.x) → M.Holds (bound rest)) : M.Tests bound fun y => P (d + y) :=
  ⟨fun _ _ _ => tests.rises _ _ (by grind), holds⟩

/-- Whether `c * value + rest` is large enough changes with the value in one direction only. -/
private theorem Model.Tests.mono (tests : M.Tests large P) (c : Rat) (rest a b : M.V.α)
    (ahead : Ahead (decide (c < 0)) a b) : P (M.V.cast c * a + rest) → P (M.V.cast c * b + rest) := by
  have sign := M.V.embeds.zero ▸ M.V.embeds.lt c 0
  have : M.V.cast c * a ≤ M.V.cast c * b := by
    by_cases negative : c < 0 <;> simp only [Ahead, negative, decide_true, decide_false, cond] at ahead
    · exact Lean.Grind.OrderedRing.mul_le_mul_of_nonpos_left ahead (by grind)
    · exact Lean.Grind.OrderedRing.mul_le_mul_of_nonneg_left ahead (by grind)
  exact tests.rises _ _ (by grind)

private theorem Model.Tests.linear (tests : M.Tests large P) {c : Rat} {rest : Form} {a : Option Form} {A : M.V.α}
    (form : ∀ f ∈ a, f.eval M.x = A) (h : P (M.V.cast c * A + rest.eval M.x)) :
    M.Holds (a.elim (.const true) fun f => large (Form.addMul c f rest)) := by
  obtain _ | a := a
  · rfl
  · exact tests.holds _ (by rwa [Form.eval_addMul, form a rfl])

private theorem Model.Tests.sum (tests : M.Tests large P) {k : Kind} {c : M.V.α} {F : k.type S → M.V.α}
    {each : Nat → (Form → Claim) → Form → Claim} {rest : Form}
    (step : ∀ d x, k.Code M.π d x → ∀ large P, M.Tests large P → M.Tests (each d large) fun y => P (c * F x + y))
    (h : P (c * ((k.things S).map F).sum + rest.eval M.x)) :
    M.Holds ((List.range (k.count S)).foldr each large rest) := by
  classical
  let value (d : Nat) := if h : ∃ x, k.Code M.π d x then F h.choose else 0
  have same (d x) (code : k.Code M.π d x) : F x = value d := by
    have h : ∃ x, k.Code M.π d x := ⟨x, code⟩
    simp only [value, dif_pos h]
    exact congrArg F ((code.eq_iff h.choose_spec).mp rfl)
  rw [sum_eq_of_perm (perm_codes same)] at h
  suffices ∀ l : List Nat, (∀ d ∈ l, d < k.count S) →
      M.Tests (l.foldr each large) fun y => P (c * (l.map value).sum + y) from (this _ (by simp)).holds _ h
  intro l small
  induction l with
  | nil => exact tests.shift _ fun _ h => tests.holds _ (cast (congrArg P (by grind)) h)
  | cons d l ih =>
    obtain ⟨x, code⟩ := exists_thing M.π (small d (.head _))
    refine tests.shift _ fun _ h => (step d x code _ _ (ih (by grind))).holds _ (cast (congrArg P ?_) h)
    grind

/-- Unfolds the meaning of a formula or a value, and does the arithmetic. -/
local macro "arithmetic" M:term : tactic => `(tactic| (
  simp only [Positive, Formula.Holds, Value.eval, Form.eval, cond, Bool.not, ($M).V.embeds.neg, ($M).V.embeds.one,
    ($M).V.embeds.mul, ($M).V.embeds.div] at *
  grind))

mutual

theorem Formula.holds_claim {Γ : List Kind} (f : Formula S Γ) {env : Env S Γ} {codes : List Nat}
    {holds : Bool} (known : ∀ p ∈ f.parts, M.Knows p) (h : env.Codes M.π codes)
    (verdict : f.Holds M.V env ↔ holds) : M.Holds (f.claim G holds codes) :=
  match f with
  | .test t => beq_iff_eq.mpr (Bool.eq_iff_iff.mpr ((t.run_iff h).trans verdict))
  | .fact f => beq_iff_eq.mpr (Bool.eq_iff_iff.mpr ((f.run_iff agrees_none h).trans verdict))
  | .le a b | .lt a b =>
    have ⟨left, right⟩ := List.forall_mem_append.mp known
    (a.tests left h _ (b.tests right h _ (tests_positive _))).holds [] (by cases holds <;> arithmetic M)
  | .eq a b =>
    have ⟨left, right⟩ := List.forall_mem_append.mp known
    have side (c d) := (a.tests left h c (b.tests right h d (tests_positive !holds))).holds []
    holds_pair (both := holds) (second := fun _ => _) (side 1 (-1)) (side (-1) 1)
      (by clear side; cases holds <;> arithmetic M)
  | .not f => f.holds_claim known h (by rw [Formula.Holds] at verdict; grind)
  | .imp f g | .and f g | .or f g =>
    holds_pair (f.holds_claim (List.forall_mem_append.mp known).1 h)
      (g.holds_claim (List.forall_mem_append.mp known).2 h) (by cases holds <;> arithmetic M)
  | .all k f | .any k f =>
    holds_join (fun c x code => f.holds_claim (env := (x, env)) (codes := c :: codes) known ⟨code, h⟩)
      (by rw [Formula.Holds] at verdict; cases holds <;> simpa using verdict)
  | .part _ arguments _ => known _ (.head _) _ _ (arguments.run_codes h) holds verdict
termination_by structural f

theorem Value.tests {Γ : List Kind} (a : Value S Γ) {env : Env S Γ} {codes : List Nat}
    (known : ∀ p ∈ a.parts, M.Knows p) (h : env.Codes M.π codes) (c : Rat) {large : Form → Claim}
    {P : M.V.α → Prop} (tests : M.Tests large P) :
    M.Tests (a.bound G codes c large) fun y => P (M.V.cast c * a.eval M.V env + y) :=
  tests.shift _ fun rest enough =>
  match a with
  | .add a b | .sub a b =>
    have ⟨left, right⟩ := List.forall_mem_append.mp known
    (a.tests left h _ (b.tests right h _ tests)).holds rest (cast (congrArg P (by arithmetic M)) enough)
  | .neg a => (a.tests known h _ tests).holds rest (cast (congrArg P (by arithmetic M)) enough)
  | .mul a b => by
    have ⟨left, right⟩ := List.forall_mem_append.mp known
    rw [Value.bound]
    split
    · rw [Value.eval, Value.eval_constant left h ‹_›] at enough
      exact (b.tests right h _ tests).holds rest (cast (congrArg P (by arithmetic M)) enough)
    cases found : b.constant? G codes
    · rfl
    · rw [Value.eval, Value.eval_constant right h found] at enough
      exact (a.tests left h _ tests).holds rest (cast (congrArg P (by arithmetic M)) enough)
  | .div a b => by
    have ⟨left, right⟩ := List.forall_mem_append.mp known
    rw [Value.bound]
    cases found : b.constant? G codes
    · rfl
    · rw [Value.eval, Value.eval_constant right h found] at enough
      exact (a.tests left h _ tests).holds rest (cast (congrArg P (by arithmetic M)) enough)
  | .pick largest a b =>
    have ⟨left, right⟩ := List.forall_mem_append.mp known
    holds_pair ((a.tests left h c tests).holds rest) ((b.tests right h c tests).holds rest) <| by
      have forth := tests.mono c (rest.eval M.x) (a.eval M.V env) (b.eval M.V env)
      have back := tests.mono c (rest.eval M.x) (b.eval M.V env) (a.eval M.V env)
      generalize decide (c < 0) = falls at *
      cases largest <;> cases falls <;>
        simp [Ahead, Value.eval, bestOf, greater, lesser] at enough forth back ⊢ <;> grind
  | .onlyIf f a =>
    have ⟨left, right⟩ := List.forall_mem_append.mp known
    holds_either (P := f.Holds M.V env) (fun _ => f.holds_claim left h)
      (fun guard => (a.tests right h c tests).holds rest (by simpa [Value.eval, guard] using enough))
      fun guard => tests.holds rest (cast (congrArg P (by rw [Value.eval, if_neg guard]; grind)) enough)
  | .sum k a => tests.sum (F := fun x => a.eval M.V (x, env))
    (fun d x code _ _ => a.tests (env := (x, env)) (codes := d :: codes) known ⟨code, h⟩ c) enough
  | .best largest k f a default =>
    have ⟨left, inner⟩ := List.forall_mem_append.mp known
    have ⟨middle, right⟩ := List.forall_mem_append.mp inner
    let all := largest == decide (c < 0)
    have guard (holds d x) (code : k.Code M.π d x) :=
      f.holds_claim (holds := holds) (env := (x, env)) (codes := d :: codes) left ⟨code, h⟩
    have each (d x) (code : k.Code M.π d x) :=
      holds_pair (both := !all) (second := fun _ => a.bound G (d :: codes) c large rest) (guard (!all) d x code)
        ((a.tests (env := (x, env)) (codes := d :: codes) middle ⟨code, h⟩ c tests).holds rest)
    have otherwise := holds_pair (both := !all) (second := fun _ => default.bound G codes c large rest)
      (holds_join (all := !all) (guard all)) ((default.tests right h c tests).holds rest)
    holds_pair (both := all) (second := fun _ => _) (holds_join (all := all) each) otherwise <| by
      clear each guard otherwise
      have spec : IsBest largest _ _ _ ((Value.best largest k f a default).eval M.V env) :=
        isBest_bestOver Kind.mem_things
      generalize (Value.best largest k f a default).eval M.V env = best at spec enough
      have mono (x) := tests.mono c (rest.eval M.x) best (a.eval M.V (x, env))
      simp only [all]
      generalize decide (c < 0) = falls at mono
      cases largest <;> cases falls <;> simp [Ahead, IsBest] at spec mono ⊢ <;> grind
  | .worth .. | .number _ | .scalar _ | .zero | .part .. => tests.linear (Value.eval_form _ known h) enough
termination_by structural a

end

mutual

/-- The parts of a part are listed too. -/
theorem Formula.parts_closed {Γ : List Kind} (f : Formula S Γ) (p : Part S) (member : p ∈ f.parts) :
    p.body.elim (·.parts) (·.parts) ⊆ f.parts :=
  match f with
  | .test _ | .fact _ => nomatch member
  | .not f | .all _ f | .any _ f => f.parts_closed p member
  | .le a b | .lt a b | .eq a b | .imp a b | .and a b | .or a b => by
    have := a.parts_closed p; have := b.parts_closed p; grind [Formula.parts]
  | .part _ _ f => by have := f.parts_closed p; grind [Formula.parts]
termination_by structural f

theorem Value.parts_closed {Γ : List Kind} (a : Value S Γ) (p : Part S) (member : p ∈ a.parts) :
    p.body.elim (·.parts) (·.parts) ⊆ a.parts :=
  match a with
  | .worth .. | .number _ | .scalar _ | .zero => nomatch member
  | .neg a | .sum _ a => a.parts_closed p member
  | .add a b | .sub a b | .mul a b | .div a b | .pick _ a b | .onlyIf a b => by
    have := a.parts_closed p; have := b.parts_closed p; grind [Value.parts]
  | .best _ _ f a b => by
    have := f.parts_closed p; have := a.parts_closed p; have := b.parts_closed p; grind [Value.parts]
  | .part _ _ a => by have := a.parts_closed p; grind [Value.parts]
termination_by structural a

end

end EFX.Linear
