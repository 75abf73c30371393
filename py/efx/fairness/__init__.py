"""The fairness notions: judging one allocation, counting all, and properties of valuations."""
