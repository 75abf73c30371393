"""The case split on the best partial EFX allocation. docs/extremal.md gives the method."""
