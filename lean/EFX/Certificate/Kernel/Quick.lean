module
public import EFX.Certificate.Encoding
public import EFX.Certificate.Kernel.Propagation

/-! # The product of a rule's clause

The kernel can evaluate any encoding's `clause`, but lists and type classes cost it about a
millisecond for each literal. So an encoding may give a quicker way to the product of the codes.
-/

@[expose] public noncomputable section
namespace EFX.Kernel

/-- The code of the literal with this sign and this variable. -/
abbrev Code := Bool → Nat → Nat

/-- The least common multiple: a clause with the literals of both, each once. -/
def merge (a b : Nat) : Nat := Nat.mul a (Nat.div b (Nat.gcd a b))

def productOf (code : Code) (clause : CNF.Clause Nat) : Nat :=
  List.rec (nat_lit 1) (fun l _ rest => merge (Bool.rec (code false l.1) (code true l.1) l.2) rest) clause

/-- No literal of the clause is missing from the product. -/
def Includes (code : Code) (product : Nat) (clause : CNF.Clause Nat) : Prop :=
  ∀ l ∈ clause, code l.2 l.1 ∣ product

variable {code : Code} {a b : Nat} {first second : CNF.Clause Nat}

theorem includes_nil : Includes code a [] := nofun

theorem Includes.merge (left : Includes code a first) (right : Includes code b second) :
    Includes code (merge a b) (first ++ second) := by
  have : Kernel.merge a b = a.lcm b := (Nat.mul_div_assoc a (Nat.gcd_dvd_right a b)).symm
  exact this ▸ List.forall_mem_append.mpr ⟨fun l h => Nat.dvd_trans (left l h) (Nat.dvd_lcm_left a b),
    fun l h => Nat.dvd_trans (right l h) (Nat.dvd_lcm_right a b)⟩

theorem includes_productOf (clause : CNF.Clause Nat) : Includes code (productOf code clause) clause := by
  induction clause with
  | nil => nofun
  | cons l _ ih =>
    refine Includes.merge (first := [l]) (List.forall_mem_singleton.mpr ?_) ih
    obtain ⟨_, _ | _⟩ := l <;> exact Nat.dvd_refl _

class Quick (E : Encoding) where
  product : Code → (shape : List Nat) → Keys → E.Rule → Nat
  includes : ∀ code shape keys rule, Includes code (product code shape keys rule) (E.clause shape keys rule)

instance (priority := low) (E : Encoding) : Quick E :=
  ⟨fun code shape keys rule => productOf code (E.clause shape keys rule), fun _ _ _ _ => includes_productOf _⟩

end EFX.Kernel
