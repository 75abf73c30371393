"""Making a counterexample simple. docs/counterexamples.md has the method."""
