"""Whether a bundle would be fair to an agent, beside the bundles of a partition.

`bundles` may include `own`, which a monotone valuation always passes. These tests also check the
final answer, so they take no short cut that rests on monotonicity.
"""

from collections.abc import Callable, Iterable, Sequence

from efx.allocation.valuations import Valuation, members

Feasibility = Callable[[Valuation, int, Iterable[int]], bool]


def efx_feasible(v: Valuation, own: int, bundles: Iterable[int]) -> bool:
    worth = v.value(own)
    return all(v.without(other, good) <= worth for other in bundles for good in members(other))


def tefx_feasible(v: Valuation, own: int, bundles: Iterable[int]) -> bool:
    return all(
        v.without(other, good) <= v.adding(own, good)
        for other in bundles
        for good in members(other)
    )


def ef1_feasible(v: Valuation, own: int, bundles: Iterable[int]) -> bool:
    worth = v.value(own)
    return all(
        any(v.without(other, good) <= worth for good in members(other))
        for other in bundles
        if other
    )


FEASIBILITY: dict[str, Feasibility] = {
    "efx": efx_feasible,
    "tefx": tefx_feasible,
    "ef1": ef1_feasible,
    "ef1_eefx": ef1_feasible,  # the rest needs a certificate
}


def for_everybody(
    feasible: Feasibility, valuations: Sequence[Valuation], bundles: Sequence[int]
) -> bool:
    """Whether the allocation that gives `bundles[i]` to agent i is fair."""
    return all(feasible(v, own, bundles) for v, own in zip(valuations, bundles, strict=True))
