"""Running a command's jobs under one time limit."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from efx.errors import InputError, LimitReached, WorkerDied
from efx.jobs.workers import Workers

T = TypeVar("T")
Tag = TypeVar("Tag")

_RECOUNT_SECONDS = 2  # a cluster may grow while we wait


class Limits:
    """Wall-clock seconds for all jobs together, counted from now, and megabytes for each."""

    def __init__(self, time_limit: float | None, memory_limit: int | None) -> None:
        for name, limit in (("time", time_limit), ("memory", memory_limit)):
            if limit is not None and not limit > 0:
                raise InputError(f"the {name} limit must be a positive number, not {limit}")
        self._deadline = time.monotonic() + (time_limit or math.inf)
        self.megabytes = memory_limit

    @property
    def seconds_left(self) -> float:
        return self._deadline - time.monotonic()

    def share(self, parts: int, shortest: float) -> float:
        """The seconds for one of several tries, since a hard one must not take the time of all."""
        left = self.seconds_left
        return min(left, max(shortest, left / parts))

    def within(self, seconds: float) -> "Limits":
        """These limits with a deadline so many seconds from now, which may have passed."""
        return Limits(max(seconds, 1e-9), self.megabytes)

    def check(self, bytes_held: int = 0) -> None:
        if self.seconds_left <= 0:
            raise LimitReached("the time limit was reached")
        if self.megabytes is not None and bytes_held >> 20 > self.megabytes:
            raise LimitReached(f"the memory limit of {self.megabytes} MB was reached")


@dataclass(frozen=True)
class Call(Generic[Tag]):
    tag: Tag
    """What the caller knows the job by."""
    arguments: tuple[Any, ...]
    time_limit: float | None = None


class Queue(Generic[Tag, T]):
    """Calls of one function. More may be added while the finished ones are read."""

    def __init__(self, function: Callable[..., T], workers: Workers, limits: Limits) -> None:
        self._function, self._workers, self._limits = function, workers, limits
        self._waiting: deque[Iterator[Call[Tag]]] = deque()
        self._running: dict[Future[T], tuple[Tag, float]] = {}

    def add(self, calls: Iterable[Call[Tag]], first: bool = False) -> None:
        """Each call is taken only once a worker is free, since a job copies its arguments."""
        (self._waiting.appendleft if first else self._waiting.append)(iter(calls))

    def finished(self) -> Iterator[tuple[Tag, Future[T], float]]:
        """Each job as it ends, with the seconds it took. At the deadline, `LimitReached`."""
        while self._fill():
            self._limits.check()
            timeout = min(_RECOUNT_SECONDS, self._limits.seconds_left)
            for job in wait(self._running, timeout, FIRST_COMPLETED).done:
                tag, started = self._running.pop(job)
                yield tag, job, time.monotonic() - started

    def _fill(self) -> bool:
        """Give the free workers a job each, and say whether any work is left."""
        while self._waiting and len(self._running) < max(1, self._workers.size):
            if call := next(self._waiting[0], None):
                job = self._workers.submit(
                    self._function,
                    *call.arguments,
                    time_limit=call.time_limit,
                    memory_limit=self._limits.megabytes,
                )
                self._running[job] = call.tag, time.monotonic()
            else:
                self._waiting.popleft()
        return bool(self._running)


def run_all(
    function: Callable[..., T], calls: Iterable[tuple[Any, ...]], workers: Workers, limits: Limits
) -> Iterator[tuple[int, T]]:
    """Yield each call's position and value as it finishes.

    A job that dies or runs out of memory does not stop the others, since one of them may still
    settle the question: its error is raised at the end.
    """
    queue: Queue[int, T] = Queue(function, workers, limits)
    queue.add(Call(position, arguments) for position, arguments in enumerate(calls))
    undecided = None
    for position, job, _ in queue.finished():
        try:
            yield position, job.result()
        except (LimitReached, WorkerDied) as error:
            undecided = error
    if undecided:
        raise undecided
