module
public import EFX.Language.Codes
public import EFX.Rename

/-! # Running a formula gives its meaning

The codes may use other names for the goods. So the one theorem, `Formula.run_iff`, also says that
no notion depends on those names.
-/

@[expose] public section
namespace EFX.Language

variable {n m : Nat} {Γ : List Kind} {π : Renaming m} {codes : List Nat}

/-- `c` is the code of a thing, under the new names of the goods. -/
def Kind.Code (π : Renaming m) (c : Nat) : (k : Kind) → k.type n m → Prop
  | .agent, i => c = i.val
  | .good, g => c = (π.new g).val
  | .bundle, A => c < 2 ^ m ∧ A = π.bundle (.ofMask m c)
  | .allocation, X => ∀ g, c / n ^ (π.new g).val % n = (X.owner g).val

/-- The list holds a code for each variable. -/
def Env.Codes (π : Renaming m) : {Γ : List Kind} → Env n m Γ → List Nat → Prop
  | [], _, _ => True
  | _ :: _, _, [] => False
  | k :: _, env, c :: codes => k.Code π c env.1 ∧ Env.Codes π env.2 codes

theorem exists_digits (digit : Fin m → Fin n) :
    ∃ c < n ^ m, ∀ g : Fin m, c / n ^ g.val % n = digit g := by
  induction m with
  | zero => exact ⟨0, Nat.one_pos, nofun⟩
  | succ m ih =>
    obtain ⟨c, lt, digits⟩ := ih fun g => digit g.succ
    have small := (digit 0).isLt
    refine ⟨digit 0 + n * c, ?_, Fin.cases (by simpa using Nat.mod_eq_of_lt small) fun g => ?_⟩
    · have := Nat.mul_le_mul_left n (Nat.succ_le_of_lt lt)
      rw [Nat.pow_succ']
      grind
    · rw [Fin.val_succ, Nat.pow_succ', ← Nat.div_div_eq_div_mul,
        Nat.add_mul_div_left _ _ (by omega), Nat.div_eq_of_lt small, Nat.zero_add, digits]

private theorem exists_code (π : Renaming m) :
    ∀ (k : Kind) (x : k.type n m), ∃ c < k.count n m, k.Code π c x
  | .agent, i => ⟨i, i.isLt, rfl⟩
  | .good, g => ⟨_, (π.new g).isLt, rfl⟩
  | .bundle, A => ⟨_, (π.symm.bundle A).mask_lt, Bundle.mask_lt _, by simp⟩
  | .allocation, X =>
    have ⟨c, lt, digits⟩ := exists_digits fun g => X.owner (π.old g)
    ⟨c, lt, fun g => by rw [digits, π.old_new]⟩

theorem testBit_shareOf (i goods c g : Nat) :
    (shareOf n i goods c).testBit g ↔ g < goods ∧ c / n ^ g % n = i := by
  induction goods generalizing c g with
  | zero => simp [shareOf]
  | succ goods ih =>
    change (2 * shareOf n i goods (c / n) + cond (Nat.beq (c % n) i) 1 0).testBit g ↔ _
    have half (b : Bool) (x : Nat) : (2 * x + cond b 1 0) / 2 = x := by cases b <;> simp <;> omega
    cases g with
    | zero => cases e : Nat.beq (c % n) i <;> simp_all [Nat.ne_of_beq_eq_false]
    | succ g => simp [Nat.testBit_succ, half, ih, Nat.div_div_eq_div_mul, Nat.pow_succ']

theorem sizeBelow_eq (a k : Nat) : sizeBelow a k = (Bundle.ofMask k a).card := by
  induction k with
  | zero => rfl
  | succ k ih =>
    change sizeBelow a k + a >>> k % 2 = _
    simp only [ih, Bundle.card, Bundle.ofMask, List.finRange_succ_last, List.countP_append,
      List.countP_map, List.countP_singleton, Function.comp_def, Fin.val_castSucc, Fin.val_last,
      Nat.add_left_cancel_iff]
    have := Nat.mod_two_eq_zero_or_one (a / 2 ^ k)
    rcases this with e | e <;> simp [Nat.testBit_eq_decide_div_mod_eq, Nat.shiftRight_eq_div_pow, e]

private theorem Var.run_code {k : Kind} (x : Var Γ k) {env : Env n m Γ} (h : env.Codes π codes) :
    k.Code π (x.run codes) (x.eval env) := by
  induction x generalizing codes with
  | here => cases codes with
    | nil => exact h.elim
    | cons => exact h.1
  | up _ ih => cases codes with
    | nil => exact h.elim
    | cons => exact ih h.2

variable [NeZero n] {env : Env n m Γ}

private theorem exists_thing (π : Renaming m) {c : Nat} :
    ∀ k : Kind, c < k.count n m → ∃ x : k.type n m, k.Code π c x
  | .agent, lt => ⟨⟨c, lt⟩, rfl⟩
  | .good, lt => ⟨π.old ⟨c, lt⟩, by simp [Kind.Code, π.new_old]⟩
  | .bundle, lt => ⟨_, lt, rfl⟩
  | .allocation, _ => ⟨⟨fun g => Fin.ofNat n (c / n ^ (π.new g).val)⟩, fun _ => rfl⟩

private theorem Term.run_code (h : env.Codes π codes) {k : Kind} (t : Term Γ k) :
    k.Code π (t.run n m codes) (t.eval env) := by
  induction t with
  | var x => exact x.run_code h
  | named => exact rfl
  | share X i hX hi =>
    refine ⟨Nat.lt_pow_two_of_testBit _ fun g le => ?_, Bundle.ext_mem fun g => ?_⟩
    · exact Bool.eq_false_iff.mpr fun has => Nat.not_lt.mpr le ((testBit_shareOf ..).mp has).1
    · simp [Term.run, Term.eval, testBit_shareOf, hX g, Fin.ext_iff, show i.run n m codes = _ from hi]
  | goods =>
    change 2 ^ m - 1 < 2 ^ m ∧ Bundle.univ = π.bundle (.ofMask m (2 ^ m - 1))
    exact ⟨Nat.sub_one_lt (Nat.ne_of_gt (Nat.two_pow_pos m)), Bundle.ext_mem (by simp)⟩
  | single g hg =>
    change 2 ^ g.run n m codes < 2 ^ m ∧ Bundle.single _ = π.bundle (.ofMask m (2 ^ g.run n m codes))
    rw [show g.run n m codes = _ from hg, Bundle.ofMask_two_pow, π.bundle_single, π.old_new]
    exact ⟨Nat.pow_lt_pow_right (by decide) (Fin.isLt _), rfl⟩
  | union A B hA hB =>
    refine ⟨Nat.or_lt_two_pow hA.1 hB.1, Bundle.ext_mem ?_⟩
    simp [Term.run, Term.eval, hA.2, hB.2]
  | inter A B hA hB =>
    refine ⟨Nat.and_lt_two_pow _ hB.1, Bundle.ext_mem ?_⟩
    simp [Term.run, Term.eval, hA.2, hB.2]
  | minus A B hA hB =>
    refine ⟨Nat.xor_lt_two_pow hA.1 (Nat.and_lt_two_pow _ hB.1), Bundle.ext_mem ?_⟩
    simp [Term.run, Term.eval, hA.2, hB.2, Bundle.ofMask_xor_and]

private theorem Terms.run_codes (h : env.Codes π codes) {Δ : List Kind} (ts : Terms Γ Δ) :
    (ts.eval env).Codes π (ts.run n m codes) := by
  induction ts with
  | nil => trivial
  | cons t _ ih => exact ⟨t.run_code h, ih⟩

private theorem Number.run_eq (h : env.Codes π codes) (a : Number Γ) :
    a.run n m codes = a.eval env := by
  induction a with
  | number | agents => rfl
  | index i => exact i.run_code h
  | card A => rw [Number.run, Number.eval, (A.run_code h).2, π.card_bundle, sizeBelow_eq]
  | add a b ha hb => simp [Number.run, Number.eval, ha, hb]

private theorem Test.run_iff (h : env.Codes π codes) (t : Test Γ) :
    t.run n m codes ↔ t.Holds env := by
  have agent (i : Term Γ .agent) : i.run n m codes = _ := i.run_code h
  have good (g : Term Γ .good) : g.run n m codes = _ := g.run_code h
  have small (A : Term Γ .bundle) := (A.run_code h).1
  have bundle (A : Term Γ .bundle) := (A.run_code h).2
  cases t with
  | le | eq => simp [Test.run, Test.Holds, Number.run_eq h]
  | lt => simp [Test.run, Test.Holds, Number.run_eq h, Nat.lt_iff_add_one_le]
  | sameAgent => simp [Test.run, Test.Holds, agent, Fin.ext_iff]
  | sameGood => simp [Test.run, Test.Holds, good, ← Fin.ext_iff, π.new_eq_iff, π.old_new]
  | sameBundle A B =>
    simp only [Test.run, Test.Holds, bundle, Nat.beq_eq]
    exact ⟨fun e => e ▸ rfl, fun e => Bundle.ofMask_injective (small A) (small B) (π.bundle_injective e)⟩
  | mem g A =>
    change Nat.beq (A.run n m codes >>> g.run n m codes % 2) 1 ↔ _
    simp [Test.Holds, good, bundle, Nat.testBit_eq_decide_div_mod_eq, Nat.shiftRight_eq_div_pow]
  | subset A B =>
    simp only [Test.run, Test.Holds, bundle, Nat.beq_eq, Nat.land_eq]
    refine ⟨fun e g => Bundle.ofMask_subset e _, fun sub => ?_⟩
    refine Bundle.ofMask_injective (Nat.and_lt_two_pow _ (small B)) (small A) (Bundle.ext_mem fun g => ?_)
    simpa [π.new_old] using sub (π.old g)

/-- Running a formula on codes says whether it holds. -/
theorem Formula.run_iff (f : Formula Γ) {le : Fin n → Bundle m → Bundle m → Prop}
    {test : Nat → Nat → Nat → Bool} (h : env.Codes π codes)
    (same : ∀ (i : Fin n), ∀ a < 2 ^ m, ∀ b < 2 ^ m,
      test i a b ↔ le i (π.bundle (.ofMask m a)) (π.bundle (.ofMask m b))) :
    f.run n m test codes ↔ f.Holds le env := by
  induction f generalizing le test codes with
  | atMost i A B =>
    rw [Formula.run, Formula.Holds, show i.run n m codes = _ from i.run_code h, (A.run_code h).2,
      (B.run_code h).2]
    exact same _ _ (A.run_code h).1 _ (B.run_code h).1
  | test t => exact t.run_iff h
  | fact f ih => exact ih h (by simp)
  | not f ih =>
    simp [Formula.run, Formula.Holds, ← @ih _ _ (fun _ _ _ => True) (fun _ _ _ => true) h (by simp)]
  | imp f g left right =>
    have left := @left _ _ (fun _ _ _ => True) (fun _ _ _ => true) h (by simp)
    simp only [Formula.run, Formula.Holds, ← left, ← right h same]
    grind
  | and f g left right | or f g left right =>
    simp [Formula.run, Formula.Holds, left h same, right h same]
  | all k f ih =>
    have step {c x} (code : k.Code π c x) := ih (env := (x, env)) (codes := c :: codes) ⟨code, h⟩ same
    suffices (∀ c < k.count n m, f.run n m test (c :: codes)) ↔ ∀ x, f.Holds le (x, env) by
      rw [Formula.run, Formula.Holds, ← this, Bool.not_eq_true', ← Bool.not_eq_true, anyBelow_iff]
      simp
    exact ⟨fun all x => (exists_code π k x).elim fun c ⟨lt, code⟩ => (step code).mp (all c lt),
      fun all _ lt => (exists_thing π k lt).elim fun x code => (step code).mpr (all x)⟩
  | any k f ih =>
    have step {c x} (code : k.Code π c x) := ih (env := (x, env)) (codes := c :: codes) ⟨code, h⟩ same
    simp only [Formula.run, Formula.Holds, anyBelow_iff]
    exact ⟨fun ⟨_, lt, holds⟩ => (exists_thing π k lt).imp fun _ code => (step code).mp holds,
      fun ⟨x, holds⟩ => (exists_code π k x).imp fun _ ⟨lt, code⟩ => ⟨lt, (step code).mpr holds⟩⟩
  | part _ arguments f ih => exact ih (arguments.run_codes h) same

/-- Whether some allocation is fair, where `value i a` is agent `i`'s value for a bitmask. -/
def Formula.anyFair (f : Formula [.allocation]) (n m : Nat) (value : Nat → Nat → Nat) : Bool :=
  (Formula.any .allocation f).run n m (fun i a b => Nat.ble (value i a) (value i b)) []

theorem Formula.anyFair_iff (f : Formula [.allocation]) (π : Renaming m)
    {v : Fin n → Valuation m Nat} {value : Nat → Nat → Nat}
    (same : ∀ (i : Fin n) (A : Bundle m), value i A.mask = π.valuation (v i) A) :
    f.anyFair n m value ↔ ∃ X, f.Fair v X := by
  refine Formula.run_iff (n := n) (π := π) (Γ := []) (env := ()) (codes := []) (.any .allocation f)
    (le := fun i A B => v i A ≤ v i B) trivial fun i a ha b hb => ?_
  have value (a) (ha : a < 2 ^ m) := Bundle.mask_ofMask ha ▸ same i (.ofMask m a)
  rw [Nat.ble_eq, value a ha, value b hb]
  rfl

end EFX.Language
