"""Handing jobs to supervisors on this machine."""

import json
import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from multiprocessing.connection import Pipe
from typing import Any

from efx.errors import WorkerDied
from efx.jobs.supervisor import POLL_SECONDS, Job

_START = (
    "import json, os, sys; sys.path[:] = json.loads(sys.argv[2]);"
    "from efx.jobs.supervisor import serve; serve(int(sys.argv[1]));"
    "os._exit(0)"  # efx waits for this, and Python's own shutdown is slow
)


class _Supervisor:
    """Our end of one supervisor process."""

    def __init__(self) -> None:
        self._connection, theirs = Pipe()
        path = json.dumps([str(entry) for entry in sys.path])
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, str(theirs.fileno()), path],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
                # A process that forks should have no threads, and numpy would start some.
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
            )

    def run(self, job: Job, cancelled: Callable[[], bool]) -> tuple[Any, Exception | None]:
        started = None
        try:
            self._connection.send(job)
            while not cancelled():
                if self._connection.poll(POLL_SECONDS):
                    kind, first, second = self._connection.recv()
                    if kind == "finished":
                        return first, second
                    started = first, second
        except (EOFError, OSError):
            if started:  # the supervisor itself was killed, so its duties fall to us
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(started[0], signal.SIGKILL)
                shutil.rmtree(started[1], ignore_errors=True)
            raise WorkerDied("a solver's supervising process was killed") from None
        raise CancelledError

    def close(self) -> None:
        """Hang up, and wait until the supervisor has killed its job and removed its folder."""
        self._connection.close()
        try:
            self._process.wait(1)
        except subprocess.TimeoutExpired:  # a fork of this process still holds the connection
            self._process.terminate()
            self._process.wait()


class Launcher:
    """Runs jobs from any number of threads, and keeps idle supervisors for the next ones."""

    def __init__(self) -> None:
        self._idle: list[_Supervisor] = []

    def run(self, job: Job, cancelled: Callable[[], bool]) -> Any:
        """Return the job's value or raise its error. It is killed once `cancelled()` holds."""
        try:
            supervisor = self._idle.pop()
        except IndexError:
            supervisor = _Supervisor()
        try:
            value, error = supervisor.run(job, cancelled)
        except BaseException:
            supervisor.close()
            raise
        self._idle.append(supervisor)
        if error is not None:
            raise error
        return value

    def close(self) -> None:
        while self._idle:
            self._idle.pop().close()
