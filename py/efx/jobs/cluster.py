"""Running jobs on a Dask cluster. Arguments and results travel as values, never as files."""

# mypy: allow-untyped-calls

import logging
import pickle
import warnings
from concurrent.futures import CancelledError, Future, InvalidStateError
from contextlib import suppress
from functools import partial
from typing import Any

import distributed

from efx import __version__
from efx.errors import EfxError, InputError, WorkerDied
from efx.jobs.launcher import Launcher
from efx.jobs.supervisor import Job
from efx.progress import note

CONNECT_SECONDS = 5

_launcher = Launcher()  # used in Dask's workers; its supervisors end when the worker does


class Cluster:
    def __init__(self, address: str) -> None:
        self._address = address
        if not address.strip():
            raise InputError("the scheduler's address is empty; it looks like tcp://HOST:8786")
        try:
            self._client = distributed.Client(
                address, timeout=CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._tasks: dict[Future[Any], distributed.Future[bytes]] = {}
        if not self._threads():
            note(f"The scheduler at {address} has no workers yet; jobs wait until one joins.")

    @property
    def size(self) -> int:
        return max(1, self._threads())

    def submit(self, job: Job) -> Future[Any]:
        self._require_connection()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # the formula has to travel
            # Dask redoes the task of a worker that it has lost. The retry is for a machine that
            # shuts down and kills the job a moment before the worker.
            task = self._client.submit(_run, __version__, pickle.dumps(job), pure=False, retries=1)
        future: Future[Any] = Future()
        self._tasks[future] = task
        future.add_done_callback(self._release)
        task.add_done_callback(partial(self._deliver, future))
        return future

    def close(self) -> None:
        for future in list(self._tasks):
            future.cancel()
        # Closing a client that is trying to reconnect logs a traceback that helps nobody.
        log = logging.getLogger("distributed.client")
        was_disabled, log.disabled = log.disabled, True
        try:
            self._client.close()
        finally:
            log.disabled = was_disabled

    def _threads(self) -> int:
        self._require_connection()
        try:
            return sum(self._client.nthreads().values())
        except OSError:
            raise self._lost() from None

    def _require_connection(self) -> None:
        if self._client.status != "running":
            raise self._lost()

    def _lost(self) -> EfxError:
        return EfxError(f"lost the connection to the Dask scheduler at {self._address}")

    def _release(self, future: Future[Any]) -> None:
        """Let the cluster forget the result, or stop the job if it was cancelled."""
        self._tasks.pop(future).release()
        if future.cancelled():
            future.set_running_or_notify_cancel()  # wakes `concurrent.futures.wait`

    def _deliver(self, future: Future[Any], task: "distributed.Future[bytes]") -> None:
        if future.done():
            return
        value, error = None, None
        try:
            value, error = pickle.loads(task.result())
        except distributed.KilledWorker:
            error = WorkerDied("several Dask workers died while running the same job")
        except (CancelledError, OSError):
            error = self._lost()
        except ImportError as missing:
            error = EfxError(f"every machine of the cluster needs efx installed: {missing}")
        except Exception as other:
            error = other
        with suppress(InvalidStateError):  # cancelled meanwhile
            future.set_exception(error) if error else future.set_result(value)


def _run(version: str, job: bytes) -> bytes:
    """Run a job in a Dask worker. Return its pickled (value, error)."""
    if version != __version__:
        error = EfxError(f"a Dask worker has efx {__version__}, but this is efx {version}")
        return pickle.dumps((None, error))
    worker = distributed.get_worker()
    key = worker.get_current_task()

    def cancelled() -> bool:
        # Dask cannot interrupt a task, so the task has to notice that nobody waits for it.
        task = worker.state.tasks.get(key)
        closing = worker.status.name in ("closing", "closed", "failed")
        return closing or task is None or task.state == "cancelled"

    try:
        return pickle.dumps((_launcher.run(pickle.loads(job), cancelled), None))
    except CancelledError:
        raise distributed.Reschedule from None
    except WorkerDied:
        raise
    except Exception as error:  # the job's own outcome, which Dask must not retry
        return pickle.dumps((None, error))
