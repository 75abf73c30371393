module
public import EFX.Extremal.Quick
public import EFX.Pairs.Encoding

/-! # The frequent rules, for the kernel -/

@[expose] public noncomputable section
namespace EFX.Pairs
open Extremal Kernel

instance (q : Question) : Quick (encoding q) where
  product code X _
    | .better Y => merge (productOf code (losses q X Y)) (quickEnvious q code Y)
    | rule => quickRule q code X rule
  includes _ X _ rule := by
    cases (rule : Rule) with
    | better => exact (includes_productOf _).merge includes_envious
    | _ => simpa only [encoding, clause] using includes_rule

end EFX.Pairs
