module
public import EFX.ManyAgents.Moves

/-! # The core: an instance without its small agents

It has the large agents, their goods and the leftover. Of the small agents, only what each tree
wants remains. So its size does not depend on the number of agents.
-/

@[expose] public section
namespace EFX.ManyAgents
open Extremal

variable {n m c k : Nat}

/-- What holds for the `k` large agents of a stuck allocation, on the `c` goods of its core. -/
structure IsCore (k : Nat) (X : Nat → Bundle c) (r : Nat → Valuation c Nat)
    (wants : Nat → Bundle c → Prop) : Prop where
  ranking : ∀ s, IsRanking (r s)
  nothing : ∀ s, ¬ wants s ∅
  stable : ∀ s < k, ∀ j < k, ∀ g ∈ X j, ¬ wants s ((X j).erase g) ∧ r s ((X j).erase g) ≤ r s (X s)
  move : ∀ (B : Nat → Bundle c) (passes : Nat → Bool),
    (∀ s < k, ∃ g, g ∈ B s) → (∀ s < k, ∀ t < k, ∀ g, g ∈ B s → g ∈ B t → s = t) →
    (∀ s < k, passes s → wants s (B s)) →
    (∀ s < k, ∀ t < k, ∀ g ∈ B s, ¬ wants t ((B s).erase g) ∧
      r t ((B s).erase g) ≤ r t (if passes t then X t else B t)) →
    ∀ i < k, (∀ j < i, ¬ passes j ∧ B j = X j) → ¬ passes i ∧ r i (B i) ≤ r i (X i)

/-- A bundle of the core, as one of all goods. -/
def image (f : Fin c → Fin m) (A : Bundle c) : Bundle m :=
  ⟨fun g => (List.finRange c).any fun x => A.has x && f x == g⟩

@[simp] theorem mem_image {f : Fin c → Fin m} {A : Bundle c} {g : Fin m} :
    g ∈ image f A ↔ ∃ x, x ∈ A ∧ f x = g := by simp [image, Bundle.mem_def]

/-- `agent` lists the large agents in order, and `number` undoes it. -/
structure Lists (X : Fin n → Bundle m) (k : Nat) (agent : Nat → Fin n) (number : Fin n → Nat) : Prop where
  large : ∀ s < k, ¬ Small X (agent s) ∧ number (agent s) = s
  all : ∀ a, ¬ Small X a → number a < k ∧ agent (number a) = a
  order : ∀ s t, s < t → t < k → agent s < agent t

theorem Stuck.exists_core {r : Fin n → Valuation m Nat} {X : Fin n → Bundle m} (stuck : Stuck r X)
    {agent number} (lists : Lists X k agent number) {f : Fin c → Fin m} {C : Nat → Bundle c}
    (injective : ∀ x y, f x = f y → x = y) (apart : ∀ x a, f x ∈ X a → ¬ Small X a)
    (held : ∀ s < k, image f (C s) = X (agent s)) : ∃ r wants, IsCore k C r wants := by
  obtain ⟨root, depth, forest⟩ := stuck.exists_forest
  have mem (A x) : f x ∈ image f A ↔ x ∈ A := by simp only [mem_image]; grind
  have erase (A x) : image f (A.erase x) = (image f A).erase (f x) :=
    Bundle.ext_mem fun _ => by simp only [mem_image, Bundle.mem_erase]; grind
  refine ⟨fun s A => r (agent s) (image f A), fun s A => Wants r X root (agent s) (image f A),
    fun s => ⟨fun A B sub => (stuck.ranking _).mono _ _ fun _ h => ?_, fun A B e => ?_⟩, ?_, ?_, ?_⟩
  · exact mem_image.mpr ((mem_image.mp h).imp fun x => .imp_left (sub x))
  · exact Bundle.ext_mem fun x => by rw [← mem, (stuck.ranking _).injective _ _ e, mem]
  · exact fun s ⟨a, _, _, lt⟩ => Nat.not_le.mpr lt ((stuck.ranking a).mono _ _ fun _ => by simp)
  · intro s hs j hj g hg
    have content (a) := stuck.content a (agent j) (f g) (held j hj ▸ (mem ..).mpr hg)
    simp only [erase, held j hj, held s hs]
    exact ⟨fun ⟨a, _, _, lt⟩ => Nat.not_le.mpr lt (content a), content _⟩
  intro B passes nonempty disjoint wanted content i hi first
  have ⟨large, back⟩ := lists.large i hi
  let Z (a) := if Small X a then X a else image f (B (number a))
  have dealt {a} (large : ¬ Small X a) : Z a = image f (B (number a)) := if_neg large
  have := stuck.no_move forest (Z := Z) (fun a => passes (number a)) ⟨fun a => ?_, fun a b g => ?_⟩
    (fun _ => (if_pos ·)) (fun s large p => ?_) (fun s t hs ht g => ?_) large fun j lt large => ?_
  · simpa only [dealt large, back, held i hi] using this
  · by_cases small : Small X a
    · simpa only [Z, small, if_true] using stuck.nonempty a
    · exact (nonempty _ (lists.all a small).1).elim fun x hx => ⟨f x, dealt small ▸ (mem ..).mpr hx⟩
  · have := stuck.disjoint a b g
    have := lists.all a
    have := lists.all b
    have := fun ha hb => disjoint (number a) ha (number b) hb
    clear mem erase dealt content wanted first held disjoint nonempty
    by_cases ha : Small X a <;> by_cases hb : Small X b <;>
      simp only [Z, ha, hb, if_true, if_false, mem_image] <;> grind
  · have ⟨lt, same⟩ := lists.all s large
    simpa only [dealt large, same] using wanted _ lt p
  · have ⟨lt, same⟩ := lists.all t ht
    rw [dealt hs, dealt ht, mem_image]
    rintro ⟨x, hx, rfl⟩
    have ⟨unwanted, le⟩ := content _ (lists.all s hs).1 _ lt x hx
    simp only [erase, same] at unwanted le
    exact ⟨unwanted, fun p => by simpa only [if_pos p, held _ lt, same] using le,
      fun p => by simpa only [if_neg p] using le⟩
  · have ⟨less, same⟩ := lists.all j large
    have ⟨keeps, unchanged⟩ := first (number j) (by have := lists.order i (number j); grind)
    exact ⟨keeps, by rw [dealt large, unchanged, held _ less, same]⟩

end EFX.ManyAgents
