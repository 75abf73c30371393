"""Finding Lean, building modules with it, and auditing their theorems."""
