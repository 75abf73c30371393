module
public import EFXMathlib.Arithmetic
public import EFXMathlib.Main
public import EFXMathlib.Reductions

/-! # efx over Mathlib

* `EFXMathlib.Defs`: the definitions, for `Finset G → ℝ`.
* `EFXMathlib.Main`: the main theorems.
* `EFXMathlib.Reductions`: the paper's reductions.
* `EFXMathlib.Results`: one lemma for each kind of result of `efx prove`.
* `EFXMathlib.Arithmetic`: the same for results with arithmetic, classes or implications.

These files only translate. Every argument is in `EFX`, which needs no Mathlib.
-/
