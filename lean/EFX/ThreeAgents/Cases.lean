module
public import EFX.ThreeAgents.Invariant

/-! # The four cases

Each case ends the algorithm or raises the potential from `r 0 A` to at least `r 0 A + 1`.
-/

@[expose] public section
namespace EFX.ThreeAgents

variable {m t : Nat} {r : Fin 3 → Valuation m Nat} {A B C : Bundle m} {i : Fin 3} {g : Fin m}
variable (hr : ∀ i, IsRanking (r i))
include hr

/-- Case 1: agent `i` still likes `C` best after `g` moves from it to `A`. -/
theorem case_one (h : Invariant r A B C) (lt : r 0 A < r 0 B) (hi : i ≠ 0) (hg : g ∈ C)
    (best : r i (A.insert g) < r i (C.erase g) ∧ r i B < r i (C.erase g)) :
    Reaches r (r 0 A + 1) := by
  have partition := h.partition.move hg
  have third : TEFXFeasible (r i) (C.erase g) (A.insert g) B :=
    .of_le (hr i) (Nat.le_of_lt best.1) (Nat.le_of_lt best.2)
  by_cases overtakes : r 0 B < r 0 (A.insert g)
  · exact reaches_of_trim hr partition overtakes hi third lt
  · have gain := lt_insert (hr 0) fun hA => (h.partition g).2.2.1 ⟨hA, hg⟩
    have rest := h.first.2 g hg
    exact reaches_of_unsorted partition
      ⟨fun k hk => Nat.le_trans (h.first.1 k hk) (Nat.le_of_lt gain), .of_le (hr 0) (by omega)⟩
      ⟨.of_le (hr 0) (by omega), .of_le (hr 0) (by omega)⟩ hi third gain lt

/-- Case 2: if case 1 fails and agent `i` prefers `A` to `B`, she accepts `A`. -/
theorem case_two (prefers : r i B ≤ r i A)
    (not_one : ∀ g ∈ C, ¬ (r i (A.insert g) < r i (C.erase g) ∧ r i B < r i (C.erase g))) :
    TEFXFeasible (r i) A B C := by
  refine ⟨.of_le (hr i) prefers, fun g hg => ?_⟩
  have := not_one g hg
  have := (hr i).mono _ _ (A.subset_insert g)
  omega

/-- Goods move from `A` to `C` until agent 1 accepts both. -/
theorem exists_balanced (h : IsPartition A B C) (hB : r 1 B ≤ r 1 C) (hC : r 1 C ≤ r 1 A) :
    ∃ A' C', IsPartition A' B C' ∧ C ⊆ C' ∧
      TEFXFeasible (r 1) A' B C' ∧ TEFXFeasible (r 1) C' B A' := by
  obtain ⟨A', sub, above, minimal⟩ :=
    exists_minimal_subset (fun S => r 1 (C ∪ (A \ S)) ≤ r 1 S) A <|
      Nat.le_trans ((hr 1).mono _ _ (by grind [Bundle.subset_def])) hC
  have grows := subset_union_left C (A \ A')
  have := (hr 1).mono _ _ grows
  refine ⟨A', _, h.shrink sub, grows, .of_le (hr 1) (by omega) above, .of_le (hr 1) (by omega),
    fun g hg => Nat.le_trans (Nat.le_of_not_le (minimal g hg)) ((hr 1).mono _ _ ?_)⟩
  grind [Bundle.subset_def]

/-- The end of case 3 and of the remaining case: agent 1 accepts both `A` and `C`, and agent 2's
favourite is one of them. Agent 0 either takes `B` or trims a bundle that she envies. -/
theorem solved_or_reaches_of_balanced (h : IsPartition A B C) (ht : t ≤ r 0 B)
    (hA : TEFXFeasible (r 1) A B C) (hC : TEFXFeasible (r 1) C B A)
    (two : r 2 B ≤ r 2 A ∨ r 2 B ≤ r 2 C) : Solved r ∨ Reaches r t := by
  by_cases zero : EFXFeasible (r 0) B A C
  · have zero := zero.tefx (hr 0)
    by_cases le : r 2 A ≤ r 2 C
    · exact .inl (solved_of_tefx hr h.swap_left zero hA (.of_le (hr 2) (by omega) le))
    · exact .inl (solved_of_tefx hr h.rotate zero.symm hC (.of_le (hr 2) (by omega) (by omega)))
  · obtain envy | envy := Classical.not_and_iff_not_or_not.mp zero
    · exact .inr (reaches_of_trim hr h (lt_of_not_efxToward (hr 0) envy) (by decide) hC.symm ht)
    · exact .inr (reaches_of_trim hr h.rotate.swap_left (lt_of_not_efxToward (hr 0) envy)
        (by decide) hA.symm ht)

/-- Case 3: agents 1 and 2 both prefer `C` without `g` to `B`. -/
theorem case_three (h : Invariant r A B C) (lt : r 0 A < r 0 B) (hg : g ∈ C)
    (one : r 1 B ≤ r 1 (C.erase g)) (two : r 2 B ≤ r 2 (C.erase g))
    (not_one : r 1 (C.erase g) ≤ r 1 (A.insert g)) : Solved r ∨ Reaches r (r 0 A + 1) :=
  have ⟨_, _, partition, grows, hA, hC⟩ := exists_balanced hr (h.partition.move hg) one not_one
  solved_or_reaches_of_balanced hr partition lt hA hC
    (.inr (Nat.le_trans two ((hr 2).mono _ _ grows)))

/-- The remaining case: agent 1 prefers `C` without `g` to `B`, and agent 2 does not. -/
theorem remaining_case (h : Invariant r A B C) (lt : r 0 A < r 0 B) (hg : g ∈ C)
    (one : r 1 B ≤ r 1 (C.erase g)) (two : r 2 (C.erase g) ≤ r 2 B)
    (not_one : r 1 (C.erase g) ≤ r 1 (A.insert g)) (not_two : r 2 A ≤ r 2 B)
    (favourite : r 1 A < r 1 C ∧ r 1 B < r 1 C) : Solved r ∨ Reaches r (r 0 A + 1) := by
  obtain ⟨A', C', partition, -, hA, hC⟩ := exists_balanced hr (h.partition.move hg) one not_one
  by_cases other : r 2 B ≤ r 2 A' ∨ r 2 B ≤ r 2 C'
  · exact solved_or_reaches_of_balanced hr partition lt hA hC other
  · exact .inl <| solved_of_certificate hr h.partition.swap_right h.first.symm
      ⟨.of_le (hr 1) (by omega), .of_le (hr 1) (by omega)⟩
      ⟨(EFXToward.of_le (hr 2) not_two).ef1, .inr ⟨g, hg, two⟩⟩
      partition.swap_right ⟨.of_le (hr 2) (by omega), .of_le (hr 2) (by omega)⟩

/-- One round of the algorithm: the four cases leave nothing out. -/
theorem Invariant.step (h : Invariant r A B C) : Solved r ∨ Reaches r (r 0 A + 1) := by
  obtain solved | contested := h.solved_or_contested hr
  · exact .inl solved
  have ⟨refusesA, refusesB⟩ := contested 1 (by decide)
  have lt := h.lt hr refusesA
  by_cases first : ∃ i ≠ 0, ∃ g ∈ C, r i (A.insert g) < r i (C.erase g) ∧ r i B < r i (C.erase g)
  · obtain ⟨i, hi, g, hg, best⟩ := first
    exact .inr (case_one hr h lt hi hg best)
  have not_two i (hi : i ≠ 0) : r i A ≤ r i B := Nat.le_of_not_le fun prefers =>
    (contested i hi).1 (case_two hr prefers fun g hg best => first ⟨i, hi, g, hg, best⟩)
  obtain ⟨g, hg, one⟩ : ∃ g ∈ C, r 1 B < r 1 (C.erase g) := by
    have envy : ¬ EFXToward (r 1) B C := fun toward =>
      refusesB ⟨.of_le (hr 1) (not_two 1 (by decide)), toward.tefx (hr 1)⟩
    simpa [EFXToward] using envy
  have not_one : r 1 (C.erase g) ≤ r 1 (A.insert g) :=
    Nat.le_of_not_lt fun best => first ⟨1, by decide, g, hg, best, one⟩
  obtain two | two := Nat.le_total (r 2 B) (r 2 (C.erase g))
  · exact case_three hr h lt hg (Nat.le_of_lt one) two not_one
  · exact remaining_case hr h lt hg (Nat.le_of_lt one) two not_one (not_two 2 (by decide))
      (favourite_of_not_feasible (hr 1) refusesA refusesB)

end EFX.ThreeAgents
