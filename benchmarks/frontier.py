"""`efx frontier` on one core, beside `efx prove` for each cell in turn.

The notion is EF1 with bundles whose sizes differ by at most one. The grid has 2 and 3 agents,
and up to 6 goods. The cache holds Lean and the library, and no verdict on any cell.
"""

import json
import secrets
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path

import psutil

NOTION = """def mine(X):
    return ef1(X) and all(len(X[i]) <= len(X[j]) + 1 for i in agents for j in agents)
"""


def timed(notion: str, commands: Iterable[str], options: str) -> tuple[float, int]:
    """The seconds and the number of theorems, with the notion's text in mine.py.

    Its function gets a fresh name, so that no verdict comes from the cache.
    """
    text = notion.replace("def ", f"def n{secrets.token_hex(4)}_")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "mine.py").write_text(text, "utf-8")
        start, theorems = time.perf_counter(), 0
        for command in commands:
            arguments = [sys.executable, "-m", "efx", *f"{command} {options} --json".split()]
            done = subprocess.run(arguments, cwd=folder, capture_output=True, check=True, text=True)
            if '"undecided"' in done.stdout:
                raise AssertionError(f"{command} left a question undecided")
            theorems += len(json.loads(done.stdout)["theorems"])
        return time.perf_counter() - start, theorems


def measure() -> Iterator[tuple[str, str]]:
    def seconds(*commands: str) -> float:
        return timed(NOTION, commands, "--notion mine.py --jobs 1")[0]

    process = psutil.Process()
    cores, sizes = process.cpu_affinity(), product((2, 3), range(1, 7))
    seconds("frontier --max-agents 3 --max-goods 2")  # builds the library
    process.cpu_affinity(cores[:1])
    try:
        together = seconds("frontier --max-agents 3 --max-goods 6")
        alone = seconds(*(f"prove --agents {n} --goods {m}" for n, m in sizes))
    finally:
        process.cpu_affinity(cores)
    yield "balanced EF1, 12 cells up to 3×6", f"{together:.1f} s (one by one: {alone:.1f} s)"
