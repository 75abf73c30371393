module

/-! # Definitions

Everything that the statements in `EFX.lean` and the definitions of users' notions mention. There
are `n` agents and `m` indivisible goods, numbered from 0. Values lie in any linearly ordered type
`α`, such as ℕ, ℚ or ℝ.
-/

@[expose] public section
namespace EFX

/-- A bundle is a set of goods. -/
@[ext] structure Bundle (m : Nat) where
  has : Fin m → Bool

variable {n m : Nat} {α : Type}

instance : Membership (Fin m) (Bundle m) := ⟨fun A g => A.has g = true⟩
instance : HasSubset (Bundle m) := ⟨fun A B => ∀ g, g ∈ A → g ∈ B⟩
instance : EmptyCollection (Bundle m) := ⟨⟨fun _ => false⟩⟩
instance : Union (Bundle m) := ⟨fun A B => ⟨fun g => A.has g || B.has g⟩⟩
instance : Inter (Bundle m) := ⟨fun A B => ⟨fun g => A.has g && B.has g⟩⟩
instance : SDiff (Bundle m) := ⟨fun A B => ⟨fun g => A.has g && !B.has g⟩⟩
instance : Singleton (Fin m) (Bundle m) := ⟨fun g => ⟨fun h => h == g⟩⟩

/-- The bundle of all goods. -/
def Bundle.univ : Bundle m := ⟨fun _ => true⟩

/-- The number of goods in a bundle. -/
def Bundle.card (A : Bundle m) : Nat := (List.finRange m).countP A.has

/-- `A` without the good `g`. -/
def Bundle.erase (A : Bundle m) (g : Fin m) : Bundle m := ⟨fun h => A.has h && h != g⟩

/-- `A` with the good `g`. -/
def Bundle.insert (A : Bundle m) (g : Fin m) : Bundle m := ⟨fun h => A.has h || h == g⟩

/-- An allocation gives every good to exactly one agent. An agent may get nothing. -/
structure Allocation (n m : Nat) where
  owner : Fin m → Fin n

/-- The goods that agent `i` gets. -/
def Allocation.bundle (X : Allocation n m) (i : Fin n) : Bundle m := ⟨fun g => X.owner g == i⟩

/-- A valuation gives every bundle a value. Ties are allowed. -/
abbrev Valuation (m : Nat) (α : Type) := Bundle m → α

/-- More goods are never worth less. -/
def IsMonotone [LE α] (v : Valuation m α) : Prop := ∀ A B, A ⊆ B → v A ≤ v B

/-- Diminishing returns. -/
def IsSubmodular [LE α] [Add α] (v : Valuation m α) : Prop :=
  ∀ A B, v (A ∪ B) + v (A ∩ B) ≤ v A + v B

/-- The additive valuation in which good `g` is worth `w g`. -/
def additive [Add α] [Zero α] (w : Fin m → α) : Valuation m α :=
  fun A => ((List.finRange m).map fun g => if A.has g then w g else 0).sum

section Fairness
variable [LE α] (v : Fin n → Valuation m α) (X : Allocation n m)

/-- EFX: nobody envies a bundle once any one good is taken out of it. -/
def IsEFX : Prop :=
  ∀ i j, ∀ g ∈ X.bundle j, v i ((X.bundle j).erase g) ≤ v i (X.bundle i)

/-- tEFX: nobody envies a bundle once any one good is moved from it to their own. -/
def IsTEFX : Prop :=
  ∀ i j, ∀ g ∈ X.bundle j, v i ((X.bundle j).erase g) ≤ v i ((X.bundle i).insert g)

/-- EF1: nobody envies a bundle once some one good is taken out of it. -/
def IsEF1 : Prop :=
  ∀ i j, X.bundle j = ∅ ∨ ∃ g ∈ X.bundle j, v i ((X.bundle j).erase g) ≤ v i (X.bundle i)

/-- Epistemic EFX: for each agent, the others' goods can be dealt anew so that EFX holds for her. -/
def IsEEFX : Prop :=
  ∀ i, ∃ Y : Allocation n m, Y.bundle i = X.bundle i ∧
    ∀ j, ∀ g ∈ Y.bundle j, v i ((Y.bundle j).erase g) ≤ v i (X.bundle i)

/-- Everybody gets something, no good is given twice, and EFX holds. Goods may be left over. -/
def IsPartialEFX (B : Fin n → Bundle m) : Prop :=
  (∀ i, ∃ g, g ∈ B i) ∧ (∀ i j g, g ∈ B i → g ∈ B j → i = j) ∧
    ∀ i j, ∀ g ∈ B j, v i ((B j).erase g) ≤ v i (B i)

/-- Of those, `B` is the best for agent 0; of the rest, the best for agent 1; and so on. -/
def IsBestPartialEFX (B : Fin n → Bundle m) : Prop :=
  IsPartialEFX v B ∧ ∀ C, IsPartialEFX v C → ∀ i, (∀ j, j < i → C j = B j) → v i (C i) ≤ v i (B i)

end Fairness

/-- Every `n` monotone valuations on `m` goods have an EFX allocation. -/
def EFXExists (n m : Nat) : Prop :=
  ∀ (α : Type) [LE α] [Std.IsLinearOrder α] (v : Fin n → Valuation m α),
    (∀ i, IsMonotone (v i)) → ∃ X, IsEFX v X

/-! ## For users' texts that compute with values or leave goods out -/

/-- The goods of the last owner, who is no agent, are left out. -/
abbrev PartialAllocation (n m : Nat) := Allocation (n + 1) m

/-- The goods that agent `i` gets. -/
def PartialAllocation.share (X : PartialAllocation n m) (i : Fin n) : Bundle m := X.bundle i.castSucc

/-- The goods that are in no agent's bundle. -/
def unallocated (X : Fin n → Bundle m) : Bundle m := ⟨fun g => (List.finRange n).all fun i => !(X i).has g⟩

/-- All things of a type, each once. -/
class Listed (τ : Type) where
  all : List τ

instance : Listed (Fin n) := ⟨List.finRange n⟩
instance : Listed (Bundle m) := ⟨(List.range (2 ^ m)).map fun k => ⟨fun g => k.testBit g⟩⟩
instance [NeZero n] : Listed (Allocation n m) :=
  ⟨(List.range (n ^ m)).map fun k => ⟨fun g => Fin.ofNat n (k / n ^ g.val)⟩⟩

noncomputable section
open Classical Lean.Grind
variable {τ : Type}

/-- A fraction in a field such as ℚ or ℝ. -/
def ofRat [Field α] (q : Rat) : α := Ring.intCast.intCast q.num / Semiring.natCast.natCast q.den

def lesser [LE α] (a b : α) : α := if a ≤ b then a else b
def greater [LE α] (a b : α) : α := if b ≤ a then a else b

/-- The sum of `f x` over all `x` with `p x`. -/
def sumOver [Listed τ] [Field α] (p : τ → Prop) (f : τ → α) : α :=
  (Listed.all.map fun x => if p x then f x else 0).sum

/-- The least `f x` with `p x`, or `default` if there is none. -/
def minOver [LE α] (p : τ → Prop) (f : τ → α) (default : α) : α :=
  if h : ∃ x, p x ∧ ∀ y, p y → f x ≤ f y then f h.choose else default

/-- The greatest `f x` with `p x`, or `default` if there is none. -/
def maxOver [LE α] (p : τ → Prop) (f : τ → α) (default : α) : α :=
  if h : ∃ x, p x ∧ ∀ y, p y → f y ≤ f x then f h.choose else default

end
end EFX
