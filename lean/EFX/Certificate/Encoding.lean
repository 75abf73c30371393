module
public import EFX.Sat

/-! # Encodings, and what their certificates prove

An encoding turns a question into clauses. A *world* is an assignment that describes a
counterexample, and a *rule* is the reason why every world satisfies a clause. Python chooses the
rules, and Lean builds their clauses, so any choice is sound.

The worlds are split into *cases*. A certificate refutes one case: it lists rules, and an LRAT proof
that their clauses contradict each other. `Native.lean` checks it with compiled code, and
`Kernel.lean` with the kernel alone. If the refuted cases cover all worlds, there is no
counterexample.
-/

@[expose] public section
namespace EFX

/-- A part of the worlds. What a shape means is up to the encoding; it may be empty. -/
structure Case where
  shape : List Nat
  cube : Sat.Cube

/-- A certificate may declare variables of its own. Each has a key, which says what it stands for. -/
structure Keys where
  size : Nat
  get : Nat → List Nat
  /-- Where a key would be. Nothing rests on this being right. -/
  guess : List Nat → Nat

def Keys.none : Keys := ⟨0, fun _ => [], fun _ => 0⟩

/-- A key's position, or the number of keys if it is missing. -/
def Keys.find (keys : Keys) (key : List Nat) : Nat :=
  let k := keys.guess key
  if Nat.blt k keys.size && keys.get k == key then k else keys.size

theorem Keys.find_spec {keys : Keys} {key : List Nat} (found : keys.find key ≠ keys.size) :
    keys.find key < keys.size ∧ keys.get (keys.find key) = key := by
  simp only [find, Bool.and_eq_true, Nat.blt_eq, beq_iff_eq] at *
  grind

/-- A key as one number, by which the kernel finds it. The base is odd, since the kernel hashes only a
number's lowest bits. -/
def Keys.number (key : List Nat) : Nat := key.foldr (fun x rest => Nat.add x.succ (Nat.mul rest (3 ^ 26))) 0

/-- A line of a certificate's rules: a word, and numbers. -/
abbrev Line := String × List Nat

structure Encoding where
  Rule : Type
  /-- The word for each kind of rule, and how to read its numbers. -/
  kinds : List (String × (List Nat → Option Rule))
  /-- The assignment describes a counterexample of this shape. -/
  World : (shape : List Nat) → (Nat → Bool) → Prop
  valid : (shape : List Nat) → Rule → Bool
  clause : (shape : List Nat) → Keys → Rule → CNF.Clause Nat
  /-- The variables that do not depend on the keys. A cube may hold only these. -/
  isShared : Nat → Bool := fun _ => true
  /-- Clauses that come before those of every certificate's rules. -/
  base : Unit → CNF Nat := fun _ => []
  /-- A rule for each clause of `base`, so that the kernel need only build those that are used. -/
  baseLines : Unit → List Line := fun _ => []
  /-- Every world satisfies all these clauses, once the keys' variables have their values. -/
  sound : ∀ {shape σ}, World shape σ → ∀ keys, ∃ τ, (∀ x, isShared x → τ x = σ x) ∧
    (base ()).eval τ ∧ ∀ rule, valid shape rule → Meets τ (clause shape keys rule)

/-- For each shape, the cubes of its cases cover all assignments. -/
def Case.cover (cases : List Case) (shapes : List (List Nat)) : Bool := shapes.all fun shape =>
  Sat.covers (cases.length + 1) ((cases.filter (·.shape == shape)).map (·.cube))

namespace Encoding
variable (E : Encoding)

/-- No world falls into the case. -/
def Refutes (c : Case) : Prop := ∀ σ, E.World c.shape σ → ¬ Sat.InCube σ c.cube

/-- No world has one of the shapes. -/
def Excludes (shapes : List (List Nat)) : Prop := ∀ shape ∈ shapes, ∀ σ, ¬ E.World shape σ

def formula (shape : List Nat) (keys : Keys) (rules : List E.Rule) : CNF Nat :=
  E.base () ++ rules.map (E.clause shape keys)

variable {E} {c : Case} {keys : Keys} {cases : List Case} {shapes : List (List Nat)}

/-- What both checks of a certificate establish. -/
theorem refutes_of_contradiction (shared : c.cube.all (E.isShared ·.1))
    (none : ∀ τ, (E.base ()).eval τ →
      (∀ rule, E.valid c.shape rule → Meets τ (E.clause c.shape keys rule)) → ¬ Sat.InCube τ c.cube) :
    E.Refutes c := fun _ world inCube =>
  have ⟨τ, same, base, rules⟩ := E.sound world keys
  none τ base rules fun l member => (same _ (List.all_eq_true.mp shared l member)).trans (inCube l member)

theorem refutes_of_unsat {rules : List E.Rule} (shared : c.cube.all (E.isShared ·.1))
    (valid : rules.all (E.valid c.shape))
    (unsat : (Sat.withCube (E.formula c.shape keys rules) c.cube).Unsat) : E.Refutes c :=
  refutes_of_contradiction (keys := keys) shared fun τ base holds inCube => by
    have listed : CNF.eval τ (rules.map (E.clause c.shape keys)) := cnf_eval_iff.mpr <|
      List.forall_mem_map.mpr fun rule member => holds rule (List.all_eq_true.mp valid _ member)
    have sat : (E.formula c.shape keys rules).eval τ := by rw [formula, CNF.eval_append, base, listed]; rfl
    simpa [Sat.eval_withCube sat inCube] using unsat τ

theorem excludes_of_cases (refuted : ∀ c ∈ cases, E.Refutes c)
    (covered : Case.cover cases shapes = true) : E.Excludes shapes := fun shape listed σ world => by
  obtain ⟨_, member, inCube⟩ := Sat.exists_inCube (List.all_eq_true.mp covered shape listed) σ
  simp only [List.mem_map, List.mem_filter, beq_iff_eq] at member
  obtain ⟨c, ⟨member, rfl⟩, rfl⟩ := member
  exact refuted c member σ world inCube

/-- One whole formula for each shape, as `efx generate` writes them. -/
theorem excludes_of_formulas {listed : List (List Nat)}
    (refuted : ∀ shape ∈ listed, ∃ keys rules,
      rules.all (E.valid shape) ∧ (E.formula shape keys rules).Unsat)
    (covered : shapes.all listed.contains = true) : E.Excludes shapes := fun shape member σ world =>
  have ⟨keys, _, valid, unsat⟩ := refuted shape (by simpa using List.all_eq_true.mp covered _ member)
  refutes_of_unsat (c := ⟨shape, []⟩) (keys := keys) rfl valid
    (by rwa [Sat.withCube, List.map_nil, List.append_nil]) σ world nofun

end Encoding
end EFX
