module
public import EFX.Certificate.Kernel.Codes

/-! # A certificate as numbers, and the kernel's check of it

It lists the clauses of a refutation by their ids: first those of the cube, then those of the
rules, then those of the LRAT steps. Each has a reason: a rule, or hints. The kernel checks a range
of ids at a time, so that its memory stays small and ranges can be checked side by side.

`Pack.lean` makes the numbers. Unpacking needs no proof: whatever comes out is checked.
-/

@[expose] public noncomputable section
namespace EFX.Kernel
open Counterexample (both strictly allBelow both_eq strictly_eq allBelow_iff)

/-- A record is a list of numbers in one. Its lowest 32 bits give their width, and the next 32 their
count. -/
def width (record : Nat) : Nat := Nat.land record (nat_lit 0xffffffff)

def ones (record : Nat) : Nat := Nat.sub (Nat.shiftLeft (nat_lit 1) (width record)) (nat_lit 1)

def entry (record k : Nat) : Nat :=
  Nat.land (Nat.shiftRight (Nat.shiftRight record (nat_lit 64)) (Nat.mul (width record) k)) (ones record)

/-- The entries of a record, each evaluated. -/
def entries (record : Nat) : List Nat :=
  Nat.rec (motive := fun _ => Nat → List Nat) (fun _ => [])
    (fun _ rest digits => Nat.rec [] (fun x _ => x :: rest (Nat.shiftRight digits (width record)))
      (Nat.add (Nat.land digits (ones record)) (nat_lit 1)))
    (width (Nat.shiftRight record (nat_lit 32))) (Nat.shiftRight record (nat_lit 64))

/-- A table is a search tree of records with 32 entries each. Below each are 32 bits with its position,
since the kernel hashes only a number's lowest bits. -/
def lookup (table : Lean.RArray Nat) (id : Nat) : Nat :=
  memo (fun page => entry (Nat.shiftRight (table.get page) (nat_lit 32)) (Nat.mod id (nat_lit 32)))
    (Nat.div id (nat_lit 32))

/-- Keys from a table of records, and a search tree from their numbers to their positions. -/
def keysOf (size : Nat) (table positions : Lean.RArray Nat) : Keys :=
  ⟨size, fun k => Nat.rec [] (fun k _ => entries (lookup table k)) (Nat.add k (nat_lit 1)),
    fun key => memo positions.get (Keys.number key)⟩

structure Certificate where
  keys : Keys
  codes : Codes
  /-- Each clause, as a product of codes. -/
  clauses : Lean.RArray Nat
  /-- For a rule, the record of its kind and its numbers. For a step, its hints above 32 bits that
  count those before the conflict. -/
  reasons : Lean.RArray Nat
  /-- How many clauses come before the steps. -/
  inputs : Nat

/-- The certificate is said to refute this case. -/
structure Claim extends Certificate where
  encoding : Encoding
  quick : Quick encoding
  case : Case

namespace Claim
variable (K : Claim)

def clause (id : Nat) : Nat := lookup K.clauses id

def rule (record : Nat) : Option K.encoding.Rule :=
  List.rec none (fun kind numbers _ => Option.rec none (· numbers) (K.encoding.kinds[kind]?.map (·.2)))
    (entries record)

/-- Is there a good reason for the clause with this id? -/
def justifies (id : Nat) : Bool :=
  Bool.rec
    (Bool.rec
      (K.case.cube[id]?.any fun l => isMultiple (productOf K.codes.remembered [l]) (K.clause id))
      (Option.rec false
        (fun rule => both (K.encoding.valid K.case.shape rule)
          (isMultiple (K.quick.product K.codes.remembered K.case.shape K.keys rule) (K.clause id)))
        (K.rule (lookup K.reasons id)))
      (Nat.ble K.case.cube.length id))
    (both (Nat.ble (nat_lit 1) id) <| follows K.codes.total K.clause id
      (Nat.land (lookup K.reasons id) (nat_lit 0xffffffff)) (Nat.shiftRight (lookup K.reasons id) (nat_lit 32)))
    (Nat.ble K.inputs id)

def check (start stop : Nat) : Bool :=
  allBelow (Nat.sub stop start) fun k => strictly K.justifies (Nat.add start k)

/-- All clauses from `start` to before `stop` have good reasons. -/
def Justified (start stop : Nat) : Prop := ∀ id, start ≤ id → id < stop → K.justifies id

/-- The clause `last` is empty, and the cube holds no variable of a key. -/
def concludes (last : Nat) : Bool :=
  both (Nat.beq (K.clause last) 1) (K.case.cube.all (K.encoding.isShared ·.1))

theorem justified_of_check (start stop : Nat) (h : K.check start stop = true) : K.Justified start stop :=
  fun id low high => by
    simpa [Nat.add_sub_cancel' low] using allBelow_iff.mp h ⟨id - start, Nat.sub_lt_sub_right low high⟩

theorem justified_append (start middle stop : Nat) (first : K.Justified start middle)
    (second : K.Justified middle stop) : K.Justified start stop := fun id low high =>
  (Nat.lt_or_ge id middle).elim (first id low) (second id · high)

theorem satisfied {σ : Nat → Bool} {id : Nat} (inCube : Sat.InCube σ K.case.cube)
    (rules : ∀ rule, K.encoding.valid K.case.shape rule → Meets σ (K.encoding.clause K.case.shape K.keys rule))
    (earlier : ∀ k < id, Satisfied (K.codes.IsTrue σ) (K.clause k)) (h : K.justifies id) :
    Satisfied (K.codes.IsTrue σ) (K.clause id) := by
  unfold justifies at h
  generalize Nat.ble K.inputs id = isStep, Nat.ble K.case.cube.length id = isRule, K.rule _ = rule at h
  obtain _ | _ := isStep
  · obtain _ | _ := isRule
    · obtain ⟨l, found, within⟩ := (Option.any_eq_true ..).mp h
      exact Codes.satisfied_of_includes ⟨l, .head _, inCube l (List.mem_of_getElem? found)⟩
        (includes_productOf [l]) within
    · obtain _ | rule := rule
      · contradiction
      simp only [both_eq, Bool.and_eq_true] at h
      exact Codes.satisfied_of_includes (rules rule h.1) (K.quick.includes _ _ _ _) h.2
  · simp only [both_eq, Bool.and_eq_true, Nat.ble_eq] at h
    exact (K.codes.isAssignment σ).of_follows h.1 earlier h.2

/-- The kernel's check is sound. -/
theorem refutes (stop : Nat) (all : K.Justified 0 stop)
    (ending : both (Nat.ble 1 stop) (K.concludes (stop - 1)) = true) : K.encoding.Refutes K.case := by
  simp only [concludes, both_eq, Bool.and_eq_true, Nat.beq_eq, Nat.ble_eq] at ending
  obtain ⟨pos, empty, shared⟩ := ending
  refine Encoding.refutes_of_contradiction (keys := K.keys) shared fun σ _ rules inCube => ?_
  have holds (id) : id < stop → Satisfied (K.codes.IsTrue σ) (K.clause id) := by
    induction id using Nat.strongRecOn with
    | ind id ih =>
      exact fun lt => K.satisfied inCube rules (fun k less => ih k less (by omega)) (all id (Nat.zero_le _) lt)
  obtain ⟨-, p, yes, divides⟩ := holds (stop - 1) (by omega)
  obtain ⟨⟨x, b⟩, known, -, -⟩ := id yes
  have := Codes.knows_spec known
  have := yes.spec.1
  have := Nat.dvd_one.mp (empty ▸ divides)
  simp only [Codes.isCode, both_eq, Bool.and_eq_true, Nat.ble_eq, Nat.mul_eq] at *
  omega

end Claim
end EFX.Kernel
