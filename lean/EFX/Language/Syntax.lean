module
public import EFX.Ranking

/-! # The language of fairness notions, and its meaning

Python turns a notion's text into a plain definition and into a `Formula`. The two are equal by
unfolding, so what is proved here for all formulas holds of the plain definition. A context `Γ`
lists the kinds of the variables in scope, the innermost first.
-/

@[expose] public section
namespace EFX.Language

/-- What a variable ranges over. -/
inductive Kind
  | agent
  | good
  | bundle
  | allocation

/-- A position in the context. -/
inductive Var : List Kind → Kind → Type
  | here {Γ k} : Var (k :: Γ) k
  | up {Γ j k} : Var Γ k → Var (j :: Γ) k

/-- An agent, a good, a bundle or an allocation. -/
inductive Term (Γ : List Kind) : Kind → Type
  | var {k} : Var Γ k → Term Γ k
  | named : Nat → Term Γ .agent
  | share : Term Γ .allocation → Term Γ .agent → Term Γ .bundle
  | goods : Term Γ .bundle
  | single : Term Γ .good → Term Γ .bundle
  | union : Term Γ .bundle → Term Γ .bundle → Term Γ .bundle
  | inter : Term Γ .bundle → Term Γ .bundle → Term Γ .bundle
  | minus : Term Γ .bundle → Term Γ .bundle → Term Γ .bundle

/-- A term for each variable of another context. -/
inductive Terms (Γ : List Kind) : List Kind → Type
  | nil : Terms Γ []
  | cons {k Δ} : Term Γ k → Terms Γ Δ → Terms Γ (k :: Δ)

/-- A natural number that does not depend on values. -/
inductive Number (Γ : List Kind)
  | number : Nat → Number Γ
  | agents : Number Γ
  | index : Term Γ .agent → Number Γ
  | card : Term Γ .bundle → Number Γ
  | add : Number Γ → Number Γ → Number Γ

/-- A fact that does not depend on values. -/
inductive Test (Γ : List Kind)
  | le : Number Γ → Number Γ → Test Γ
  | lt : Number Γ → Number Γ → Test Γ
  | eq : Number Γ → Number Γ → Test Γ
  | sameAgent : Term Γ .agent → Term Γ .agent → Test Γ
  | sameGood : Term Γ .good → Term Γ .good → Test Γ
  | sameBundle : Term Γ .bundle → Term Γ .bundle → Test Γ
  | mem : Term Γ .good → Term Γ .bundle → Test Γ
  | subset : Term Γ .bundle → Term Γ .bundle → Test Γ

/-- Below `fact` and `not`, and left of `imp`, all bundles count as equally good. So no formula
negates a comparison of values. -/
inductive Formula : List Kind → Type
  | atMost {Γ} : Term Γ .agent → Term Γ .bundle → Term Γ .bundle → Formula Γ
  | test {Γ} : Test Γ → Formula Γ
  | fact {Γ} : Formula Γ → Formula Γ
  | not {Γ} : Formula Γ → Formula Γ
  | imp {Γ} : Formula Γ → Formula Γ → Formula Γ
  | and {Γ} : Formula Γ → Formula Γ → Formula Γ
  | or {Γ} : Formula Γ → Formula Γ → Formula Γ
  | all {Γ} (k) : Formula (k :: Γ) → Formula Γ
  | any {Γ} (k) : Formula (k :: Γ) → Formula Γ
  /-- A numbered subformula that sees only its arguments, so that it can be shared. -/
  | part {Γ Δ} (number : Nat) : Terms Γ Δ → Formula Δ → Formula Γ

/-- The things of a kind. -/
abbrev Kind.type (n m : Nat) : Kind → Type
  | .agent => Fin n
  | .good => Fin m
  | .bundle => Bundle m
  | .allocation => Allocation n m

/-- A thing for each variable. -/
def Env (n m : Nat) : List Kind → Type
  | [] => Unit
  | k :: Γ => k.type n m × Env n m Γ

variable {n m : Nat} {Γ : List Kind} {α β : Type}

def Var.eval : {Γ : List Kind} → {k : Kind} → Var Γ k → Env n m Γ → k.type n m
  | _, _, .here, env => env.1
  | _, _, .up x, env => x.eval env.2

variable [NeZero n]

def Term.eval (env : Env n m Γ) : {k : Kind} → Term Γ k → k.type n m
  | _, .var x => x.eval env
  | _, .named i => Fin.ofNat n i
  | _, .share X i => Allocation.bundle (X.eval env) (i.eval env)
  | _, .goods => Bundle.univ
  | _, .single g => Bundle.single (g.eval env)
  | _, .union A B => (A.eval env ∪ B.eval env : Bundle m)
  | _, .inter A B => (A.eval env ∩ B.eval env : Bundle m)
  | _, .minus A B => (A.eval env \ B.eval env : Bundle m)

def Terms.eval (env : Env n m Γ) : {Δ : List Kind} → Terms Γ Δ → Env n m Δ
  | _, .nil => ()
  | _, .cons t rest => (t.eval env, rest.eval env)

def Number.eval (env : Env n m Γ) : Number Γ → Nat
  | .number k => k
  | .agents => n
  | .index i => Fin.val (i.eval env)
  | .card A => Bundle.card (A.eval env)
  | .add a b => a.eval env + b.eval env

def Test.Holds (env : Env n m Γ) : Test Γ → Prop
  | .le a b => a.eval env ≤ b.eval env
  | .lt a b => a.eval env < b.eval env
  | .eq a b => a.eval env = b.eval env
  | .sameAgent a b | .sameGood a b | .sameBundle a b => a.eval env = b.eval env
  | .mem g A => (g.eval env : Fin m) ∈ (A.eval env : Bundle m)
  | .subset A B => (A.eval env : Bundle m) ⊆ B.eval env

/-- The formula is true, where `le i A B` says that agent `i` values `A` at most as `B`. -/
def Formula.Holds : {Γ : List Kind} → Formula Γ → (le : Fin n → Bundle m → Bundle m → Prop) →
    Env n m Γ → Prop
  | _, .atMost i A B, le, env => le (i.eval env) (A.eval env) (B.eval env)
  | _, .test t, _, env => t.Holds env
  | _, .fact f, _, env => f.Holds (fun _ _ _ => True) env
  | _, .not f, _, env => ¬ f.Holds (fun _ _ _ => True) env
  | _, .imp f g, le, env => f.Holds (fun _ _ _ => True) env → g.Holds le env
  | _, .and f g, le, env => f.Holds le env ∧ g.Holds le env
  | _, .or f g, le, env => f.Holds le env ∨ g.Holds le env
  | _, .all k f, le, env => ∀ x : k.type n m, f.Holds le (x, env)
  | _, .any k f, le, env => ∃ x : k.type n m, f.Holds le (x, env)
  | _, .part _ arguments f, le, env => f.Holds le (arguments.eval env)

/-- The allocation meets the notion `f`. -/
def Formula.Fair [LE α] (f : Formula [.allocation]) (v : Fin n → Valuation m α)
    (X : Allocation n m) : Prop :=
  f.Holds (fun i A B => v i A ≤ v i B) (X, ())

theorem Formula.Holds.mono {le le' : Fin n → Bundle m → Bundle m → Prop}
    (weaker : ∀ i A B, le i A B → le' i A B) {f : Formula Γ} {env : Env n m Γ}
    (h : f.Holds le env) : f.Holds le' env := by
  induction f with
  | atMost => exact weaker _ _ _ h
  | test | fact | not => exact h
  | imp _ _ _ ih => exact fun guard => ih (h guard)
  | and _ _ left right => exact And.imp left right h
  | or _ _ left right => exact Or.imp left right h
  | all _ _ ih => exact fun x => ih (h x)
  | any _ _ ih => exact Exists.imp (fun _ => ih) h
  | part _ _ _ ih => exact ih h

/-- What is fair for a ranking is fair for every valuation that it refines. -/
theorem Formula.Fair.of_refines [LE α] [LE β] {f : Formula [.allocation]}
    {r : Fin n → Valuation m β} {v : Fin n → Valuation m α} {X : Allocation n m} (h : f.Fair r X)
    (refines : ∀ i, Refines (r i) (v i)) : f.Fair v X :=
  Formula.Holds.mono refines h

end EFX.Language
