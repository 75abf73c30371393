module
public import EFX.Linear.Field
public import EFX.Bundle

/-! # The whole language of questions, and its meaning

Beyond `Language/Syntax.lean`, it computes with values, negates their comparisons, names goods and
leaves goods out. Python turns a text into plain definitions and into a `Formula`, and the two are
equal by unfolding. A context `Γ` lists the kinds of the variables in scope, the innermost first.
-/

@[expose] public section
namespace EFX.Linear
open Lean.Grind Std

structure Size where
  n : Nat
  m : Nat
  /-- Only then may a formula name a good. Otherwise the goods can be sorted. -/
  namesGoods : Bool
  [someAgent : NeZero n]

attribute [instance] Size.someAgent

/-- What a variable ranges over. -/
inductive Kind
  | agent
  | good
  | bundle
  | allocation (isPartial : Bool)

/-- A position in the context. -/
inductive Var : List Kind → Kind → Type
  | here {Γ k} : Var (k :: Γ) k
  | up {Γ j k} : Var Γ k → Var (j :: Γ) k

/-- An agent, a good, a bundle or an allocation. -/
inductive Term (S : Size) (Γ : List Kind) : Kind → Type
  | var {k} : Var Γ k → Term S Γ k
  | agent : Nat → Term S Γ .agent
  | good (g : Nat) (allowed : S.namesGoods ∧ g < S.m := by decide) : Term S Γ .good
  | share (isPartial) : Term S Γ (.allocation isPartial) → Term S Γ .agent → Term S Γ .bundle
  | unallocated (isPartial) : Term S Γ (.allocation isPartial) → Term S Γ .bundle
  | goods : Term S Γ .bundle
  | empty : Term S Γ .bundle
  | single : Term S Γ .good → Term S Γ .bundle
  | union : Term S Γ .bundle → Term S Γ .bundle → Term S Γ .bundle
  | inter : Term S Γ .bundle → Term S Γ .bundle → Term S Γ .bundle
  | minus : Term S Γ .bundle → Term S Γ .bundle → Term S Γ .bundle

/-- A term for each variable of another context. -/
inductive Terms (S : Size) (Γ : List Kind) : List Kind → Type
  | nil : Terms S Γ []
  | cons (k) {Δ} : Term S Γ k → Terms S Γ Δ → Terms S Γ (k :: Δ)

/-- A fact about things. -/
inductive Test (S : Size) (Γ : List Kind)
  | always
  | same (k) : Term S Γ k → Term S Γ k → Test S Γ
  | mem : Term S Γ .good → Term S Γ .bundle → Test S Γ
  | subset : Term S Γ .bundle → Term S Γ .bundle → Test S Γ

/-- A fraction that things determine. -/
inductive Number (S : Size) (Γ : List Kind)
  | const : Rat → Number S Γ
  | card : Term S Γ .bundle → Number S Γ
  | index : Term S Γ .agent → Number S Γ
  | entry : List Rat → Term S Γ .agent → Number S Γ

mutual

inductive Formula (S : Size) : List Kind → Type
  | test {Γ} : Test S Γ → Formula S Γ
  /-- It is computed in ℚ, where all bundles are worth nothing. -/
  | fact {Γ} : Formula S Γ → Formula S Γ
  | le {Γ} : Value S Γ → Value S Γ → Formula S Γ
  | lt {Γ} : Value S Γ → Value S Γ → Formula S Γ
  | eq {Γ} : Value S Γ → Value S Γ → Formula S Γ
  | not {Γ} : Formula S Γ → Formula S Γ
  | imp {Γ} : Formula S Γ → Formula S Γ → Formula S Γ
  | and {Γ} : Formula S Γ → Formula S Γ → Formula S Γ
  | or {Γ} : Formula S Γ → Formula S Γ → Formula S Γ
  | all {Γ} (k) : Formula S (k :: Γ) → Formula S Γ
  | any {Γ} (k) : Formula S (k :: Γ) → Formula S Γ
  /-- A numbered subformula that sees only its arguments, so that it can be shared. -/
  | part {Γ Δ} (number : Nat) : Terms S Γ Δ → Formula S Δ → Formula S Γ

inductive Value (S : Size) : List Kind → Type
  | worth {Γ} : Term S Γ .agent → Term S Γ .bundle → Value S Γ
  | number {Γ} : Number S Γ → Value S Γ
  /-- It is computed in ℚ, where all bundles are worth nothing. -/
  | scalar {Γ} : Value S Γ → Value S Γ
  | zero {Γ} : Value S Γ
  | add {Γ} : Value S Γ → Value S Γ → Value S Γ
  | sub {Γ} : Value S Γ → Value S Γ → Value S Γ
  | neg {Γ} : Value S Γ → Value S Γ
  | mul {Γ} : Value S Γ → Value S Γ → Value S Γ
  | div {Γ} : Value S Γ → Value S Γ → Value S Γ
  /-- The value if the condition holds, and else zero. -/
  | onlyIf {Γ} : Formula S Γ → Value S Γ → Value S Γ
  | sum {Γ} (k) : Value S (k :: Γ) → Value S Γ
  /-- The greater or the lesser of two. -/
  | pick {Γ} (largest : Bool) : Value S Γ → Value S Γ → Value S Γ
  /-- A maximum or a minimum, with a condition and a default. -/
  | best {Γ} (largest : Bool) (k) : Formula S (k :: Γ) → Value S (k :: Γ) → Value S Γ → Value S Γ
  /-- A numbered value that sees only its arguments. It becomes an unknown of its own. -/
  | part {Γ Δ} (number : Nat) : Terms S Γ Δ → Value S Δ → Value S Γ

end

/-- The things of a kind. -/
abbrev Kind.type (S : Size) : Kind → Type
  | .agent => Fin S.n
  | .good => Fin S.m
  | .bundle => Bundle S.m
  | .allocation isPartial => Allocation (S.n + isPartial.toNat) S.m

def Kind.things (S : Size) : (k : Kind) → List (k.type S)
  | .agent | .good | .bundle | .allocation _ => Listed.all

/-- A thing for each variable. -/
def Env (S : Size) : List Kind → Type
  | [] => Unit
  | k :: Γ => k.type S × Env S Γ

/-- Valuations with values in an ordered field. -/
structure Values (S : Size) where
  α : Type
  [field : Field α] [le : LE α] [lt : LT α]
  [linear : IsLinearOrder α] [lawful : LawfulOrderLT α] [ordered : OrderedRing α]
  cast : Rat → α
  embeds : Embeds cast
  v : Fin S.n → Valuation S.m α

attribute [instance] Values.field Values.le Values.lt Values.linear Values.lawful Values.ordered

variable {S : Size} {Γ : List Kind}

abbrev Values.none : Values S := ⟨Rat, id, embeds_id, fun _ _ => 0⟩

abbrev Values.of {α : Type} [Field α] [LE α] [LT α] [IsLinearOrder α] [LawfulOrderLT α] [OrderedRing α]
    (v : Fin S.n → Valuation S.m α) : Values S := ⟨α, ofRat, embeds_ofRat, v⟩

def Var.eval : {Γ : List Kind} → {k : Kind} → Var Γ k → Env S Γ → k.type S
  | _, _, .here, env => env.1
  | _, _, .up x, env => x.eval env.2

def Term.eval (env : Env S Γ) : {k : Kind} → Term S Γ k → k.type S
  | _, .var x => x.eval env
  | _, .agent i => Fin.ofNat S.n i
  | _, .good g allowed => ⟨g, allowed.2⟩
  | _, .share _ X i => Allocation.bundle (X.eval env) (Fin.castAdd _ (i.eval env))
  | _, .unallocated _ X => EFX.unallocated fun i => Allocation.bundle (X.eval env) (Fin.castAdd _ i)
  | _, .goods => Bundle.univ
  | _, .empty => (∅ : Bundle S.m)
  | _, .single g => Bundle.single (g.eval env)
  | _, .union A B => (A.eval env ∪ B.eval env : Bundle S.m)
  | _, .inter A B => (A.eval env ∩ B.eval env : Bundle S.m)
  | _, .minus A B => (A.eval env \ B.eval env : Bundle S.m)

def Terms.eval (env : Env S Γ) : {Δ : List Kind} → Terms S Γ Δ → Env S Δ
  | _, .nil => ()
  | _, .cons _ t rest => (t.eval env, rest.eval env)

def Test.Holds (env : Env S Γ) : Test S Γ → Prop
  | .always => True
  | .same _ a b => a.eval env = b.eval env
  | .mem g A => (g.eval env : Fin S.m) ∈ (A.eval env : Bundle S.m)
  | .subset A B => (A.eval env : Bundle S.m) ⊆ B.eval env

def Number.eval (env : Env S Γ) : Number S Γ → Rat
  | .const q => q
  | .card A => (Bundle.card (A.eval env) : Nat)
  | .index i => (Fin.val (i.eval env) : Nat)
  | .entry list i => list.getD (Fin.val (i.eval env)) 0

open Classical in
mutual

noncomputable def Formula.Holds : {Γ : List Kind} → Formula S Γ → Values S → Env S Γ → Prop
  | _, .test t, _, env => t.Holds env
  | _, .fact f, _, env => f.Holds .none env
  | _, .le a b, V, env => a.eval V env ≤ b.eval V env
  | _, .lt a b, V, env => a.eval V env < b.eval V env
  | _, .eq a b, V, env => a.eval V env = b.eval V env
  | _, .not f, V, env => ¬ f.Holds V env
  | _, .imp f g, V, env => f.Holds V env → g.Holds V env
  | _, .and f g, V, env => f.Holds V env ∧ g.Holds V env
  | _, .or f g, V, env => f.Holds V env ∨ g.Holds V env
  | _, .all k f, V, env => ∀ x : k.type S, f.Holds V (x, env)
  | _, .any k f, V, env => ∃ x : k.type S, f.Holds V (x, env)
  | _, .part _ arguments f, V, env => f.Holds V (arguments.eval env)
termination_by structural _ f => f

noncomputable def Value.eval : {Γ : List Kind} → Value S Γ → (V : Values S) → Env S Γ → V.α
  | _, .worth i A, V, env => V.v (i.eval env) (A.eval env)
  | _, .number a, V, env => V.cast (a.eval env)
  | _, .scalar a, V, env => V.cast (a.eval .none env)
  | _, .zero, _, _ => 0
  | _, .add a b, V, env => a.eval V env + b.eval V env
  | _, .sub a b, V, env => a.eval V env - b.eval V env
  | _, .neg a, V, env => -a.eval V env
  | _, .mul a b, V, env => a.eval V env * b.eval V env
  | _, .div a b, V, env => a.eval V env / b.eval V env
  | _, .onlyIf f a, V, env => if f.Holds V env then a.eval V env else 0
  | _, .sum k a, V, env => ((k.things S).map fun x => a.eval V (x, env)).sum
  | _, .pick largest a b, V, env => bestOf largest (a.eval V env) (b.eval V env)
  | _, .best largest k f a default, V, env => bestOver largest
    (fun x : k.type S => f.Holds V (x, env)) (fun x => a.eval V (x, env)) (default.eval V env)
  | _, .part _ arguments a, V, env => a.eval V (arguments.eval env)
termination_by structural _ a => a

end

end EFX.Linear
