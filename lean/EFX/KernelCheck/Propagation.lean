module
public import EFX.Counterexample.Kernel
public import EFX.Variables

/-! # Unit propagation that the kernel runs quickly

The literal `(x, b)` has the code `2 * x + b`, and a clause is the bitmask of its literals' codes.
So one hint of an LRAT step costs a few `Nat` primitives, however long its clause is.

Certificates arrive packed into numbers, because Lean reads long lists slowly. Unpacking needs no
proof: whatever comes out is checked. `py/efx/proofs/clause_masks.py` packs them.
-/

@[expose] public noncomputable section
namespace EFX.KernelCheck
open Counterexample (both strictly both_eq strictly_eq)

variable {σ : Nat → Bool} {a b code : Nat}

/-- The literal with this code is true. -/
def IsTrue (σ : Nat → Bool) (code : Nat) : Prop := σ (code / 2) = decide (code % 2 = 1)

/-- One of the literals in the bitmask is true. -/
def Satisfies (σ : Nat → Bool) (mask : Nat) : Prop := ∃ code, mask.testBit code ∧ IsTrue σ code

/-- The clause of one literal. -/
def unit (code : Nat) : Nat := Nat.shiftLeft (nat_lit 1) code

def negate (code : Nat) : Nat := Nat.xor code (nat_lit 1)

def subset (a b : Nat) : Bool := Nat.beq (Nat.lor a b) b

def maskOf (clause : CNF.Clause Nat) : Nat :=
  clause.rec (nat_lit 0) fun l _ rest =>
    Nat.lor (unit (Nat.add (Nat.mul (nat_lit 2) l.1) (l.2.rec (nat_lit 0) (nat_lit 1)))) rest

theorem satisfies_unit : Satisfies σ (unit code) ↔ IsTrue σ code := by
  change Satisfies σ (1 <<< code) ↔ _
  simp [Satisfies, Nat.one_shiftLeft, Nat.testBit_two_pow]

theorem satisfies_lor : Satisfies σ (Nat.lor a b) ↔ Satisfies σ a ∨ Satisfies σ b := by
  change Satisfies σ (a ||| b) ↔ _
  simp [Satisfies, or_and_right, exists_or]

theorem isTrue_negate : IsTrue σ (negate code) ↔ ¬ IsTrue σ code := by
  change IsTrue σ (code ^^^ 1) ↔ _
  simp [IsTrue, Nat.xor_div_two, Bool.eq_not, -Nat.mod_two_not_eq_one]

theorem Satisfies.mono (h : Satisfies σ a) (sub : subset a b) : Satisfies σ b :=
  Nat.eq_of_beq_eq_true sub ▸ satisfies_lor.mpr (.inl h)

theorem satisfies_maskOf {clause : CNF.Clause Nat} {l : Literal Nat} (member : l ∈ clause)
    (holds : Holds σ l) : Satisfies σ (maskOf clause) := by
  induction member with
  | head =>
    refine satisfies_lor.mpr (.inl (satisfies_unit.mpr ?_))
    obtain ⟨x, _ | _⟩ := l
    · change IsTrue σ (2 * x)
      simpa [IsTrue, Holds] using holds
    · change IsTrue σ (2 * x + 1)
      simpa [IsTrue, Holds, Nat.mul_add_div] using holds
  | tail _ _ ih => exact satisfies_lor.mpr (.inr ih)

/-- The `k`-th digit in base `2 ^ 20`. -/
def digit (packed k : Nat) : Nat :=
  Nat.land (Nat.shiftRight packed (Nat.mul (nat_lit 20) k)) (nat_lit 0xfffff)

/-- A packed clause's digits are its length and its codes. -/
def unpack (packed : Nat) : Nat :=
  (digit packed (nat_lit 0)).rec (nat_lit 0) fun k rest => Nat.lor (unit (digit packed k.succ)) rest

/-- Packed clauses, found by the bits of their ids, the lowest first. -/
inductive Table
  | leaf (packed : Nat)
  | node (even odd : Table)

/-- The clause with an id, as a bitmask. -/
def Table.clause (table : Table) (id : Nat) : Nat :=
  table.rec (motive := fun _ => Nat → Nat) (fun packed _ => unpack packed)
    (fun _ _ even odd id => (Nat.beq (Nat.mod id (nat_lit 2)) (nat_lit 0)).rec
      (odd (Nat.div id (nat_lit 2))) (even (Nat.div id (nat_lit 2)))) id

/-- The clause `id` comes before `next`, and has no literal outside `allowed`. -/
def within (table : Table) (next allowed id : Nat) : Bool :=
  both (Nat.ble id.succ next) (subset (table.clause id) allowed)

/-- Do the hints reach a conflict if the literals of `falsified` are false? After their count, the
digits of `hints` give the conflict's id, and then, from the last hint to the first, the code that
the hint makes true and its id. -/
def propagate (table : Table) (next hints count : Nat) : (falsified : Nat) → Bool :=
  count.rec (fun falsified => strictly (within table next falsified) (digit hints (nat_lit 1)))
    fun k rest falsified =>
      let place := Nat.mul (nat_lit 2) k.succ
      let code := digit hints place
      both (strictly (within table next (Nat.lor falsified (unit code))) (digit hints place.succ))
        (rest (Nat.lor falsified (unit (negate code))))

/-- Does the clause `next` follow from earlier ones by the packed hints? -/
def follows (table : Table) (next hints : Nat) : Bool :=
  propagate table next hints (digit hints (nat_lit 0)) (table.clause next)

theorem satisfies_of_follows {table : Table} {next hints : Nat}
    (earlier : ∀ id < next, Satisfies σ (table.clause id)) (h : follows table next hints) :
    Satisfies σ (table.clause next) := by
  have use {allowed id} (h : strictly (within table next allowed) id) : Satisfies σ allowed := by
    simp only [strictly_eq, within, both_eq, Bool.and_eq_true, Nat.ble_eq] at h
    exact (earlier id h.1).mono h.2
  suffices ∀ count mask, propagate table next hints count mask → Satisfies σ mask from this _ _ h
  intro count
  induction count with
  | zero => exact fun _ h => use h
  | succ k ih =>
    intro mask h
    have ⟨hint, rest⟩ := Bool.and_eq_true_iff.mp ((both_eq _ _).symm.trans h)
    have positive := use hint
    have negative := ih _ rest
    rw [satisfies_lor, satisfies_unit] at positive negative
    exact positive.elim id fun yes => negative.resolve_right fun no => isTrue_negate.mp no yes

/-- There is one reason for each id from `start` to before `stop`, and `check` accepts it. -/
def justifies {α : Type} (check : Nat → α → Bool) (stop : Nat) (reasons : List α) :
    (start : Nat) → Bool :=
  reasons.rec (Nat.beq stop) fun reason _ rest id => both (check id reason) (strictly rest id.succ)

theorem of_justifies {α : Type} {check : Nat → α → Bool} {P : Nat → Prop} {reasons : List α}
    {start stop : Nat} (h : justifies check stop reasons start)
    (sound : ∀ next, ∀ reason ∈ reasons, check next reason → (∀ id < next, P id) → P next)
    (earlier : ∀ id < start, P id) : ∀ id < stop, P id := by
  induction reasons generalizing start with
  | nil => exact Nat.eq_of_beq_eq_true h ▸ earlier
  | cons reason others ih =>
    change both (check start reason) (strictly (justifies check stop others) (start + 1)) at h
    simp only [both_eq, strictly_eq, Bool.and_eq_true] at h
    exact ih h.2 (fun next reason member => sound next reason (.tail _ member))
      (Nat.forall_lt_succ_right.mpr ⟨earlier, sound start reason (.head _) h.1 earlier⟩)

end EFX.KernelCheck
