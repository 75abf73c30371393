"""Violations of MMS-feasibility: two splits of one set with min(A, B) > max(C, D)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from efx.instances.arrays import Array

MAX_FEASIBILITY_GOODS = 15
"""All 3^m splits are examined up to this many goods, and as many, smallest sets first, beyond."""
_CHUNK_ENTRIES = 1 << 18


@dataclass(frozen=True)
class Violations:
    """Those of one chunk of sets."""

    count: int
    """Pairs of unordered splits."""
    examples: list[tuple[int, int, int, int]]
    """Bundles A, B, C and D: for some violating sets, the widest gap."""


def violations(rank: Array, examples: int = 1) -> Iterator[Violations]:
    """Go through the sets by rising size. `rank` is a table of `arrays.ranks`."""
    for sets, halves in _splits(len(rank).bit_length() - 1):
        rests = sets[:, None] ^ halves
        lower = np.minimum(rank[halves], rank[rests])
        upper = np.maximum(rank[halves], rank[rests])
        rows = np.flatnonzero(lower.max(axis=1) > upper.min(axis=1))
        if not len(rows):
            continue
        # An offset for each row lets one binary search serve all rows.
        order = np.arange(len(rows))[:, None]
        uppers = (np.sort(upper[rows], axis=1) + order * len(rank)).ravel()
        below = np.searchsorted(uppers, lower[rows] + order * len(rank)) - order * halves.shape[1]
        found = []
        for row in rows[:examples]:
            high, low = lower[row].argmax(), upper[row].argmin()
            a, b, c, d = (int(side[row, k]) for k in (high, low) for side in (halves, rests))
            found.append((a, b, c, d))
        yield Violations(int(below.sum()), found)


def _splits(goods: int) -> Iterator[tuple[Array, Array]]:
    """Yield sets of one size, and for each a row of its subsets that lack its last good."""
    bundles = np.arange(1 << goods)
    sizes = np.bitwise_count(bundles)
    budget = 3**MAX_FEASIBILITY_GOODS
    for size in range(2, goods + 1):
        of_size = bundles[sizes == size]
        budget -= len(of_size) << size
        if budget < 0:
            return
        step = max(1, _CHUNK_ENTRIES >> size)
        for start in range(0, len(of_size), step):
            sets = rest = of_size[start : start + step]
            halves = np.zeros((len(sets), 1), bundles.dtype)
            for _ in range(size - 1):
                lowest = rest & -rest
                halves = np.hstack([halves, halves | lowest[:, None]])
                rest = rest ^ lowest
            yield sets, halves
