"""One pair of notions through its sizes, up to the first counterexample. Lean comes later."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path

from efx.encodings.question import Question
from efx.errors import CheckFailed, InputError, naming
from efx.instances.model import Instance
from efx.jobs.queue import Limits
from efx.jobs.workers import Workers
from efx.methods.linear import Linear
from efx.methods.method import Method
from efx.pipeline.proving.together import Solved, cell_folder, open_cell, solve_cell
from efx.progress import silenced
from efx.proofs.folder import INSTANCE_FILE, Run

SHARES, SHORTEST_TRY = 4, 10.0
MOST_TRIED = 12
"""Of the counterexamples of one size. Brute force on more takes longer than the solver."""


@dataclass
class Attempt:
    """The cells that are worth a theorem. They stay locked until `locks` is closed."""

    cells: list[Solved] = field(default_factory=list)
    stalled: Question | None = None
    locks: ExitStack = field(default_factory=ExitStack)


class Decider:
    """It remembers the counterexamples, since one often serves many pairs."""

    def __init__(self, workers: Workers, limits: Limits) -> None:
        self._workers, self._limits = workers, limits
        self._known: dict[tuple[int, int], list[Instance]] = defaultdict(list)

    def decide(self, questions: Sequence[Question], folder: Path) -> Attempt:
        attempt = Attempt()
        with ExitStack() as stack, silenced():
            for question in _still_needed(questions, folder):
                place, method = cell_folder(folder, question.size), _method(question)
                has_time = self._limits.seconds_left > 0 or place.exists()
                run = stack.enter_context(open_cell(method, place)) if method and has_time else None
                with naming(place, CheckFailed):
                    solved = run and self._solve(run)
                if not solved:
                    attempt.stalled = question
                    break
                if solved.answer == "counterexample":
                    for smaller in attempt.cells:  # they are not worth Lean's time
                        smaller.drop()
                    attempt.cells = [solved]
                    break
                attempt.cells.append(solved)
            attempt.locks = stack.pop_all()
        return attempt

    def _solve(self, run: Run) -> Solved | None:
        known = self._known[run.method.question.size]
        limits = self._limits.within(self._limits.share(SHARES, SHORTEST_TRY))
        solved = solve_cell(run, self._workers, limits, known[:MOST_TRIED])
        found = solved.result.instance if solved and solved.answer == "counterexample" else None
        if found and found not in known:
            known.append(found)
        return solved


def _still_needed(questions: Sequence[Question], folder: Path) -> list[Question]:
    """A stored counterexample was found only after all sizes within its own had none."""
    places = {x.size: cell_folder(folder, x.size) for x in questions}
    failed = [size for size, place in places.items() if (place / INSTANCE_FILE).is_file()]
    return [
        x
        for x in questions
        if x.size in failed or not any(x.agents <= n and x.goods <= m for n, m in failed)
    ]


def _method(question: Question) -> Method | None:
    with suppress(InputError):  # it is too large
        return Linear(question)
    return None
