"""Running a command's jobs under one time limit."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import islice
from typing import Any, TypeVar

from efx.errors import InputError
from efx.solving.workers import LimitReached, WorkerDied, Workers

T = TypeVar("T")

_RECOUNT_SECONDS = 2  # a cluster may grow while we wait


class Limits:
    """Wall-clock seconds for all jobs together, counted from now, and megabytes for each."""

    def __init__(self, time_limit: float | None, memory_limit: int | None) -> None:
        for name, limit in (("time", time_limit), ("memory", memory_limit)):
            if limit is not None and not limit > 0:
                raise InputError(f"the {name} limit must be a positive number, not {limit}")
        self._deadline = time.monotonic() + (time_limit or math.inf)
        self._megabytes = memory_limit

    def check(self, bytes_held: int = 0) -> None:
        if time.monotonic() > self._deadline:
            raise LimitReached("the time limit was reached")
        if self._megabytes is not None and bytes_held >> 20 > self._megabytes:
            raise LimitReached(f"the memory limit of {self._megabytes} MB was reached")

    def run(
        self, workers: Workers, function: Callable[..., T], calls: Iterable[tuple[Any, ...]]
    ) -> Iterator[tuple[int, T]]:
        """Yield each call's position and value as it finishes.

        A job that dies or runs out of memory does not stop the others, since one of them may still
        settle the question: its error is raised at the end.
        """
        waiting = enumerate(calls)
        running: dict[Future[T], int] = {}
        undecided = None
        while True:
            # Submit only a little ahead: each job holds a copy of its arguments.
            for position, arguments in islice(waiting, max(0, 2 * workers.size - len(running))):
                job = workers.submit(function, *arguments, memory_limit=self._megabytes)
                running[job] = position
            if not running:
                break
            self.check()
            timeout = min(_RECOUNT_SECONDS, self._deadline - time.monotonic())
            for job in wait(running, timeout, FIRST_COMPLETED).done:
                position = running.pop(job)
                try:
                    yield position, job.result()
                except (LimitReached, WorkerDied) as error:
                    undecided = error
        if undecided:
            raise undecided
