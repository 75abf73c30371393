"""The formula "some counterexample has small whole values". Nothing in it goes to Lean."""
