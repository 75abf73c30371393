module
public import EFX.Linear.Grounded
public import EFX.Linear.Rules

/-! # A counterexample satisfies the clause of every rule -/

@[expose] public noncomputable section
namespace EFX.Linear.Question
open Classical

/-- The form in which the built-in class states it. -/
def IsAdditive {m : Nat} {α : Type} [Lean.Grind.Field α] (v : Valuation m α) : Prop :=
  ∀ A : Bundle m, v A = sumOver (fun g : Fin m => g ∈ A) fun g => v {g}

/-- A counterexample, with names for the goods under which agent 0 has them in order. -/
structure Witness (q : Question) where
  V : Values q.toSize
  π : Naming q.toSize
  numbered : q.parts.map (·.number) = List.range q.parts.length
  additive : ∀ i : Fin q.n, i.val ∈ q.additive → IsAdditive (V.v i)
  same : q.identical → ∀ i j A, V.v i A = V.v j A
  assumed : q.assumed.Holds V ()
  wrong : ¬ q.goal.Holds V ()
  sorted : ¬ q.namesGoods → ∀ g h, g < h → V.v 0 (.single (π.old g)) ≤ V.v 0 (.single (π.old h))

namespace Witness
variable {q : Question} (W : q.Witness) (keys : Keys)

def value (i a : Nat) : W.V.α := W.V.v (Fin.ofNat q.n i) (W.π.bundle (.ofMask q.m a))

/-- The meaning of one of the first variables. -/
def compares (x : Nat) : Bool :=
  W.value (x / 2 ^ q.m / 2 ^ q.m) (x / 2 ^ q.m % 2 ^ q.m) < W.value (x / 2 ^ q.m / 2 ^ q.m) (x % 2 ^ q.m)

def partValue : List Nat → W.V.α
  | _ :: number :: codes =>
    match q.parts[number]? with
    | some ⟨_, Δ, .inr a⟩ => if h : ∃ env : Env q.toSize Δ, env.Codes W.π codes then a.eval W.V h.choose else 0
    | _ => 0
  | _ => 0

def unknown : Nat → W.V.α
  | 0 => 1
  | u + 1 =>
    if u < q.n * 2 ^ q.m then W.value (u / 2 ^ q.m) (u % 2 ^ q.m)
    else W.partValue (keys.get (u - q.n * 2 ^ q.m))

def truth (name : List Nat) : Prop := ∃ (holds : Bool) (number : Nat) (codes : List Nat),
  ∃ (Δ : List Kind) (f : Formula q.toSize Δ) (env : Env q.toSize Δ),
  name = holds.toNat :: number :: codes ∧ q.parts[number]? = some ⟨number, Δ, .inl f⟩ ∧
    env.Codes W.π codes ∧ (f.Holds W.V env ↔ holds)

private theorem unknown_value (i : Fin q.n) {a : Nat} (small : a < 2 ^ q.m) :
    W.unknown keys (1 + (bif q.identical then 0 else i.val) * 2 ^ q.m + a) =
      W.V.v i (W.π.bundle (.ofMask q.m a)) := by
  have own (i : Fin q.n) : W.unknown keys (1 + i.val * 2 ^ q.m + a) = W.V.v i (W.π.bundle (.ofMask q.m a)) := by
    have := Nat.mul_le_mul_right (2 ^ q.m) (Nat.succ_le_of_lt i.isLt)
    rw [Nat.succ_mul] at this
    rw [show 1 + i.val * 2 ^ q.m + a = a + i.val * 2 ^ q.m + 1 by omega, unknown, if_pos (by omega),
      Nat.add_mul_div_right _ _ (Nat.two_pow_pos _), Nat.add_mul_mod_self_right, Nat.div_eq_of_lt small,
      Nat.mod_eq_of_lt small, Nat.zero_add, value, Fin.ofNat_val_eq_self]
  cases identical : q.identical
  · exact own i
  · exact (own 0).trans (W.same identical ..)

theorem eval_worth (i : Fin q.n) (a : Nat) (small : a < 2 ^ q.m) :
    (q.worth i a).eval (W.unknown keys) = W.V.v i (W.π.bundle (.ofMask q.m a)) := by
  simp only [worth, Bool.cond_eq_ite (q.additive.contains _), List.contains_iff_mem]
  split
  · have sum (u : Nat → Nat) (l : List Nat) :
        Form.eval (W.unknown keys) ((l.filter a.testBit).map fun g => (u g, 1)) =
          (l.map fun g => if a.testBit g then W.unknown keys (u g) else 0).sum := by
      have := W.V.embeds.one
      induction l <;> grind [Form.eval]
    rw [W.additive i ‹_›, sum]
    refine (sum_eq_of_perm (perm_codes (k := .good) (π := W.π) ?_)).symm
    rintro _ g rfl
    rw [W.unknown_value keys i (Nat.pow_lt_pow_right (by decide) (Fin.isLt _)), Bundle.ofMask_two_pow,
      W.π.bundle_single, W.π.old_new]
    simp only [Renaming.mem_bundle, Bundle.mem_ofMask]
    split <;> rfl
  · simp only [Form.eval, W.unknown_value keys i small, W.V.embeds.one]
    grind

abbrev model : Model q.toSize (q.grounding keys) :=
  ⟨W.V, W.π, W.unknown keys, W.truth, rfl, W.eval_worth keys⟩

theorem knows {p : Part q.toSize} (member : p ∈ q.parts) : (W.model keys).Knows p := by
  obtain ⟨k, found⟩ := List.getElem?_of_mem member
  obtain ⟨number, Δ, body⟩ := p
  obtain rfl : number = k := by
    have := congrArg (·[k]?) W.numbered
    simp only [List.getElem?_map, found] at this
    grind
  obtain f | a := body <;> intro env codes h
  · exact fun holds verdict => ⟨holds, _, _, _, _, env, rfl, found, h, verdict⟩
  · intro u named
    simp only [grounding, Bool.cond_eq_ite, Nat.beq_eq, Option.ite_none_left_eq_some, Option.some_inj] at named
    obtain ⟨listed, rfl⟩ := named
    have exists_ : ∃ env : Env q.toSize Δ, env.Codes W.π codes := ⟨env, h⟩
    change W.unknown keys _ = _
    rw [Nat.add_assoc, Nat.add_comm 1, unknown, if_neg (by omega), Nat.add_sub_cancel_left,
      (Keys.find_spec listed).2, partValue, found]
    exact (dif_pos exists_).trans (congrArg _ (exists_.choose_spec.unique h))

end Witness

variable {q : Question} (W : q.Witness) (keys : Keys)

private theorem holds_sorted : (W.model keys).Holds q.sorted := fun h below g less => by
  simp only [Bool.cond_eq_ite] at below
  have single (g : Fin q.m) : (q.worth 0 (2 ^ g.val)).eval (W.unknown keys) = W.V.v 0 (.single (W.π.old g)) := by
    rw [← W.π.bundle_single, ← Bundle.ofMask_two_pow]
    exact W.eval_worth keys 0 _ (Nat.pow_lt_pow_right (by decide) g.isLt)
  have order := W.sorted (by grind) ⟨g, by grind⟩ ⟨h, by grind⟩ less
  refine Claim.holds_positive (x := W.unknown keys) rfl ?_
  rw [Form.eval_minus, single ⟨g, by grind⟩, single ⟨h, by grind⟩, Positive, cond_false]
  grind

private theorem knows_within {p : Part q.toSize} (member : p ∈ q.parts) :
    ∀ inner ∈ p.body.elim (·.parts) (·.parts), (W.model keys).Knows inner := fun _ within =>
  W.knows keys <| List.mem_append.mpr <|
    (List.mem_append.mp member).imp (Formula.parts_closed _ _ · within) (Formula.parts_closed _ _ · within)

theorem holds_named {name : List Nat} (h : (q.named q.parts (q.grounding keys) name).2 ∨ W.truth name) :
    (W.model keys).Holds (q.named q.parts (q.grounding keys) name).1 := by
  obtain fact | ⟨holds, number, codes, Δ, f, env, rfl, found, h, verdict⟩ := h
  · revert fact
    fun_cases named q q.parts (q.grounding keys) name <;> intro fact
    case case1 => contradiction
    case case3 | case4 => rfl
    case case2 holds number codes _ Δ a found u unknown valid c =>
      obtain ⟨env, h⟩ := exists_env W.π valid
      have member := List.mem_of_getElem? found
      have same : W.unknown keys u = a.eval W.V env := W.knows keys member env codes h u (by
        have := congrArg (·[number]?) W.numbered
        simp only [List.getElem?_map, found] at this
        grind)
      refine (a.tests (M := W.model keys) (knows_within W keys member) h _ (tests_positive false)).holds _ ?_
      simp only [Form.eval, W.V.embeds.neg, Positive, cond_false]
      grind
    case case5 =>
      exact fun
        | 0, _ => q.assumed.holds_claim (M := W.model keys) (env := ())
          (fun _ h => W.knows keys (List.mem_append_left _ h)) rfl (iff_of_true W.assumed rfl)
        | 1, _ => q.goal.holds_claim (M := W.model keys) (env := ())
          (fun _ h => W.knows keys (List.mem_append_right _ h)) rfl (iff_of_false W.wrong nofun)
        | _ + 2, _ => holds_sorted W keys
  · simp only [named, found, show (holds.toNat == 1) = holds by cases holds <;> rfl]
    exact f.holds_claim (M := W.model keys) (knows_within W keys (List.mem_of_getElem? found)) h verdict

/-- What a key stands for. -/
def Witness.means : List Nat → Prop
  | 0 :: numbers => 0 < (Form.decode numbers).eval (W.unknown keys)
  | 1 :: length :: rest =>
    (W.model keys).Holds ((q.named q.parts (q.grounding keys) (rest.drop length)).1.follow (rest.take length))
  | _ => True

def Witness.assignment (x : Nat) : Bool :=
  if x < q.comparisons then W.compares x
  else x - q.comparisons < keys.size → W.means keys (keys.get (x - q.comparisons))

private theorem holds_always : Holds (W.assignment keys) (q.always keys) := by
  simp [Holds, always, Witness.assignment, Nat.not_lt.mpr]

private theorem holds_literal {key : List Nat} {sign : Bool} (h : W.means keys key ↔ sign) :
    Holds (W.assignment keys) (q.literal keys key sign) := by
  by_cases missing : keys.find key = keys.size
  · simpa [literal, missing, always] using holds_always W keys
  · have := Keys.find_spec missing
    simp [Holds, literal, Witness.assignment, Nat.not_lt.mpr, this, h,
      Bool.eq_false_iff.mpr (mt Nat.eq_of_beq_eq_true missing)]

private theorem means_gate (path name : List Nat) : W.means keys (gateKey path name) ↔
    (W.model keys).Holds ((q.named q.parts (q.grounding keys) name).1.follow path) := by
  simp [gateKey, Witness.means]

private theorem meets_literals {name path : List Nat} {claim : Claim}
    (place : (q.named q.parts (q.grounding keys) name).1.follow path = claim) (h : (W.model keys).Holds claim) :
    Meets (W.assignment keys) (claim.literals q keys name path) := by
  induction claim generalizing path with
  | const => cases h; exact ⟨_, .head _, holds_always W keys⟩
  | atom isPositive form =>
    refine ⟨_, .head _, holds_literal W keys ?_⟩
    rw [Witness.means, Form.decode_encode, Form.eval_normal_pos]
    exact h
  | shared other =>
    exact ⟨_, .head _, holds_literal W keys (iff_of_true ((means_gate ..).mpr (holds_named W keys (.inr h))) rfl)⟩
  | join all count branch ih =>
    cases all
    · obtain ⟨k, lt, holds⟩ := h
      obtain ⟨l, member, yes⟩ := ih k (path := k :: path) (by rw [Claim.follow, place]) holds
      exact ⟨l, List.mem_flatMap.mpr ⟨k, List.mem_range.mpr lt, member⟩, yes⟩
    · exact ⟨_, .head _, holds_literal W keys (iff_of_true ((means_gate ..).mpr (place ▸ h)) rfl)⟩

private theorem implied_spec {root claim : Claim} {depth : Nat} {path : List Nat}
    (h : root.implied depth path = some claim) : root.follow path = claim ∧
      ((W.model keys).Holds (root.follow (path.drop depth)) → (W.model keys).Holds claim) := by
  fun_induction Claim.implied root depth path generalizing claim with
  | case1 => cases h; exact ⟨rfl, id⟩
  | case2 | case4 | case5 => contradiction
  | case3 depth k path count branch found lt ih =>
    cases h
    exact ⟨by rw [Claim.follow, (ih found).1], fun holds => (ih found).2 holds k (Nat.blt_eq.mp lt)⟩

private theorem formOf_spec {x : Nat} {f : Form} (h : q.formOf keys x = some f) :
    0 < f.eval (W.unknown keys) ↔ W.assignment keys x := by
  revert h
  fun_cases formOf q keys x <;> rintro ⟨⟩
  case case1 shared i =>
    have worth (a : Nat) := W.eval_worth keys (Fin.ofNat q.n (x / 2 ^ q.m / 2 ^ q.m)) _ (Nat.mod_lt a (Nat.two_pow_pos _))
    simp only [Witness.assignment, if_pos shared, Witness.compares, Witness.value, ← worth, Form.eval_minus,
      decide_eq_true_eq, Fin.val_ofNat, i]
    grind
  case case2 => simp [Witness.assignment, Witness.means, *]

private theorem weighted_spec {steps : List (Literal Nat × Nat)} {found : List Form.Weighted}
    (h : q.weighted keys steps = some found) (hold : ∀ s ∈ steps, Holds (W.assignment keys) s.1) :
    ∀ s ∈ found, (0 < s.form.eval (W.unknown keys) ↔ s.isPositive) := by
  induction steps generalizing found with
  | nil => cases h; nofun
  | cons s rest ih =>
    simp only [weighted, Option.bind_eq_some_iff, Option.map_eq_some_iff] at h
    obtain ⟨f, form, others, more, rfl⟩ := h
    obtain ⟨first, hold⟩ := List.forall_mem_cons.mp hold
    exact List.forall_mem_cons.mpr ⟨by rw [formOf_spec W keys form, first], ih more hold⟩

theorem Witness.meets (rule : Rule) : Meets (W.assignment keys) (rule.clause q q.parts keys) := by
  have always : Meets (W.assignment keys) [q.always keys] := ⟨_, .head _, holds_always W keys⟩
  cases rule with
  | gate depth path name =>
    simp only [Rule.clause, Bool.cond_eq_ite, Bool.and_eq_true, List.isEmpty_iff]
    split
    · exact always
    obtain ⟨place, implies⟩ := implied_spec W keys ‹_›
    split
    · next fact => exact meets_literals W keys place (implies (fact.2 ▸ holds_named W keys (.inl fact.1)))
    by_cases gate : W.means keys (gateKey (path.drop depth) name)
    · exact (meets_literals W keys place (implies ((means_gate ..).mp gate))).imp fun _ => .imp_left (.tail _)
    · exact ⟨_, .head _, holds_literal W keys (iff_of_false gate nofun)⟩
  | farkas steps =>
    simp only [Rule.clause, Bool.cond_eq_ite, Option.any_eq_true]
    split
    · next valid =>
      obtain ⟨found, forms, contradict⟩ := valid
      refine byContradiction fun none => Form.false_of_contradict rfl contradict <|
        weighted_spec W keys forms fun s member => byContradiction fun wrong => ?_
      exact none ⟨_, List.mem_map_of_mem member, Bool.eq_not.mpr wrong⟩
    · exact always

end EFX.Linear.Question
