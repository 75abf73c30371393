module
public import EFX.Dimacs.Encoding

/-! # A long proof in stages

One process reads a certificate whole, so a long proof is cut into several. Each but the last derives
*goals*: the clauses that later stages need, and find in their table. It does so by refuting that one
of its goals is false. The new variable `fresh + j` says that the first `j` goals are true.
-/

@[expose] public section
namespace EFX.Dimacs

/-- Two tables as one. -/
def join (first second : Keys) : Keys :=
  ⟨first.size + second.size,
    fun k => cond (Nat.blt k first.size) (first.get k) (second.get (k - first.size)), fun _ => 0⟩

theorem formulaOf_join (first second : Keys) :
    formulaOf (join first second) = formulaOf first ++ formulaOf second := by
  simp only [formulaOf, join, List.range_add, List.map_append, List.map_map]
  congr 1 <;> refine List.map_congr_left fun k member => ?_ <;> simp_all [Bool.cond_eq_ite, Nat.not_lt.mpr]

inductive StageRule
  | given (rule : Rule)
  /-- The first zero goals are true. -/
  | first
  /-- This literal makes goal `j` true. -/
  | next (j literal : Nat)
  /-- There are so many goals, and not all are true. -/
  | last (count : Nat)

def stage (table goals : Keys) (cubes : List Sat.Cube) (fresh : Nat) : Encoding where
  Rule := StageRule
  kinds :=
    ("first", fun _ => some .first) ::
    ("next", fun | [j, literal] => some (.next j literal) | _ => none) ::
    ("last", fun | [count] => some (.last count) | _ => none) ::
    (encoding table cubes).kinds.map fun (word, read) => (word, fun numbers => (read numbers).map .given)
  World shape σ := (encoding table cubes).World shape σ ∧ ¬ (formulaOf goals).eval σ
  valid shape
    | .given rule => (encoding table cubes).valid shape rule &&
      ((encoding table cubes).clause shape .none rule).all (Nat.blt ·.1 fresh)
    | .first => true
    | .next j literal => Nat.blt (literal / 2) fresh && (goals.get j).contains literal
    | .last count => count == goals.size
  clause shape _
    | .given rule => (encoding table cubes).clause shape .none rule
    | .first => [(fresh, true)]
    | .next j literal => [(fresh + j, false), (literal / 2, literal % 2 != 1), (fresh + (j + 1), true)]
    | .last count => [(fresh + count, false)]
  isShared x := Nat.blt x fresh
  sound := fun {shape σ} ⟨world, broken⟩ _ => by
    let upTo (j : Nat) := (List.range j).all fun k => (clauseOf (goals.get k)).eval σ
    refine ⟨fun x => if x < fresh then σ x else upTo (x - fresh), by simp +contextual, rfl, ?_⟩
    rintro (rule | _ | ⟨j, literal⟩ | count) valid <;>
      simp only [Bool.and_eq_true, List.all_eq_true, Nat.blt_eq, beq_iff_eq] at valid
    · obtain ⟨τ, same, -, meets⟩ := (encoding table cubes).sound world .none
      obtain ⟨l, member, holds⟩ := meets rule valid.1
      exact ⟨l, member, (if_pos (valid.2 l member)).trans ((same _ rfl).symm.trans holds)⟩
    · exact ⟨_, .head _, by simp [Holds, upTo]⟩
    · have step : upTo j → σ (literal / 2) = (literal % 2 == 1) → upTo (j + 1) := fun before now => by
        have := clause_eval_iff (σ := σ) (c := clauseOf (goals.get j)).mpr
          ⟨_, List.mem_map_of_mem (List.contains_iff_mem.mp valid.2), now⟩
        simpa [upTo, List.range_succ, this] using before
      simp only [Meets, Holds, List.mem_cons, exists_eq_or_imp]
      grind
    · exact ⟨_, .head _, by simpa [Holds, upTo, valid, formulaOf, CNF.eval, Nat.not_lt.mpr] using broken⟩

/-- The same rules and clauses for `#pack`, whose compiled code cannot read a table. -/
def stageWithoutTable (cubes : List Sat.Cube) (fresh : Nat) : Encoding :=
  { stage .none .none cubes fresh with World _ _ := False, valid _ _ := true, sound := False.elim }

theorem refutes_of_stage {table goals : Keys} {cubes : List Sat.Cube} {fresh : Nat} {c : Case}
    (first : (stage table goals cubes fresh).Refutes c)
    (rest : (encoding (join table goals) cubes).Refutes c) : (encoding table cubes).Refutes c :=
  fun σ world inCube => first σ ⟨world, fun reached =>
    rest σ ⟨by rw [formulaOf_join, CNF.eval_append, world.1, reached]; rfl, world.2⟩ inCube⟩ inCube

end EFX.Dimacs
