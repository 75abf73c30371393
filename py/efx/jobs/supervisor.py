"""The process that stands between efx and a job.

A supervisor runs one job at a time, each in a fork of itself, so a job starts in milliseconds
with its module already imported. It enforces the limits from outside, because a solver in C
cannot be relied on to stop. It is a fresh interpreter in a session of its own: it never imports
the user's script, and it outlives `kill -9` of efx for just long enough to clean up.
"""

import ctypes
import os
import pickle
import shutil
import signal
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, Pipe, wait
from typing import Any, NoReturn

import psutil

from efx.errors import EfxError, LimitReached, WorkerDied

POLL_SECONDS = 0.1
_STOP_SIGNALS = ("SIGHUP", "SIGINT", "SIGTERM")  # by name, so that Windows can import this
_PR_SET_CHILD_SUBREAPER = 36


@dataclass(frozen=True)
class Job:
    function: Callable[..., Any]
    arguments: bytes  # pickled, so that only the job's own process pays for unpacking them
    time_limit: float | None
    memory_limit: int | None


def serve(descriptor: int) -> None:
    """Answer each job with its process id and folder, then with its pickled (value, error)."""
    owner = Connection(descriptor)
    for name in _STOP_SIGNALS:
        signal.signal(signal.Signals[name], lambda *_: sys.exit(1))
    if sys.platform == "linux":  # adopt orphans, so that a solver that detaches is still found
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    with suppress(EOFError, ConnectionError):
        while True:
            try:
                outcome = _supervise(owner.recv(), owner)
            except (EOFError, ConnectionError):
                raise
            except Exception as error:
                outcome = _failure(error)
            owner.send_bytes(outcome)


def _supervise(job: Job, owner: Connection) -> bytes:
    folder = tempfile.mkdtemp(prefix="efx-job-")
    try:
        reader, writer = Pipe(duplex=False)
        pid = os.fork()
        if pid == 0:
            owner.close()
            reader.close()
            _work(job, folder, writer)
        try:
            writer.close()
            owner.send(("started", pid, folder))
            outcome = _watch(job, reader, owner)
        finally:
            reader.close()
            code = _kill_job(pid)
    finally:
        shutil.rmtree(folder, ignore_errors=True)
    if outcome is None:
        cause = signal.strsignal(-code) if code < 0 else f"exit code {code}"
        raise WorkerDied(f"a solver's process ended without an answer ({cause})")
    return outcome


def _work(job: Job, folder: str, writer: Connection) -> NoReturn:
    try:
        os.setpgid(0, 0)
        for name in _STOP_SIGNALS:
            signal.signal(signal.Signals[name], signal.SIG_DFL)
        os.environ["TMPDIR"] = tempfile.tempdir = folder
        try:
            outcome = pickle.dumps(("finished", job.function(*pickle.loads(job.arguments)), None))
        except MemoryError:
            outcome = _failure(LimitReached("out of memory"))
        except Exception as error:
            outcome = _failure(error)
        writer.send_bytes(outcome)
    finally:
        os._exit(1)


def _failure(error: Exception) -> bytes:
    if not isinstance(error, EfxError):
        error.add_note("In the job:\n" + "".join(traceback.format_tb(error.__traceback__)))
    try:
        outcome = pickle.dumps(("finished", None, error))
        pickle.loads(outcome)
    except Exception:  # not every exception survives pickling
        return pickle.dumps(("finished", None, RuntimeError(f"{type(error).__name__}: {error}")))
    return outcome


def _watch(job: Job, reader: Connection, owner: Connection) -> bytes | None:
    """Wait for the job's outcome; None if its process died."""
    start, parent = time.monotonic(), os.getppid()
    while True:
        ready = wait([reader, owner], POLL_SECONDS)
        # The owner sends nothing during a job, so it is readable only once it has hung up.
        if owner in ready or os.getppid() != parent:
            raise EOFError
        if ready:
            try:
                return reader.recv_bytes()
            except (EOFError, OSError):
                return None
        if job.time_limit is not None and time.monotonic() - start > job.time_limit:
            raise LimitReached("the time limit was reached")
        if job.memory_limit is not None and _megabytes_in_use() > job.memory_limit:
            raise LimitReached(f"the memory limit of {job.memory_limit} MB was reached")


def _megabytes_in_use() -> float:
    total = 0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total / 2**20


def _kill_job(pid: int) -> int:
    """Kill the job and all that it started; return its exit code."""
    for kill in (os.killpg, os.kill):  # the job may not have made its group yet
        with suppress(ProcessLookupError, PermissionError):
            kill(pid, signal.SIGKILL)
    code = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    with suppress(ChildProcessError):  # raised once no adopted process is left
        while True:
            if os.waitpid(-1, os.WNOHANG)[0] == 0:
                for process in psutil.Process().children(recursive=True):
                    with suppress(psutil.Error):
                        process.kill()
                time.sleep(0.001)
    return code
