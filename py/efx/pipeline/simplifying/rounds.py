"""Rounds of growing effort, until the simplest counterexample is known or the time is up."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import chain

from efx.encodings.groups import Group, required_group
from efx.encodings.linear.problem import Problem
from efx.encodings.question import Question
from efx.encodings.variables import MAX_ENCODED_GOODS
from efx.errors import CheckFailed, LimitReached, WorkerDied
from efx.instances.model import Instance
from efx.instances.values import as_integers
from efx.jobs.queue import Call, Limits, Queue
from efx.jobs.workers import Workers
from efx.pipeline.recount import objection
from efx.pipeline.simplifying.descent import Attempt, attempt
from efx.pipeline.simplifying.merging import Merging, complexity

MAX_STEPS = 10_000_000
FIRST_TOP, HIGHEST_TOP = 7, 127
FIRST_CONFLICTS, GROWTH, MAX_CONFLICTS = 5000, 4, 2**31 - 1


def simplified(
    question: Question,
    instance: Instance,
    workers: Workers,
    limits: Limits,
    kept: Group | None = None,
) -> Instance:
    """Brute force recounts the result."""
    best = Simplification(question, instance, limits, kept).run(workers)
    if reason := objection(Problem(question), best):
        raise CheckFailed(f"the simpler values are no counterexample: {reason}")
    return best


class Simplification:
    """`best` is a counterexample at all times."""

    def __init__(
        self, question: Question, instance: Instance, limits: Limits, kept: Group | None = None
    ) -> None:
        """The instance has the symmetry `kept`, and so will every other."""
        self._question, self._problem, self._limits = question, Problem(question), limits
        n, m = question.agents, question.goods
        self._kept = kept or required_group(n, m, question.identical)
        self.best = Merging(self._problem, instance, self._kept, lambda: False).run()
        self._is_exhausted = False

    @property
    def is_minimal(self) -> bool:
        """`Merging` has tried all that are simpler than two values from -1 to 1."""
        found = complexity(self.best)
        return not found.has_fractions and (self._is_exhausted or found[1:3] <= (1, 2))

    def run(self, workers: Workers, others: Sequence[Group] = ()) -> Instance:
        """The `others` are symmetries with which the solver may reach what it cannot without."""
        problem = self._problem
        if self._question.goods > MAX_ENCODED_GOODS or problem.steps > MAX_STEPS:
            self._merge(lambda: True)
            return self.best
        groups, top, conflicts = [self._kept, *others], FIRST_TOP, FIRST_CONFLICTS
        with suppress(LimitReached):
            while groups:
                groups = self._round(groups, top, conflicts, workers)
                top, conflicts = (
                    min(2 * top + 1, HIGHEST_TOP),
                    min(GROWTH * conflicts, MAX_CONFLICTS),
                )
        return self.best

    def _round(
        self, groups: list[Group], top: int, conflicts: int, workers: Workers
    ) -> list[Group]:
        """Return the groups that may still give something simpler."""
        queue: Queue[tuple[Group, int], Attempt] = Queue(attempt, workers, self._limits)
        bounds = ((group, min(top, self._bound())) for group in groups)
        queue.add(Call(x, (self._question, self.best, *x, conflicts)) for x in bounds)
        if conflicts == FIRST_CONFLICTS:  # in case the solver gets nowhere
            queue.start()
            self._merge(queue.is_busy)
        open_ = [*groups]
        for (group, bound), job, _ in queue.finished():
            try:
                outcome = job.result()
            except (LimitReached, WorkerDied):
                open_.remove(group)
                continue
            if outcome.found and complexity(outcome.found)[:3] <= complexity(self.best)[:3]:
                self.best = outcome.found
            is_complete = bound >= self._bound()
            if outcome.is_exhausted and (is_complete or bound == HIGHEST_TOP):
                open_.remove(group)
                self._is_exhausted |= is_complete and group == self._kept
            if self.is_minimal:
                return []
        return open_

    def _bound(self) -> int:
        """The largest value that a simpler counterexample may have, or be worth the search."""
        return max((abs(x) for x in as_integers([*chain(*self.best.rows)])), default=0)

    def _merge(self, is_needed: Callable[[], bool]) -> None:
        def goes_on() -> bool:
            return self._limits.seconds_left > 0 and is_needed()

        self.best = Merging(self._problem, self.best, self._kept, goes_on).run()
