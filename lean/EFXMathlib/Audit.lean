import EFX.Audit
import EFXMathlib

/-! # The audit of the Mathlib layer

This file is no `module`, so the audit sees every proof below these theorems, Mathlib's too.
-/

open EFXMathlib

#audit EFXMathlib.two_agents
#audit EFXMathlib.three_agents
#audit EFXMathlib.four_agents
#audit EFXMathlib.three_more_goods
#audit EFXMathlib.four_more_goods
#audit EFXMathlib.counterexamples
#audit EFXMathlib.three_agents_iff
#audit EFXMathlib.four_agents_iff
#audit EFXMathlib.three_agents_relaxed
#audit EFXMathlib.paper_encoding
#audit EFXMathlib.additive_counterexamples
#audit EFXMathlib.two_agents_fintype
#audit EFXMathlib.three_agents_fintype
#audit EFXMathlib.four_agents_fintype
#audit EFXMathlib.three_more_goods_fintype
#audit EFXMathlib.three_agents_relaxed_fintype
#audit EFXMathlib.additive_of_efxExists

#audit EFXMathlib.nondegenerate_reduction
#audit EFXMathlib.order_invariance
#audit EFXMathlib.item_order_reduction
#audit EFXMathlib.bundle_nonempty
#audit EFXMathlib.levelled_reduction

#audit EFXMathlib.of_always
#audit EFXMathlib.of_always_additive
#audit EFXMathlib.of_not_always
#audit EFXMathlib.of_not_always_additive
#audit EFXMathlib.of_not_always_submodular
#audit EFXMathlib.of_always_notion
#audit EFXMathlib.fair_of_real
#audit EFXMathlib.of_not_always_notion
#audit EFXMathlib.efxExists_iff
#audit EFXMathlib.of_efxExists

#audit EFXMathlib.ofRat_eq
#audit EFXMathlib.onBundles_empty
#audit EFXMathlib.sums_empty
#audit EFXMathlib.sums_signed_additive
#audit EFXMathlib.sums_additive
#audit EFXMathlib.onBundles_monotone
#audit EFXMathlib.onBundles_submodular
#audit EFXMathlib.exists_onBundles
#audit EFXMathlib.exists_sums
