"""Running jobs in parallel under limits, on this machine or on a Dask cluster."""

import pickle
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from importlib.util import find_spec
from typing import Any, Protocol, Self, TypeVar

from efx.errors import InputError
from efx.jobs.launcher import Launcher
from efx.jobs.supervisor import Job
from efx.machine import require_posix, room_for

T = TypeVar("T")

_GIGABYTES_EACH = 1


class _Backend(Protocol):
    @property
    def size(self) -> int: ...
    def submit(self, job: Job) -> Future[Any]: ...
    def close(self) -> None: ...


class _ThisMachine:
    def __init__(self, size: int) -> None:
        self.size = size
        self._launcher = Launcher()
        self._threads = ThreadPoolExecutor(size, thread_name_prefix="efx-job")
        self._closing = threading.Event()

    def submit(self, job: Job) -> Future[Any]:
        return self._threads.submit(self._launcher.run, job, self._closing.is_set)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._closing.set()
        self._threads.shutdown()
        self._launcher.close()


def _connect(address: str) -> _Backend:
    if find_spec("distributed") is None:
        raise InputError("a scheduler needs Dask: pip install 'dask[distributed]'")
    from efx.jobs.cluster import Cluster

    return Cluster(address)


class Workers:
    """Runs each job in a process of its own. Leaving the `with` block kills what still runs.

    `jobs` run at once, by default one for each core that has a gigabyte. With the address of a
    Dask `scheduler`, each thread of each Dask worker runs one instead.
    """

    def __init__(self, jobs: int | None = None, scheduler: str | None = None) -> None:
        if jobs is not None and jobs < 1:
            raise InputError(f"the number of jobs must be at least 1, not {jobs}")
        require_posix()
        self.local = scheduler is None
        self._backend = (
            _ThisMachine(jobs or room_for(_GIGABYTES_EACH))
            if scheduler is None
            else _connect(scheduler)
        )

    @property
    def size(self) -> int:
        """The number of jobs that run at once."""
        return self._backend.size

    def submit(
        self,
        function: Callable[..., T],
        *arguments: Any,
        time_limit: float | None = None,
        memory_limit: int | None = None,
    ) -> Future[T]:
        """Queue a call of a module-level function; arguments and result must be picklable.

        The limits are wall-clock seconds from the job's start and resident megabytes, and cover
        the processes that the job starts. The future raises the job's own exception,
        `LimitReached` or `WorkerDied`. The job's temporary folder (TMPDIR) is removed after it.
        What the function's module imports at top level is imported once, not for every job.
        """
        job = Job(function, pickle.dumps(arguments), time_limit, memory_limit)
        return self._backend.submit(job)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._backend.close()
