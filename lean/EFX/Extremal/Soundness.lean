module
public import EFX.Extremal.Rules

/-! # A counterexample satisfies every valid rule of its shape -/

@[expose] public section
namespace EFX.Extremal

variable {q : Question} {X Y : List Nat} {r : Fin q.n → Valuation q.m Nat} {σ : Nat → Bool}

/-- The assignment gives every variable its meaning under `r`. -/
structure Question.Means (q : Question) (σ : Nat → Bool) (r : Fin q.n → Valuation q.m Nat) :
    Prop where
  comparisons : Describes σ r
  complaints : ∀ (i : Fin q.n) a b, a < 2 ^ q.m → b < 2 ^ q.m →
    (σ (q.complaintVar i a b) = true ↔ q.notion.Complains q.n (r i) a b)

private theorem digits_injective {size x y a b : Nat} (ha : a < size) (hb : b < size)
    (h : x * size + a = y * size + b) : x = y ∧ a = b := by
  have := @Nat.mul_le_mul_right (x + 1) y size
  have := @Nat.mul_le_mul_right (y + 1) x size
  obtain rfl : x = y := by grind
  omega

/-- An assignment of the comparisons extends to the complaints' variables. -/
theorem exists_means_of_describes (describes : Describes σ r) :
    ∃ τ, q.Means τ r ∧ ∀ x < varCount q.n q.m, τ x = σ x := by
  classical
  refine ⟨fun x => if x < varCount q.n q.m then σ x else decide (∃ (i : Fin q.n) (a b : Nat),
    a < 2 ^ q.m ∧ b < 2 ^ q.m ∧ q.complaintVar i a b = x ∧ q.notion.Complains q.n (r i) a b),
    ⟨describes.congr fun _ lt => if_pos lt, fun i a b ha hb => ?_⟩, fun _ lt => if_pos lt⟩
  rw [if_neg (by simp [Question.complaintVar]), decide_eq_true_eq]
  refine ⟨fun ⟨j, c, d, hc, hd, same, h⟩ => ?_, fun h => ⟨i, a, b, ha, hb, rfl, h⟩⟩
  obtain ⟨rest, rfl⟩ := digits_injective hd hb (Nat.add_left_cancel same)
  obtain ⟨e, rfl⟩ := digits_injective hc ha rest
  exact Fin.ext e ▸ h

theorem exists_means (ranking : ∀ i, IsRanking (r i)) : ∃ σ, q.Means σ r :=
  have ⟨_, describes⟩ := exists_describes ranking
  (exists_means_of_describes describes).imp fun _ => And.left

theorem ofMask_ne_of_differ {a b : Nat} (h : q.differ a b) :
    Bundle.ofMask q.m a ≠ .ofMask q.m b := fun e => by
  refine bne_iff_ne.mp h (Bundle.ofMask_injective (m := q.m) (Nat.mod_lt _ (Nat.two_pow_pos _))
    (Nat.mod_lt _ (Nat.two_pow_pos _)) ?_)
  simpa only [Bundle.ofMask_mod] using e

private theorem ne_of_differ {i} (ranking : IsRanking (r i)) {a b : Nat} (h : q.differ a b) :
    r i (.ofMask q.m a) ≠ r i (.ofMask q.m b) := mt (ranking.injective _ _) (ofMask_ne_of_differ h)

/-- A true comparison has a literal, and it holds. -/
theorem literal_holds {i : Fin q.n} {c : Comparison} (mono : IsMonotone (r i))
    (balanced : q.additive → IsBalanced (r i)) (describes : Describes σ r) (below : Below (r i) c) :
    ∃ l, q.literal i c = some l ∧ Holds σ l := by
  have holds {a b} (ha) (hb) (lt : r i (.ofMask q.m a) < r i (.ofMask q.m b)) :=
    (describes i a b ha hb (by rintro rfl; omega)).mpr lt
  have ha := Nat.mod_lt c.1 (Nat.two_pow_pos q.m)
  have hb := Nat.mod_lt c.2 (Nat.two_pow_pos q.m)
  rw [Below, ← Bundle.ofMask_mod _ c.1, ← Bundle.ofMask_mod _ c.2] at below
  simp only [Question.literal]
  generalize c.1 % 2 ^ q.m = a, c.2 % 2 ^ q.m = b at *
  rw [if_neg fun e => Nat.not_le.mpr below <|
    mono _ _ (Bundle.ofMask_subset (Nat.and_comm a b ▸ e))]
  split
  · have common := Nat.and_lt_two_pow a hb
    refine ⟨_, rfl, holds (Nat.xor_lt_two_pow ha common) (Nat.xor_lt_two_pow hb common) ?_⟩
    rw [Bundle.ofMask_xor_and, Nat.and_comm, Bundle.ofMask_xor_and]
    exact (balanced ‹_›).cancel below
  · exact ⟨_, rfl, holds ha hb below⟩

theorem literals_hold (w : q.Counterexample r) (means : q.Means σ r) (i : Fin q.n)
    {comparisons : List Comparison} (h : ∃ c ∈ comparisons, Below (r i) c) :
    ∃ l ∈ q.literals i comparisons, Holds σ l :=
  have ⟨c, member, below⟩ := h
  (literal_holds (w.ranking i).mono (w.balanced · i) means.comparisons below).imp fun _ =>
    .imp_left fun e => List.mem_filterMap.mpr ⟨c, member, e⟩

private theorem isPartial_spec (h : q.isPartial Y) :
    Y.length = q.n ∧ (∀ i : Fin q.n, Y.getD i 0 < 2 ^ q.m) ∧ IsPartial (bundles q.n q.m Y) := by
  simp only [Question.isPartial, Bool.and_eq_true, beq_iff_eq, List.all_eq_true,
    decide_eq_true_eq, List.pairwise_iff_getElem] at h
  obtain ⟨⟨length, bounds⟩, disjoint⟩ := h
  have get (i : Fin q.n) : Y.getD i 0 = Y[i.val] := by simp [length]
  have bounds (i : Fin q.n) := bounds (Y.getD i 0) (get i ▸ List.getElem_mem _)
  refine ⟨length, fun i => (bounds i).2, fun i => ?_, fun i j g hi hj => ?_⟩
  · obtain ⟨g, hg⟩ := Nat.exists_testBit_of_ne_zero (Nat.ne_of_gt (bounds i).1)
    refine ⟨⟨g, Nat.lt_of_not_le fun le => ?_⟩, hg⟩
    exact Bool.false_ne_true (Bundle.testBit_eq_false (bounds i).2 le ▸ hg)
  · simp only [bundles, Bundle.mem_ofMask, get] at hi hj
    have h₁ := fun lt => congrArg (·.testBit g) (disjoint i j (by omega) (by omega) lt)
    have h₂ := fun lt => congrArg (·.testBit g) (disjoint j i (by omega) (by omega) lt)
    simp [hi, hj] at h₁ h₂
    exact Fin.le_antisymm h₂ h₁

private theorem forPairs_hold (length : Y.length = q.n) {f} (i j : Fin q.n)
    (h : ∃ l ∈ f i.val (Y.getD i 0) (Y.getD j 0), Holds σ l) : ∃ l ∈ q.forPairs Y f, Holds σ l :=
  h.imp fun _ ⟨member, holds⟩ => ⟨List.mem_flatMap.mpr ⟨i, List.mem_range.mpr i.isLt,
    List.mem_flatMap.mpr ⟨Y.getD j 0, by simp [length], member⟩⟩, holds⟩

theorem complete_holds (w : q.Counterexample r) (means : q.Means σ r)
    (valid : (Rule.complete Y).valid q X) : ∃ l ∈ (Rule.complete Y).clause q X, Holds σ l := by
  simp only [Rule.valid, Bool.and_eq_true, List.all_eq_true, List.any_eq_true] at valid
  obtain ⟨length, bounds, isPartial⟩ := isPartial_spec valid.1
  obtain ⟨Z, same⟩ := isPartial.exists_allocation fun g => by
    obtain ⟨_, member, hg⟩ := valid.2 g (List.mem_range.mpr g.isLt)
    obtain ⟨i, hi, rfl⟩ := List.getElem_of_mem member
    exact ⟨⟨i, length ▸ hi⟩, by simpa [bundles, hi] using hg⟩
  have := mt (q.notion.fair_of_no_complaints (fun i => (w.ranking i).mono) same) (w.unfair Z)
  simp only [Classical.not_forall, Classical.not_not] at this
  obtain ⟨i, j, complains⟩ := this
  refine forPairs_hold length i j ?_
  unfold Question.complaintLiterals
  split
  next e => exact literals_hold w means i (complains _ (e ▸ List.mem_singleton_self _))
  next => exact ⟨_, List.mem_singleton_self _,
    (means.complaints i _ _ (bounds i) (bounds j)).mpr complains⟩

theorem stable_or_envious (w : q.Counterexample r) (means : q.Means σ r) (valid : q.isPartial Y) :
    IsStable r (bundles q.n q.m Y) ∨ ∃ l ∈ q.envious Y, Holds σ l := by
  obtain ⟨length, -, isPartial⟩ := isPartial_spec valid
  refine Classical.or_iff_not_imp_right.mpr fun none => ⟨isPartial, fun i j => ?_⟩
  refine Classical.byContradiction fun envious => none (forPairs_hold length i j ?_)
  rw [if_neg fun e => envious fun g _ => (w.ranking i).mono _ _ <| by
    simpa only [bundles, e, Bool.false_eq_true, ↓reduceIte] using Bundle.erase_subset _ g]
  exact literals_hold w means i (Classical.not_not.mp (mt content_iff.mpr envious))

theorem better_holds_of_noBetter (w : q.Counterexample r) (means : q.Means σ r)
    (best : IsStable r (bundles q.n q.m Y) → NoBetter r (bundles q.n q.m Y) (bundles q.n q.m X))
    (valid : (Rule.better Y).valid q X) : ∃ l ∈ (Rule.better Y).clause q X, Holds σ l := by
  simp only [Rule.valid, Bool.and_eq_true, Option.any_eq_true, decide_eq_true_eq] at valid
  obtain ⟨-, bounds, -⟩ := isPartial_spec valid.1
  obtain ⟨k, first, small⟩ := valid.2
  simp only [Rule.clause, first, Option.toList_some, List.flatMap_singleton, List.mem_append]
  simp only [Question.firstChange, List.find?_range_eq_some, List.mem_range] at first
  obtain ⟨changed, lt, earlier⟩ := first
  obtain stable | envious := stable_or_envious w means valid.1
  · have le := best stable ⟨k, lt⟩ fun j hj =>
      congrArg (Bundle.ofMask q.m) (by simpa using earlier j hj)
    have ne := mt ((w.ranking ⟨k, lt⟩).injective _ _)
      (mt (Bundle.ofMask_injective (bounds ⟨k, lt⟩) small) (bne_iff_ne.mp changed))
    exact (literals_hold w means ⟨k, lt⟩
      ⟨(_, _), List.mem_singleton_self _, Nat.lt_of_le_of_ne le ne⟩).imp fun _ => .imp_left .inl
  · exact envious.imp fun _ => .imp_left .inr

theorem sorted_holds (w : q.Counterexample r) (means : q.Means σ r) {first : Fin q.n}
    {g h : Fin q.m} (lt : g < h) (le : r first (.single g) ≤ r first (.single h)) :
    ∃ l ∈ q.literals first [(2 ^ g.val, 2 ^ h.val)], Holds σ l := by
  refine literals_hold w means first ⟨_, List.mem_singleton_self _, ?_⟩
  rw [Below, Bundle.ofMask_two_pow, Bundle.ofMask_two_pow]
  refine Nat.lt_of_le_of_ne le fun e => Fin.ne_of_lt lt (Bundle.mem_single.mp ?_)
  exact (w.ranking _).injective _ _ e ▸ Bundle.mem_single.mpr rfl

/-- One comparison of a valid `balance` rule is true of any balanced valuation without ties. -/
theorem exists_below_of_balance {v : Valuation q.m Nat} (injective : ∀ A B, v A = v B → A = B)
    (balanced : q.additive → IsBalanced v) {i : Nat} {comparisons : List Comparison}
    (valid : (Rule.balance i comparisons).valid q X) : ∃ c ∈ comparisons, Below v c := by
  simp only [Rule.valid, Bool.and_eq_true, List.all_eq_true, List.any_eq_true, decide_eq_true_eq,
    beq_iff_eq] at valid
  obtain ⟨⟨⟨additive, -⟩, c, member, differ⟩, same⟩ := valid
  refine Classical.byContradiction fun none => ?_
  have le (c) (hc : c ∈ comparisons) := Nat.le_of_not_lt fun lt => none ⟨c, hc, lt⟩
  have := balanced additive (comparisons.map fun c => (.ofMask q.m c.1, .ofMask q.m c.2))
    fun g => by simp only [List.countP_map]; exact same g (List.mem_range.mpr g.isLt)
  simp only [List.forall_mem_map] at this
  exact ofMask_ne_of_differ differ (injective _ _ (Nat.le_antisymm (this le c member) (le c member)))

theorem balance_holds (w : q.Counterexample r) (means : q.Means σ r) {i : Nat}
    {comparisons : List Comparison} (valid : (Rule.balance i comparisons).valid q X) :
    ∃ l ∈ q.literals i comparisons, Holds σ l :=
  have hi : i < q.n := by simp_all [Rule.valid]
  literals_hold w means ⟨i, hi⟩
    (exists_below_of_balance (w.ranking _).injective (w.balanced · _) valid)

/-- Only `better` and `sorted` depend on how the stable allocation `X` was chosen. -/
theorem Rule.holds_of_stable (w : q.Counterexample r) (stable : IsStable r (bundles q.n q.m X))
    (means : q.Means σ r) {rule : Rule} (valid : rule.valid q X)
    (notBetter : ∀ Y, rule ≠ .better Y) (notSorted : ∀ g h, rule ≠ .sorted g h) :
    ∃ l ∈ rule.clause q X, Holds σ l := by
  have hold := @literals_hold _ _ _ w means
  cases rule with
  | better Y => exact (notBetter Y rfl).elim
  | sorted g h => exact (notSorted g h rfl).elim
  | complete Y => exact complete_holds w means valid
  | balance i comparisons => exact balance_holds w means valid
  | stable i j k =>
    simp only [Rule.valid, Bool.and_eq_true, Option.any_eq_true, decide_eq_true_eq] at valid
    obtain ⟨⟨hi, hj⟩, c, e, differ⟩ := valid
    refine hold ⟨i, hi⟩ ⟨c.swap, by simp [e], ?_⟩
    refine Nat.lt_of_le_of_ne (Nat.le_of_not_lt fun lt => ?_) (ne_of_differ (w.ranking _) differ).symm
    exact content_iff.mp (stable.content ⟨i, hi⟩ ⟨j, hj⟩) ⟨c, List.mem_of_getElem? e, lt⟩
  | acyclic i a b c =>
    simp only [Rule.valid, Bool.and_eq_true, decide_eq_true_eq] at valid
    have := ne_of_differ (w.ranking ⟨i, valid.1⟩) valid.2
    refine hold ⟨i, valid.1⟩ ?_
    simp only [List.mem_cons, List.not_mem_nil, or_false, exists_eq_or_imp, exists_eq_left, Below]
    omega
  | complaint i a b k =>
    simp only [Rule.valid, Bool.and_eq_true, decide_eq_true_eq] at valid
    obtain ⟨⟨⟨hi, ha⟩, hb⟩, hk⟩ := valid
    cases e : σ (q.complaintVar i a b)
    · exact ⟨_, List.mem_cons_self, e⟩
    · have complains := (means.complaints ⟨i, hi⟩ a b ha hb).mp e
      exact (hold ⟨i, hi⟩ (complains _ (by simp [hk]))).imp fun _ => .imp_left (List.mem_cons_of_mem _)

theorem Question.Sorted.holds (sorted : q.Sorted X r) (w : q.Counterexample r) (means : q.Means σ r)
    {g h : Nat} (valid : (Rule.sorted g h).valid q X) :
    ∃ l ∈ (Rule.sorted g h).clause q X, Holds σ l := by
  simp only [Rule.valid, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq, beq_iff_eq] at valid
  obtain ⟨⟨⟨pos, lt⟩, hh⟩, block⟩ := valid
  refine sorted_holds w means (first := ⟨0, pos⟩) (g := ⟨g, Nat.lt_trans lt hh⟩)
    (h := ⟨h, hh⟩) lt (sorted _ _ lt (fun i => ?_) _ rfl)
  exact Bool.eq_iff_iff.mp (block i (List.mem_range.mpr i.isLt))

/-- A counterexample of shape `X` satisfies the clause of every valid rule. -/
theorem Rule.holds {skipped} (w : q.Witness X r skipped) (means : q.Means σ r) {rule : Rule}
    (valid : rule.valid q X) (avoids : rule.avoids q skipped := by rfl) :
    ∃ l ∈ rule.clause q X, Holds σ l := by
  cases rule with
  | better Y =>
    have kept : keeps skipped (bundles q.n q.m Y) := by cases skipped <;> exact avoids
    exact better_holds_of_noBetter w.toCounterexample means (w.best _ · kept) valid
  | sorted g h => exact w.sorted.holds w.toCounterexample means valid
  | _ => exact holds_of_stable w.toCounterexample w.stable means valid nofun nofun

end EFX.Extremal
