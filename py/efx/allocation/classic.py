"""The algorithms that prove a guarantee. They pay no heed to welfare."""

from collections.abc import Sequence
from itertools import permutations

from efx.allocation.envy_cycles import envy_cycles
from efx.allocation.feasible import efx_feasible, for_everybody
from efx.allocation.local_search import local_search
from efx.allocation.outcome import Outcome, Trace
from efx.allocation.plaut_roughgarden import deal, plaut_roughgarden
from efx.allocation.problem import Problem
from efx.allocation.three_agents import ThreeAgents
from efx.allocation.valuations import Valuation


def classic(problem: Problem, trace: Trace) -> Outcome:
    algorithm = {1: _cut_and_choose, 2: _cut_and_choose, 3: _three_agents}
    return algorithm.get(len(problem.valuations), _many_agents)(problem, trace)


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
    found = local_search(valuations, start)
    if found is None:
        return Outcome(tuple(start), "ef1")
    if found != start:
        trace.add("local search", found)
    return Outcome(tuple(found), "efx")
