"""The DIMACS reader beside python-sat's, and the cost of a job beside a fresh interpreter's."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from pysat.formula import CNF

from efx.jobs.workers import Workers
from efx.solving.dimacs import read_formula

CLAUSES = 1_000_000
JOBS = 200


def measure() -> list[tuple[str, str]]:
    random = np.random.default_rng(0)
    clauses = random.integers(1, 25_000, (CLAUSES, 3)) * random.choice([-1, 1], (CLAUSES, 3))
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "formula.cnf"))
        np.savetxt(path, clauses, "%d %d %d 0", header=f"p cnf 25000 {CLAUSES}", comments="")
        ours, theirs = _seconds(lambda: read_formula(path)), _seconds(lambda: CNF(path))
    with Workers(1) as workers:
        job = _seconds(lambda: [workers.submit(int).result() for _ in range(JOBS)]) / JOBS
    interpreter = _seconds(lambda: subprocess.run([sys.executable, "-c", "import numpy"]))
    return [
        (f"Reading {CLAUSES:,} clauses, efx", f"{ours:.2f} s"),
        (f"Reading {CLAUSES:,} clauses, python-sat", f"{theirs:.2f} s"),
        (f"Starting a job, mean of {JOBS}", f"{job * 1000:.0f} ms"),
        ("Starting Python with NumPy", f"{interpreter * 1000:.0f} ms"),
    ]


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


if __name__ == "__main__":
    for label, result in measure():
        print(f"{label}: {result}")
