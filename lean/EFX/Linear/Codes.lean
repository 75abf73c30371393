module
public import EFX.Language.Correct
public import EFX.Linear.Run

/-! # Things and their codes

The codes may use other names for the goods, unless the formula names one.
-/

@[expose] public section
namespace EFX.Linear
open Language (exists_digits testBit_shareOf sizeBelow_eq)

/-- New names for the goods, which no formula of this size can notice. -/
structure Naming (S : Size) extends Renaming S.m where
  keeps : S.namesGoods → ∀ g, new g = g

def Naming.same (S : Size) : Naming S := ⟨⟨id, id, fun _ => rfl, fun _ => rfl⟩, fun _ _ => rfl⟩

variable {S : Size} {Γ : List Kind} {π : Naming S} {codes : List Nat} {c d : Nat} {k : Kind}

/-- `c` is the code of a thing, under the new names of the goods. -/
def Kind.Code (π : Naming S) (c : Nat) : (k : Kind) → k.type S → Prop
  | .agent, i => c = i.val
  | .good, g => c = (π.new g).val
  | .bundle, A => c < 2 ^ S.m ∧ A = π.bundle (.ofMask S.m c)
  | .allocation isPartial, X => let N := S.n + isPartial.toNat
    c < N ^ S.m ∧ ∀ g, c / N ^ (π.new g).val % N = (X.owner g).val

/-- The list holds a code for each variable. -/
def Env.Codes (π : Naming S) : {Γ : List Kind} → Env S Γ → List Nat → Prop
  | [], _, codes => codes = []
  | _ :: _, _, [] => False
  | k :: _, env, c :: codes => k.Code π c env.1 ∧ Env.Codes π env.2 codes

theorem exists_code (π : Naming S) : ∀ {k : Kind} (x : k.type S), ∃ c < k.count S, k.Code π c x
  | .agent, i => ⟨i, i.isLt, rfl⟩
  | .good, g => ⟨_, (π.new g).isLt, rfl⟩
  | .bundle, A => ⟨_, (π.symm.bundle A).mask_lt, Bundle.mask_lt _, by simp⟩
  | .allocation _, X =>
    have ⟨c, lt, digits⟩ := exists_digits fun g => X.owner (π.old g)
    ⟨c, lt, lt, fun g => by rw [digits, π.old_new]⟩

theorem exists_thing (π : Naming S) : ∀ {k : Kind}, c < k.count S → ∃ x : k.type S, k.Code π c x
  | .agent, lt => ⟨⟨c, lt⟩, rfl⟩
  | .good, lt => ⟨π.old ⟨c, lt⟩, by simp [Kind.Code, π.new_old]⟩
  | .bundle, lt => ⟨_, lt, rfl⟩
  | .allocation p, lt => ⟨⟨fun g => Fin.ofNat _ (c / (S.n + p.toNat) ^ (π.new g).val)⟩, lt, fun _ => rfl⟩

private theorem eq_of_digits {n m : Nat} (hc : c < n ^ m) (hd : d < n ^ m)
    (same : ∀ g < m, c / n ^ g % n = d / n ^ g % n) : c = d := by
  suffices c % n ^ m = d % n ^ m by rwa [Nat.mod_eq_of_lt hc, Nat.mod_eq_of_lt hd] at this
  clear hc hd
  induction m with
  | zero => simp [Nat.mod_one]
  | succ m ih => rw [Nat.mod_pow_succ, Nat.mod_pow_succ, ih (by grind), same m (by omega)]

/-- Things are equal if and only if their codes are. -/
theorem Kind.Code.eq_iff : ∀ {k : Kind} {x y : k.type S}, k.Code π c x → k.Code π d y → (c = d ↔ x = y)
  | .agent, _, _, hx, hy => by rw [hx, hy, Fin.ext_iff]
  | .good, _, _, hx, hy => by rw [hx, hy, ← Fin.ext_iff, π.new_eq_iff, π.old_new]
  | .bundle, _, _, hx, hy => by
    rw [hx.2, hy.2]
    exact ⟨fun e => e ▸ rfl, fun e => Bundle.ofMask_injective hx.1 hy.1 (π.bundle_injective e)⟩
  | .allocation _, ⟨x⟩, ⟨y⟩, hx, hy => by
    refine ⟨fun e => congrArg _ (funext fun g => Fin.ext ((hx.2 g).symm.trans (e ▸ hy.2 g))), fun e => ?_⟩
    refine eq_of_digits hx.1 hy.1 fun g lt => ?_
    cases e
    simpa only [π.new_old] using (hx.2 (π.old ⟨g, lt⟩)).trans (hy.2 (π.old ⟨g, lt⟩)).symm

theorem Env.Codes.unique : ∀ {Γ : List Kind} {codes : List Nat} {a b : Env S Γ},
    a.Codes π codes → b.Codes π codes → a = b
  | [], _, _, _, _, _ => rfl
  | _ :: _, _ :: _, _, _, ha, hb => Prod.ext ((ha.1.eq_iff hb.1).mp rfl) (ha.2.unique hb.2)

/-- Whether these are codes for the variables of a context. -/
def areCodes (S : Size) : List Kind → List Nat → Bool
  | [], [] => true
  | k :: Γ, c :: codes => Nat.blt c (k.count S) && areCodes S Γ codes
  | _, _ => false

theorem exists_env (π : Naming S) (h : areCodes S Γ codes) : ∃ env : Env S Γ, env.Codes π codes := by
  fun_induction areCodes S Γ codes with
  | case1 => exact ⟨(), rfl⟩
  | case2 k Γ c codes ih =>
    simp only [Bool.and_eq_true, Nat.blt_eq] at h
    exact (exists_thing π h.1).elim fun x code => (ih h.2).elim fun env rest => ⟨(x, env), code, rest⟩
  | case3 => contradiction

section Quantifiers
variable {P : k.type S → Prop} {p : Nat → Prop}

theorem exists_of_codes (step : ∀ c x, k.Code π c x → P x → p c) (h : ∃ x, P x) : ∃ c < k.count S, p c :=
  h.elim fun x holds => (exists_code π x).imp fun c ⟨lt, code⟩ => ⟨lt, step c x code holds⟩

theorem forall_of_codes (step : ∀ c x, k.Code π c x → P x → p c) (h : ∀ x, P x) : ∀ c < k.count S, p c :=
  fun c lt => (exists_thing π lt).elim fun x code => step c x code (h x)

theorem exists_iff_codes (step : ∀ c x, k.Code π c x → (p c ↔ P x)) : (∃ c < k.count S, p c) ↔ ∃ x, P x :=
  ⟨fun ⟨c, lt, holds⟩ => (exists_thing π lt).imp fun x code => (step c x code).mp holds,
    exists_of_codes fun c x code => (step c x code).mpr⟩

end Quantifiers

private theorem things_spec (k : Kind) : (k.things S).Nodup ∧ ∀ x, x ∈ k.things S := by
  have decoded {k : Kind} (decode : Nat → k.type S)
      (spec : ∀ c < k.count S, k.Code (.same S) c (decode c)) :
      ((List.range (k.count S)).map decode).Nodup ∧ ∀ x, x ∈ (List.range (k.count S)).map decode := by
    refine ⟨List.pairwise_map.mpr (List.nodup_range.imp_of_mem fun ha hb => ?_), fun x => ?_⟩
    · exact mt ((spec _ (List.mem_range.mp ha)).eq_iff (spec _ (List.mem_range.mp hb))).mpr
    · obtain ⟨c, lt, code⟩ := exists_code (.same S) x
      exact List.mem_map.mpr ⟨c, List.mem_range.mpr lt, ((spec c lt).eq_iff code).mp rfl⟩
  cases k with
  | agent | good => exact ⟨nodup_finRange _, List.mem_finRange⟩
  | bundle => exact decoded (k := .bundle) _ fun _ lt => ⟨lt, rfl⟩
  | allocation p => exact decoded (k := .allocation p) _ fun _ lt => ⟨lt, fun _ => rfl⟩

/-- `Listed.all` has each thing once. -/
theorem Kind.mem_things (x : k.type S) : x ∈ k.things S := (things_spec k).2 x
theorem Kind.nodup_things : (k.things S).Nodup := (things_spec k).1

/-- Going through the things is going through their codes, in some order. -/
theorem perm_codes {β : Type} {f : k.type S → β} {g : Nat → β} (step : ∀ c x, k.Code π c x → f x = g c) :
    ((k.things S).map f).Perm ((List.range (k.count S)).map g) := by
  obtain ⟨encode, spec⟩ := Classical.axiomOfChoice (exists_code π (k := k))
  have perm : ((k.things S).map encode).Perm (List.range (k.count S)) := by
    refine (List.perm_ext_iff_of_nodup ?_ List.nodup_range).mpr fun c => ?_
    · exact List.pairwise_map.mpr (Kind.nodup_things.imp (mt ((spec _).2.eq_iff (spec _).2).mp))
    · simp only [List.mem_map, Kind.mem_things, true_and, List.mem_range]
      exact ⟨fun ⟨x, e⟩ => e ▸ (spec x).1,
        fun lt => (exists_thing π lt).imp fun x code => ((spec x).2.eq_iff code).mpr rfl⟩
  rw [show f = g ∘ encode from funext fun x => step _ x (spec x).2, ← List.map_map]
  exact perm.map g

private theorem Var.run_code (x : Var Γ k) {env : Env S Γ} (h : env.Codes π codes) :
    k.Code π (x.run codes) (x.eval env) := by
  induction x generalizing codes with
  | here => cases codes with
    | nil => exact h.elim
    | cons => exact h.1
  | up _ ih => cases codes with
    | nil => exact h.elim
    | cons => exact ih h.2

private theorem code_shareOf {N i : Nat} {A : Bundle S.m}
    (same : ∀ g, g ∈ A ↔ c / N ^ (π.new g).val % N = i) : Kind.bundle.Code π (Language.shareOf N i S.m c) A :=
  ⟨Nat.lt_pow_two_of_testBit _ fun _ le =>
    Bool.eq_false_iff.mpr fun has => Nat.not_lt.mpr le ((testBit_shareOf ..).mp has).1,
    Bundle.ext_mem (by simp [testBit_shareOf, same])⟩

variable {env : Env S Γ}

theorem Term.run_code (h : env.Codes π codes) (t : Term S Γ k) : k.Code π (t.run codes) (t.eval env) := by
  induction t with
  | var x => exact x.run_code h
  | agent => exact rfl
  | good g allowed => exact congrArg Fin.val (π.keeps allowed.1 ⟨g, allowed.2⟩).symm
  | share _ X i hX hi =>
    exact code_shareOf fun g => by simp [Term.eval, hX.2 g, Fin.ext_iff, show i.run codes = _ from hi]
  | unallocated p X hX =>
    refine code_shareOf fun g => ?_
    have := ((X.eval env).owner g).isLt
    have := p.toNat_le
    simp [Term.eval, EFX.unallocated, Allocation.bundle, hX.2 g, Fin.ext_iff, Fin.forall_iff]
    grind
  | goods =>
    change 2 ^ S.m - 1 < 2 ^ S.m ∧ Bundle.univ = π.bundle (.ofMask S.m (2 ^ S.m - 1))
    exact ⟨Nat.sub_one_lt (Nat.ne_of_gt (Nat.two_pow_pos _)), Bundle.ext_mem (by simp)⟩
  | empty => exact ⟨Nat.two_pow_pos _, Bundle.ext_mem (by simp [Term.run, Term.eval])⟩
  | single g hg =>
    change 2 ^ g.run codes < 2 ^ S.m ∧ Bundle.single _ = π.bundle (.ofMask S.m (2 ^ g.run codes))
    rw [show g.run codes = _ from hg, Bundle.ofMask_two_pow, π.bundle_single, π.old_new]
    exact ⟨Nat.pow_lt_pow_right (by decide) (Fin.isLt _), rfl⟩
  | union A B hA hB =>
    exact ⟨Nat.or_lt_two_pow hA.1 hB.1, Bundle.ext_mem (by simp [Term.run, Term.eval, hA.2, hB.2])⟩
  | inter A B hA hB =>
    exact ⟨Nat.and_lt_two_pow _ hB.1, Bundle.ext_mem (by simp [Term.run, Term.eval, hA.2, hB.2])⟩
  | minus A B hA hB =>
    refine ⟨Nat.xor_lt_two_pow hA.1 (Nat.and_lt_two_pow _ hB.1), Bundle.ext_mem ?_⟩
    simp [Term.run, Term.eval, hA.2, hB.2, Bundle.ofMask_xor_and]

theorem Terms.run_codes (h : env.Codes π codes) {Δ : List Kind} (ts : Terms S Γ Δ) :
    (ts.eval env).Codes π (ts.run codes) := by
  induction ts with
  | nil => exact rfl
  | cons _ t _ ih => exact ⟨t.run_code h, ih⟩

theorem Number.run_eq (h : env.Codes π codes) (a : Number S Γ) : (a.run codes).toRat = a.eval env := by
  cases a with
  | const => exact Fraction.toRat_ofRat _
  | index i | entry _ i =>
    simp only [Number.run, Number.eval, Fraction.toRat_ofNat, Fraction.toRat_ofRat,
      show i.run codes = _ from i.run_code h]
  | card A => rw [Number.run, Number.eval, (A.run_code h).2, π.card_bundle, sizeBelow_eq, Fraction.toRat_ofNat]

theorem Test.run_iff (h : env.Codes π codes) (t : Test S Γ) : t.run codes ↔ t.Holds env := by
  have small (A : Term S Γ .bundle) := (A.run_code h).1
  have bundle (A : Term S Γ .bundle) := (A.run_code h).2
  cases t with
  | always => simp [Test.run, Test.Holds]
  | same _ a b => simpa only [Test.run, Test.Holds, Nat.beq_eq] using (a.run_code h).eq_iff (b.run_code h)
  | mem g A =>
    change Nat.beq (A.run codes >>> g.run codes % 2) 1 ↔ _
    simp [Test.Holds, show g.run codes = _ from g.run_code h, bundle, Nat.testBit_eq_decide_div_mod_eq,
      Nat.shiftRight_eq_div_pow]
  | subset A B =>
    simp only [Test.run, Test.Holds, bundle, Nat.beq_eq, Nat.land_eq]
    refine ⟨fun e g => Bundle.ofMask_subset e _, fun sub => ?_⟩
    refine Bundle.ofMask_injective (Nat.and_lt_two_pow _ (small B)) (small A) (Bundle.ext_mem fun g => ?_)
    simpa [π.new_old] using sub (π.old g)

end EFX.Linear
