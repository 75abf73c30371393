module
public import EFX.Linear.Codes

/-! # Running a formula gives its meaning, in every ordered field -/

@[expose] public section
namespace EFX.Linear

variable {S : Size} {π : Naming S}

/-- The valuations are those of the table, under the new names of the goods. -/
def Values.Agrees (V : Values S) (π : Naming S) (table : Table) : Prop :=
  ∀ (i : Fin S.n), ∀ a < 2 ^ S.m, V.v i (π.bundle (.ofMask S.m a)) = V.cast (table i a).toRat

theorem agrees_none : Values.none.Agrees π .none := fun _ _ _ => (Fraction.toRat_ofNat 0).symm

private theorem toRat_pick (a b : Fraction) (largest : Bool) :
    (a.pick b largest).toRat = bestOf largest a.toRat b.toRat := by
  cases largest <;> simp only [Fraction.pick, cond_true, cond_false, bestOf, greater, lesser] <;>
    simp only [Bool.cond_eq_ite, Fraction.ble_iff] <;> split <;> rfl

private theorem toRat_sumBelow (f : Nat → Fraction) (count : Nat) :
    (sumBelow f count).toRat = ((List.range count).map fun c => (f c).toRat).sum := by
  induction count with
  | zero => exact Fraction.toRat_ofNat 0
  | succ count ih => simp [sumBelow, Fraction.toRat_add, ih, List.range_succ, Rat.add_zero]

private theorem isBest_bestBelow (largest : Bool) (p : Nat → Bool) (f : Nat → Fraction) (count : Nat) :
    match bestBelow largest p f count with
    | none => ∀ c < count, ¬ p c
    | some best =>
      (∃ c < count, p c ∧ best.toRat = (f c).toRat) ∧ ∀ c < count, p c → Ahead largest best.toRat (f c).toRat := by
  induction count with
  | zero => simp [bestBelow]
  | succ count ih =>
    rw [bestBelow]
    cases now : p count <;> cases rest : bestBelow largest p f count <;> cases largest <;>
      simp only [rest, Ahead, toRat_pick, bestOf, greater, lesser, cond, Option.elim, Nat.forall_lt_succ_right,
        Nat.exists_lt_succ_right] at ih ⊢ <;> grind

private theorem bestOver_eq {V : Values S} {k : Kind} {P : k.type S → Prop} {F : k.type S → V.α}
    {p : Nat → Bool} {f : Nat → Fraction} (largest : Bool) (default : Fraction)
    (step : ∀ c x, k.Code π c x → (p c ↔ P x) ∧ F x = V.cast (f c).toRat) :
    bestOver largest P F (V.cast default.toRat) = V.cast ((bestBelow largest p f (k.count S)).getD default).toRat := by
  have spec := isBest_bestBelow largest p f (k.count S)
  refine IsBest.eq ?_
  split at spec <;> rename_i found <;> rw [found]
  · refine .inl ⟨fun x holds => ?_, rfl⟩
    obtain ⟨c, lt, code⟩ := exists_code π x
    exact spec c lt ((step c x code).1.mpr holds)
  · obtain ⟨⟨c, lt, holds, same⟩, ahead⟩ := spec
    refine .inr ⟨(exists_thing π lt).imp fun x code => ?_, fun y holds => ?_⟩
    · exact ⟨(step c x code).1.mp holds, (congrArg V.cast same).trans (step c x code).2.symm⟩
    · obtain ⟨d, lt, code⟩ := exists_code π y
      simpa only [Ahead, (step d y code).2, V.embeds.le, Option.getD_some] using
        ahead d lt ((step d y code).1.mpr holds)

mutual

theorem Formula.run_iff {Γ : List Kind} (f : Formula S Γ) {V : Values S} {table : Table} {env : Env S Γ}
    {codes : List Nat} (same : V.Agrees π table) (h : env.Codes π codes) :
    f.run table codes ↔ f.Holds V env :=
  match f with
  | .test t => t.run_iff h
  | .fact f => f.run_iff agrees_none h
  | .le a b | .lt a b | .eq a b => by
    simp only [Formula.run, Formula.Holds, a.eval_eq same h, b.eval_eq same h, V.embeds.le, V.embeds.lt,
      V.embeds.eq]
    grind [Fraction.ble_iff]
  | .not f => by simp [Formula.run, Formula.Holds, ← f.run_iff same h]
  | .imp f g => by simp only [Formula.run, Formula.Holds, ← f.run_iff same h, ← g.run_iff same h]; grind
  | .and f g | .or f g => by simp [Formula.run, Formula.Holds, f.run_iff same h, g.run_iff same h]
  | .all k f => by
    have := exists_iff_codes (π := π) (k := k) fun c x code =>
      not_congr (f.run_iff (env := (x, env)) (codes := c :: codes) same ⟨code, h⟩)
    rw [Formula.run, Formula.Holds, Bool.not_eq_true', ← Bool.not_eq_true, Language.anyBelow_iff]
    simpa using not_congr this
  | .any k f => by
    rw [Formula.run, Formula.Holds, Language.anyBelow_iff]
    exact exists_iff_codes fun c x code => f.run_iff (env := (x, env)) (codes := c :: codes) same ⟨code, h⟩
  | .part _ arguments f => by
    rw [Formula.run, forcing_eq]
    exact f.run_iff same (arguments.run_codes h)
termination_by structural f

theorem Value.eval_eq {Γ : List Kind} (a : Value S Γ) {V : Values S} {table : Table} {env : Env S Γ}
    {codes : List Nat} (same : V.Agrees π table) (h : env.Codes π codes) :
    a.eval V env = V.cast (a.run table codes).toRat :=
  match a with
  | .worth i A => by
    rw [Value.run, Value.eval, show i.run codes = _ from i.run_code h, (A.run_code h).2]
    exact same _ _ (A.run_code h).1
  | .number a => congrArg V.cast (a.run_eq h).symm
  | .scalar a => congrArg V.cast (a.eval_eq agrees_none h)
  | .zero => by rw [Value.run, Fraction.toRat_ofNat]; exact V.embeds.zero.symm
  | .neg a => by rw [Value.run, Value.eval, a.eval_eq same h, Fraction.toRat_neg, V.embeds.neg]
  | .add a b | .sub a b | .mul a b | .div a b => by
    simp only [Value.run, Value.eval, a.eval_eq same h, b.eval_eq same h, Fraction.toRat_add,
      Fraction.toRat_neg, Fraction.toRat_mul, Fraction.toRat_inv, ← Rat.sub_eq_add_neg, ← Rat.div_def,
      V.embeds.add, V.embeds.sub, V.embeds.mul, V.embeds.div]
  | .onlyIf f a => by
    simp only [Value.run, Value.eval, a.eval_eq same h, ← f.run_iff same h]
    cases f.run table codes <;> simp [Fraction.toRat_ofNat, V.embeds.zero]
  | .sum k a => by
    rw [Value.run, Value.eval, toRat_sumBelow, V.embeds.sum, List.map_map]
    exact sum_eq_of_perm <| perm_codes fun c x code =>
      a.eval_eq (env := (x, env)) (codes := c :: codes) same ⟨code, h⟩
  | .pick largest a b => by
    rw [Value.run, Value.eval, a.eval_eq same h, b.eval_eq same h, toRat_pick]
    cases largest <;> simp only [bestOf, greater, lesser, V.embeds.le] <;> split <;> rfl
  | .best largest k f a default => by
    rw [Value.run, Value.eval, default.eval_eq same h]
    exact bestOver_eq _ _ fun c x code =>
      ⟨f.run_iff (env := (x, env)) (codes := c :: codes) same ⟨code, h⟩,
        a.eval_eq (env := (x, env)) (codes := c :: codes) same ⟨code, h⟩⟩
  | .part _ arguments a => by
    rw [Value.run, forcing_eq]
    exact a.eval_eq same (arguments.run_codes h)
termination_by structural a

end

end EFX.Linear
