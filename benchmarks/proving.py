"""`efx prove` from the command to Lean's acceptance, and the two encodings side by side.

The library is built beforehand. In brackets are the processor seconds of generating, solving and
trimming, summed over all cases, and the elapsed seconds of Lean. Memory is the peak of all
processes together.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from efx.cache import cache_folder, cache_root, workspace
from efx.lean import wasm
from efx.lean.build import Lean

PAPER_SECONDS = 40
LIBRARY = ("EFX.Extremal.Main", "EFX.Paper.Main", "EFX.Audit")


def run(*arguments: object, cache: Path | None = None) -> tuple[str, float, float]:
    """The output, the elapsed seconds, and the peak gigabytes of all processes together."""
    command = [sys.executable, "-m", "efx", *map(str, arguments)]
    environment = {**os.environ, "EFX_CACHE": str(cache or cache_root()), "EFX_LEAN": "wasm"}
    with tempfile.TemporaryFile("w+") as output:
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(command, env=environment, stdout=output, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            peak = max(peak, _resident(process))
            time.sleep(0.1)
        seconds = time.perf_counter() - start
        output.seek(0)
        return output.read(), seconds, peak / 1e9


def _resident(process: psutil.Process) -> int:
    try:
        return sum(p.memory_info().rss for p in [process, *process.children(recursive=True)])
    except psutil.Error:
        return 0


def prove(agents: int, goods: int, *options: object) -> str:
    """Run in a cache that holds Lean and the library, but no checked certificate."""
    lean = Lean("wasm")
    lean.build(*LIBRARY)
    with workspace() as cache:
        own = cache / cache_folder().name
        own.mkdir(0o700)
        for entry in (wasm.home(), *map(lean.entry, lean.modules(*LIBRARY).values())):
            shutil.copytree(entry, own / entry.relative_to(cache_folder()), copy_function=os.link)
        size = ("--agents", agents, "--goods", goods)
        output, seconds, gigabytes = run("prove", *size, "--json", *options, cache=cache)
    answer = json.loads(output)
    if answer["result"] != "exists":
        return f"undecided after {seconds:.0f} s"
    phases = ", ".join(f"{phase} {spent:.1f}" for phase, spent in answer["seconds"].items())
    return f"{seconds:.0f} s, {gigabytes:.1f} GB ({phases})"


def best_of(repeats: int, *arguments: str) -> str:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], capture_output=True, check=True)
        times.append(time.perf_counter() - start)
    return f"{min(times):.2f} s"


def lean_start() -> str:
    lean, start = Lean("wasm"), time.perf_counter()
    lean.check(f"module\n-- {time.time()}\n")
    return f"{time.perf_counter() - start:.1f} s"


def measure() -> list[tuple[str, str]]:
    run("verify")
    return [
        ("`efx --help`", best_of(5, "-m", "efx", "--help")),
        ("Python alone", best_of(5, "-c", "pass")),
        ("Lean on an empty module", lean_start()),
        ("`efx verify` with nothing changed", best_of(2, "-m", "efx", "verify")),
        ("3×6, the paper's encoding", prove(3, 6, "--encoding", "paper")),
        ("3×6, extremal", prove(3, 6)),
        (
            "3×7, the paper's encoding",
            prove(3, 7, "--encoding", "paper", "--time-limit", PAPER_SECONDS),
        ),
        ("3×7, extremal", prove(3, 7)),
        ("3×7, extremal, `--lazy`", prove(3, 7, "--lazy")),
        ("4×8, extremal", prove(4, 8)),
    ]
