module
public import EFX.Certificate.Native
public import EFX.Print

/-! # The formula of a file of rules, for `efx crosscheck` -/

public section
namespace EFX

/-- Print it in the form of `Print.print`. The keys' variables come after so many others. -/
def Encoding.print (E : Encoding) (variables : Nat) (file : IO.FS.Handle) (shape : List Nat)
    (rules : String) : IO Unit := do
  let some (keys, rules) := E.parse rules | throw (.userError "a rule is malformed")
  if let some k := rules.findIdx? (!E.valid shape ·) then throw (.userError s!"rule {k + 1} is not valid")
  let all := rules.toArray
  Print.print file (variables + keys.size) <| E.base :: (List.range (all.size / 4096 + 1)).map fun k _ =>
    (all.extract (4096 * k) (4096 * (k + 1))).toList.map (E.clause shape keys)

end EFX
