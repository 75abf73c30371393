"""SAT solving, with limits and proofs. Nothing here knows fair division."""

DEFAULT_SOLVER = "cadical300"
"""python-sat's name for the embedded CaDiCaL. Plain `cadical` prefers a program on the PATH."""
