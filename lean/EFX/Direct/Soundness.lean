module
public import EFX.Direct.Rules
public import EFX.Extremal.Soundness
public import EFX.Language.Correct

/-! # A counterexample satisfies the clause of every rule -/

@[expose] public section
namespace EFX.Direct
open Language

/-- The valuations `r` have no ties, and are of the class that the question asks about. -/
structure Question.Admits (q : Question) (r : Fin q.n → Valuation q.m Nat) : Prop where
  injective : ∀ i A B, r i A = r i B → A = B
  mono : q.valuations ≠ .arbitrary → ∀ i, IsMonotone (r i)
  balanced : q.valuations = .additive → ∀ i, IsBalanced (r i)
  same : q.identical → ∀ i j, r i = r j

/-- An agent's value for a bitmask. -/
def valueOf {n m : Nat} [NeZero n] (r : Fin n → Valuation m Nat) (i a : Nat) : Nat :=
  r (Fin.ofNat n i) (.ofMask m a)

/-- A counterexample of shape `X`, or one with agent 0's goods in order if `X` is empty. -/
structure Question.Witness (q : Question) (X : List Nat) (r : Fin q.n → Valuation q.m Nat) : Prop
    extends q.Admits r where
  unfair : q.notion.anyFair q.n q.m (valueOf r) = false
  ordered : X = [] → ∀ g h, g < h → r 0 (.single g) ≤ r 0 (.single h)
  extremal : X ≠ [] → q.forEFX.Witness X r

variable {q : Question} {X : List Nat} {r : Fin q.n → Valuation q.m Nat} {σ : Nat → Bool}
  {gates : Gates}

/-- The atom is true of `r`. -/
def Question.Says (q : Question) (r : Fin q.n → Valuation q.m Nat) : Atom → Prop :=
  Atom.Holds q.n q.m q.notion.parts fun i a b => Nat.ble (valueOf r i a) (valueOf r i b)

/-- The assignment gives every variable its meaning under `r`. -/
structure Question.Means (q : Question) (gates : Gates) (σ : Nat → Bool)
    (r : Fin q.n → Valuation q.m Nat) : Prop where
  comparisons : Describes σ r
  gates : ∀ k, σ (varCount q.n q.m + k) ↔ (k < gates.size → q.Says r (.gate (gates.get k)))

/-- An assignment of the comparisons extends to the gates. -/
theorem exists_means (gates : Gates) (describes : Describes σ r) :
    ∃ τ, q.Means gates τ r ∧ ∀ x < varCount q.n q.m, τ x = σ x := by
  classical
  refine ⟨fun x => if x < varCount q.n q.m then σ x else
    decide (x - varCount q.n q.m < gates.size → q.Says r (.gate (gates.get (x - varCount q.n q.m)))),
    ⟨describes.congr fun _ lt => if_pos lt, fun k => ?_⟩, fun _ lt => if_pos lt⟩
  rw [if_neg (by omega), decide_eq_true_eq, Nat.add_sub_cancel_left]

private theorem says_below {i a b : Nat} : q.Says r (.below i a b) ↔ valueOf r i a < valueOf r i b := by
  simp [Question.Says, Atom.Holds, ← Bool.not_eq_true]

private theorem ne_of_differ (w : q.Admits r) (i : Nat) {a b : Nat} (h : q.forEFX.differ a b) :
    valueOf r i a ≠ valueOf r i b :=
  fun e => Extremal.ofMask_ne_of_differ h (w.injective _ _ _ e)

private theorem literal_holds (w : q.Admits r) (means : q.Means gates σ r) {atom : Atom}
    (says : q.Says r atom) : ∃ l, q.literal gates atom = some l ∧ Holds σ l := by
  cases atom with
  | always => exact ⟨_, rfl, (means.gates _).mpr (by simp)⟩
  | gate key => exact ⟨_, rfl, (means.gates _).mpr (by have := @Keys.find_spec gates key; grind)⟩
  | below i a b =>
    have speaks : r (q.speaker i) = r (Fin.ofNat q.n i) := by
      unfold Question.speaker
      split
      · exact w.same ‹_› _ _
      · rfl
    rw [says_below, valueOf, valueOf, ← speaks] at says
    rw [Question.literal]
    split
    next monotone =>
      exact Extremal.literal_holds (q := q.forEFX) (c := (a, b)) (w.mono (by simpa using monotone) _)
        (fun additive => w.balanced (by simpa using additive) _) means.comparisons says
    rw [← Bundle.ofMask_mod _ a, ← Bundle.ofMask_mod _ b] at says
    have ne : a % 2 ^ q.m ≠ b % 2 ^ q.m := fun e => Nat.lt_irrefl _ (e ▸ says)
    have small (a : Nat) := Nat.mod_lt a (Nat.two_pow_pos q.m)
    exact ⟨_, if_pos (bne_iff_ne.mpr ne), (means.comparisons _ _ _ (small a) (small b) ne).mpr says⟩

/-- A counterexample satisfies the clause of every rule. -/
theorem Rule.holds (w : q.Witness X r) (means : q.Means gates σ r) (rule : Rule) :
    ∃ l ∈ rule.clause q X gates, Holds σ l := by
  have hold {atoms : List Atom} (h : ∃ atom ∈ atoms, q.Says r atom) :
      ∃ l ∈ q.literals gates atoms, Holds σ l :=
    have ⟨atom, member, says⟩ := h
    (literal_holds w.toAdmits means says).imp fun _ => .imp_left fun e =>
      List.mem_filterMap.mpr ⟨atom, member, e⟩
  have useless := hold ⟨.always, List.mem_singleton_self _, trivial⟩
  cases rule <;> simp only [Rule.clause]
  case unfair path =>
    exact hold (Formula.complaint_holds (f := .any _ q.notion) (List.Subset.refl _) path w.unfair)
  case gate part numbers =>
    split
    case h_2 => exact useless
    next p only =>
    have only (other) : other ∈ q.notion.parts ∧ other.number = part ↔ other = p := by
      simpa using congrArg (other ∈ ·) only
    split
    · exact useless
    cases e : σ (varCount q.n q.m + gates.find (part :: numbers.take p.context.length))
    · exact ⟨_, List.mem_cons_self, e⟩
    obtain ⟨listed, key⟩ := Keys.find_spec ‹_›
    obtain ⟨other, member, number, fails⟩ := key ▸ (means.gates _).mp e listed
    obtain rfl := (only other).mp ⟨member, number⟩
    exact (hold (Formula.complaint_holds (Formula.parts_subset member) _ fails)).imp fun _ =>
      .imp_left (List.mem_cons_of_mem _)
  case ordered g h =>
    split
    case isFalse => exact useless
    next valid =>
    obtain ⟨plain, lt, hh⟩ := valid
    have hg := Nat.lt_trans lt hh
    refine hold ⟨_, List.mem_singleton_self _, says_below.mpr ?_⟩
    rw [valueOf, valueOf, Bundle.ofMask_two_pow ⟨g, hg⟩, Bundle.ofMask_two_pow ⟨h, hh⟩]
    refine Nat.lt_of_le_of_ne (w.ordered plain _ _ lt) fun e => ?_
    have := congrArg (⟨g, hg⟩ ∈ ·) (w.injective _ _ _ e)
    simp [Nat.ne_of_lt lt] at this
  case acyclic i a b c =>
    split
    case isFalse => exact useless
    have := ne_of_differ w.toAdmits i ‹_›
    refine hold ?_
    simp only [List.mem_cons, List.not_mem_nil, or_false, exists_eq_or_imp, exists_eq_left, says_below]
    omega
  case balance i comparisons =>
    split
    case isFalse => exact useless
    next valid =>
    obtain ⟨c, member, below⟩ := Extremal.exists_below_of_balance (q := q.forEFX)
      (w.injective (Fin.ofNat q.n i)) (fun additive => w.balanced (by simpa using additive) _) valid
    exact hold ⟨_, List.mem_map_of_mem member, says_below.mpr below⟩
  case extremal rule =>
    split
    case isFalse => exact useless
    next valid =>
    obtain ⟨τ, extended, same⟩ := Extremal.exists_means_of_describes (q := q.forEFX) means.comparisons
    obtain ⟨l, member, holds⟩ := rule.holds (w.extremal valid.1) extended valid.2.1
    exact ⟨l, member, (same _ (by simpa using List.all_eq_true.mp valid.2.2 l member)).symm.trans holds⟩

end EFX.Direct
