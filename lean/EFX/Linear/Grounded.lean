module
public import EFX.Linear.Ground

/-! # What is true of the valuations gives a claim that holds -/

@[expose] public section
namespace EFX.Linear
open Claim (holds_positive holds_pair)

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

private theorem eval_sum {forms : Nat → Option Form} {codes : List Nat} {f : Form}
    (h : f ∈ codes.foldr (fun c rest => rest.bind fun rest => (forms c).map (Form.addMul 1 · rest)) (some [])) :
    (∀ c ∈ codes, (forms c).isSome) ∧ f.eval M.x = (codes.map fun c => ((forms c).getD []).eval M.x).sum := by
  induction codes generalizing f with
  | nil => cases h; exact ⟨nofun, rfl⟩
  | cons c codes ih =>
    simp only [List.foldr, Option.mem_def, Option.bind_eq_some_iff, Option.map_eq_some_iff] at h
    obtain ⟨rest, found, first, also, rfl⟩ := h
    simpa [also, Form.eval_addMul, M.V.embeds.one, Lean.Grind.Semiring.one_mul, (ih found).2] using (ih found).1

theorem Value.eval_form {Γ : List Kind} (a : Value S Γ) {env : Env S Γ} {codes : List Nat}
    (known : ∀ p ∈ a.parts, M.Knows p) (h : env.Codes M.π codes) :
    ∀ f ∈ a.form G codes, f.eval M.x = a.eval M.V env :=
  match a with
  | .worth i A => by
    rintro _ ⟨⟩
    rw [Value.eval, show i.run codes = _ from i.run_code h, (A.run_code h).2]
    exact M.worth _ _ (A.run_code h).1
  | .number a => by rintro _ ⟨⟩; rw [Form.eval_const M.one, a.run_eq h]; rfl
  | .scalar a => by
    rintro _ ⟨⟩
    exact (Form.eval_const M.one _).trans (congrArg M.V.cast (a.eval_eq agrees_none h).symm)
  | .zero => by rintro _ ⟨⟩; rfl
  | .neg a => by
    have := a.eval_form known h
    simp only [Value.form, Value.eval, Option.mem_def, Option.map_eq_some_iff] at this ⊢
    grind [Form.eval_minus, Form.eval]
  | .add a b | .sub a b => by
    have left := a.eval_form (List.forall_mem_append.mp known).1 h
    have right := b.eval_form (List.forall_mem_append.mp known).2 h
    simp only [Value.form, Value.eval, Option.mem_def, Option.bind_eq_some_iff, Option.map_eq_some_iff]
    rintro _ ⟨f, first, g, second, rfl⟩
    simp only [Form.eval_minus, Form.eval_addMul, left f first, right g second, M.V.embeds.one] <;> grind
  | .mul a b => by
    have left := a.eval_form (List.forall_mem_append.mp known).1 h
    have right := b.eval_form (List.forall_mem_append.mp known).2 h
    simp only [Value.form, Value.eval, Form.times, Option.mem_def, Option.bind_eq_some_iff,
      Option.or_eq_some_iff, Option.map_eq_some_iff]
    rintro _ ⟨f, first, g, second, ⟨q, constant, rfl⟩ | ⟨-, q, constant, rfl⟩⟩ <;>
      rw [Form.eval_addMul, ← left f first, ← right g second, Form.eval_constant M.one constant, Form.eval] <;>
      grind
  | .div a b => by
    have left := a.eval_form (List.forall_mem_append.mp known).1 h
    have right := b.eval_form (List.forall_mem_append.mp known).2 h
    simp only [Value.form, Value.eval, Option.mem_def, Option.bind_eq_some_iff, Option.map_eq_some_iff]
    rintro _ ⟨f, first, q, ⟨g, second, constant⟩, rfl⟩
    rw [Form.eval_addMul, ← left f first, ← right g second, Form.eval_constant M.one constant, Form.eval,
      ← Rat.one_mul q⁻¹, ← Rat.div_def, M.V.embeds.div, M.V.embeds.one]
    grind
  | .onlyIf f a => by
    have ih := a.eval_form (List.forall_mem_append.mp known).2 h
    cases f with
    | fact f =>
      simp only [Value.form, Value.eval, Formula.Holds, ← f.run_iff agrees_none h]
      cases f.run .none codes
      · rintro _ ⟨⟩; simp [Form.eval]
      · simpa using ih
    | _ => nofun
  | .sum k a => fun f found => by
    obtain ⟨each, sum⟩ := eval_sum (M := M) found
    refine sum.trans (sum_eq_of_perm (perm_codes (π := M.π) fun c x code => ?_)).symm
    obtain ⟨d, lt, other⟩ := exists_code M.π x
    obtain rfl := (code.eq_iff other).mpr rfl
    obtain ⟨g, found⟩ := Option.isSome_iff_exists.mp (each c (List.mem_range.mpr lt))
    rw [found]
    exact (a.eval_form (env := (x, env)) (codes := c :: codes) known ⟨code, h⟩ g found).symm
  | .pick .. | .best .. => nofun
  | .part _ arguments a => fun f found => by
    obtain ⟨u, named, rfl⟩ := Option.map_eq_some_iff.mp found
    have := known _ (.head _) _ _ (arguments.run_codes h) u named
    simp only [Form.eval, Value.eval, M.V.embeds.one]
    grind
termination_by structural a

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

/-- The function gives claims that hold where `c * value + rest` is positive. -/
def Model.Bounds (M : Model S G) (strictly : Bool) (value : M.V.α) (bound : Rat → Form → Claim) : Prop :=
  ∀ c rest, Positive strictly (M.V.cast c * value + rest.eval M.x) → M.Holds (bound c rest)

private theorem holds_linear {strictly : Bool} {c : Rat} {rest : Form} {a : Option Form} {A : M.V.α}
    (form : ∀ f ∈ a, f.eval M.x = A) (h : Positive strictly (M.V.cast c * A + rest.eval M.x)) :
    M.Holds (a.elim (.const true) fun f => .positive strictly (Form.addMul c f rest)) := by
  obtain _ | a := a
  · rfl
  · exact holds_positive M.one (by rwa [Form.eval_addMul, form a rfl])

private theorem holds_ofSum {strictly : Bool} {c d : Rat} {rest : Form} {a b : Option Form} {A B : M.V.α}
    {boundA boundB : Rat → Form → Claim} (formA : ∀ f ∈ a, f.eval M.x = A) (formB : ∀ f ∈ b, f.eval M.x = B)
    (left : M.Bounds strictly A boundA) (right : M.Bounds strictly B boundB)
    (h : Positive strictly (M.V.cast c * (A + M.V.cast d * B) + rest.eval M.x)) :
    M.Holds (.ofSum c d rest (fun _ => a) (fun _ => b) boundA boundB) := by
  obtain _ | a := a
  · obtain _ | b := b
    · rfl
    · exact left _ _ (by rw [Form.eval_addMul, M.V.embeds.mul, formB b rfl]; grind)
  · exact right _ _ (by rw [Form.eval_addMul, M.V.embeds.mul, formA a rfl]; grind)

/-- Whether `c * value + rest` is positive changes with the value in one direction only. -/
private theorem positive_mono (strictly : Bool) (c : Rat) (rest a b : M.V.α)
    (ahead : Ahead (decide (c < 0)) a b) :
    Positive strictly (M.V.cast c * a + rest) → Positive strictly (M.V.cast c * b + rest) := by
  have sign := M.V.embeds.zero ▸ M.V.embeds.lt c 0
  have : M.V.cast c * a ≤ M.V.cast c * b := by
    by_cases negative : c < 0 <;> simp only [Ahead, negative, decide_true, decide_false, cond] at ahead
    · exact Lean.Grind.OrderedRing.mul_le_mul_of_nonpos_left ahead (by grind)
    · exact Lean.Grind.OrderedRing.mul_le_mul_of_nonneg_left ahead (by grind)
  cases strictly <;> simp only [Positive, cond] <;> grind

/-- For the goals that are left when a claim is put together. -/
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
    holds_ofSum (a.eval_form left h) (b.eval_form right h) (a.bounds left h) (b.bounds right h)
      (by cases holds <;> arithmetic M)
  | .eq a b =>
    have ⟨left, right⟩ := List.forall_mem_append.mp known
    have side (c) := holds_ofSum (strictly := !holds) (c := c) (d := -1) (rest := [])
      (a.eval_form left h) (b.eval_form right h) (a.bounds left h) (b.bounds right h)
    holds_pair (both := holds) (second := fun _ => _) (side 1) (side (-1))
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

theorem Value.bounds {Γ : List Kind} (a : Value S Γ) {env : Env S Γ} {codes : List Nat} {strictly : Bool}
    (known : ∀ p ∈ a.parts, M.Knows p) (h : env.Codes M.π codes) :
    M.Bounds strictly (a.eval M.V env) (a.bound G codes strictly) := fun c rest positive =>
  match a with
  | .add a b | .sub a b =>
    have ⟨left, right⟩ := List.forall_mem_append.mp known
    holds_ofSum (a.eval_form left h) (b.eval_form right h) (a.bounds left h) (b.bounds right h)
      (by cases strictly <;> arithmetic M)
  | .neg a => a.bounds known h _ _ (by cases strictly <;> arithmetic M)
  | .mul a b => by
    have ⟨left, right⟩ := List.forall_mem_append.mp known
    rw [Value.bound]
    split
    · rw [Value.eval, Value.eval_constant left h ‹_›] at positive
      exact b.bounds right h _ _ (by cases strictly <;> arithmetic M)
    cases found : b.constant? G codes
    · rfl
    · rw [Value.eval, Value.eval_constant right h found] at positive
      exact a.bounds left h _ _ (by cases strictly <;> arithmetic M)
  | .div a b => by
    have ⟨left, right⟩ := List.forall_mem_append.mp known
    rw [Value.bound]
    cases found : b.constant? G codes
    · rfl
    · rw [Value.eval, Value.eval_constant right h found] at positive
      exact a.bounds left h _ _ (by cases strictly <;> arithmetic M)
  | .pick largest a b =>
    have ⟨left, right⟩ := List.forall_mem_append.mp known
    holds_pair (a.bounds left h c rest) (b.bounds right h c rest) <| by
      have forth := positive_mono strictly c (rest.eval M.x) (a.eval M.V env) (b.eval M.V env)
      have back := positive_mono strictly c (rest.eval M.x) (b.eval M.V env) (a.eval M.V env)
      generalize decide (c < 0) = falls at *
      cases largest <;> cases falls <;> simp [Ahead, Value.eval, bestOf, greater, lesser] at positive forth back ⊢ <;> grind
  | .onlyIf f a =>
    have ⟨left, right⟩ := List.forall_mem_append.mp known
    holds_pair (holds_pair (f.holds_claim left h) (a.bounds right h c rest))
      (holds_pair (f.holds_claim left h) (holds_positive M.one)) <| by
      by_cases guard : f.Holds M.V env <;>
        simpa [Value.eval, guard, Lean.Grind.Semiring.mul_zero, Lean.Grind.AddCommMonoid.zero_add] using positive
  | .best largest k f a default =>
    have ⟨left, inner⟩ := List.forall_mem_append.mp known
    have ⟨middle, right⟩ := List.forall_mem_append.mp inner
    let all := largest == decide (c < 0)
    have guard (holds d x) (code : k.Code M.π d x) :=
      f.holds_claim (holds := holds) (env := (x, env)) (codes := d :: codes) left ⟨code, h⟩
    have each (d x) (code : k.Code M.π d x) :=
      holds_pair (both := !all) (second := fun _ => a.bound G (d :: codes) strictly c rest)
        (guard (!all) d x code) (a.bounds (env := (x, env)) (codes := d :: codes) middle ⟨code, h⟩ c rest)
    have otherwise := holds_pair (both := !all) (second := fun _ => default.bound G codes strictly c rest)
      (holds_join (all := !all) (guard all)) (default.bounds right h c rest)
    holds_pair (both := all) (second := fun _ => _) (holds_join (all := all) each) otherwise <| by
      clear each guard otherwise
      have spec : IsBest largest _ _ _ ((Value.best largest k f a default).eval M.V env) :=
        isBest_bestOver Kind.mem_things
      generalize (Value.best largest k f a default).eval M.V env = best at spec positive
      have mono (x) := positive_mono strictly c (rest.eval M.x) best (a.eval M.V (x, env))
      simp only [all]
      generalize decide (c < 0) = falls at mono
      cases largest <;> cases falls <;> simp [Ahead, IsBest] at spec mono ⊢ <;> grind
  | .worth .. | .number _ | .scalar _ | .zero | .sum .. | .part .. => holds_linear (Value.eval_form _ known h) positive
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
