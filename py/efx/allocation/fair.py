"""`allocate`: picks the method for the instance's size and kind, and checks what it claims."""

from collections.abc import Sequence
from functools import partial

from efx.allocation.claims import holds
from efx.allocation.classic import classic
from efx.allocation.exhaustive import best_of_all, is_small
from efx.allocation.gifts import give_away
from efx.allocation.outcome import FairAllocation, Outcome, Trace, listed, not_monotone
from efx.allocation.problem import Problem, Source, as_problem
from efx.instances.names import by_name
from efx.instances.values import Value
from efx.progress import note


def allocate(
    valuations: Source, goods: int | None = None, *, improve: bool = True
) -> FairAllocation:
    """Give out all goods fairly and with a high Nash welfare, and say in which sense it is fair.

    `valuations` is an `Instance`, the path of one, additive values (a matrix, a dict of lists or
    a dict of dicts), or one monotone function for each agent. A function takes a frozenset of
    goods, numbered from 0, and returns a number; `goods` then says how many there are.

    One or two agents get "efx". Three get at least "tefx" or "ef1_eefx", and more at least "ef1".
    Without `improve`, welfare plays no part: three agents get the result of Theorem 3's algorithm.
    """
    problem = as_problem(valuations, goods)
    agents, trace = len(problem.valuations), Trace(partial(problem.worth, 0))
    if agents * problem.goods > 100_000 or problem.goods > 1000:
        note(f"Allocating {problem.goods:,} goods")
    outcome = _checked(classic(problem, trace), problem) if agents <= 3 or not improve else None
    best = None
    if is_small(problem) and (improve or (agents > 3 and outcome and outcome.guarantee != "efx")):
        best = best_of_all(problem)
    if best and (improve or best.guarantee == "efx"):
        outcome = _checked(best, problem)
        trace.add("exhaustive search", outcome.bundles)
    elif improve or not outcome:
        outcome = _improved(problem, outcome, trace)
    if outcome.guarantee != "efx" and (improve or agents > 3):
        trace.add("no EFX exists" if is_small(problem) else "no EFX found", outcome.bundles)
    bundles = listed(outcome.bundles)
    named = by_name(bundles, problem.agent_names, problem.good_names)
    return FairAllocation(
        bundles,
        outcome.guarantee,
        listed(outcome.certificate) if outcome.certificate else None,
        tuple(trace.steps),
        optimal=outcome is best,
        named=named,
        worth=dict(zip(named, map(problem.worth, range(agents), outcome.bundles), strict=True)),
    )


def _checked(outcome: Outcome, problem: Problem) -> Outcome:
    if not holds(outcome, problem):
        raise not_monotone(f"the allocation found is not {outcome.guarantee}")
    return outcome


def _improved(problem: Problem, start: Outcome | None, trace: Trace) -> Outcome:
    """Never with a weaker guarantee than that of the classic algorithm, which `start` is from."""
    if problem.instance and problem.instance.weights is not None:
        start = _traded(problem, problem.instance.weights, start, trace)
    start = start or classic(problem, trace)
    if start.guarantee == "ef1_eefx":  # any change would void the certificate
        return start
    outcome = give_away(problem, start)
    if outcome != start:
        trace.add("gifts", outcome.bundles)
    if outcome.guarantee != "efx" and holds(better := Outcome(outcome.bundles, "efx"), problem):
        return better
    return _checked(outcome, problem)


def _traded(
    problem: Problem, weights: Sequence[Sequence[Value]], start: Outcome | None, trace: Trace
) -> Outcome:
    from efx.allocation.trading import Trading  # SciPy is slow to import

    def first_true(proposals: Sequence[Outcome]) -> Outcome | None:
        return next((proposal for proposal in proposals if holds(proposal, problem)), None)

    trading = Trading(weights)
    found = first_true([Outcome(bundles, "efx") for bundles in trading.find_efx()])
    if not found:
        start = start or classic(problem, trace)
        if (notion := start.guarantee) in ("efx", "ef1"):
            bundles = trading.improve(notion, start.bundles if notion == "efx" else None)
            found = first_true([Outcome(bundles, notion)])
        if not found:
            return start
    trace.add("trades", found.bundles)
    return found
