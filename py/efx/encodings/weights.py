"""Weights that explain an additive agent's comparisons, or a proof that there are none."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from efx.encodings.simplex import Refutation, solve_inequalities

Comparison = tuple[int, int]
"""(a, b) says that bundle a is worth strictly less than bundle b."""


@dataclass(frozen=True)
class Imbalance:
    """Comparisons that cannot all hold: their two sides hold the same multiset of goods."""

    comparisons: list[Comparison]


def find_weights(goods: int, comparisons: Sequence[Comparison]) -> list[int] | Imbalance:
    """Positive weights under which all comparisons hold."""
    pairs = [(0, 1 << g) for g in range(goods)] + list(comparisons)
    bits = np.array(pairs, np.int64).reshape(-1, 2, 1) >> np.arange(goods) & 1
    found = solve_inequalities(bits[:, 1] - bits[:, 0], np.ones(len(pairs), bool))
    if not isinstance(found, Refutation):
        return found
    copies = zip(found.rows, found.weights, strict=True)
    return Imbalance([pairs[row] for row, count in copies for _ in range(count)])
