module
public import EFX.Direct.Encoding
public import EFX.Extremal.Quick
public import EFX.Language.Quick

/-! # The frequent rules, for the kernel

These functions follow those of `Rules.lean` and `Language/Complaints.lean`. The kernel computes
each atom's literal once in a block.
-/

@[expose] public noncomputable section
namespace EFX.Direct
open Kernel Language

variable (q : Question) (code : Code) (gates : Gates) {Γ : List Kind}

/-- `f numbers`, with the numbers evaluated first. -/
def memoList (numbers : List Nat) : (List Nat → Nat) → Nat :=
  List.rec (fun f => f []) (fun x _ rest f => memo (fun x => rest fun others => f (x :: others)) x) numbers

def quickAlways : Nat := productOf code (q.literals gates [.always])

def quickGate (key : List Nat) : Nat := productOf code (q.literals gates [.gate key])

def quickBelow (i a b : Nat) : Nat :=
  Bool.rec (productOf code (q.literals gates [.below i a b]))
    (Extremal.quickLiteral q.forEFX code (q.speaker i) a b) (q.valuations != .arbitrary)

/-- `Formula.complaint`. -/
def quickComplaint (f : Formula Γ) : (codes path : List Nat) → Nat :=
  let unlessTrue (holds : Bool) : Nat := Bool.rec (quickAlways q code gates) (nat_lit 1) holds
  f.rec
    (fun i A B codes _ => memo (k := i.quick q.n q.m codes) fun i => memo (k := B.quick q.n q.m codes)
      fun b => memo (quickBelow q code gates i b) (A.quick q.n q.m codes))
    (fun t codes _ => unlessTrue (t.quick q.n q.m codes))
    (fun f _ codes _ => unlessTrue (f.quickFact q.n q.m codes))
    (fun f _ codes _ => unlessTrue (negate (f.quickFact q.n q.m codes)))
    (fun f _ _ g codes path => Bool.rec (nat_lit 1) (g codes path) (f.quickFact q.n q.m codes))
    (fun _ _ f g codes path => merge (f codes path) (g codes path))
    (fun _ _ f g codes path => Nat.rec (f codes path.tail) (fun _ _ => g codes path.tail) (path.headD 0))
    (fun k _ f codes path =>
      Nat.rec (nat_lit 1) (fun c rest => merge rest (f (c :: codes) path)) (k.count q.n q.m))
    (fun k _ f codes path =>
      Bool.rec (quickAlways q code gates) (f (path.headD 0 :: codes) path.tail)
        (Nat.blt (path.headD 0) (k.count q.n q.m)))
    fun number arguments _ _ codes _ => memoList (number :: arguments.quick q.n q.m codes) (quickGate q code gates)

/-- `Rule.clause`. -/
def quickRule (X : List Nat) : Rule → Nat
  | .acyclic i a b c =>
    let below := quickBelow q code gates i
    Bool.rec (quickAlways q code gates) (merge (below a b) (merge (below b c) (below c a))) (q.forEFX.differ a b)
  | .unfair path => quickComplaint q code gates (.any .allocation q.notion) [] path
  | .gate part numbers =>
    match q.notion.parts.filter (·.number == part) with
    | [p] => memoList (numbers.take p.context.length) fun codes =>
      let k := gates.find (part :: codes)
      Bool.rec (merge (code false (Nat.add (varCount q.n q.m) k))
          (quickComplaint q code gates p.body codes (numbers.drop p.context.length)))
        (quickAlways q code gates) (Nat.beq k gates.size)
    | _ => quickAlways q code gates
  | rule => productOf code (rule.clause q X gates)

variable {q code gates} {a b : Nat} {first second : List Atom}

theorem memoList_eq (numbers : List Nat) (f : List Nat → Nat) : memoList numbers f = f numbers := by
  induction numbers generalizing f <;> simp_all only [memoList, memo_eq]

theorem includes_both (left : Includes code a (q.literals gates first))
    (right : Includes code b (q.literals gates second)) :
    Includes code (merge a b) (q.literals gates (first ++ second)) := by
  simpa only [Question.literals, List.filterMap_append] using left.merge right

theorem includes_below (i a b : Nat) :
    Includes code (quickBelow q code gates i a b) (q.literals gates [.below i a b]) := by
  unfold quickBelow
  cases monotone : q.valuations != .arbitrary
  · exact includes_productOf _
  · simpa only [Question.literals, Extremal.Question.literals, List.filterMap_cons, List.filterMap_nil,
      Question.literal, monotone, if_true] using Extremal.includes_literal (q := q.forEFX) (i := q.speaker i)

theorem includes_complaint (f : Formula Γ) (codes path : List Nat) :
    Includes code (quickComplaint q code gates f codes path)
      (q.literals gates (f.complaint q.n q.m codes path)) := by
  have always : Includes code (quickAlways q code gates) (q.literals gates [.always]) := includes_productOf _
  have fact (holds : Bool) : Includes code (Bool.rec (quickAlways q code gates) 1 holds)
      (q.literals gates (unlessTrue holds)) := by cases holds; exact always; exact includes_nil
  induction f generalizing codes path <;>
    simp only [quickComplaint, Formula.complaint, memo_eq, memoList_eq, Term.quick_eq, Terms.quick_eq,
      Test.quick_eq, Formula.quickFact_eq, not_eq_negate] at *
  case atMost => exact includes_below _ _ _
  case test | fact | not => exact fact _
  case imp f _ _ ih => cases f.run q.n q.m _ codes; exact includes_nil; exact ih _ _
  case and left right => exact includes_both (left _ _) (right _ _)
  case or left right => cases path.headD 0; exact left _ _; exact right _ _
  case all k _ ih =>
    induction k.count q.n q.m with
    | zero => exact includes_nil
    | succ _ earlier =>
      rw [List.range_succ, List.flatMap_append, List.flatMap_singleton]
      exact includes_both earlier (ih _ _)
  case any k _ ih =>
    simp only [← Nat.blt_eq]
    cases Nat.blt (path.headD 0) _; exact always; exact ih _ _
  case part => exact includes_productOf _

theorem includes_rule (X : List Nat) (rule : Rule) :
    Includes code (quickRule q code gates X rule) (rule.clause q X gates) := by
  cases rule with
  | acyclic i a b c =>
    simp only [quickRule, Rule.clause]
    cases q.forEFX.differ a b
    · exact includes_productOf _
    · exact includes_both (includes_below i a b) (includes_both (includes_below i b c) (includes_below i c a))
  | unfair => exact includes_complaint _ _ _
  | gate part numbers =>
    simp only [quickRule, Rule.clause]
    generalize q.notion.parts.filter (·.number == part) = parts
    obtain _ | ⟨p, _ | _⟩ := parts
    case cons.nil =>
      simp only [memoList_eq, ← Nat.beq_eq (y := gates.size)]
      cases Nat.beq _ gates.size
      · exact Includes.merge (first := [(_, false)]) (List.forall_mem_singleton.mpr (Nat.dvd_refl _))
          (includes_complaint _ _ _)
      · exact includes_productOf _
    all_goals exact includes_productOf _
  | _ => exact includes_productOf _

instance : Quick (encoding q) := ⟨fun code X gates => quickRule q code gates X, fun _ X _ => includes_rule X⟩

end EFX.Direct
