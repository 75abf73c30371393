module
public import EFX.Mask

/-! # Rankings

Fairness depends only on how an agent orders the bundles, and breaking ties only makes it harder.
So every argument may work with rankings: monotone valuations into ℕ without ties.
-/

@[expose] public section
namespace EFX

variable {n m : Nat} {α β : Type}

/-- A monotone valuation into ℕ without ties: a non-degenerate one. -/
structure IsRanking (r : Valuation m Nat) : Prop where
  mono : IsMonotone r
  injective : ∀ A B, r A = r B → A = B

/-- No envy of `B` up to any good, which with `transfer` is added to `A`. -/
def Content (transfer : Bool) (r : Valuation m Nat) (A B : Bundle m) : Prop :=
  ∀ g ∈ B, r (B.erase g) ≤ r (if transfer then A.insert g else A)

theorem IsRanking.lt {r : Valuation m Nat} (hr : IsRanking r) {A B : Bundle m} (sub : A ⊆ B)
    (ne : A ≠ B) : r A < r B :=
  Nat.lt_of_le_of_ne (hr.mono A B sub) (mt (hr.injective A B) ne)

/-- `v` agrees with every weak preference of `r`. -/
def Refines [LE α] [LE β] (r : Valuation m β) (v : Valuation m α) : Prop :=
  ∀ A B, r A ≤ r B → v A ≤ v B

section Invariance
variable [LE α] [LE β] {r : Fin n → Valuation m β} {v : Fin n → Valuation m α} {X : Allocation n m}

/-- Order invariance: EFX passes from `r` to any valuations that `r` refines. -/
theorem IsEFX.of_refines (h : IsEFX r X) (hr : ∀ i, Refines (r i) (v i)) : IsEFX v X :=
  fun i j g hg => hr i _ _ (h i j g hg)

theorem IsTEFX.of_refines (h : IsTEFX r X) (hr : ∀ i, Refines (r i) (v i)) : IsTEFX v X :=
  fun i j g hg => hr i _ _ (h i j g hg)

theorem IsEF1.of_refines (h : IsEF1 r X) (hr : ∀ i, Refines (r i) (v i)) : IsEF1 v X :=
  fun i j => (h i j).imp id fun ⟨g, hg, le⟩ => ⟨g, hg, hr i _ _ le⟩

theorem IsEEFX.of_refines (h : IsEEFX r X) (hr : ∀ i, Refines (r i) (v i)) : IsEEFX v X :=
  fun i => (h i).imp fun _ ⟨same, le⟩ => ⟨same, fun j g hg => hr i _ _ (le j g hg)⟩

end Invariance

theorem countP_lt_countP {γ : Type} {p q : γ → Bool} {l : List γ} (imp : ∀ x ∈ l, p x → q x)
    {x : γ} (hx : x ∈ l) (hq : q x) (hp : ¬ p x) : l.countP p < l.countP q := by
  obtain ⟨s, t, rfl⟩ := List.append_of_mem hx
  have := List.countP_mono_left (l := s) (p := p) (q := q) fun y hy => imp y (by simp [hy])
  have := List.countP_mono_left (l := t) (p := p) (q := q) fun y hy => imp y (by simp [hy])
  simp [hq, hp]
  omega

/-- Any order on bundles has ranks: count the bundles below. -/
theorem exists_ranks [LE α] [Std.IsLinearOrder α] (v : Valuation m α) :
    ∃ r : Valuation m Nat, ∀ A B, r A ≤ r B ↔ v A ≤ v B := by
  classical
  refine ⟨fun A => (List.range (2 ^ m)).countP fun c => v (.ofMask m c) ≤ v A, fun A B => ⟨?_, ?_⟩⟩
  · refine fun le => Classical.byContradiction fun h => Nat.not_lt.mpr le ?_
    refine countP_lt_countP (x := A.mask) ?_ (List.mem_range.mpr A.mask_lt) ?_ (by simpa using h)
    · simp only [decide_eq_true_eq]
      grind
    · simp
  · refine fun h => List.countP_mono_left ?_
    simp only [decide_eq_true_eq]
    grind

/-- Ties can be broken by bitmask, in any valuation. -/
theorem exists_without_ties [LE α] [Std.IsLinearOrder α] (v : Valuation m α) :
    ∃ r : Valuation m Nat, (∀ A B, r A = r B → A = B) ∧ (IsMonotone v → IsMonotone r) ∧
      ∀ A B, r A ≤ r B → v A ≤ v B ∧ (v B ≤ v A → A.mask ≤ B.mask) := by
  obtain ⟨s, hs⟩ := exists_ranks v
  have order (A B : Bundle m) (le : s A * 2 ^ m + A.mask ≤ s B * 2 ^ m + B.mask) :
      s A ≤ s B ∧ (s B ≤ s A → A.mask ≤ B.mask) := by
    have := B.mask_lt
    have := @Nat.mul_le_mul_right (s B + 1) (s A) (2 ^ m)
    have := @Nat.mul_le_mul_right (s B) (s A) (2 ^ m)
    grind
  refine ⟨fun A => s A * 2 ^ m + A.mask, fun A B h => ?_, fun hv A B h => ?_, ?_⟩
  · have := order A B (Nat.le_of_eq h)
    have := order B A (Nat.le_of_eq h.symm)
    exact Bundle.mask_injective (by omega)
  · exact Nat.add_le_add (Nat.mul_le_mul_right _ ((hs A B).mpr (hv A B h)))
      (Bundle.mask_le_of_subset h)
  · simpa only [hs] using order

/-- Breaking ties by bitmask turns a monotone valuation into a ranking. -/
theorem exists_tie_break [LE α] [Std.IsLinearOrder α] {v : Valuation m α} (hv : IsMonotone v) :
    ∃ r, IsRanking r ∧ ∀ A B, r A ≤ r B → v A ≤ v B ∧ (v B ≤ v A → A.mask ≤ B.mask) :=
  have ⟨r, injective, mono, order⟩ := exists_without_ties v
  ⟨r, ⟨mono hv, injective⟩, order⟩

/-- The reduction to non-degenerate valuations. -/
theorem exists_rankings [LE α] [Std.IsLinearOrder α] {v : Fin n → Valuation m α}
    (hv : ∀ i, IsMonotone (v i)) :
    ∃ r : Fin n → Valuation m Nat, (∀ i, IsRanking (r i)) ∧ ∀ i, Refines (r i) (v i) := by
  obtain ⟨r, hr⟩ := Classical.axiomOfChoice fun i => exists_tie_break (hv i)
  exact ⟨r, fun i => (hr i).1, fun i A B le => ((hr i).2 A B le).1⟩

/-- EFX always exists if and only if it does for rankings. -/
theorem efxExists_iff_rankings :
    EFXExists n m ↔ ∀ r : Fin n → Valuation m Nat, (∀ i, IsRanking (r i)) → ∃ X, IsEFX r X := by
  refine ⟨fun h r hr => h Nat r fun i => (hr i).mono, fun h α _ _ v hv => ?_⟩
  obtain ⟨r, hr, refines⟩ := exists_rankings hv
  exact (h r hr).imp fun _ efx => efx.of_refines refines

end EFX
