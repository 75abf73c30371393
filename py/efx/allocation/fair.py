"""Picks the algorithm for the number of agents, and checks what it claims."""

from collections.abc import Sequence
from itertools import permutations

from efx.allocation.envy_cycles import envy_cycles
from efx.allocation.exhaustive import exhaustive_search, is_small
from efx.allocation.feasible import ef1_feasible, efx_feasible, for_everybody, tefx_feasible
from efx.allocation.local_search import local_search
from efx.allocation.outcome import FairAllocation, Outcome, Trace, listed, not_monotone
from efx.allocation.plaut_roughgarden import deal, plaut_roughgarden
from efx.allocation.problem import Problem, Source, as_problem
from efx.allocation.three_agents import ThreeAgents
from efx.allocation.valuations import Valuation


def allocate(valuations: Source, goods: int | None = None) -> FairAllocation:
    """Give out all goods fairly, and say in which sense.

    `valuations` is an `Instance`, the path of one, additive values (a matrix, a dict of lists or
    a dict of dicts), or one monotone function for each agent. A function takes a frozenset of
    goods, numbered from 0, and returns a number; `goods` then says how many there are.

    One or two agents get "efx". Three get "tefx" or "ef1_eefx", or "efx" when that holds too.
    More get "efx" if a bounded search finds it, and otherwise "ef1".
    """
    problem = as_problem(valuations, goods)
    trace = Trace(problem.potential)
    algorithm = {1: _cut_and_choose, 2: _cut_and_choose, 3: _three_agents}
    outcome = algorithm.get(len(problem.valuations), _many_agents)(problem, trace)
    if not holds(outcome, problem):
        raise not_monotone(f"the allocation found is not {outcome.guarantee}")
    certificate = listed(outcome.certificate) if outcome.certificate else None
    return FairAllocation(
        listed(outcome.bundles), outcome.guarantee, certificate, tuple(trace.steps)
    )


def _cut_and_choose(problem: Problem, trace: Trace) -> Outcome:
    """Agent 0 makes parts that are all EFX-feasible for her, and the last agent picks first."""
    valuations = problem.valuations
    cutter = valuations[0].ranking()
    parts = plaut_roughgarden(cutter, deal(cutter, len(valuations), problem.goods))
    bundles = tuple(sorted(parts, key=valuations[-1].value))
    trace.add("cut and choose", bundles)
    return Outcome(bundles, "efx")


def _three_agents(problem: Problem, trace: Trace) -> Outcome:
    valuations = problem.valuations
    outcome = ThreeAgents(valuations, trace).run(problem.goods)
    # The algorithm sees no ties and asks only for tEFX, so its bundles are often better than that.
    orders = permutations(outcome.bundles)
    efx = [bundles for bundles in orders if for_everybody(efx_feasible, valuations, bundles)]
    if not efx:
        return outcome
    best = min(efx, key=lambda bundles: _envious_pairs(valuations, bundles))
    if best != outcome.bundles:
        trace.add("swap", best)
    return Outcome(best, "efx")


def _envious_pairs(valuations: Sequence[Valuation], bundles: Sequence[int]) -> int:
    holders = zip(valuations, bundles, strict=True)
    return sum(v.value(other) > v.value(own) for v, own in holders for other in bundles)


def _many_agents(problem: Problem, trace: Trace) -> Outcome:
    valuations = problem.valuations
    start = envy_cycles(valuations, problem.goods)
    trace.add("envy cycles", start)
    found: Sequence[int] | None = local_search(valuations, start)
    rule = "local search"
    if found is None and is_small(len(valuations), problem.goods):
        found, rule = exhaustive_search(valuations, problem.goods), "exhaustive search"
    if found is None:
        trace.add("no EFX exists" if rule == "exhaustive search" else "no EFX found", start)
        return Outcome(tuple(start), "ef1")
    if found != start:
        trace.add(rule, found)
    return Outcome(tuple(found), "efx")


def holds(outcome: Outcome, problem: Problem) -> bool:
    """Check a claim against the definitions and the true values, ties included."""
    valuations, bundles = problem.valuations, outcome.bundles
    feasible = {"efx": efx_feasible, "tefx": tefx_feasible}.get(outcome.guarantee, ef1_feasible)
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
