module
public import EFX.Language.Syntax

/-! # Running a formula on numbers

Each thing has a code: an agent or a good its number, a bundle its bitmask, and an allocation the
number whose digit `g` in base `n` is the owner of good `g`. The kernel runs what these functions
unfold to, so they use the operations of `Nat` without type classes. `py/efx/notions/evaluate.py`
mirrors them.
-/

@[expose] public section
namespace EFX.Language

/-- The codes of a kind are the numbers below this. -/
def Kind.count (n m : Nat) : Kind → Nat
  | .agent => n
  | .good => m
  | .bundle => Nat.pow 2 m
  | .allocation => Nat.pow n m

/-- The bitmask of agent `i`'s share of so many goods. -/
def shareOf (n i : Nat) : (goods code : Nat) → Nat
  | 0, _ => 0
  | goods + 1, code => Nat.add (Nat.mul 2 (shareOf n i goods (Nat.div code n)))
      (cond (Nat.beq (Nat.mod code n) i) 1 0)

/-- The number of goods below a bound in a bitmask. -/
def sizeBelow (a : Nat) : Nat → Nat
  | 0 => 0
  | g + 1 => Nat.add (sizeBelow a g) (Nat.mod (Nat.shiftRight a g) 2)

/-- Whether `p` holds of some number below a bound. -/
def anyBelow (p : Nat → Bool) : Nat → Bool
  | 0 => false
  | k + 1 => p k || anyBelow p k

variable (n m : Nat) {Γ : List Kind}

def Var.run : {Γ : List Kind} → {k : Kind} → Var Γ k → List Nat → Nat
  | _, _, _, [] => 0
  | _, _, .here, code :: _ => code
  | _, _, .up x, _ :: codes => x.run codes

def Term.run (codes : List Nat) : {k : Kind} → Term Γ k → Nat
  | _, .var x => x.run codes
  | _, .named i => Nat.mod i n
  | _, .share X i => shareOf n (i.run codes) m (X.run codes)
  | _, .goods => Nat.sub (Nat.pow 2 m) 1
  | _, .single g => Nat.pow 2 (g.run codes)
  | _, .union A B => Nat.lor (A.run codes) (B.run codes)
  | _, .inter A B => Nat.land (A.run codes) (B.run codes)
  | _, .minus A B => let a := A.run codes; Nat.xor a (Nat.land a (B.run codes))

def Terms.run (codes : List Nat) : {Δ : List Kind} → Terms Γ Δ → List Nat
  | _, .nil => []
  | _, .cons t rest => t.run n m codes :: rest.run codes

def Number.run (codes : List Nat) : Number Γ → Nat
  | .number k => k
  | .agents => n
  | .index i => i.run n m codes
  | .card A => sizeBelow (A.run n m codes) m
  | .add a b => Nat.add (a.run codes) (b.run codes)

def Test.run (codes : List Nat) : Test Γ → Bool
  | .le a b => Nat.ble (a.run n m codes) (b.run n m codes)
  | .lt a b => Nat.ble (a.run n m codes).succ (b.run n m codes)
  | .eq a b | .sameAgent a b | .sameGood a b | .sameBundle a b =>
    Nat.beq (a.run n m codes) (b.run n m codes)
  | .mem g A => Nat.beq (Nat.mod (Nat.shiftRight (A.run n m codes) (g.run n m codes)) 2) 1
  | .subset A B => let a := A.run n m codes; Nat.beq (Nat.land a (B.run n m codes)) a

/-- Whether the formula holds, where `le i a b` compares two bitmasks for agent `i`. -/
def Formula.run : {Γ : List Kind} → Formula Γ → (le : Nat → Nat → Nat → Bool) → List Nat → Bool
  | _, .atMost i A B, le, codes => le (i.run n m codes) (A.run n m codes) (B.run n m codes)
  | _, .test t, _, codes => t.run n m codes
  | _, .fact f, _, codes => f.run (fun _ _ _ => true) codes
  | _, .not f, _, codes => !f.run (fun _ _ _ => true) codes
  | _, .imp f g, le, codes => !f.run (fun _ _ _ => true) codes || g.run le codes
  | _, .and f g, le, codes => f.run le codes && g.run le codes
  | _, .or f g, le, codes => f.run le codes || g.run le codes
  | _, .all k f, le, codes => !anyBelow (fun code => !f.run le (code :: codes)) (k.count n m)
  | _, .any k f, le, codes => anyBelow (fun code => f.run le (code :: codes)) (k.count n m)
  | _, .part _ arguments f, le, codes => f.run le (arguments.run n m codes)

@[simp] theorem anyBelow_iff {p : Nat → Bool} {k : Nat} : anyBelow p k ↔ ∃ c < k, p c := by
  induction k <;> grind [anyBelow]

end EFX.Language
