module
public import EFX.Ranking
public import EFX.CNF

/-! # The variables of all encodings

There is one variable for each agent `i` and pair of bitmasks `a < b < 2 ^ m`. It says that `i`
values `a` below `b`. Variables are numbered from 0 as in the paper: by agent, then by pair in
lexicographic order. DIMACS numbers are one higher.
-/

@[expose] public section
namespace EFX

/-- How many pairs of numbers below `size` have a first entry below `a`. -/
@[inline] def pairsBefore (size a : Nat) : Nat := size * a - a * (a + 1) / 2

/-- The variable for agent `i` and the pair `a < b`. -/
@[inline] def varIndex (m i a b : Nat) : Nat :=
  let size := 2 ^ m
  i * pairsBefore size size + pairsBefore size a + (b - a - 1)

/-- The number of variables. -/
def varCount (n m : Nat) : Nat := n * pairsBefore (2 ^ m) (2 ^ m)

/-- The literal "agent `i` values `a` below `b`", for `a ≠ b`. -/
@[inline] def less (m i a b : Nat) : Literal Nat :=
  if a < b then (varIndex m i a b, true) else (varIndex m i b a, false)

variable {n m i j a b c d size : Nat}

theorem pairsBefore_succ (h : a < size) :
    pairsBefore size (a + 1) = pairsBefore size a + (size - a - 1) := by
  have half : (a + 1) * (a + 1 + 1) / 2 = a * (a + 1) / 2 + (a + 1) := by
    rw [← Nat.add_mul_div_left _ _ Nat.two_pos, ← Nat.add_mul, Nat.mul_comm]
  have le : a * (a + 1) / 2 ≤ size * a :=
    Nat.le_trans (Nat.div_le_self ..) (Nat.mul_comm size a ▸ Nat.mul_le_mul_left a h)
  rw [pairsBefore, pairsBefore, half, Nat.mul_succ size, Nat.sub_add_eq, Nat.sub_add_comm le,
    Nat.add_sub_assoc h, Nat.sub_sub]

theorem pairsBefore_lt (hab : a < b) (hb : b < size) (hac : a < c) (hc : c ≤ size) :
    pairsBefore size a + (b - a - 1) < pairsBefore size c := by
  induction c with
  | zero => omega
  | succ c ih =>
    rw [pairsBefore_succ hc]
    by_cases a = c <;> grind

theorem varIndex_lt (hi : i < n) (hab : a < b) (hb : b < 2 ^ m) :
    varIndex m i a b < varCount n m := by
  have := pairsBefore_lt hab hb (c := 2 ^ m) (by omega) (Nat.le_refl _)
  have := Nat.mul_le_mul_right (pairsBefore (2 ^ m) (2 ^ m)) hi
  simp only [varIndex, varCount, Nat.succ_mul] at *
  omega

/-- The numbering is injective. -/
theorem varIndex_injective (hab : a < b) (hb : b < 2 ^ m) (hcd : c < d) (hd : d < 2 ^ m)
    (h : varIndex m i a b = varIndex m j c d) : i = j ∧ a = c ∧ b = d := by
  have h₁ := fun hi => varIndex_lt (i := i) (n := j) hi hab hb
  have h₂ := fun hj => varIndex_lt (i := j) (n := i) hj hcd hd
  have h₃ := fun lt => pairsBefore_lt (c := c) hab hb lt (by omega)
  have h₄ := fun lt => pairsBefore_lt (c := a) hcd hd lt (by omega)
  simp only [varIndex, varCount] at *
  obtain rfl : i = j := by omega
  obtain rfl : a = c := by omega
  omega

/-- The assignment `σ` says how the valuations `r` compare bundles. -/
def Describes (σ : Nat → Bool) (r : Fin n → Valuation m Nat) : Prop :=
  ∀ (i : Fin n) (a b : Nat), a < 2 ^ m → b < 2 ^ m → a ≠ b →
    (Holds σ (less m i a b) ↔ r i (.ofMask m a) < r i (.ofMask m b))

/-- Only the comparisons' variables matter. -/
theorem Describes.congr {σ τ : Nat → Bool} {r : Fin n → Valuation m Nat} (h : Describes σ r)
    (same : ∀ x < varCount n m, τ x = σ x) : Describes τ r := fun i a b ha hb ne => by
  have : (less m i a b).1 < varCount n m := by
    unfold less
    split <;> exact varIndex_lt i.isLt (by omega) (by assumption)
  simpa only [Holds, same _ this] using h i a b ha hb ne

/-- Valuations without ties have an assignment that describes them. -/
theorem exists_describes_of_injective {r : Fin n → Valuation m Nat}
    (injective : ∀ i A B, r i A = r i B → A = B) : ∃ σ, Describes σ r := by
  classical
  let meaning (x : Nat) : Prop := ∃ (i : Fin n) (a b : Nat),
    a < b ∧ b < 2 ^ m ∧ varIndex m i a b = x ∧ r i (.ofMask m a) < r i (.ofMask m b)
  have key (i : Fin n) {a b : Nat} (hab : a < b) (hb : b < 2 ^ m) :
      meaning (varIndex m i a b) ↔ r i (.ofMask m a) < r i (.ofMask m b) := by
    refine ⟨fun ⟨j, c, d, hcd, hd, same, lt⟩ => ?_, fun lt => ⟨i, a, b, hab, hb, rfl, lt⟩⟩
    obtain ⟨e, rfl, rfl⟩ := varIndex_injective hcd hd hab hb same
    exact Fin.ext e ▸ lt
  refine ⟨fun x => decide (meaning x), fun i a b ha hb ne => ?_⟩
  have := mt (injective i _ _) (mt (Bundle.ofMask_injective ha hb) ne)
  unfold less Holds
  split
  · simp only [decide_eq_true_eq, key i ‹_› hb]
  · simp only [decide_eq_false_iff_not, key i (by omega : b < a) ha]
    omega

theorem exists_describes {r : Fin n → Valuation m Nat} (hr : ∀ i, IsRanking (r i)) :
    ∃ σ, Describes σ r := exists_describes_of_injective fun i => (hr i).injective

end EFX
