module
public import EFX.Rename

/-! # The best partial EFX allocation

Among the partial allocations that are EFX, one is lexicographically best: best for agent 0,
among those best for agent 1, and so on.
-/

@[expose] public section
namespace EFX.Extremal

variable {n m : Nat} {r : Fin n → Valuation m Nat} {X : Fin n → Bundle m}

/-- Everybody gets something and no good is given twice. Goods may be left over. -/
structure IsPartial (X : Fin n → Bundle m) : Prop where
  nonempty : ∀ i, ∃ g, g ∈ X i
  disjoint : ∀ i j g, g ∈ X i → g ∈ X j → i = j

/-- A partial allocation without envy up to any good. -/
structure IsStable (r : Fin n → Valuation m Nat) (X : Fin n → Bundle m) : Prop extends IsPartial X where
  content : ∀ i j, Content false (r i) (X i) (X j)

/-- No stable allocation is better for the first agent whose bundle differs. -/
structure IsBest (r : Fin n → Valuation m Nat) (X : Fin n → Bundle m) : Prop extends IsStable r X where
  best : ∀ Y, IsStable r Y → ∀ i, (∀ j, j < i → Y j = X j) → r i (Y i) ≤ r i (X i)

theorem exists_maximum {γ : Type} {P : γ → Prop} (f : γ → Nat) {bound : Nat} (le : ∀ x, f x ≤ bound)
    {x : γ} (hx : P x) : ∃ y, P y ∧ ∀ z, P z → f z ≤ f y := by
  by_cases h : ∃ z, P z ∧ f x < f z
  · obtain ⟨z, hz, lt⟩ := h
    have := le z
    exact exists_maximum f le hz
  · exact ⟨x, hx, by simpa using h⟩
termination_by bound - f x

/-- One good each is stable. -/
theorem isStable_singles (mono : ∀ i, IsMonotone (r i)) (le : n ≤ m) :
    IsStable r fun i => .single (i.castLE le) where
  nonempty _ := ⟨_, Bundle.mem_single.mpr rfl⟩
  disjoint := by simp +contextual [Fin.ext_iff]
  content i _ _ _ := mono i _ _ fun _ _ => by grind

/-- `Y` is no better than `X` for the first agent whose bundle differs. -/
def NoBetter (r : Fin n → Valuation m Nat) (Y X : Fin n → Bundle m) : Prop :=
  ∀ i, (∀ j, j < i → Y j = X j) → r i (Y i) ≤ r i (X i)

/-- Any class of allocations that is not empty has a best one. -/
theorem exists_best_among (mono : ∀ i, IsMonotone (r i)) (P : (Fin n → Bundle m) → Prop) (some : P X) :
    ∃ X, P X ∧ ∀ Y, P Y → NoBetter r Y X := by
  suffices ∀ k ≤ n, ∃ X, P X ∧ ∀ Y, P Y → ∀ i : Fin n, i.val < k →
      (∀ j, j < i → Y j = X j) → r i (Y i) ≤ r i (X i) from
    (this n (Nat.le_refl _)).imp fun X ⟨member, best⟩ => ⟨member, fun Y h i => best Y h i i.isLt⟩
  intro k hk
  induction k with
  | zero => exact ⟨X, some, nofun⟩
  | succ k ih =>
    obtain ⟨X, member, best⟩ := ih (by omega)
    obtain ⟨Z, ⟨member, same⟩, top⟩ := exists_maximum
      (P := fun Z => P Z ∧ ∀ j : Fin n, j.val < k → Z j = X j)
      (fun Z => r ⟨k, hk⟩ (Z ⟨k, hk⟩)) (fun _ => mono _ _ .univ fun _ _ => rfl) ⟨member, fun _ _ => rfl⟩
    refine ⟨Z, member, fun Y hY i hi agree => ?_⟩
    have agree (j) (lt : j < i) : Y j = X j := (agree j lt).trans (same j (by omega))
    by_cases lt : i.val < k
    · exact same i lt ▸ best Y hY i lt agree
    · obtain rfl : i = ⟨k, hk⟩ := Fin.ext (by simp; omega)
      exact top Y ⟨hY, agree⟩

theorem exists_best (mono : ∀ i, IsMonotone (r i)) (le : n ≤ m) : ∃ X, IsBest r X :=
  (exists_best_among mono (IsStable r) (isStable_singles mono le)).imp fun _ h => ⟨h.1, h.2⟩

theorem IsPartial.exists_allocation (h : IsPartial X) (full : ∀ g, ∃ i, g ∈ X i) :
    ∃ Y : Allocation n m, ∀ i, Y.bundle i = X i := by
  obtain ⟨owner, owns⟩ := Classical.axiomOfChoice full
  refine ⟨⟨owner⟩, fun i => Bundle.ext_mem fun g => Allocation.mem_bundle.trans ?_⟩
  exact ⟨fun e => e ▸ owns g, h.disjoint _ _ g (owns g)⟩

theorem IsStable.rename (π : Renaming m) (h : IsStable (fun i => π.valuation (r i)) X) :
    IsStable r fun i => π.bundle (X i) where
  nonempty i := (h.nonempty i).elim fun g hg => ⟨π.old g, by rwa [π.mem_bundle, π.new_old]⟩
  disjoint i j _ := h.disjoint i j _
  content i j := π.forall_erase
    (P := fun _ B => r i B ≤ r i (π.bundle (X i))) (h.content i j)

theorem IsStable.renamed (h : IsStable r X) (π : Renaming m) :
    IsStable (fun i => π.valuation (r i)) fun i => π.symm.bundle (X i) := by
  have back (i) : π.symm.valuation (π.valuation (r i)) = r i := funext fun A => by
    simp [Renaming.valuation]
  exact .rename π.symm (by simpa only [back] using h)

theorem NoBetter.rename {Y} (π : Renaming m) (h : NoBetter r (fun i => π.bundle (Y i)) X) :
    NoBetter (fun i => π.valuation (r i)) Y fun i => π.symm.bundle (X i) := fun i agree => by
  simpa [Renaming.valuation] using h i fun j lt => by simp [agree j lt]

end EFX.Extremal
