"""`efx compare` of one notion with all built-in ones, beside `efx prove` for each size of one pair.

The notion is that of examples/balanced_efx.py, for additive values up to 3×4. The cache holds Lean
and the library, and no verdict on any pair.
"""

import json
import secrets
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path

EXAMPLE = Path(__file__).resolve().parent.parent / "examples" / "balanced_efx.py"


def timed(*commands: str) -> str:
    """The notion has a fresh name, so that no verdict comes from the cache."""
    text = EXAMPLE.read_text("utf-8").replace("balanced_efx", f"n{secrets.token_hex(4)}")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "mine.py").write_text(text, "utf-8")
        start, theorems = time.perf_counter(), 0
        for command in commands:
            arguments = [sys.executable, "-m", "efx", *command.split(), "--valuations", "additive"]
            done = subprocess.run(
                [*arguments, "--json"], cwd=folder, capture_output=True, check=True, text=True
            )
            if '"undecided"' in done.stdout:
                raise AssertionError(f"{command} left a pair undecided")
            theorems += len(json.loads(done.stdout)["theorems"])
        seconds = time.perf_counter() - start
    return f"{seconds:.0f} s for {theorems} theorems, {seconds / theorems:.2f} s each"


def measure() -> Iterator[tuple[str, str]]:
    timed("compare --notion mine.py --against ef --max-goods 2")  # builds the library
    yield "`compare`, all 48 pairs", timed("compare --notion mine.py")
    sizes = product((2, 3), range(1, 5))
    proofs = (f"prove --given mine.py --notion mxs --agents {n} --goods {m}" for n, m in sizes)
    yield "`prove`, the pair with `mxs`", timed(*proofs)
