module
public import EFX.Direct.Encoding
public import EFX.Pairs.Encoding

/-! # The names that earlier releases had

Earlier releases wrote results and formulas in these terms, and users' packages must keep building.
Each name only forwards to `Certificate/` or to an encoding. Nothing new may import this file.
-/

@[expose] public section
namespace EFX
open Encoding

namespace Generated

-- In this step `simpa` must unfold the stored file's own `formula`, which takes `using!`.
scoped macro_rules
  | `(tactic| simpa [$rule:term] using $fact:ident) => `(tactic| simpa [$rule:term] using! $fact)

end Generated

namespace Extremal
variable (q : Question) (skipped : List (List Nat)) {c : EFX.Case}

protected abbrev Case := EFX.Case

def formula (X : List Nat) (rules : List Rule) : CNF Nat := (encoding q).formula X .none rules

namespace Skipping

abbrev Refutes := (encoding q skipped).Refutes

def coveredBy (cases : List Case) : Bool := Case.cover cases (q.keptShapes skipped) && q.canSkip skipped

variable {q skipped}

theorem refutes_of_check (rules proof : String) (h : (encoding q skipped).check c rules proof = true) :
    Refutes q skipped c := Encoding.refutes_of_check rules proof h

theorem settled_of_cases (cases : List Case) (refuted : ∀ c ∈ cases, Refutes q skipped c)
    (covered : coveredBy q skipped cases = true) : q.Settled :=
  (Bool.and_eq_true_iff.mp covered).elim fun cover => settled (excludes_of_cases refuted cover)

end Skipping

namespace Question

abbrev Refutes := Skipping.Refutes q []

abbrev coveredBy := Skipping.coveredBy q []

theorem refutes_of_check (rules proof : String) (h : (encoding q).check c rules proof = true) :
    q.Refutes c := Encoding.refutes_of_check rules proof h

theorem refutes_of_unsat {rules : List Rule} (valid : rules.all (·.valid q c.shape))
    (unsat : (Sat.withCube (formula q c.shape rules) c.cube).Unsat) : q.Refutes c :=
  Encoding.refutes_of_unsat (E := encoding q) (List.all_eq_true.mpr fun _ _ => rfl) valid unsat

theorem settled_of_cases (cases : List Case) (refuted : ∀ c ∈ cases, q.Refutes c)
    (covered : q.coveredBy cases = true) : q.Settled := Skipping.settled_of_cases cases refuted covered

variable {q} {X : List Nat} {r : Fin q.n → Valuation q.m Nat}

theorem Witness.isBest (w : q.Witness X r) : IsBest r (bundles q.n q.m X) := ⟨w.stable, (w.best · · rfl)⟩

theorem Counterexample.exists_renaming (h : q.Counterexample r) (pos : 0 < q.n) (le : q.n ≤ q.m) :
    ∃ X ∈ shapes q.n q.m, ∃ π : Renaming q.m, q.Witness X fun i => π.valuation (r i) :=
  (h.exists_kept_shape (by simp [canSkip, keeps, pos, le])).imp fun _ => .imp_left (List.mem_filter.mp · |>.1)

theorem Counterexample.exists_witness (h : q.Counterexample r) (pos : 0 < q.n) (le : q.n ≤ q.m) :
    ∃ X ∈ shapes q.n q.m, ∃ r, q.Witness X r :=
  (h.exists_renaming pos le).imp fun _ => .imp_right fun ⟨_, w⟩ => ⟨_, w⟩

end Question

theorem better_holds {q : Question} {X Y r σ} (w : q.Witness X r) (means : q.Means σ r)
    (valid : (Rule.better Y).valid q X) : ∃ l ∈ (Rule.better Y).clause q X, Holds σ l :=
  Rule.holds w means valid

theorem IsBest.rename {n m} {r : Fin n → Valuation m Nat} {X} (h : IsBest r X) (π : Renaming m) :
    IsBest (fun i => π.valuation (r i)) fun i => π.symm.bundle (X i) :=
  ⟨h.renamed π, fun _ stable => NoBetter.rename π (h.best _ (stable.rename π))⟩

end Extremal

namespace Pairs
open Extremal (Question Rule)
variable (q : Question) {c : Case}

abbrev Refutes := (encoding q).Refutes

def formula (X : List Nat) (rules : List Rule) : CNF Nat := (encoding q).formula X .none rules

def coveredBy (cases : List Case) : Bool := Case.cover cases [shape q.n] && (3 ≤ q.n ∧ q.m = q.n + 4)

variable {q}

theorem refutes_of_check (rules proof : String) (h : (encoding q).check c rules proof = true) :
    Refutes q c := Encoding.refutes_of_check rules proof h

theorem refutes_of_unsat {rules : List Rule} (ok : rules.all (valid q c.shape))
    (unsat : (Sat.withCube (formula q c.shape rules) c.cube).Unsat) : Refutes q c :=
  Encoding.refutes_of_unsat (E := encoding q) (List.all_eq_true.mpr fun _ _ => rfl) ok unsat

theorem settled_of_cases (reduction : Reduction) (cases : List Case) (refuted : ∀ c ∈ cases, Refutes q c)
    (covered : coveredBy q cases = true) : q.Settled :=
  have ⟨cover, size⟩ := Bool.and_eq_true_iff.mp covered
  (of_decide_eq_true size).elim (settled (excludes_of_cases refuted cover) reduction)

end Pairs

namespace Direct
variable (q : Question) {c : Case} {cases : List Case}

def formula (X : List Nat) (gates : Gates) (rules : List Rule) : CNF Nat := (encoding q).formula X gates rules

namespace Question

abbrev Refutes := (encoding q).Refutes

theorem refutes_of_check (rules proof : String) (h : (encoding q).check c rules proof = true) :
    q.Refutes c := Encoding.refutes_of_check rules proof h

theorem refutes_of_unsat {gates : Gates} {rules : List Rule} (plain : q.areComparisons c.cube)
    (unsat : (Sat.withCube (formula q c.shape gates rules) c.cube).Unsat) : q.Refutes c :=
  Encoding.refutes_of_unsat (E := encoding q) plain (List.all_eq_true.mpr fun _ _ => rfl) unsat

variable {q}

theorem settled_of_cubes (refuted : ∀ c ∈ cases, q.Refutes c) (covered : Case.cover cases [[]] = true) :
    q.Settled := Direct.settled (excludes_of_cases refuted covered)

theorem settled_of_shapes (refuted : ∀ c ∈ cases, q.Refutes c) (covered : q.forEFX.coveredBy cases = true)
    (monotone : q.valuations ≠ .arbitrary)
    (follows : ∀ {r : Fin q.n → Valuation q.m Nat} {X},
      (∀ i, IsMonotone (r i)) → IsEFX r X → q.notion.Fair r X) : q.Settled :=
  have ⟨cover, applies⟩ := Bool.and_eq_true_iff.mp covered
  settled_by_shapes (excludes_of_cases refuted cover) applies monotone follows

end Question
end Direct
end EFX
