"""Whether a bundle would be fair to an agent, beside the bundles of a partition.

`bundles` may include `own`: nobody envies her own bundle. These also check the final answer, so
they take no short cut that rests on monotonicity.
"""

from collections.abc import Callable, Iterable, Sequence

from efx.allocation.valuations import Valuation
from efx.instances.bundles import goods_in

Feasibility = Callable[[Valuation, int, Iterable[int]], bool]


def efx_feasible(v: Valuation, own: int, bundles: Iterable[int]) -> bool:
    worth = v.value(own)
    return all(
        v.without(other, good) <= worth
        for other in bundles
        if other != own
        for good in goods_in(other)
    )


def tefx_feasible(v: Valuation, own: int, bundles: Iterable[int]) -> bool:
    return all(
        v.without(other, good) <= v.adding(own, good)
        for other in bundles
        if other != own
        for good in goods_in(other)
    )


def ef1_feasible(v: Valuation, own: int, bundles: Iterable[int]) -> bool:
    worth = v.value(own)
    return all(
        any(v.without(other, good) <= worth for good in goods_in(other))
        for other in bundles
        if other not in (own, 0)
    )


def for_everybody(
    feasible: Feasibility, valuations: Sequence[Valuation], bundles: Sequence[int]
) -> bool:
    """Whether the allocation that gives `bundles[i]` to agent i is fair."""
    return all(feasible(v, own, bundles) for v, own in zip(valuations, bundles, strict=True))
