"""Raising the Nash welfare exactly, one good at a time, for valuations of any kind."""

from collections.abc import Sequence
from fractions import Fraction
from math import prod

from efx.allocation.feasible import FEASIBILITY, Feasibility
from efx.allocation.outcome import Outcome
from efx.allocation.problem import Problem
from efx.allocation.valuations import Valuation, members
from efx.instances.values import Value

BUDGET = 20_000
"""The most gifts that are weighed. Those that cost the giver nothing are tried in any case."""


def give_away(problem: Problem, outcome: Outcome) -> Outcome:
    """Move single goods while that raises the welfare and keeps the guarantee."""
    valuations, bundles = problem.valuations, list(outcome.bundles)
    feasible, budget = FEASIBILITY[outcome.guarantee], BUDGET
    before: list[int] = []
    while before != bundles:
        before = list(bundles)
        for giver, v in enumerate(valuations):
            for good in members(bundles[giver]):
                if v.without(bundles[giver], good) < v.value(bundles[giver]):
                    budget -= len(bundles) - 1
                    if budget < 0:
                        continue
                for taker in _takers(problem, bundles, giver, good):
                    trial = list(bundles)
                    trial[giver] ^= 1 << good
                    trial[taker] ^= 1 << good
                    if _stays_fair(feasible, valuations, trial, (giver, taker)):
                        bundles = trial
                        break
    return Outcome(tuple(bundles), outcome.guarantee)


def _takers(problem: Problem, bundles: Sequence[int], giver: int, good: int) -> list[int]:
    """Those whose getting the good would raise the welfare, the best first."""
    had, kept = (problem.exact_worth(giver, bundles[giver] ^ bit) for bit in (0, 1 << good))
    rises = {}
    for taker, (v, own) in enumerate(zip(problem.valuations, bundles, strict=True)):
        if taker != giver and v.adding(own, good) > v.value(own):
            old, new = (problem.exact_worth(taker, own | bit) for bit in (0, 1 << good))
            if _welfare(kept, new) > _welfare(had, old):
                rises[taker] = (not old, Fraction(new) / (old or 1))
    return sorted(rises, key=rises.__getitem__, reverse=True)


def _welfare(*values: Value) -> tuple[int, Value]:
    positive = [value for value in values if value]
    return len(positive), prod(positive)


def _stays_fair(
    feasible: Feasibility, valuations: Sequence[Valuation], bundles: list[int], pair: Sequence[int]
) -> bool:
    changed = [bundles[agent] for agent in reversed(pair)]
    return all(
        feasible(v, own, bundles if agent in pair else changed)
        for agent, (v, own) in enumerate(zip(valuations, bundles, strict=True))
    )
