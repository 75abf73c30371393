import Lake
open Lake DSL

package efx where
  leanOptions := #[⟨`warningAsError, true⟩, ⟨`autoImplicit, false⟩]

@[default_target]
lean_lib EFX where
  srcDir := "lean"
  globs := #[.andSubmodules `EFX]

/-- What Python emits: formulas, certificates and the audit. -/
@[default_target]
lean_lib generated where
  globs := #[.submodules `generated]

-- Opt-in: lake -R -Kmathlib=on update && lake -R -Kmathlib=on build EFXMathlib
meta if get_config? mathlib = some "on" then
require mathlib from git "https://github.com/leanprover-community/mathlib4" @ "v4.28.0"

lean_lib EFXMathlib where
  srcDir := "lean"
  globs := #[.submodules `EFXMathlib]
