"""`efx prove` from the command to Lean's acceptance, beside the paper's encoding and a bare start.

The first proof installs Lean from files, so it leaves out the download. For the others, the cache
holds Lean and the library, and no verdict on the result. Down to the row 3×7, times are medians of
three runs. Memory and processor time are those of all processes together, sampled ten times a
second; Leans share much of their memory. The phases are the processor seconds of generating,
solving and trimming, summed over all cases, and the elapsed seconds of Lean.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import psutil

from efx.cache import cache_root
from efx.lean import conda
from efx.lean.build import Lean

# Other questions than those that are measured, with the same parts of the library.
WARM_UPS = (
    "prove --agents 3 --goods 7 --notion tefx",
    "prove --agents 3 --goods 4 --encoding paper",
    "prove --agents 3 --goods 4 --notion mxs",
    "prove --agents 3 --goods 5 --notion efl",
    "prove --agents 2 --goods 4 --notion mms",
    "crosscheck --agents 3 --goods 4 --encoding extremal",
)
EXAMPLE = Path(__file__).resolve().parent.parent / "examples" / "balanced_efx.py"
# Each with the number of runs, of which the median counts.
COMMANDS = {
    "3×5, a text that always holds: `mxs`": ("prove --agents 3 --goods 5 --notion mxs", 3),
    "3×5, a text that fails: `mms`": ("prove --agents 3 --goods 5 --notion mms", 3),
    "3×5, examples/balanced_efx.py": ("prove --agents 3 --goods 5 --notion mine.py", 3),
    "3×6": ("prove --agents 3 --goods 6", 3),
    "3×6, the paper's encoding": ("prove --agents 3 --goods 6 --encoding paper", 3),
    "3×7": ("prove --agents 3 --goods 7", 3),
    "3×7, extremal": ("prove --agents 3 --goods 7 --encoding extremal", 1),
    "3×7, extremal, `--lazy`": ("prove --agents 3 --goods 7 --encoding extremal --lazy", 1),
    "4×8": ("prove --agents 4 --goods 8", 1),
    "5×9": ("prove --agents 5 --goods 9 --time-limit 3600 --memory-limit 8000", 1),
    "`efx crosscheck`, 3×7, extremal": ("crosscheck --agents 3 --goods 7 --encoding extremal", 1),
}
PAPER_SECONDS = 40


class Cost(NamedTuple):
    seconds: float
    processor: float
    gigabytes: float
    phases: dict[str, float]
    code: int

    def __str__(self) -> str:
        if self.code:
            return f"no verdict after {self.seconds:.0f} s"
        text = f"{self.seconds:.1f} s, {self.processor:.0f} s CPU, {self.gigabytes:.1f} GB"
        phases = ", ".join(f"{phase} {spent:.1f}" for phase, spent in self.phases.items())
        return text + f" ({phases})" * bool(phases)


def environment(cache: Path) -> dict[str, str]:
    """efx gets the Lean that it installs, and keeps its bytecode as an installed one does."""
    return {
        **os.environ,
        "EFX_CACHE": str(cache),
        "EFX_LEAN": "wasm",
        "PYTHONDONTWRITEBYTECODE": "",
    }


def run(command: str, cache: Path) -> Cost:
    arguments = [sys.executable, "-m", "efx", *command.split()]
    arguments += ["--json"] * command.startswith("prove")
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as output:
        shutil.copy(EXAMPLE, Path(folder, "mine.py"))
        settings = environment(cache)
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(
            arguments, cwd=folder, env=settings, stdout=output, stderr=subprocess.DEVNULL
        )
        spent: dict[int, float] = {}  # by process, since nobody waits for some of them
        while process.poll() is None:
            resident = 0
            with suppress(psutil.Error):
                for member in [process, *process.children(recursive=True)]:
                    resident += member.memory_info().rss
                    spent[member.pid] = sum(member.cpu_times()[:2])
            peak = max(peak, resident)
            for _ in range(10):  # in steps, so that the end is seen at once
                if process.poll() is None:
                    time.sleep(0.01)
        seconds = time.perf_counter() - start
        if process.returncode not in (0, 3):
            raise RuntimeError(f"{arguments} ended with exit code {process.returncode}")
        output.seek(0)
        phases = json.loads(output.read() or "{}").get("seconds") if "--json" in arguments else {}
    return Cost(seconds, sum(spent.values()), peak / 1e9, phases or {}, process.returncode)


def run_in_copy(command: str, cache: Path) -> Cost:
    with tempfile.TemporaryDirectory() as copy:
        shutil.copytree(cache, copy, copy_function=os.link, dirs_exist_ok=True)
        return run(command, Path(copy))


def median(command: str, repeats: int, cache: Path) -> str:
    return str(sorted(run_in_copy(command, cache) for _ in range(repeats))[repeats // 2])


def best_of(repeats: int, *arguments: str) -> str:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], capture_output=True, check=True)
        times.append(time.perf_counter() - start)
    return f"{min(times):.2f} s"


def lean_starts() -> str:
    lean, times = Lean("wasm"), []
    for _ in range(3):
        start = time.perf_counter()
        lean.check(f"module\n-- {time.time()}\n")
        times.append(time.perf_counter() - start)
    return f"{min(times):.2f} s"


def measure() -> Iterator[tuple[str, str]]:
    with ExitStack() as stack:
        packages = stack.enter_context(tempfile.TemporaryDirectory())
        conda.save_packages(Path(packages))
        stack.enter_context(patch.dict(os.environ, {conda.PACKAGE_VARIABLE: packages}))
        cache = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        yield "3×7, the first proof, with an empty cache", median(*COMMANDS["3×7"], cache)
        for command in WARM_UPS:
            run(command, cache)
        for label, (command, repeats) in COMMANDS.items():
            yield label, median(command, repeats, cache)
        paper = f"prove --agents 3 --goods 7 --encoding paper --time-limit {PAPER_SECONDS}"
        yield "3×7, the paper's encoding", median(paper, 1, cache)
    run("verify", cache_root())
    yield "`efx verify` with nothing changed", best_of(2, "-m", "efx", "verify")
    yield "Lean on an empty module", lean_starts()
    yield "`efx --help`", best_of(5, "-m", "efx", "--help")
    yield "Python alone", best_of(5, "-c", "pass")
