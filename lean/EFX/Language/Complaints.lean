module
public import EFX.Language.Codes

/-! # Why a formula fails

Where a formula fails, one atom of each of its complaints holds. A path chooses the complaint: a
side at each `or`, and a code at each `any`. `py/efx/notions/circuit.py` mirrors this file.
-/

@[expose] public section
namespace EFX.Language

inductive Atom
  /-- Agent `i` values the bitmask `a` below `b`. -/
  | below (i a b : Nat)
  /-- A gate is the number of a part and the codes of its arguments. It says that the part fails. -/
  | gate (key : List Nat)
  | always

structure Part where
  number : Nat
  context : List Kind
  body : Formula context

variable {Γ : List Kind}

/-- The parts of a formula, at any depth. -/
def Formula.parts : {Γ : List Kind} → Formula Γ → List Part
  | _, .and f g | _, .or f g => f.parts ++ g.parts
  | _, .imp _ f | _, .all _ f | _, .any _ f => f.parts
  | _, .part number _ f => ⟨number, _, f⟩ :: f.parts
  | _, .atMost .. | _, .test _ | _, .fact _ | _, .not _ => []

/-- The complaint about a fact without values. -/
def unlessTrue (holds : Bool) : List Atom := if holds then [] else [.always]

def Formula.complaint (n m : Nat) : {Γ : List Kind} → Formula Γ → (codes path : List Nat) → List Atom
  | _, .atMost i A B, codes, _ => [.below (i.run n m codes) (B.run n m codes) (A.run n m codes)]
  | _, .test t, codes, _ => unlessTrue (t.run n m codes)
  | _, .fact f, codes, _ => unlessTrue (f.run n m (fun _ _ _ => true) codes)
  | _, .not f, codes, _ => unlessTrue (!f.run n m (fun _ _ _ => true) codes)
  | _, .imp f g, codes, path =>
    if f.run n m (fun _ _ _ => true) codes then g.complaint n m codes path else []
  | _, .and f g, codes, path => f.complaint n m codes path ++ g.complaint n m codes path
  | _, .or f g, codes, path =>
    if path.headD 0 = 0 then f.complaint n m codes path.tail else g.complaint n m codes path.tail
  | _, .all k f, codes, path =>
    (List.range (k.count n m)).flatMap fun code => f.complaint n m (code :: codes) path
  | _, .any k f, codes, path =>
    if path.headD 0 < k.count n m then f.complaint n m (path.headD 0 :: codes) path.tail
    else [.always]
  | _, .part number arguments _, codes, _ => [.gate (number :: arguments.run n m codes)]

/-- What an atom says, where `le i a b` compares two bitmasks for agent `i`. -/
def Atom.Holds (n m : Nat) (parts : List Part) (le : Nat → Nat → Nat → Bool) : Atom → Prop
  | .below i a b => le i b a = false
  | .gate key => ∃ p ∈ parts, p.number = key.headD 0 ∧ p.body.run n m le key.tail = false
  | .always => True

theorem Formula.parts_subset {f : Formula Γ} {p : Part} (h : p ∈ f.parts) :
    p.body.parts ⊆ f.parts := by
  induction f <;> simp only [parts] at * <;> grind

/-- Where a formula fails, each of its complaints has an atom that holds. -/
theorem Formula.complaint_holds {n m : Nat} {parts : List Part} {le : Nat → Nat → Nat → Bool}
    {f : Formula Γ} (known : f.parts ⊆ parts) {codes : List Nat} (path : List Nat)
    (fails : f.run n m le codes = false) :
    ∃ atom ∈ f.complaint n m codes path, atom.Holds n m parts le := by
  induction f generalizing codes path with
  | atMost => exact ⟨_, List.mem_singleton_self _, fails⟩
  | test | fact | not => simp_all [run, complaint, unlessTrue, Atom.Holds]
  | imp f g _ ih =>
    simp only [run, Bool.or_eq_false_iff, Bool.not_eq_false'] at fails
    simpa only [complaint, fails.1, if_true] using ih known path fails.2
  | and f g left right =>
    have known := List.append_subset.mp known
    simp only [complaint, List.mem_append]
    cases e : f.run n m le codes
    · exact (left known.1 path e).imp fun _ => .imp_left .inl
    · exact (right known.2 path (by simpa [run, e] using fails)).imp fun _ => .imp_left .inr
  | or f g left right =>
    have known := List.append_subset.mp known
    rw [run, Bool.or_eq_false_iff] at fails
    rw [complaint]
    split
    · exact left known.1 _ fails.1
    · exact right known.2 _ fails.2
  | all k f ih =>
    obtain ⟨code, lt, fails⟩ : ∃ c < k.count n m, f.run n m le (c :: codes) = false := by
      simpa [run] using fails
    exact (ih known path fails).imp fun _ => .imp_left fun member =>
      List.mem_flatMap.mpr ⟨code, List.mem_range.mpr lt, member⟩
  | any k f ih =>
    rw [complaint]
    split
    · exact ih known _ <| Bool.eq_false_iff.mpr fun holds =>
        Bool.eq_false_iff.mp fails (anyBelow_iff.mpr ⟨_, ‹_›, holds⟩)
    · exact ⟨_, List.mem_singleton_self _, trivial⟩
  | part number arguments f =>
    exact ⟨_, List.mem_singleton_self _, _, known List.mem_cons_self, rfl, fails⟩

end EFX.Language
