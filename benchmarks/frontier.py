"""`efx frontier` on one core, beside `efx prove` for each cell in turn.

The notion is EF1 with bundles whose sizes differ by at most one. The grid has 2 and 3 agents,
and up to 6 goods. The cache holds Lean and the library, and no verdict on any cell.
"""

import secrets
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import product

import psutil

NOTION = (
    "def n{}(X): return ef1(X) and all(len(X[i]) <= len(X[j]) + 1 for i in agents for j in agents)"
)


def timed(*commands: str) -> float:
    """The notion has a fresh name, so that no verdict comes from the cache."""
    notion = ["--notion", NOTION.format(secrets.token_hex(4)), "--jobs", "1"]
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        for command in commands:
            arguments = [sys.executable, "-m", "efx", *command.split(), *notion]
            done = subprocess.run(arguments, cwd=folder, capture_output=True, check=True, text=True)
            if "  ?" in done.stdout:
                raise AssertionError(f"{command} left a cell undecided")
        return time.perf_counter() - start


def measure() -> Iterator[tuple[str, str]]:
    process = psutil.Process()
    cores = process.cpu_affinity()
    timed("frontier --max-agents 3 --max-goods 2")  # builds the library
    process.cpu_affinity(cores[:1])
    try:
        together = timed("frontier --max-agents 3 --max-goods 6")
        alone = timed(*(f"prove --agents {n} --goods {m}" for n, m in product((2, 3), range(1, 7))))
    finally:
        process.cpu_affinity(cores)
    yield "balanced EF1, 12 cells up to 3×6", f"{together:.1f} s (one by one: {alone:.1f} s)"
