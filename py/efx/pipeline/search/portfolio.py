"""Trying symmetry groups in rounds of growing effort, until one gives a counterexample."""

import random
from dataclasses import dataclass, field

from efx.encodings.groups import Group, portfolio
from efx.encodings.symmetric import encode
from efx.errors import LimitReached, WorkerDied
from efx.jobs.queue import Limits, run_all
from efx.jobs.workers import Workers
from efx.notions.tree import Notion
from efx.progress import note, progress
from efx.solving.cadical import Cadical

FIRST_CONFLICTS = 2000
GROWTH = 8
MAX_CONFLICTS = 2**31 - 1  # the solver counts in 32 bits

Tables = list[list[int]]


@dataclass
class Survey:
    """What became of each group."""

    undecided: list[Group]
    refuted: list[Group] = field(default_factory=list)
    found: tuple[Group, Tables] | None = None


def survey(
    agents: int, goods: int, notion: Notion, seed: int, limits: Limits, workers: Workers
) -> Survey:
    """Effort is counted in conflicts and the earliest group wins, so that the seed alone decides
    what is found, however many jobs run at whatever speed."""
    result = Survey(portfolio(agents, goods))
    groups, conflicts = list(result.undecided), FIRST_CONFLICTS
    while groups and not result.found:
        answers = _round(groups, notion, seed, conflicts, limits, workers)
        for position, answer in sorted(answers.items()):
            if isinstance(answer, list):
                result.found = result.found or (groups[position], answer)
            elif answer is False:
                result.refuted.append(groups[position])
            if answer is not None:
                result.undecided.remove(groups[position])
        # A group without an answer hit a limit, and would again.
        groups = [group for k, group in enumerate(groups) if k in answers and answers[k] is None]
        conflicts = min(conflicts * GROWTH, MAX_CONFLICTS)
        try:
            limits.check()
        except LimitReached:
            break
    return result


def _round(
    groups: list[Group], notion: Notion, seed: int, conflicts: int, limits: Limits, workers: Workers
) -> dict[int, Tables | bool | None]:
    answers: dict[int, Tables | bool | None] = {}
    calls = [(group, notion, seed, conflicts) for group in groups]
    label = f"Trying {len(groups)} symmetry groups for up to {conflicts:,} conflicts each"
    try:
        with progress(label, len(groups)) as advance:
            for position, answer in run_all(attempt, calls, workers, limits):
                answers[position] = answer
                advance(1)
                first = min((k for k in answers if answers[k]), default=None)
                if first is not None and all(k in answers for k in range(first)):
                    break
    except (LimitReached, WorkerDied) as error:
        note(f"Stopped: {error}")
    return answers


def attempt(group: Group, notion: Notion, seed: int, conflicts: int) -> Tables | bool | None:
    """A counterexample with this symmetry; False if there is none; None if that stays open."""
    formula = encode(group, notion)
    # The solver hardly uses a seed of its own, but the order of the clauses steers it.
    random.Random(seed).shuffle(formula.clauses)
    with Cadical(proof=False) as solver:
        solver.add(formula.clauses)
        satisfiable = solver.solve(conflicts)
        return formula.tables(solver.model()) if satisfiable else satisfiable
