module

/-! # What stored Lean files need

`efx prove` and `efx generate` write the same text as they did for Lean 4.27, so that users' folders
keep building and still equal what efx checks. Two phrases in it need help on a current Lean.
-/

-- They say `open Std.Sat`, whether or not anything of it is imported.
namespace Std.Sat
end Std.Sat

namespace EFX.Generated

-- In this step `simpa` must unfold the file's own `formula`, which now takes `using!`.
scoped macro_rules
  | `(tactic| simpa [$rule:term] using $fact:ident) => `(tactic| simpa [$rule:term] using! $fact)

end EFX.Generated
