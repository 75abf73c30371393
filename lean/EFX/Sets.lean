module
public import EFX.Notion

/-! # The statements for another type of sets

`EFXMathlib` restates the theorems for `Finset (Fin m) → ℝ`. All of that translation which needs no
Mathlib is here, for any type `σ` of sets of goods.
-/

@[expose] public section
namespace EFX

/-- What the translation needs of a type of sets. -/
structure Sets (m : Nat) (σ : Type) [Membership (Fin m) σ] where
  filter : (p : Fin m → Prop) → [DecidablePred p] → σ
  erase : σ → Fin m → σ
  insert : Fin m → σ → σ
  ext : ∀ {A B : σ}, (∀ g, g ∈ A ↔ g ∈ B) → A = B
  mem_filter : ∀ p [DecidablePred p] g, g ∈ filter p ↔ p g
  mem_erase : ∀ {g h A}, g ∈ erase A h ↔ g ≠ h ∧ g ∈ A
  mem_insert : ∀ {g h A}, g ∈ insert h A ↔ g = h ∨ g ∈ A

namespace Sets
variable {n m : Nat} {σ α : Type} [Membership (Fin m) σ] (S : Sets m σ) [LE α]

/-- The goods that agent `i` gets. -/
def bundle (owner : Fin m → Fin n) (i : Fin n) : σ := S.filter fun g => owner g = i

/-- Agent `i` envies no bundle once any one good is taken out. -/
def Content (v : σ → α) (owner : Fin m → Fin n) (i : Fin n) : Prop :=
  ∀ j, ∀ g ∈ S.bundle owner j, v (S.erase (S.bundle owner j) g) ≤ v (S.bundle owner i)

/-- Each notion, said of sets. -/
def Fair (v : Fin n → σ → α) (owner : Fin m → Fin n) : Notion → Prop
  | .efx => ∀ i, S.Content (v i) owner i
  | .tefx => ∀ i j, ∀ g ∈ S.bundle owner j,
    v i (S.erase (S.bundle owner j) g) ≤ v i (S.insert g (S.bundle owner i))
  | .ef1EEFX =>
    (∀ i j, (∀ g, ¬ g ∈ S.bundle owner j) ∨
      ∃ g ∈ S.bundle owner j, v i (S.erase (S.bundle owner j) g) ≤ v i (S.bundle owner i)) ∧
    ∀ i, ∃ other, S.bundle other i = S.bundle owner i ∧ S.Content (v i) other i

/-- A bundle as a set. -/
def ofBundle (A : Bundle m) : σ := S.filter (· ∈ A)

open Classical in
/-- A set as a bundle. -/
noncomputable def toBundle (A : σ) : Bundle m := ⟨fun g => g ∈ A⟩

theorem mem_ofBundle {A : Bundle m} {g : Fin m} : g ∈ S.ofBundle A ↔ g ∈ A := S.mem_filter _ g

theorem mem_toBundle {A : σ} {g : Fin m} : g ∈ (toBundle A : Bundle m) ↔ g ∈ A := by simp [toBundle]

theorem toBundle_ofBundle (A : Bundle m) : toBundle (S.ofBundle A) = A :=
  Bundle.ext_mem (by simp [mem_toBundle, mem_ofBundle])

theorem ofBundle_toBundle (A : σ) : S.ofBundle (toBundle A) = A :=
  S.ext (by simp [mem_toBundle, mem_ofBundle])

theorem ofBundle_inj {A B : Bundle m} : S.ofBundle A = S.ofBundle B ↔ A = B :=
  ⟨fun h => by rw [← S.toBundle_ofBundle A, h, toBundle_ofBundle], congrArg _⟩

theorem bundle_eq (X : Allocation n m) (i : Fin n) : S.bundle X.owner i = S.ofBundle (X.bundle i) :=
  S.ext (by simp [bundle, mem_ofBundle, S.mem_filter])

theorem erase_eq (A : Bundle m) (g : Fin m) : S.erase (S.ofBundle A) g = S.ofBundle (A.erase g) :=
  S.ext (by simp [mem_ofBundle, S.mem_erase, and_comm])

theorem insert_eq (A : Bundle m) (g : Fin m) : S.insert g (S.ofBundle A) = S.ofBundle (A.insert g) :=
  S.ext (by simp [mem_ofBundle, S.mem_insert, or_comm])

theorem isMonotone {v : σ → α} (mono : ∀ A B, (∀ g, g ∈ A → g ∈ B) → v A ≤ v B) :
    IsMonotone fun A => v (S.ofBundle A) :=
  fun _ _ sub => mono _ _ (by simpa only [mem_ofBundle, Bundle.subset_def] using sub)

theorem isEFX_iff {v : Fin n → σ → α} {X : Allocation n m} :
    (∀ i, S.Content (v i) X.owner i) ↔ IsEFX (fun i A => v i (S.ofBundle A)) X := by
  simp only [Content, IsEFX, bundle_eq, erase_eq, mem_ofBundle]

/-- Each notion means the same for sets and for bundles. -/
theorem fair_iff {N : Notion} {v : Fin n → σ → α} {X : Allocation n m} :
    S.Fair v X.owner N ↔ N.Fair (fun i A => v i (S.ofBundle A)) X := by
  have owners {P : (Fin m → Fin n) → Prop} : (∃ o, P o) ↔ ∃ Y : Allocation n m, P Y.owner :=
    ⟨fun ⟨o, h⟩ => ⟨⟨o⟩, h⟩, fun ⟨_, h⟩ => ⟨_, h⟩⟩
  cases N
  · exact S.isEFX_iff
  · simp only [Fair, Notion.Fair, IsTEFX, bundle_eq, erase_eq, insert_eq, mem_ofBundle]
  · simp only [Fair, Notion.Fair, IsEF1, IsEEFX, Content, owners, bundle_eq, erase_eq, mem_ofBundle,
      ofBundle_inj, Bundle.eq_empty_iff]
    exact and_congr_right' <| forall_congr' fun _ => exists_congr fun _ =>
      and_congr_right fun same => by rw [same]

/-- Values in ℕ may move to any type that holds a copy of ℕ. -/
theorem fair_cast_iff {cast : Nat → α} (cast_le : ∀ a b, cast a ≤ cast b ↔ a ≤ b) {N : Notion}
    {r : Fin n → Valuation m Nat} {X : Allocation n m} :
    S.Fair (fun i A => cast (r i (toBundle A))) X.owner N ↔ N.Fair r X := by
  rw [fair_iff]
  cases N <;> simp only [Notion.Fair, IsEFX, IsTEFX, IsEF1, IsEEFX, toBundle_ofBundle, cast_le]

theorem mono_cast {cast : Nat → α} (cast_le : ∀ a b, cast a ≤ cast b ↔ a ≤ b) {r : Valuation m Nat}
    (mono : IsMonotone r) (A B : σ) (sub : ∀ g : Fin m, g ∈ A → g ∈ B) :
    cast (r (toBundle A)) ≤ cast (r (toBundle B)) :=
  (cast_le _ _).mpr (mono _ _ (by simpa only [Bundle.subset_def, mem_toBundle] using sub))

theorem exists_efx [Std.IsLinearOrder α] (h : EFXExists n m) (v : Fin n → σ → α)
    (mono : ∀ i A B, (∀ g, g ∈ A → g ∈ B) → v i A ≤ v i B) :
    ∃ owner, ∀ i, S.Content (v i) owner i :=
  have ⟨X, efx⟩ := h α _ fun i => S.isMonotone (mono i)
  ⟨X.owner, S.isEFX_iff.mpr efx⟩

/-- Any one linear order that holds a copy of ℕ decides the question for all. -/
theorem efxExists_iff [Std.IsLinearOrder α] {cast : Nat → α}
    (cast_le : ∀ a b, cast a ≤ cast b ↔ a ≤ b) :
    EFXExists n m ↔ ∀ v : Fin n → σ → α, (∀ i A B, (∀ g, g ∈ A → g ∈ B) → v i A ≤ v i B) →
      ∃ owner, ∀ i, S.Content (v i) owner i := by
  refine ⟨S.exists_efx, fun h => efxExists_iff_rankings.mpr fun r ranking => ?_⟩
  obtain ⟨owner, efx⟩ := h _ fun i => mono_cast cast_le (ranking i).mono
  exact ⟨⟨owner⟩, (S.fair_cast_iff cast_le (N := .efx)).mp efx⟩

theorem exists_relaxed {v : Fin n → σ → α}
    (h : let w i A := v i (S.ofBundle A); ∃ X, IsTEFX w X ∨ (IsEF1 w X ∧ IsEEFX w X)) :
    ∃ owner, S.Fair v owner .tefx ∨ S.Fair v owner .ef1EEFX :=
  have ⟨X, fair⟩ := h
  ⟨X.owner, fair.imp (S.fair_iff (N := .tefx)).mpr (S.fair_iff (N := .ef1EEFX)).mpr⟩

/-- A counterexample with values in ℕ is one in any type that holds a copy of ℕ. -/
theorem exists_counterexample [Add α] [Zero α] [EmptyCollection σ] [Union σ] [Inter σ]
    (not_mem_empty : ∀ g : Fin m, ¬ g ∈ (∅ : σ))
    (mem_union : ∀ (g : Fin m) (A B : σ), g ∈ A ∪ B ↔ g ∈ A ∨ g ∈ B)
    (mem_inter : ∀ (g : Fin m) (A B : σ), g ∈ A ∩ B ↔ g ∈ A ∧ g ∈ B)
    (cast : Nat → α) (cast_zero : cast 0 = 0) (cast_add : ∀ a b, cast (a + b) = cast a + cast b)
    (cast_le : ∀ a b, cast a ≤ cast b ↔ a ≤ b)
    (h : ∃ v : Fin n → Valuation m Nat,
      (∀ i, v i ∅ = 0 ∧ IsMonotone (v i) ∧ IsSubmodular (v i)) ∧ ∀ X, ¬ IsEFX v X) :
    ∃ v : Fin n → σ → α,
      (∀ i, v i ∅ = 0 ∧ (∀ A B, (∀ g, g ∈ A → g ∈ B) → v i A ≤ v i B) ∧
        ∀ A B, v i (A ∪ B) + v i (A ∩ B) ≤ v i A + v i B) ∧
      ∀ owner, ¬ ∀ i, S.Content (v i) owner i := by
  obtain ⟨v, good, unfair⟩ := h
  have empty : toBundle (∅ : σ) = (∅ : Bundle m) :=
    Bundle.ext_mem (by simp [mem_toBundle, not_mem_empty])
  have union (A B : σ) : toBundle (A ∪ B) = (toBundle A ∪ toBundle B : Bundle m) :=
    Bundle.ext_mem (by simp [mem_toBundle, mem_union])
  have inter (A B : σ) : toBundle (A ∩ B) = (toBundle A ∩ toBundle B : Bundle m) :=
    Bundle.ext_mem (by simp [mem_toBundle, mem_inter])
  refine ⟨fun i A => cast (v i (toBundle A)),
    fun i => ⟨?_, mono_cast cast_le (good i).2.1, fun A B => ?_⟩,
    fun owner efx => unfair ⟨owner⟩ ((S.fair_cast_iff cast_le (N := .efx)).mp efx)⟩
  · simp only [empty, (good i).1, cast_zero]
  · simpa only [union, inter, ← cast_add, cast_le] using (good i).2.2 _ _

end Sets

/-- The hypotheses can be met, by bundles themselves. -/
example (m : Nat) : Sets m (Bundle m) where
  filter p _ := ⟨fun g => p g⟩
  erase := Bundle.erase
  insert g A := A.insert g
  ext := Bundle.ext_mem
  mem_filter := by simp
  mem_erase := by simp [and_comm]
  mem_insert := by simp [or_comm]

end EFX
