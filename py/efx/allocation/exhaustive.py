"""For small instances, trying every allocation."""

from collections.abc import Sequence

from efx.allocation.valuations import Valuation
from efx.instances.model import Instance

MAX_ALLOCATIONS = 2_000_000
"""Covers 4 agents with 10 goods, 5 with 9, 6 with 8 and 7 with 7."""


def is_small(agents: int, goods: int) -> bool:
    return bool(agents**goods <= MAX_ALLOCATIONS)


def exhaustive_search(valuations: Sequence[Valuation], goods: int) -> tuple[int, ...] | None:
    """An EFX allocation, or None if there is none."""
    from efx.fairness.census import take_census  # NumPy is slow to import, and seldom needed here

    tables = []
    for v in valuations:
        values = [v.value(bundle) for bundle in range(1 << goods)]
        ranks = {value: rank for rank, value in enumerate(sorted(set(values)))}
        tables.append([ranks[value] for value in values])
    return take_census(Instance.from_tables(tables)).examples["efx"]
