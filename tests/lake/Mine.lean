import EFX.Audit
import Mine.Additive.Theorem
import Mine.Charity.Theorem
import Mine.Chores.Check
import Mine.Found.Theorem
import Mine.Implied.Check
import Mine.Kernel.Theorem
import Mine.Large.Theorem
import Mine.Mixed.Theorem
import Mine.Own.Theorem
import Mine.Pairs.Theorem
import Mine.Paper.Theorem
import Mine.Relaxed.Theorem
import Mine.Share.Theorem
import Mine.Six.Theorem
import Mine.Skipping.Theorem
import Mine.Unequal.Theorem
import Mine.Unfair.Check

/-! Each kind of result of `efx prove`, in a package that needs no Mathlib. -/

#audit EFX.Generated.TEFX3x6.always with_certificates
#audit EFX.Generated.TEFX3x7.always with_certificates
#audit EFX.Generated.EFX3x6.always
#audit EFX.Generated.EFX3x4.always
#audit EFX.Generated.EFX3x8.not_always
#audit EFX.Generated.AdditiveEF1ImpliesPROP1_2x4.always
