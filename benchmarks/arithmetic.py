"""`efx prove` beside [a plain Z3 script](../benchmarks/baselines/plain_z3.py), for additive values.

Every answer is "exists". The times of efx include Lean's check, with the library built and no
verdict in the cache. Z3's answer is not checked. Where Z3 is stopped, the mean counts the time
until then.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from unittest.mock import patch

from proving import run, run_in_copy

from efx.lean import conda
from efx.lean.toolchain import PROJECT

Z3_SECONDS = 60
SCRIPT = Path(__file__).parent / "baselines" / "plain_z3.py"
QUESTIONS = [
    ("prop1", 3, 7, "prop1"),
    ("ef1_po", 3, 4, f"{PROJECT}/examples/ef1_po.py"),
    ("alpha_mms", 3, 5, "alpha-mms --set alpha=9/10"),
    ("weighted_ef1", 3, 6, f"{PROJECT}/examples/weighted_ef1.py"),
    ("mms", 3, 5, "mms"),
    ("eqx_positive", 3, 6, f"{PROJECT}/examples/eqx_positive.py"),
    ("ef1_po", 2, 6, f"{PROJECT}/examples/ef1_po.py"),
    ("efx_chores", 3, 6, "efx-chores"),
]
WARM_UP = ["prop1", "prop1 --kernel", "mms", "mms --kernel"]


def z3_seconds(name: str, agents: int, goods: int) -> tuple[float, bool]:
    """And whether it has finished."""
    start = time.perf_counter()
    command = [sys.executable, str(SCRIPT), name, str(agents), str(goods)]
    try:
        answer = subprocess.run(command, capture_output=True, text=True, timeout=Z3_SECONDS).stdout
    except subprocess.TimeoutExpired:
        answer = None
    assert answer in (None, "exists\n"), answer
    return time.perf_counter() - start, answer is not None


def measure() -> Iterator[tuple[str, str]]:
    ratios = []
    with tempfile.TemporaryDirectory() as scratch:
        packages, cache = Path(scratch, "packages"), Path(scratch, "cache")
        conda.save_packages(packages)
        with patch.dict("os.environ", {conda.PACKAGE_VARIABLE: str(packages)}):
            for notion in WARM_UP:
                run(_command(2, 3, notion), cache)
        for name, agents, goods, notion in QUESTIONS:
            ours = run_in_copy(_command(agents, goods, notion), cache).seconds
            theirs, finished = z3_seconds(name, agents, goods)
            ratios.append(theirs / ours)
            over = "" if finished else "over "
            both = f"{ours:.1f} s<br>Z3: {over}{theirs:.1f} s; {over}{ratios[-1]:.1f} times as long"
            yield f"{name}, {agents}×{goods}", both
    yield "Z3's time over that of efx, geometric mean", f"over {geometric_mean(ratios):.1f}"


def _command(agents: int, goods: int, notion: str) -> str:
    return f"prove --agents {agents} --goods {goods} --valuations additive --notion {notion}"
