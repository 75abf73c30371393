module
public import EFX.Mask

/-! # Loops that the kernel runs quickly

Compiled recursion and type classes cost the kernel many steps, so these loops use the recursors
and `Nat` primitives directly. Each comes with a lemma that says what it computes.
-/

@[expose] public noncomputable section
namespace EFX.Counterexample

variable {n m : Nat}

/-- `a && b` in one step. -/
def both (a b : Bool) : Bool := Bool.rec false b a

/-- `a || b` in one step. -/
def either (a b : Bool) : Bool := Bool.rec b true a

/-- Whether good `g` is in the bundle with bitmask `a`. -/
def holds (a g : Nat) : Bool := Nat.beq (Nat.mod (Nat.shiftRight a g) 2) 1

/-- `f a`, with `a` evaluated first. The kernel remembers the value of each term that it has met,
so functions of evaluated arguments are computed once. -/
def strictly (f : Nat → Bool) (a : Nat) : Bool := Nat.rec (f 0) (fun k _ => f k.succ) a

@[simp] theorem both_eq (a b : Bool) : both a b = (a && b) := by cases a <;> rfl
@[simp] theorem either_eq (a b : Bool) : either a b = (a || b) := by cases a <;> rfl
@[simp] theorem strictly_eq (f : Nat → Bool) (a : Nat) : strictly f a = f a := by cases a <;> rfl

@[simp] theorem holds_eq (a g : Nat) : holds a g = a.testBit g := by
  change Nat.beq (a >>> g % 2) 1 = _
  rw [Nat.testBit_eq_decide_div_mod_eq, Nat.shiftRight_eq_div_pow, Bool.eq_iff_iff]
  simp

/-- Whether `p` holds of all numbers below `k`. -/
def allBelow (k : Nat) (p : Nat → Bool) : Bool := Nat.rec true (fun g rest => both (p g) rest) k

theorem allBelow_iff {k : Nat} {p : Nat → Bool} : allBelow k p ↔ ∀ g : Fin k, p g := by
  rw [Fin.forall_iff]
  induction k with
  | zero => exact ⟨nofun, fun _ => rfl⟩
  | succ k ih =>
    change both (p k) (allBelow k p) ↔ _
    simp only [both_eq, Bool.and_eq_true, ih]
    grind

section Masks
open Bundle
variable {A B : Bundle m} {g : Fin m}

theorem testBit_mask_iff : A.mask.testBit g ↔ g ∈ A := by simp [testBit_mask, mem_def]

theorem eq_mask {a : Nat} (small : a < 2 ^ m) (same : ofMask m a = A) : a = A.mask := by
  rw [← same, mask_ofMask small]

theorem mask_xor_two_pow (h : g ∈ A) : Nat.xor A.mask (Nat.pow 2 g) = (A.erase g).mask :=
  eq_mask (Nat.xor_lt_two_pow A.mask_lt (Nat.pow_lt_pow_right (by decide) g.isLt))
    ((ofMask_xor (testBit_mask_iff.mpr h)).trans (by rw [ofMask_mask]))

theorem mask_lor_two_pow : Nat.lor A.mask (Nat.pow 2 g) = (A.insert g).mask :=
  eq_mask (Nat.or_lt_two_pow A.mask_lt (Nat.pow_lt_pow_right (by decide) g.isLt))
    ((ofMask_or_two_pow A.mask g).trans (by rw [ofMask_mask]))

theorem mask_xor_mask (h : A ⊆ B) : Nat.xor B.mask A.mask = (B \ A).mask := by
  refine eq_mask (Nat.xor_lt_two_pow B.mask_lt A.mask_lt) (ext_mem fun g => ?_)
  have := h g
  have := @testBit_mask_iff m A g
  have := @testBit_mask_iff m B g
  change (B.mask ^^^ A.mask).testBit g ↔ _
  rw [Nat.testBit_xor]
  grind

theorem mask_univ : (univ : Bundle m).mask = 2 ^ m - 1 :=
  (eq_mask (Nat.sub_one_lt (Nat.ne_of_gt (Nat.two_pow_pos m))) (ext_mem (by simp))).symm

end Masks

/-- Whether `p` holds of `taken` together with some of the first `k` goods of `pool`. -/
def anySubset (p : Nat → Bool) (pool k : Nat) : (taken : Nat) → Bool :=
  Nat.rec (strictly p) (fun g rest taken => Bool.rec (rest taken)
    (either (rest taken) (rest (Nat.lor taken (Nat.pow 2 g)))) (holds pool g)) k

theorem anySubset_of_subset {p : Nat → Bool} {A B : Bundle m} (sub : A ⊆ B) (hp : p A.mask) :
    anySubset p B.mask m 0 := by
  suffices ∀ k ≤ m, ∀ taken, p (taken ||| A.mask % 2 ^ k) → anySubset p B.mask k taken from
    this m (Nat.le_refl m) 0 (by simpa [Nat.mod_eq_of_lt A.mask_lt])
  intro k
  induction k with
  | zero => exact fun _ taken hp => (strictly_eq p taken).trans (by simpa [Nat.mod_one] using hp)
  | succ k ih =>
    intro le taken hp
    change (Bool.rec (anySubset p B.mask k taken) (either (anySubset p B.mask k taken)
      (anySubset p B.mask k (taken ||| 2 ^ k))) (holds B.mask k) : Bool) = true
    cases has : A.mask.testBit k
    · have : A.mask % 2 ^ (k + 1) = A.mask % 2 ^ k := Nat.eq_of_testBit_eq (by
        simp only [Nat.testBit_mod_two_pow]; grind)
      have := ih (by omega) taken (this ▸ hp)
      cases holds B.mask k <;> simp [this]
    · have : A.mask % 2 ^ (k + 1) = 2 ^ k ||| A.mask % 2 ^ k := Nat.eq_of_testBit_eq (by
        simp only [Nat.testBit_or, Nat.testBit_two_pow, Nat.testBit_mod_two_pow]; grind)
      have := ih (by omega) (taken ||| 2 ^ k) (by rwa [Nat.or_assoc, ← this])
      have inB : B.mask.testBit k :=
        testBit_mask_iff.mpr (sub ⟨k, le⟩ (testBit_mask_iff.mp has))
      rw [holds_eq, inB]
      simp [this]

/-- Whether the goods of `pool` can be dealt to `agents` so that each agent `i` gets a bundle `a`
with `fits i a`, and `content i a b` holds for each other agent's bundle `b`. It deals one agent at
a time and turns back at the first complaint. -/
def canDeal (m : Nat) (content : Nat → Nat → Nat → Bool) (agents : List Nat) :
    (fits : Nat → Nat → Bool) → (pool : Nat) → Bool :=
  agents.rec (fun _ pool => Nat.beq pool 0) fun i others dealOthers fits pool =>
    others.rec (strictly (fits i) pool) fun _ _ _ =>
      anySubset (fun a => both (fits i a) (strictly
        (dealOthers fun j b => both (both (content i a b) (content j b a)) (fits j b))
        (Nat.xor pool a))) pool m 0

/-- `canDeal` misses no allocation. -/
theorem canDeal_of_allocation {content : Nat → Nat → Nat → Bool} (X : Allocation n m)
    (hc : ∀ i j : Fin n, content i (X.bundle i).mask (X.bundle j).mask)
    (agents : List Nat) (distinct : agents.Nodup) (small : ∀ i ∈ agents, i < n)
    (fits : Nat → Nat → Bool) (hf : ∀ i : Fin n, i.val ∈ agents → fits i (X.bundle i).mask)
    (pool : Bundle m) (hp : ∀ g, g ∈ pool ↔ (X.owner g).val ∈ agents) :
    canDeal m content agents fits pool.mask := by
  induction agents generalizing fits pool with
  | nil =>
    have : 0 = pool.mask := eq_mask (Nat.two_pow_pos m) (Bundle.ext_mem (by simpa using hp))
    exact this ▸ rfl
  | cons i others ih =>
    obtain ⟨i, rfl⟩ : ∃ k : Fin n, k.val = i := ⟨⟨i, small i (by simp)⟩, rfl⟩
    cases others with
    | nil =>
      have : pool = X.bundle i := Bundle.ext_mem (by simpa [Fin.ext_iff] using hp)
      exact (strictly_eq _ _).trans (this ▸ hf i (by simp))
    | cons j others =>
      have sub : X.bundle i ⊆ pool := fun g hg => by grind
      refine anySubset_of_subset sub ?_
      rw [both_eq, hf i (by simp), Bool.true_and, strictly_eq, mask_xor_mask sub]
      refine ih (by grind) (by grind) (fun j b => both (both (content i (X.bundle i).mask b)
        (content j b (X.bundle i).mask)) (fits j b)) (fun k hk => ?_) (pool \ X.bundle i) (by grind)
      simp [hc, hf k (List.mem_cons_of_mem _ hk)]

/-- Whether some allocation has `content i a b` for each agent `i`, her bundle `a` and every other
bundle `b`, and `fits i a` too. -/
def anyAllocation (n m : Nat) (content : Nat → Nat → Nat → Bool) (fits : Nat → Nat → Bool) : Bool :=
  strictly (canDeal m content (List.range n) fits) (2 ^ m - 1)

theorem anyAllocation_of_allocation {content : Nat → Nat → Nat → Bool} {fits : Nat → Nat → Bool}
    (X : Allocation n m) (hc : ∀ i j : Fin n, content i (X.bundle i).mask (X.bundle j).mask)
    (hf : ∀ i : Fin n, fits i (X.bundle i).mask) : anyAllocation n m content fits := by
  rw [anyAllocation, strictly_eq, ← mask_univ]
  exact canDeal_of_allocation X hc _ List.nodup_range (by simp) _ (fun i _ => hf i) _ (by simp)

end EFX.Counterexample
