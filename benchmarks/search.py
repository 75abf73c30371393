"""`efx search` at 3×8, beside the same formula without any symmetry."""

import subprocess
import sys
import tempfile
import time
from functools import partial

from efx.cache import cache_folder, remove
from efx.encodings.groups import Group
from efx.errors import LimitReached
from efx.jobs.queue import Limits
from efx.jobs.workers import Workers
from efx.notions.catalogue import named
from efx.pipeline.search.portfolio import MAX_CONFLICTS, attempt, survey

BASELINE_SECONDS = 60


def finding(seed: int) -> float:
    start = time.perf_counter()
    with Workers() as workers:
        if not survey(3, 8, named("efx"), seed, Limits(BASELINE_SECONDS, None), workers).found:
            raise AssertionError(f"seed {seed} found no counterexample")
    return time.perf_counter() - start


def without_symmetry() -> str:
    start = time.perf_counter()
    with Workers() as workers:
        arguments = Group(3, 8, ()), named("efx"), 0, MAX_CONFLICTS
        try:
            workers.submit(attempt, *arguments, time_limit=BASELINE_SECONDS).result()
        except LimitReached:
            return f"undecided after {BASELINE_SECONDS} s"
    return f"{time.perf_counter() - start:.1f} s"


def whole_command(*more: str) -> float:
    """Lean's cache holds the library, but not this proof."""
    command = ["search", "--agents", "3", "--goods", "8", *more]
    with tempfile.TemporaryDirectory() as folder:
        run = partial(subprocess.run, cwd=folder, capture_output=True, check=True)
        run([sys.executable, "-m", "efx", *command])
        for entry in cache_folder().glob("modules/generated.EFX3x8.Counterexample-*"):
            remove(entry)
        start = time.perf_counter()
        run([sys.executable, "-m", "efx", *command])
        return time.perf_counter() - start


def measure() -> list[tuple[str, str]]:
    times = [finding(seed) for seed in range(5)]
    whole, plain = whole_command(), whole_command("--no-simplify")
    return [
        (
            "Finding a 3×8 counterexample, five seeds",
            f"{min(times):.1f} to {max(times):.1f} s (without symmetry: {without_symmetry()})",
        ),
        (
            "`efx search` at 3×8, the Lean proof included",
            f"{whole:.1f} s (with `--no-simplify`: {plain:.1f} s)",
        ),
    ]


if __name__ == "__main__":
    for label, result in measure():
        print(f"{label}: {result}")
