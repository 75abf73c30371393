"""`efx verify --kernel` on the shipped certificates, beside commit 60228f1 on its own.

The baseline is set up as for proving. Each cache holds Lean and the library, and no verdict on the
result. Times are processor time, of all processes together. The baseline's 4×8 is left out, since
it takes over 20 minutes.
"""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from unittest.mock import patch

from proving import project, pythons, run, run_in_copy

from efx.lean import conda
from efx.lean.toolchain import PROJECT

WARM_UP = "prove --agents 3 --goods 5 --out {}"


def lake_build() -> str:
    programs = subprocess.check_output([sys.executable, "-m", "efx", "lean"], text=True).strip()
    settings = {**os.environ, "PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(PROJECT, folder, ignore=shutil.ignore_patterns(".*"), dirs_exist_ok=True)
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        command = ["lake", "-R", "-Kmathlib=off", "build"]
        subprocess.run(command, cwd=folder, env=settings, capture_output=True, check=True)
        processor = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - sum(before[:2])
        return f"{processor:.0f} s"


def warm(python: str, cache: Path) -> None:
    """Other questions than those that are measured, with the same parts of the library."""
    with tempfile.TemporaryDirectory() as folder:
        run(python, WARM_UP.format(folder), cache)
        run(python, f"verify --kernel {folder}", cache)
    if python == sys.executable:
        run(python, f"verify --kernel {PROJECT / 'tests/released/v3/pairs'}", cache)


def measure() -> Iterator[tuple[str, str]]:
    ours, *baselines = pythons()
    with tempfile.TemporaryDirectory() as scratch:
        packages, cache, theirs = (Path(scratch, name) for name in ("packages", "ours", "theirs"))
        conda.save_packages(packages)
        with patch.dict(os.environ, {conda.PACKAGE_VARIABLE: str(packages)}):
            warm(ours, cache)
        for size in ("3x7", "4x8"):
            cost = run_in_copy(ours, f"verify --kernel {PROJECT}/generated/EFX{size}", cache)
            yield size.replace("x", "×"), f"{cost.processor:.0f} s"
        for python in baselines:
            warm(python, theirs)
            command = f"verify --kernel {project(python)}/generated/EFX3x7"
            now, then = run_in_copy(ours, command, cache), run_in_copy(python, command, theirs)
            both = f"{now.processor:.0f} s<br>60228f1: {then.processor:.0f} s"
            ratio = f"{then.processor / now.processor:.1f} times as long"
            yield "3×7, the certificates of 60228f1", f"{both}; {ratio}"
    yield "`lake build` without Mathlib, from nothing", lake_build()
