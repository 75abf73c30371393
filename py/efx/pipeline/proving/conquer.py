"""Running a run's cases in parallel, and splitting those that outlast their budget."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from efx.errors import LimitReached, WorkerDied
from efx.jobs.queue import Call, Limits, Queue
from efx.jobs.workers import Workers
from efx.methods.method import Method
from efx.pipeline.proving.cases import Outcome, Settings, solve_case
from efx.proofs.case import Case
from efx.solving import DEFAULT_SOLVER
from efx.solving.solvers import is_embedded_cadical

ATTEMPTS = 2  # for a case whose process dies


@dataclass(frozen=True)
class _Attempt:
    case: Case
    settings: Settings
    number: int = 1


class Conquest:
    """Cases in, outcomes out. More may be added while the outcomes are read."""

    def __init__(
        self, method: Method, settings: Settings, workers: Workers, limits: Limits
    ) -> None:
        self._method = method
        self._settings, self._local = settings, workers.local
        self._queue: Queue[_Attempt, tuple[Outcome, Counter[str]]]
        self._queue = Queue(solve_case, workers, limits)
        self.gave_up: str | None = None
        """Why some case has no outcome."""

    def add(self, cases: Iterable[Case]) -> None:
        """These run last, so that one hopeless shape does not keep the others waiting."""
        self._queue.add([self._call(_Attempt(case, self._settings)) for case in cases])

    def outcomes(self) -> Iterator[tuple[Case, Outcome, Counter[str]]]:
        try:
            for attempt, job, elapsed in self._queue.finished():
                try:
                    outcome, seconds = job.result()
                except (LimitReached, WorkerDied) as error:
                    self._retry(attempt, error, elapsed)
                else:
                    yield attempt.case, outcome, seconds
        except LimitReached as error:
            self.gave_up = str(error)

    def _call(self, attempt: _Attempt) -> Call[_Attempt]:
        # The embedded solver keeps to its budget by itself. Any other has to be stopped.
        settings = attempt.settings
        time_limit = None if self._is_embedded(settings.solver) else settings.budget
        return Call(attempt, (self._method, attempt.case, settings), time_limit)

    def _is_embedded(self, solver: str) -> bool:
        """What another name stands for depends on the machine that runs the job."""
        return solver == DEFAULT_SOLVER or (self._local and is_embedded_cadical(solver))

    def _retry(self, attempt: _Attempt, error: LimitReached | WorkerDied, seconds: float) -> None:
        settings = attempt.settings
        if isinstance(error, WorkerDied) and attempt.number < ATTEMPTS:
            self._queue.add([self._call(replace(attempt, number=attempt.number + 1))])
        elif not self._is_embedded(settings.solver) and seconds >= settings.budget:
            # A short look by the embedded solver picks the variables to split on.
            probe = replace(settings, solver=DEFAULT_SOLVER, budget=0)
            self._queue.add([self._call(_Attempt(attempt.case, probe))], first=True)
        else:
            self.gave_up = f"{attempt.case.name}: {error}"
