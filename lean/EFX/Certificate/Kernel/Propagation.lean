module

/-! # Unit propagation as arithmetic

Each literal has a prime as its code, and the codes of a literal and of its negation add up to
`total`. A clause is the product of its literals' codes. So the literals of a clause `c` that are not
among those of `f` are `c / gcd c f`, and a hint costs the kernel a few operations on `Nat`, however
long its clause is and however many variables there are.
-/

@[expose] public noncomputable section
namespace EFX.Kernel

/-- `IsTrue` holds of the codes of the literals that some assignment makes true. -/
structure IsAssignment (total : Nat) (IsTrue : Nat → Prop) : Prop where
  prime : ∀ {p a b}, IsTrue p → p ∣ a * b → p ∣ a ∨ p ∣ b
  large : ∀ {p}, IsTrue p → total < 3 * p
  consistent : ∀ {p q}, IsTrue p → IsTrue q → p + q ≠ total

/-- One of the clause's literals is true. Zero is no clause. -/
def Satisfied (IsTrue : Nat → Prop) (clause : Nat) : Prop := clause ≠ 0 ∧ ∃ p, IsTrue p ∧ p ∣ clause

/-- The false literals, after a hint has made its last literal true. If the hint has two literals
left, their product exceeds `total`, and the result is zero. -/
def advance (total falsified hint : Nat) : Nat :=
  Nat.mul falsified (Nat.sub total (Nat.div hint (Nat.gcd hint falsified)))

/-- `f k`, with `k` evaluated first. The kernel remembers the value of each term that it has met. -/
def memo (f : Nat → Nat) (k : Nat) : Nat := Nat.rec (f (nat_lit 0)) (fun k _ => f k.succ) k

/-- The false literals after `count` hints, starting from those of the clause `next`. The ids of the
hints are digits in base `next`, so each is that of an earlier clause. The last hint is the lowest. -/
def propagate (total : Nat) (clause : Nat → Nat) (next count : Nat) : (hints : Nat) → Nat :=
  Nat.rec (fun _ => clause next)
    (fun _ earlier hints => advance total (earlier (Nat.div hints next)) (memo clause (Nat.mod hints next)))
    count

/-- Whether `n` is a multiple of `d` other than zero. -/
def isMultiple (d n : Nat) : Bool := Bool.rec (Nat.beq (Nat.mod n d) (nat_lit 0)) false (Nat.beq n (nat_lit 0))

/-- Does the clause `next` follow by `count` hints and one more, which is a conflict? -/
def follows (total : Nat) (clause : Nat → Nat) (next count hints : Nat) : Bool :=
  isMultiple (memo clause (Nat.mod hints next)) (propagate total clause next count (Nat.div hints next))

variable {total : Nat} {IsTrue : Nat → Prop} {clause : Nat → Nat} {d n : Nat}

@[simp] theorem memo_eq (f : Nat → Nat) (k : Nat) : memo f k = f k := by cases k <;> rfl

theorem isMultiple_spec (h : isMultiple d n) : n ≠ 0 ∧ d ∣ n := by
  cases n with
  | zero => contradiction
  | succ n => exact ⟨nofun, Nat.dvd_of_mod_eq_zero (Nat.eq_of_beq_eq_true h)⟩

theorem Satisfied.multiple (h : Satisfied IsTrue d) (multiple : isMultiple d n) : Satisfied IsTrue n :=
  have ⟨ne, divides⟩ := isMultiple_spec multiple
  ⟨ne, h.2.imp fun _ => .imp_right (Nat.dvd_trans · divides)⟩

theorem IsAssignment.of_advance (σ : IsAssignment total IsTrue) {falsified hint : Nat}
    (holds : Satisfied IsTrue hint) (after : Satisfied IsTrue (advance total falsified hint)) :
    Satisfied IsTrue falsified := by
  obtain ⟨nonzero, p, yes, inHint⟩ := holds
  obtain ⟨ne, q, also, divides⟩ : Satisfied IsTrue (falsified * (total - hint / hint.gcd falsified)) := after
  have split := Nat.mul_div_cancel' (Nat.gcd_dvd_left hint falsified)
  generalize hint / hint.gcd falsified = unit at *
  obtain ⟨ne, small⟩ := Nat.mul_ne_zero_iff.mp ne
  refine ⟨ne, ?_⟩
  obtain old | negation := σ.prime also divides
  · exact ⟨q, also, old⟩
  obtain common | new := σ.prime yes (split.symm ▸ inHint)
  · exact ⟨p, yes, Nat.dvd_trans common (Nat.gcd_dvd_right ..)⟩
  -- Both are above a third of `total`, so they are `unit` and `total - unit` themselves.
  have := σ.large yes
  have := σ.large also
  have := σ.consistent yes also
  have : unit ≠ 0 := by rintro rfl; exact nonzero split.symm
  obtain ⟨_ | _ | a, ha⟩ := new <;> obtain ⟨_ | _ | b, hb⟩ := negation <;>
    simp only [Nat.mul_add, Nat.mul_zero] at ha hb <;> omega

theorem IsAssignment.of_follows (σ : IsAssignment total IsTrue) {next count hints : Nat} (pos : 0 < next)
    (earlier : ∀ id < next, Satisfied IsTrue (clause id)) (h : follows total clause next count hints) :
    Satisfied IsTrue (clause next) := by
  have hint (hints : Nat) : Satisfied IsTrue (memo clause (Nat.mod hints next)) :=
    memo_eq .. ▸ earlier _ (Nat.mod_lt _ pos)
  suffices ∀ count hints, Satisfied IsTrue (propagate total clause next count hints) →
    Satisfied IsTrue (clause next) from this _ _ ((hint _).multiple h)
  intro count
  induction count with
  | zero => exact fun _ => id
  | succ count ih => exact fun hints after => ih _ (σ.of_advance (hint hints) after)

end EFX.Kernel
