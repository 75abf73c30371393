"""Which notions imply which: every ordered pair, at every small size."""
