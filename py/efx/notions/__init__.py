"""Fairness notions. Each is one text, and all else is made from its tree: see docs/notions.md."""
