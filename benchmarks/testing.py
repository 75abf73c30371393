"""The README's test command, beside that of commit 60228f1.

`BASELINE_PYTHON` must have that commit as an editable install. Each cache starts as the README's
first command leaves it, so the tests build the rest of the library.
"""

import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from proving import environment, project, pythons, run


def tests(python: str, *options: str) -> tuple[float, str]:
    """The seconds, and pytest's own summary."""
    with tempfile.TemporaryDirectory() as cache:
        if not options:
            run(python, "prove --agents 3 --goods 7", Path(cache))
        command = [python, "-m", "pytest", "-q", "-n", "2", *options]
        settings, start = environment(python, Path(cache)), time.perf_counter()
        done = subprocess.run(
            command, cwd=project(python), env=settings, capture_output=True, text=True
        )
        return time.perf_counter() - start, done.stdout.splitlines()[-1].partition(" in ")[0]


def measure() -> Iterator[tuple[str, str]]:
    ours, *baselines = pythons()
    seconds, summary = tests(ours)
    text = f"{seconds / 60:.1f} min, {summary}"
    for theirs, summary in map(tests, baselines):
        text += (
            f"<br>60228f1: {theirs / 60:.1f} min, {summary}; {theirs / seconds:.1f} times as long"
        )
    yield "`pytest -n 2`", text
    yield "`pytest -n 2 -m quick`", "{:.0f} s, {}".format(*tests(ours, "-m", "quick"))
