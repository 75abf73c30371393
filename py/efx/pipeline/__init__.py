"""The jobs behind the commands: each joins encodings, solving and Lean."""
