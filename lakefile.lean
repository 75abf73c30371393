import Lake
open Lake DSL

package efx where
  -- A later Lean may warn of a name that the pinned one still needs.
  leanOptions := #[⟨`warningAsError, Lean.versionString == "4.33.0"⟩, ⟨`autoImplicit, false⟩]

@[default_target]
lean_lib EFX where
  srcDir := "lean"
  globs := #[.andSubmodules `EFX]

/-- The files behind `include_str`, which Lake would not watch otherwise. -/
input_dir certificates where
  path := "generated"
  filter := .ofFn fun file => file.parent.bind (·.fileName) == some "certificates"

/-- What Python emits: formulas, certificates and the audit. -/
@[default_target]
lean_lib generated where
  globs := #[.submodules `generated]
  needs := #[certificates]

-- `lake -R -Kmathlib=off build` does without the rest.
meta if get_config? mathlib != some "off" then do

require mathlib from git "https://github.com/leanprover-community/mathlib4" @ "v4.33.0"

@[default_target]
lean_lib EFXMathlib where
  srcDir := "lean"
  globs := #[.andSubmodules `EFXMathlib]
