"""The triangles that only an additive agent needs. Any choice is sound.

Her comparisons ignore the goods that two bundles share. So a triangle says something about all
bundles that differ as its own do, and an order without cycles can still break it.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from efx.encodings.encoding import OrderEncoding, Rules
from efx.encodings.triangles import distinct_rules

MOST_GOODS = 8  # there are about 7^m / 6 triangles


def all_triangles(encoding: OrderEncoding, agent: int, first_good: int = 0) -> Rules:
    """The `acyclic` rules on all bundles of the goods from `first_good` on."""
    corners = _corners(encoding.question.goods - first_good) << first_good
    return distinct_rules(encoding, np.insert(corners, 0, agent, axis=1))


@cache
def _corners(goods: int) -> NDArray[np.int16]:
    """Three bundles a row, with no good in all three, and the least bitmask first."""
    patterns = (np.arange(7)[:, None] >> np.arange(3) & 1).astype(np.int16)
    rows = np.zeros((1, 3), np.int16)
    for good in range(goods):
        rows = (rows[:, None] | patterns << good).reshape(-1, 3)
    a, b, c = rows.T
    rows = rows[(a < b) & (a < c) & (b != c)]
    # An inclusion that adds several goods follows from those that add one.
    following = np.roll(rows, -1, axis=1)
    is_long = (following & ~rows == 0) & (np.bitwise_count(rows ^ following) > 1)
    return np.asarray(rows[~is_long.any(axis=1)])
