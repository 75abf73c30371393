module
public import EFX.Sets
public import EFXMathlib.Defs
public import Mathlib.Data.Fintype.EquivFin

/-! # Between `Finset` and `EFX.Bundle`, and between `Fin n` and other finite types -/

@[expose] public section
namespace EFXMathlib
open EFX.Sets (toBundle mem_toBundle)

section AnyTypes
variable {ι κ G H : Type*} [DecidableEq ι] [DecidableEq κ] [DecidableEq G] [DecidableEq H]
  [Fintype G] [Fintype H]

/-- The notions of `efx prove --notion`. -/
def Fair (v : ι → Finset G → ℝ) (owner : G → ι) : EFX.Notion → Prop
  | .efx => IsEFX v owner
  | .tefx => IsTEFX v owner
  | .ef1EEFX => IsEF1 v owner ∧ IsEEFX v owner

/-- Fairness does not depend on the names of agents and goods. -/
theorem Fair.rename (a : κ ≃ ι) (e : H ≃ G) {v : ι → Finset G → ℝ} {owner : H → κ} {N : EFX.Notion}
    (fair : Fair (fun i A => v (a i) (A.map e.toEmbedding)) owner N) :
    Fair v (a ∘ owner ∘ e.symm) N := by
  have bundles (o : H → κ) (i) :
      bundle (a ∘ o ∘ e.symm) (a i) = (bundle o i).map e.toEmbedding := by
    ext; simp [bundle]
  have mem (A : Finset H) (g) : e g ∈ A.map e.toEmbedding ↔ g ∈ A := Finset.mem_map' _
  have erase (A : Finset H) (g) :
      (A.map e.toEmbedding).erase (e g) = (A.erase g).map e.toEmbedding :=
    (Finset.map_erase ..).symm
  have add (A : Finset H) (g) :
      insert (e g) (A.map e.toEmbedding) = (insert g A).map e.toEmbedding :=
    (Finset.map_insert ..).symm
  have content {o : H → κ} {i} (h : IsEFXFor (fun A => v (a i) (A.map e.toEmbedding)) o i) :
      IsEFXFor (v (a i)) (a ∘ o ∘ e.symm) (a i) := by
    simpa only [IsEFXFor, a.surjective.forall, e.surjective.forall, bundles, mem, erase] using h
  cases N
  · exact a.surjective.forall.mpr fun i => content (fair i)
  · simpa only [Fair, IsTEFX, a.surjective.forall, e.surjective.forall, bundles, mem, erase, add]
      using fair
  · refine ⟨?_, a.surjective.forall.mpr fun i => ?_⟩
    · simpa only [IsEF1, a.surjective.forall, e.surjective.forall, e.surjective.exists, bundles,
        mem, erase] using fair.1
    · obtain ⟨other, same, efx⟩ := fair.2 i
      exact ⟨_, by rw [bundles, bundles, same], content efx⟩

end AnyTypes

variable {n m : ℕ}

/-- `Finset` is a type of sets in the sense of `EFX/Sets.lean`. -/
def finsets (m : ℕ) : EFX.Sets m (Finset (Fin m)) where
  filter := fun p inst => @Finset.filter _ p inst Finset.univ
  erase := fun A g => A.erase g
  insert := fun g A => Insert.insert g A
  ext := fun h => Finset.ext h
  mem_filter := fun p inst g => @Finset.mem_filter_univ _ _ p inst g
  mem_erase := Finset.mem_erase
  mem_insert := Finset.mem_insert

/-- A valuation of finsets as one of bundles. -/
def onBundles (v : Finset (Fin m) → ℝ) : EFX.Valuation m ℝ := fun A => v ((finsets m).ofBundle A)

/-- A valuation of bundles, with values in ℕ, as a real one of finsets. -/
noncomputable def onFinsets (r : EFX.Valuation m ℕ) : Finset (Fin m) → ℝ := fun A => r (toBundle A)

theorem fair_onBundles (N : EFX.Notion) {v : Fin n → Finset (Fin m) → ℝ} {X : EFX.Allocation n m} :
    N.Fair (fun i => onBundles (v i)) X ↔ Fair v X.owner N := by
  refine (finsets m).fair_iff.symm.trans ?_
  cases N <;> rfl

theorem fair_onFinsets (N : EFX.Notion) {r : Fin n → EFX.Valuation m ℕ} {owner : Fin m → Fin n} :
    Fair (fun i => onFinsets (r i)) owner N ↔ N.Fair r ⟨owner⟩ := by
  refine .trans ?_ ((finsets m).fair_cast_iff (α := ℝ) fun _ _ => Nat.cast_le)
  cases N <;> rfl

theorem isMonotone_onBundles {v : Finset (Fin m) → ℝ} (mono : Monotone v) :
    EFX.IsMonotone (onBundles v) :=
  (finsets m).isMonotone fun _ _ sub => mono fun g => sub g

theorem monotone_onFinsets {r : EFX.Valuation m ℕ} (mono : EFX.IsMonotone r) :
    Monotone (onFinsets r) :=
  fun A B le => EFX.Sets.mono_cast (fun _ _ => Nat.cast_le) mono A B fun _ hg => le hg

theorem isNondegenerate_onFinsets {r : EFX.Valuation m ℕ} (ranking : EFX.IsRanking r) :
    IsNondegenerate (onFinsets r) :=
  ⟨monotone_onFinsets ranking.mono, fun _ _ same =>
    Function.LeftInverse.injective (finsets m).ofBundle_toBundle
      (ranking.injective _ _ (Nat.cast_injective same))⟩

theorem onBundles_toBundle (v : Finset (Fin m) → ℝ) (A : Finset (Fin m)) :
    onBundles v (toBundle A) = v A :=
  congrArg v ((finsets m).ofBundle_toBundle A)

private theorem isPartialEFX_onBundles {v : Fin n → Finset (Fin m) → ℝ} {C : Fin n → EFX.Bundle m} :
    EFX.IsPartialEFX (fun i => onBundles (v i)) C ↔
      IsPartialEFX v fun i => (finsets m).ofBundle (C i) := by
  simp only [EFX.IsPartialEFX, IsPartialEFX, onBundles, EFX.Sets.mem_ofBundle, ← EFX.Sets.erase_eq]
  rfl

theorem isBestPartialEFX_onBundles {v : Fin n → Finset (Fin m) → ℝ} {B : Fin n → Finset (Fin m)}
    (best : IsBestPartialEFX v B) :
    EFX.IsBestPartialEFX (fun i => onBundles (v i)) fun i => toBundle (B i) := by
  refine ⟨isPartialEFX_onBundles.mpr (by simpa only [EFX.Sets.ofBundle_toBundle] using best.1),
    fun C hC i agree => ?_⟩
  simp only [onBundles, EFX.Sets.ofBundle_toBundle]
  exact best.2 _ (isPartialEFX_onBundles.mp hC) i fun j lt => by
    simp only [agree j lt, EFX.Sets.ofBundle_toBundle]

theorem isBestPartialEFX_of_onBundles {v : Fin n → Finset (Fin m) → ℝ} {B : Fin n → EFX.Bundle m}
    (best : EFX.IsBestPartialEFX (fun i => onBundles (v i)) B) :
    IsBestPartialEFX v fun i => (finsets m).ofBundle (B i) := by
  refine ⟨isPartialEFX_onBundles.mp best.1, fun C hC i agree => ?_⟩
  rw [← onBundles_toBundle (v i) (C i)]
  exact best.2 (fun i => toBundle (C i))
    (isPartialEFX_onBundles.mpr (by simpa only [EFX.Sets.ofBundle_toBundle] using hC)) i
    fun j lt => by simp only [agree j lt, EFX.Sets.toBundle_ofBundle]

theorem toBundle_singleton (g : Fin m) : toBundle ({g} : Finset (Fin m)) = EFX.Bundle.single g :=
  EFX.Bundle.ext_mem (by simp [mem_toBundle])

theorem card_toBundle (A : Finset (Fin m)) : (toBundle A : EFX.Bundle m).card = A.card := by
  conv_rhs => rw [← (finsets m).ofBundle_toBundle A]
  simp [EFX.Bundle.card, List.countP_eq_length_filter, EFX.Sets.ofBundle, finsets, Finset.card,
    Fin.univ_def, EFX.Bundle.mem_def]

/-- `EFX.additive` is `∑`. -/
theorem additive_eq_sum {α : Type} [AddCommMonoid α] (w : Fin m → α) (A : EFX.Bundle m) :
    EFX.additive w A = ∑ g ∈ (finsets m).ofBundle A, w g :=
  (Finset.sum_filter (s := Finset.univ) (· ∈ A) w).symm

theorem onBundles_sum (w : Fin m → ℝ) : onBundles (fun A => ∑ g ∈ A, w g) = EFX.additive w :=
  funext fun A => (additive_eq_sum w A).symm

end EFXMathlib
