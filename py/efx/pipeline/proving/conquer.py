"""Running a run's cases in parallel, and splitting those that outlast their budget."""

import math
import time
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, replace

from efx.pipeline.proving.cases import Outcome, Settings, Task, solve_task
from efx.pipeline.proving.manifest import Plan
from efx.solving import DEFAULT_SOLVER
from efx.solving.solvers import is_embedded_cadical
from efx.solving.workers import LimitReached, WorkerDied, Workers

ATTEMPTS = 2  # for a case whose process dies


@dataclass(frozen=True)
class _Attempt:
    task: Task
    settings: Settings
    number: int = 1


class Queue:
    """Cases in, outcomes out. More may be added while the outcomes are read."""

    def __init__(
        self,
        plan: Plan,
        settings: Settings,
        workers: Workers,
        time_limit: float | None,
        memory_limit: int | None,
    ) -> None:
        self._problem = plan.paper or plan.question
        self._settings, self._workers, self._memory_limit = settings, workers, memory_limit
        self._deadline = time.monotonic() + (time_limit or math.inf)
        self._waiting: deque[_Attempt] = deque()
        self._running: dict[Future[tuple[Outcome, Counter[str]]], tuple[_Attempt, float]] = {}
        self.gave_up: str | None = None
        """Why some case has no outcome."""

    def add(self, tasks: Iterable[Task]) -> None:
        """These run last, so that one hopeless shape does not keep the others waiting."""
        self._waiting.extend(_Attempt(task, self._settings) for task in tasks)

    def outcomes(self) -> Iterator[tuple[Task, Outcome, Counter[str]]]:
        while self._waiting or self._running:
            seconds_left = self._deadline - time.monotonic()
            if seconds_left <= 0:
                self.gave_up = "the time limit was reached"
                return
            while self._waiting and len(self._running) < self._workers.size:
                self._submit(self._waiting.popleft())
            # Wake up now and then: a cluster may have grown.
            for job in wait(self._running, min(2, seconds_left), FIRST_COMPLETED).done:
                attempt, started = self._running.pop(job)
                try:
                    outcome, seconds = job.result()
                except (LimitReached, WorkerDied) as error:
                    self._retry(attempt, error, time.monotonic() - started)
                else:
                    yield attempt.task, outcome, seconds

    def _submit(self, attempt: _Attempt) -> None:
        # The embedded solver keeps to its budget by itself. Any other has to be stopped.
        embedded = self._is_embedded(attempt.settings.solver)
        job = self._workers.submit(
            solve_task,
            self._problem,
            attempt.task,
            attempt.settings,
            time_limit=None if embedded else attempt.settings.budget,
            memory_limit=self._memory_limit,
        )
        self._running[job] = attempt, time.monotonic()

    def _is_embedded(self, solver: str) -> bool:
        """What another name stands for depends on the machine that runs the job."""
        return solver == DEFAULT_SOLVER or (self._workers.local and is_embedded_cadical(solver))

    def _retry(self, attempt: _Attempt, error: LimitReached | WorkerDied, seconds: float) -> None:
        settings = attempt.settings
        if isinstance(error, WorkerDied) and attempt.number < ATTEMPTS:
            self._waiting.append(replace(attempt, number=attempt.number + 1))
        elif not self._is_embedded(settings.solver) and seconds >= settings.budget:
            # A short look by the embedded solver picks the variables to split on.
            probe = replace(settings, solver=DEFAULT_SOLVER, budget=0)
            self._waiting.appendleft(_Attempt(attempt.task, probe))
        else:
            self.gave_up = f"{attempt.task.name}: {error}"
