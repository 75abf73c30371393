"""Checking what an algorithm claims."""

from collections.abc import Sequence

from efx.allocation.feasible import FEASIBILITY, efx_feasible, for_everybody
from efx.allocation.outcome import Outcome
from efx.allocation.problem import Problem
from efx.allocation.valuations import Valuation


def holds(outcome: Outcome, problem: Problem) -> bool:
    """Check a claim against the definitions and the true values, ties included."""
    valuations, bundles = problem.valuations, outcome.bundles
    feasible = FEASIBILITY[outcome.guarantee]
    if not (_is_partition(bundles, problem.goods) and for_everybody(feasible, valuations, bundles)):
        return False
    if outcome.guarantee != "ef1_eefx":
        return True
    certificate = outcome.certificate or ()
    return _is_partition(certificate, problem.goods) and all(
        _is_certified(v, own, bundles, certificate)
        for v, own in zip(valuations, bundles, strict=True)
    )


def _is_certified(v: Valuation, own: int, *partitions: Sequence[int]) -> bool:
    return any(own in bundles and efx_feasible(v, own, bundles) for bundles in partitions)


def _is_partition(bundles: Sequence[int], goods: int) -> bool:
    # A good in two bundles would carry in the sum, and leave fewer bits than were added.
    return sum(bundles) == (1 << goods) - 1 and sum(map(int.bit_count, bundles)) == goods
