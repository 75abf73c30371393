module
public import EFX.ManyAgents.Shapes
public import EFX.Variables

/-! # The clauses of a core

Bundles are bitmasks. For `a < b`, the variable `(s, a, b)` says that the large agent `s` values `a`
below `b`, and `(s, a, a)` that her tree wants `a`. `py/efx/encodings/core.py` mirrors this file.
-/

@[expose] public section
namespace EFX.ManyAgents
open Extremal

inductive Rule
  /-- `s` does not envy `j` once `g` is taken out. -/
  | stable (s j g : Nat)
  /-- Nor does anybody in her tree. -/
  | unwanted (s j g : Nat)
  /-- For `s`, `a < b` or `b < c` or `c < a`. -/
  | acyclic (s a b c : Nat)
  /-- No gain from dealing `B`, where `passing` is the bitmask of those who pass their bundle, and
  `first` is the first agent who passes or gets another bundle. -/
  | move (first passing : Nat) (B : List Nat)

namespace Shape
variable (S : Shape)

def size : Nat := 2 ^ S.goods
def bundle (s : Nat) : Nat := ownedBy s S.owners
def index (s a b : Nat) : Nat := (s * S.size + a) * S.size + b

/-- The literal for a comparison, unless inclusion makes it false. -/
def below (s a b : Nat) : CNF.Clause Nat :=
  let a := a % S.size
  let b := b % S.size
  if b &&& a = b then [] else if a < b then [(S.index s a b, true)] else [(S.index s b a, false)]

/-- The literal "the tree of `s` wants `a`" or its negation, unless it is false. -/
def wants (s a : Nat) (yes : Bool) : CNF.Clause Nat :=
  if yes && a % S.size = 0 then [] else [(S.index s (a % S.size) (a % S.size), yes)]

end Shape

def Rule.clause (S : Shape) : Rule → CNF.Clause Nat
  | .stable s j g => S.below s (S.bundle j ^^^ 2 ^ g) (S.bundle s)
  | .unwanted s j g => S.wants s (S.bundle j ^^^ 2 ^ g) false
  | .acyclic s a b c => S.below s a b ++ (S.below s b c ++ S.below s c a)
  | .move first passing B =>
    let agents := List.range S.agents
    (agents.flatMap fun s => if passing.testBit s then S.wants s (B.getD s 0) false else []) ++
    ((agents.flatMap fun s => ((List.range S.goods).filter (B.getD s 0).testBit).flatMap fun g =>
      agents.flatMap fun t => S.wants t (B.getD s 0 ^^^ 2 ^ g) true ++
        S.below t (if passing.testBit t then S.bundle t else B.getD t 0) (B.getD s 0 ^^^ 2 ^ g)) ++
    if passing.testBit first then [] else S.below first (B.getD first 0) (S.bundle first))

def Rule.valid (S : Shape) : Rule → Bool
  | .stable s j g => s < S.agents && j < S.agents && g < S.goods && (S.bundle j).testBit g &&
    (S.bundle j ^^^ 2 ^ g) % S.size != S.bundle s % S.size
  | .unwanted s j g => s < S.agents && j < S.agents && g < S.goods && (S.bundle j).testBit g
  | .acyclic _ a b _ => a % S.size != b % S.size
  | .move first passing B =>
    let agents := List.range S.agents
    agents.all (fun s => B.getD s 0 % S.size != 0 &&
      agents.all fun t => s == t || B.getD s 0 &&& B.getD t 0 == 0) &&
    first < S.agents && (List.range first).all (fun j => !passing.testBit j && B.getD j 0 == S.bundle j) &&
    (passing.testBit first || B.getD first 0 % S.size != S.bundle first % S.size)

variable {S : Shape} {σ : Nat → Bool} {r : Nat → Valuation S.goods Nat}
  {wants : Nat → Bundle S.goods → Prop} {s a b : Nat}

theorem meets_append {x y} : Meets σ (x ++ y) ↔ Meets σ x ∨ Meets σ y := by
  simp only [Meets, List.mem_append, or_and_right, exists_or]

theorem meets_flatMap {l : List Nat} {f} : Meets σ (l.flatMap f) ↔ ∃ x ∈ l, Meets σ (f x) := by
  simp only [Meets, List.mem_flatMap]
  grind

/-- The assignment `σ` gives the variables their meaning. -/
def Means (S : Shape) (σ : Nat → Bool) (r : Nat → Valuation S.goods Nat)
    (wants : Nat → Bundle S.goods → Prop) : Prop :=
  ∀ s a b, a < S.size → b < S.size → (σ (S.index s a b) ↔
    if a = b then wants s (.ofMask _ a) else r s (.ofMask _ a) < r s (.ofMask _ b))

theorem exists_means (S : Shape) (r wants) : ∃ σ, Means S σ r wants := by
  classical
  refine ⟨fun x => let (s, a, b) := (x / S.size / S.size, x / S.size % S.size, x % S.size)
    decide (if a = b then wants s (.ofMask _ a) else r s (.ofMask _ a) < r s (.ofMask _ b)), ?_⟩
  have digits (x y) (lt : y < S.size) : (x * S.size + y) / S.size = x ∧ (x * S.size + y) % S.size = y :=
    ⟨by rw [Nat.add_comm, Nat.add_mul_div_right _ _ (by omega), Nat.div_eq_of_lt lt, Nat.zero_add],
      Nat.mul_add_mod_of_lt lt⟩
  intro s a b ha hb
  simp only [Shape.index, digits _ _ hb, digits _ _ ha, decide_eq_true_eq]

theorem mod_size (S : Shape) (a : Nat) :
    a % S.size < S.size ∧ Bundle.ofMask S.goods (a % S.size) = .ofMask _ a :=
  ⟨Nat.mod_lt _ (Nat.two_pow_pos _), Bundle.ofMask_mod ..⟩

theorem ofMask_ne (ne : a % S.size ≠ b % S.size) : Bundle.ofMask S.goods a ≠ .ofMask _ b := fun e =>
  ne (Bundle.ofMask_injective (mod_size S a).1 (mod_size S b).1 (by simpa only [mod_size] using e))

theorem Means.below (means : Means S σ r wants) (mono : IsMonotone (r s))
    (lt : r s (.ofMask _ a) < r s (.ofMask _ b)) : Meets σ (S.below s a b) := by
  rw [← (mod_size S a).2, ← (mod_size S b).2] at lt
  have up := means s _ _ (mod_size S a).1 (mod_size S b).1
  have down := means s _ _ (mod_size S b).1 (mod_size S a).1
  have := fun sub => mono _ _ (Bundle.ofMask_subset (a := b % S.size) (b := a % S.size) sub)
  simp only [Shape.below]
  generalize a % S.size = a at *
  generalize b % S.size = b at *
  rw [if_neg fun sub => Nat.not_le.mpr lt (this sub)]
  split <;> refine ⟨_, .head _, ?_⟩ <;> simp only [Holds] <;> grind

theorem Means.wanted (means : Means S σ r wants) (nothing : ¬ wants s ∅) (yes : Bool)
    (h : wants s (.ofMask _ a) ↔ yes) : Meets σ (S.wants s a yes) := by
  rw [← (mod_size S a).2] at h
  have := means s _ _ (mod_size S a).1 (mod_size S a).1
  rw [Shape.wants, if_neg (by simp only [Bool.and_eq_true, decide_eq_true_eq]; grind [Bundle.ofMask_zero])]
  exact ⟨_, .head _, Bool.eq_iff_iff.mpr (by simpa [h] using this)⟩

/-- A core satisfies every valid rule. -/
theorem Rule.holds (core : IsCore S.agents (fun s => .ofMask S.goods (S.bundle s)) r wants)
    (means : Means S σ r wants) (rule : Rule) (valid : rule.valid S) : Meets σ (rule.clause S) := by
  have below {s a b} := means.below (s := s) (a := a) (b := b) (core.ranking s).mono
  have wanted {s a} := means.wanted (s := s) (a := a) (core.nothing s)
  have differ (s) {a b} (ne : a % S.size ≠ b % S.size) := mt ((core.ranking s).injective _ _) (ofMask_ne ne)
  cases rule <;> simp only [Rule.valid, Bool.and_eq_true, Bool.or_eq_true, decide_eq_true_eq, bne_iff_ne,
    List.all_eq_true, List.mem_range, beq_iff_eq, Bool.not_eq_true'] at valid
  case stable s j g =>
    obtain ⟨⟨⟨⟨hs, hj⟩, hg⟩, has⟩, ne⟩ := valid
    have le := (core.stable s hs j hj ⟨g, hg⟩ has).2
    rw [← Bundle.ofMask_xor (g := ⟨g, hg⟩) has] at le
    exact below (Nat.lt_of_le_of_ne le (differ s ne))
  case unwanted s j g =>
    obtain ⟨⟨⟨hs, hj⟩, hg⟩, has⟩ := valid
    have no := (core.stable s hs j hj ⟨g, hg⟩ has).1
    rw [← Bundle.ofMask_xor (g := ⟨g, hg⟩) has] at no
    exact wanted false (by simpa using no)
  case acyclic s a b c =>
    have := differ s valid
    simp only [Rule.clause, meets_append]
    exact Or.imp below (Or.imp below below) (by omega)
  case move first passing B =>
    obtain ⟨⟨⟨dealt, lt⟩, earlier⟩, changed⟩ := valid
    refine Classical.byContradiction fun none => ?_
    simp only [Rule.clause, meets_append, meets_flatMap, List.mem_range, List.mem_filter, not_or,
      not_exists, not_and] at none
    obtain ⟨passed, calm, last⟩ := none
    have ⟨keeps, le⟩ := core.move (fun s => .ofMask _ (B.getD s 0)) passing.testBit ?_ ?_ ?_ ?_ first lt
      fun j less => by simp only [earlier j less, Bool.false_eq_true, not_false_eq_true, and_self]
    · rw [if_neg keeps] at last
      exact last (below (Nat.lt_of_le_of_ne le (differ _ (changed.resolve_left keeps))))
    · intro s hs
      have := ofMask_ne (S := S) (b := 0) (by simpa using (dealt s hs).1)
      simpa [Bundle.eq_empty_iff] using this
    · refine fun s hs t ht g first second => ((dealt s hs).2 t ht).resolve_right fun apart => ?_
      have := congrArg (·.testBit g) apart
      simp only [Nat.testBit_and, Bundle.mem_ofMask.mp first, Bundle.mem_ofMask.mp second] at this
      simp at this
    · refine fun s hs passes => Classical.byContradiction fun no => passed s hs ?_
      rw [if_pos passes]
      exact wanted false (by simpa using no)
    · intro s hs t ht g has
      have ⟨noWish, content⟩ := calm s hs g ⟨g.isLt, has⟩ t ht
      simp only [← Bundle.ofMask_xor (Bundle.mem_ofMask.mp has), ← apply_ite (Bundle.ofMask S.goods)]
      exact ⟨fun yes => noWish (wanted true (by simpa using yes)),
        Nat.le_of_not_lt fun lt => content (below lt)⟩

end EFX.ManyAgents
