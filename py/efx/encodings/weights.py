"""Weights that explain an additive agent's comparisons, or a proof that there are none."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm

import numpy as np

Comparison = tuple[int, int]
"""(a, b) says that bundle a is worth strictly less than bundle b."""


@dataclass(frozen=True)
class Imbalance:
    """Comparisons that cannot all hold: their two sides hold the same multiset of goods."""

    comparisons: list[Comparison]


def find_weights(goods: int, comparisons: Sequence[Comparison]) -> list[int] | Imbalance:
    """Positive weights under which all comparisons hold. Exact, by Gordan's theorem.

    The simplex method looks for a convex combination of the comparisons' difference vectors
    that is zero. If there is none, its final prices are the weights.
    """
    pairs = [(0, 1 << g) for g in range(goods)] + list(comparisons)
    bits = np.array(pairs, np.int64).reshape(-1, 2, 1) >> np.arange(goods) & 1
    columns = np.column_stack([bits[:, 1] - bits[:, 0], np.ones(len(pairs), int)]).astype(object)
    rows = range(goods + 1)
    inverse = np.array([[Fraction(i == j) for j in rows] for i in rows])
    basis = [-1 - i for i in rows]  # negative entries are artificial, and cost 1
    pivots = 0
    while True:
        amounts = inverse[:, -1]
        if not any(amounts[i] for i in rows if basis[i] < 0):
            used = [i for i in rows if amounts[i]]
            counts = _whole([amounts[i] for i in used])
            chosen = [[pairs[basis[i]]] * count for i, count in zip(used, counts, strict=True)]
            return Imbalance([pair for copies in chosen for pair in copies])
        prices = _whole(inverse[np.array(basis) < 0].sum(axis=0).tolist())
        gains = columns @ np.array(prices, object)
        if gains.max() <= 0:
            return [-price for price in prices[:-1]]
        # The largest gain is quick, but may go round in circles. The first gain cannot (Bland).
        pivots += 1
        entering = int((gains if pivots < 100 else gains > 0).argmax())
        direction = inverse @ columns[entering]
        *_, out = min((amounts[i] / direction[i], basis[i], i) for i in rows if direction[i] > 0)
        pivot = inverse[out] / direction[out]
        inverse -= np.outer(direction, pivot)
        inverse[out], basis[out] = pivot, entering


def _whole(numbers: Sequence[Fraction]) -> list[int]:
    scale = lcm(*(number.denominator for number in numbers))
    return [int(number * scale) for number in numbers]
