"""Goods that come in several copies."""

from collections.abc import Sequence

from efx.errors import InputError
from efx.instances.values import Value
from efx.progress import warn

MAX_COPIES = 1000
"""The most copies that the quantities may add."""


def with_copies(
    weights: Sequence[Sequence[Value]], goods: Sequence[str], copies: Sequence[Value], what: str
) -> tuple[list[list[Value]], list[str]]:
    """The weights and the goods' names, with a column for each copy. `what` names the counts."""
    if any(c.denominator != 1 or c < 1 for c in copies) or sum(copies) > len(goods) + MAX_COPIES:
        raise InputError(
            f"{what} must be whole numbers from 1 on that add at most {MAX_COPIES} copies"
        )
    if sum(copies) > len(goods):
        warn("Each copy of a good is a good of its own, at the listed value.")
    columns = [(good, copy) for good, count in enumerate(copies) for copy in range(int(count))]
    names = [f"{goods[g]}.{copy + 1}" if copies[g] > 1 else goods[g] for g, copy in columns]
    return [[row[good] for good, _ in columns] for row in weights], names
