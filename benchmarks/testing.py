"""The README's test command, beside the quick tests alone.

The cache starts with Lean and what one proof needs of the library. The tests build the rest.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from proving import environment, run

from efx.lean.toolchain import PROJECT


def tests(*options: str) -> tuple[float, str]:
    """The seconds, and pytest's own summary."""
    with tempfile.TemporaryDirectory() as cache:
        if not options:
            run("prove --agents 3 --goods 7", Path(cache))
        command = [sys.executable, "-m", "pytest", "-q", "-n", "2", *options]
        settings, start = environment(Path(cache)), time.perf_counter()
        done = subprocess.run(command, cwd=PROJECT, env=settings, capture_output=True, text=True)
        return time.perf_counter() - start, done.stdout.splitlines()[-1].partition(" in ")[0]


def measure() -> Iterator[tuple[str, str]]:
    seconds, summary = tests()
    yield "`pytest -n 2`", f"{seconds / 60:.1f} min, {summary}"
    yield "`pytest -n 2 -m quick`", "{:.0f} s, {}".format(*tests("-m", "quick"))
