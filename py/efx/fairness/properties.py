"""Whether a valuation is additive, submodular, non-degenerate and MMS-feasible."""

from dataclasses import dataclass

import numpy as np

from efx.fairness import mms
from efx.instances.arrays import Array, ranks, scaled_table, subset_sums, without_and_with
from efx.instances.model import MAX_TABLE_GOODS, Instance
from efx.instances.values import as_integers

PROPERTIES = {
    "additive": "additive",
    "submodular": "submodular",
    "non_degenerate": "non-degenerate",
    "mms_feasible": "MMS-feasible",
}
"""Each property's key in results, and its name in text."""


@dataclass(frozen=True)
class Properties:
    """The classes that one agent's valuation is in. None is undecided, from 16 goods on."""

    additive: bool
    submodular: bool
    non_degenerate: bool | None
    mms_feasible: bool | None


def properties_of(instance: Instance, agent: int) -> Properties:
    if instance.weights is not None:
        return Properties(
            True, True, _has_distinct_sums(as_integers(instance.weights[agent])), True
        )
    table = scaled_table(instance, agent)
    rank = ranks(table)
    non_degenerate = int(rank.max()) == len(rank) - 1
    gains = (_gains(table, good) for good in range(instance.goods))
    if all((gain == gain[0]).all() for gain in gains):  # additive, but for a constant
        return Properties(bool(table[0] == 0), True, non_degenerate, True)
    mms_feasible: bool | None = not any(mms.violations(rank))
    if mms_feasible and instance.goods > mms.MAX_FEASIBILITY_GOODS:
        mms_feasible = None
    return Properties(False, _is_submodular(table, instance.goods), non_degenerate, mms_feasible)


def _gains(table: Array, good: int) -> Array:
    """The good's marginal values, as a table over the other goods."""
    without, with_good = without_and_with(table, good)
    gains: Array = (with_good - without).ravel()
    return gains


def _is_submodular(table: Array, goods: int) -> bool:
    for good in range(goods):
        gains = _gains(table, good)
        if any((_gains(gains, other) > 0).any() for other in range(good)):
            return False
    return True


def _has_distinct_sums(weights: list[int]) -> bool | None:
    weights = [abs(weight) for weight in weights]  # a sign only shifts all the sums
    if 0 in weights or len(set(weights)) < len(weights):
        return False
    weights = sorted(weights)
    total = sum(weights)
    while weights and 2 * weights[-1] > total:  # it outweighs all others, so it is in no tie
        total -= weights.pop()
    if total + 1 < 1 << len(weights):  # fewer possible sums than bundles
        return False
    sums = np.sort(subset_sums(weights[:MAX_TABLE_GOODS]))
    if (sums[1:] == sums[:-1]).any():
        return False
    return True if len(weights) <= MAX_TABLE_GOODS else None
