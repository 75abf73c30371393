"""The numbers behind the report's figures."""

import random
from dataclasses import dataclass
from itertools import combinations
from math import comb

import numpy as np

from efx.fairness import mms
from efx.instances.arrays import Array, ranks, scaled_table
from efx.instances.bundles import bundle_of
from efx.instances.model import Instance
from efx.instances.values import Value

MAX_BUNDLES = 1024
"""A figure has no room for more, so larger instances show a sample of each size."""
MMS_EXAMPLES = 4

# Beyond this, or between agents whose scales differ more, raw values share no colour scale.
_LARGEST_PLOTTED = 10**12
_WIDEST_RATIO = 2


@dataclass(frozen=True)
class Heat:
    """Values for the heat maps. Floats appear here and nowhere else."""

    bundles: list[int]
    """By size, and in lexicographic order within a size."""
    is_sample: bool
    is_share: bool
    """Whether values are shares of the agent's largest."""
    values: Array
    """By agent and position in `bundles`."""
    marginals: Array
    """By agent, position in `bundles` and good; NaN where the bundle holds the good."""


@dataclass(frozen=True)
class MmsSummary:
    count: int
    is_complete: bool
    examples: list[tuple[int, int, int, int]]


def heat_of(instance: Instance) -> Heat:
    bundles = _shown_bundles(instance.goods)
    totals = [_largest(instance, agent) for agent in range(instance.agents)]
    top = max(totals)
    is_share = top > _WIDEST_RATIO * min(totals) or not 1 <= top <= _LARGEST_PLOTTED
    units = [total if is_share and total else 1 for total in totals]
    values = [
        [float(instance.value(agent, bundle) / unit) for bundle in bundles]
        for agent, unit in enumerate(units)
    ]
    marginals = np.array([_marginals(instance, i, bundles, unit) for i, unit in enumerate(units)])
    held = [[bundle >> good & 1 for good in range(instance.goods)] for bundle in bundles]
    marginals[:, np.array(held, bool)] = np.nan
    return Heat(bundles, len(bundles) < 1 << instance.goods, is_share, np.array(values), marginals)


def _largest(instance: Instance, agent: int) -> Value:
    """For monotone valuations, the value of all goods."""
    sizes = [max(x, -x) for x in instance.rows[agent]]
    return max(sizes) if instance.weights is None else sum(sizes)


def _marginals(
    instance: Instance, agent: int, bundles: list[int], unit: Value
) -> list[list[float]]:
    if instance.weights is not None:
        return [[float(weight / unit) for weight in instance.weights[agent]]] * len(bundles)
    table = instance.table(agent)
    return [
        [
            float((table[bundle | 1 << good] - table[bundle]) / unit)
            for good in range(instance.goods)
        ]
        for bundle in bundles
    ]


def _shown_bundles(goods: int) -> list[int]:
    each = MAX_BUNDLES if 1 << goods <= MAX_BUNDLES else MAX_BUNDLES // (goods + 1)
    chance = random.Random(0)
    bundles: list[int] = []
    for size in range(goods + 1):
        chosen = set(combinations(range(goods), size)) if comb(goods, size) <= each else set()
        while len(chosen) < min(each, comb(goods, size)):
            chosen.add(tuple(sorted(chance.sample(range(goods), size))))
        bundles += map(bundle_of, sorted(chosen))
    return bundles


def mms_summary(instance: Instance, agent: int) -> MmsSummary:
    if instance.weights is not None:  # both splits of a set have the same sum
        return MmsSummary(0, True, [])
    chunks = list(mms.violations(ranks(scaled_table(instance, agent)), MMS_EXAMPLES))
    examples = [example for chunk in chunks for example in chunk.examples][:MMS_EXAMPLES]
    return MmsSummary(
        sum(c.count for c in chunks), instance.goods <= mms.MAX_FEASIBILITY_GOODS, examples
    )
