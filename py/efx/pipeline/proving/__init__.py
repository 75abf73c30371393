"""`prove` and `verify`: from a question to cases, certificates and a theorem."""
