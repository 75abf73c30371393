module
public import EFX.Released

/-! Stored Lean files import this module. Nothing else should. -/
