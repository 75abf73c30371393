module
public import EFX.ThreeAgents.Feasible

/-! # The subroutine of Plaut and Roughgarden

While the poorest bundle is not EFX-feasible, it takes a good that the richer bundle can spare.
The least value need not rise with each move, since two bundles may be empty. What rises is the
least value or else the number of bundles above it.
-/

@[expose] public section
namespace EFX.ThreeAgents

variable {m : Nat} {v : Valuation m Nat} {A B C : Bundle m} {t : Nat}

/-- Three bundles worth at least `t` each, all EFX-feasible under `v`. -/
structure IsEFXPartition (v : Valuation m Nat) (t : Nat) (A B C : Bundle m) : Prop where
  partition : IsPartition A B C
  feasible : EFXFeasible v A B C ∧ EFXFeasible v B A C ∧ EFXFeasible v C A B
  bound : t ≤ v A ∧ t ≤ v B ∧ t ≤ v C

theorem IsEFXPartition.rotate (h : IsEFXPartition v t A B C) : IsEFXPartition v t B C A :=
  have ⟨partition, ⟨a, b, c⟩, _⟩ := h
  ⟨partition.rotate, ⟨b.symm, c.symm, a⟩, by omega⟩

/-- Orders triples by their least value, then by how many values lie above it. -/
def level (a b c : Nat) : Nat :=
  let least := min a (min b c)
  3 * least + min 1 (a - least) + min 1 (b - least) + min 1 (c - least)

theorem level_swap (a b c : Nat) : level a c b = level a b c := by
  simp only [level, Nat.min_comm c b, Nat.add_right_comm _ (min 1 (c - _))]

theorem level_rotate (a b c : Nat) : level b c a = level a b c := by
  simp only [level]
  ac_rfl

theorem level_le (a b c : Nat) : level a b c ≤ 3 * a + 3 := by
  show level a b c ≤ 3 * a + 1 + 1 + 1
  repeat refine Nat.add_le_add ?_ (Nat.min_le_left ..)
  exact Nat.mul_le_mul_left 3 (Nat.min_le_left ..)

theorem level_lt {a b c a' c' : Nat} (hb : a ≤ b) (hc : a < c) (ha' : a < a') (hc' : a < c') :
    level a b c < level a' b c' := by
  have above {x y : Nat} (h : x < y) : min 1 (y - x) = 1 := Nat.min_eq_left (Nat.sub_pos_of_lt h)
  simp only [level, Nat.min_eq_left (Nat.le_min.mpr ⟨hb, Nat.le_of_lt hc⟩), above hc]
  obtain rfl | hb := Nat.eq_or_lt_of_le hb
  · simp [Nat.min_eq_left (Nat.le_of_lt hc'), Nat.min_eq_right (Nat.le_of_lt ha'), above ha',
      above hc']
  · have : a < min a' (min b c') := Nat.lt_min.mpr ⟨ha', Nat.lt_min.mpr ⟨hb, hc'⟩⟩
    generalize min a' (min b c') = least at *
    simp only [above hb, Nat.sub_self, Nat.min_zero]
    repeat apply Nat.lt_add_right
    omega

/-- Some partition is at a level above `l`, with no bundle worth less than `t`. -/
def CanRise (v : Valuation m Nat) (t l : Nat) : Prop :=
  ∃ A B C, IsPartition A B C ∧ (t ≤ v A ∧ t ≤ v B ∧ t ≤ v C) ∧ l < level (v A) (v B) (v C)

/-- One move: the poorest bundle `A` takes a good from `C`. -/
theorem canRise_of_envy (hv : IsRanking v) (h : IsPartition A B C) (ht : t ≤ v A) (hB : v A ≤ v B)
    (envy : ¬ EFXToward v A C) : CanRise v t (level (v A) (v B) (v C)) := by
  obtain ⟨g, hg, rest⟩ : ∃ g ∈ C, v A < v (C.erase g) := by simpa [EFXToward] using envy
  have gain : v A < v (A.insert g) := lt_insert hv fun hA => (h g).2.2.1 ⟨hA, hg⟩
  exact ⟨_, _, _, h.move hg, by omega, level_lt hB (lt_of_not_efxToward hv envy) gain rest⟩

theorem efx_or_canRise (hv : IsRanking v) (h : IsPartition A B C) (ht : t ≤ v A) (hB : v A ≤ v B)
    (hC : v A ≤ v C) :
    (∃ A B C, IsEFXPartition v t A B C) ∨ CanRise v t (level (v A) (v B) (v C)) := by
  by_cases towardC : EFXToward v A C
  · by_cases towardB : EFXToward v A B
    · have richer {D E} (le : v A ≤ v D) (toward : EFXToward v A E) : EFXToward v D E :=
        fun g hg => Nat.le_trans (toward g hg) le
      exact .inl ⟨A, B, C, h, ⟨⟨towardB, towardC⟩, ⟨.of_le hv hB, richer hB towardC⟩,
        ⟨.of_le hv hC, richer hC towardB⟩⟩, by omega⟩
    · exact .inr (level_swap .. ▸ canRise_of_envy hv h.swap_right ht hC towardB)
  · exact .inr (canRise_of_envy hv h ht hB towardC)

/-- Any partition can be made EFX under one ranking without lowering its least value. -/
theorem plaut_roughgarden (hv : IsRanking v) {A B C : Bundle m} (h : IsPartition A B C)
    (ht : t ≤ v A ∧ t ≤ v B ∧ t ≤ v C) : ∃ A B C, IsEFXPartition v t A B C := by
  have step : (∃ A B C, IsEFXPartition v t A B C) ∨ CanRise v t (level (v A) (v B) (v C)) := by
    obtain p | p | p : v A ≤ v B ∧ v A ≤ v C ∨ v B ≤ v C ∧ v B ≤ v A ∨ v C ≤ v A ∧ v C ≤ v B := by
      omega
    · exact efx_or_canRise hv h ht.1 p.1 p.2
    · exact level_rotate .. ▸ efx_or_canRise hv h.rotate ht.2.1 p.1 p.2
    · exact (level_rotate ..).symm ▸ efx_or_canRise hv h.rotate.rotate ht.2.2 p.1 p.2
  obtain done | ⟨A', B', C', h', ht', rises⟩ := step
  · exact done
  · have := level_le (v A') (v B') (v C')
    have := hv.mono A' .univ fun _ _ => Bundle.mem_univ
    exact plaut_roughgarden hv h' ht'
termination_by 3 * v .univ + 3 - level (v A) (v B) (v C)

end EFX.ThreeAgents
