module
public import EFX.KernelCheck.Propagation
public import EFX.Pairs.Main

/-! # The bitmask of a rule's clause

The kernel can evaluate `Rule.clause`, but slowly. So the frequent rules get their bitmasks from
`Nat` primitives, each with a lemma that no literal is left out.
-/

@[expose] public noncomputable section
namespace EFX.KernelCheck
open Extremal
open Counterexample (holds holds_eq)

variable {σ : Nat → Bool} {q : Question} {l : Literal Nat} {i a b mine theirs : Nat}

/-- `varIndex`. -/
def index (m i a b : Nat) : Nat :=
  let size := Nat.pow 2 m
  let before := Nat.sub (size.mul a) (Nat.div (a.mul a.succ) 2)
  Nat.add (Nat.add (i.mul (pairsBefore size size)) before) (Nat.sub (b.sub a) 1)

def lessMask (m i a b : Nat) : Nat :=
  (Nat.ble b a).rec (unit (Nat.mul 2 (index m i a b)).succ) (unit (Nat.mul 2 (index m i b a)))

theorem satisfies_lessMask {m : Nat} (h : Holds σ (less m i a b)) :
    Satisfies σ (lessMask m i a b) := by
  have := satisfies_lor.mp (satisfies_maskOf (clause := [_]) (.head _) h)
  have := this.resolve_right (by simp [Satisfies])
  unfold lessMask
  cases le : Nat.ble b a
  · rwa [less, if_pos (Nat.not_le.mp (Nat.not_le_of_not_ble_eq_true (by simp [le])))] at this
  · rwa [less, if_neg (Nat.not_lt.mpr (Nat.le_of_ble_eq_true le))] at this

/-- `Question.literal`. -/
def literalMask (q : Question) (i a b : Nat) : Nat :=
  let a := Nat.mod a (Nat.pow 2 q.m)
  let b := Nat.mod b (Nat.pow 2 q.m)
  let common := Nat.land a b
  (Nat.beq common b).rec
    (q.additive.rec (lessMask q.m i a b) (lessMask q.m i (a.xor common) (b.xor common))) 0

theorem satisfies_literalMask (found : q.literal i (a, b) = some l) (h : Holds σ l) :
    Satisfies σ (literalMask q i a b) := by
  simp only [Question.literal, Option.ite_none_left_eq_some] at found
  have : Nat.beq (Nat.land (a.mod (Nat.pow 2 q.m)) (b.mod (Nat.pow 2 q.m))) (b.mod (Nat.pow 2 q.m))
      = false := Bool.eq_false_iff.mpr fun same => found.1 (Nat.eq_of_beq_eq_true same)
  simp only [literalMask, this]
  have found := found.2
  generalize q.additive = additive at found
  cases additive <;> cases found <;> exact satisfies_lessMask h

/-- The union of `mask k` for all `k < count`. -/
def unionBelow (count : Nat) (mask : Nat → Nat) : Nat :=
  count.rec 0 fun k rest => Nat.lor (mask k) rest

theorem satisfies_unionBelow {count k : Nat} {mask : Nat → Nat} (lt : k < count)
    (h : Satisfies σ (mask k)) : Satisfies σ (unionBelow count mask) := by
  induction lt with
  | refl => exact satisfies_lor.mpr (.inl h)
  | step _ ih => exact satisfies_lor.mpr (.inr ih)

/-- The literals of `envy`. -/
def envyMask (q : Question) (transfer : Bool) (i mine theirs : Nat) : Nat :=
  unionBelow q.m fun g => (holds theirs g).rec 0
    (literalMask q i (transfer.rec mine (mine.lor (Nat.pow 2 g))) (theirs.xor (Nat.pow 2 g)))

theorem satisfies_envyMask {transfer : Bool}
    (member : l ∈ q.literals i (envy q.m transfer mine theirs)) (h : Holds σ l) :
    Satisfies σ (envyMask q transfer i mine theirs) := by
  simp only [Question.literals, envy, goodsOf, List.mem_filterMap, List.mem_map, List.mem_filter,
    List.mem_range] at member
  obtain ⟨_, ⟨g, ⟨lt, has⟩, rfl⟩, found⟩ := member
  refine satisfies_unionBelow lt ?_
  rw [holds_eq, has]
  cases transfer <;> exact satisfies_literalMask found h

/-- `Question.forPairs`. -/
def pairsMask (q : Question) (Y : List Nat) (mask : Nat → Nat → Nat → Nat) : Nat :=
  unionBelow q.n fun i => Y.rec 0 fun theirs _ rest => Nat.lor (mask i (Y.getD i 0) theirs) rest

theorem satisfies_pairsMask {Y : List Nat} {f : Nat → Nat → Nat → CNF.Clause Nat}
    {mask : Nat → Nat → Nat → Nat} (member : l ∈ q.forPairs Y f)
    (each : ∀ i a b, l ∈ f i a b → Satisfies σ (mask i a b)) : Satisfies σ (pairsMask q Y mask) := by
  simp only [Question.forPairs, List.mem_flatMap, List.mem_range] at member
  obtain ⟨i, lt, theirs, inY, member⟩ := member
  refine satisfies_unionBelow lt ?_
  generalize Y.getD i 0 = mine at member
  induction inY with
  | head => exact satisfies_lor.mpr (.inl (each _ _ _ member))
  | tail _ _ ih => exact satisfies_lor.mpr (.inr ih)

/-- `Question.envious`. -/
def enviousMask (q : Question) (Y : List Nat) : Nat := pairsMask q Y fun i mine theirs =>
  (Nat.beq mine theirs).rec (envyMask q false i mine theirs) 0

theorem satisfies_enviousMask {Y : List Nat} (member : l ∈ q.envious Y) (h : Holds σ l) :
    Satisfies σ (enviousMask q Y) := satisfies_pairsMask member fun i a b member => by
  cases same : Nat.beq a b
  · exact satisfies_envyMask (by rwa [if_neg (Nat.ne_of_beq_eq_false same)] at member) h
  · simp [Nat.eq_of_beq_eq_true same] at member

/-- `Rule.clause`. -/
def ruleMask (q : Question) (X : List Nat) : Rule → Nat
  | .acyclic i a b c =>
    Nat.lor (literalMask q i a b) (Nat.lor (literalMask q i b c) (literalMask q i c a))
  | .better Y => Nat.lor
    ((q.firstChange X Y).rec 0 fun i => literalMask q i (Y.getD i 0) (X.getD i 0))
    (enviousMask q Y)
  | .complete Y => pairsMask q Y fun i mine theirs =>
    match q.notion with
    | .efx => envyMask q false i mine theirs
    | _ => maskOf (q.complaintLiterals i mine theirs)
  | rule => maskOf (rule.clause q X)

theorem satisfies_ruleMask {X : List Nat} {rule : Rule} (member : l ∈ rule.clause q X)
    (h : Holds σ l) : Satisfies σ (ruleMask q X rule) := by
  cases rule with
  | acyclic i a b c =>
    simp only [Rule.clause, Question.literals, List.mem_filterMap, List.mem_cons, List.not_mem_nil,
      or_false] at member
    simp only [ruleMask, satisfies_lor]
    obtain ⟨_, rfl | rfl | rfl, found⟩ := member <;> simp [satisfies_literalMask found h]
  | better Y =>
    refine satisfies_lor.mpr ((List.mem_append.mp member).imp (fun worse => ?_) fun envious => ?_)
    · obtain ⟨i, first, member⟩ := List.mem_flatMap.mp worse
      rw [Option.mem_toList.mp first]
      exact satisfies_literalMask (by simpa [Question.literals] using member) h
    · exact satisfies_enviousMask envious h
  | complete Y =>
    rw [ruleMask]
    refine satisfies_pairsMask member fun i a b member => ?_
    split
    next efx =>
      rw [Question.complaintLiterals, efx] at member
      exact satisfies_envyMask member h
    next => exact satisfies_maskOf member h
  | _ => exact satisfies_maskOf member h

/-- `Pairs.clause`. -/
def pairsRuleMask (q : Question) (X : List Nat) : Rule → Nat
  | .better Y => Nat.lor (maskOf (Pairs.losses q X Y)) (enviousMask q Y)
  | rule => ruleMask q X rule

theorem satisfies_pairsRuleMask {X : List Nat} {rule : Rule} (member : l ∈ Pairs.clause q X rule)
    (h : Holds σ l) : Satisfies σ (pairsRuleMask q X rule) := by
  cases rule with
  | better Y => exact satisfies_lor.mpr <|
      (List.mem_append.mp member).imp (satisfies_maskOf · h) (satisfies_enviousMask · h)
  | _ =>
    simp only [Pairs.clause, pairsRuleMask] at member ⊢
    exact satisfies_ruleMask member h

end EFX.KernelCheck
