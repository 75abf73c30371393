"""SAT solving, with limits and proofs. Nothing here knows fair division."""
