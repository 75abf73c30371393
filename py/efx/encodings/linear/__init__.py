"""Any question as clauses over linear inequalities. docs/arithmetic.md has the method."""
