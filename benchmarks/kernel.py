"""`efx verify --kernel` on the shipped certificates, beside the check by compiled code.

The cache holds Lean and the library, and no verdict on the result. Times are processor time, of all
processes together.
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

from proving import run, run_in_copy

from efx.lean import conda
from efx.lean.toolchain import PROJECT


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


def warm(cache: Path) -> None:
    """Other questions than those that are measured, with the same parts of the library."""
    for option in ("", "--kernel"):
        run(f"verify {option} {PROJECT / 'tests/released/v3/pairs'}", cache)


def measure() -> Iterator[tuple[str, str]]:
    with tempfile.TemporaryDirectory() as scratch:
        packages, cache = Path(scratch, "packages"), Path(scratch, "cache")
        conda.save_packages(packages)
        with patch.dict(os.environ, {conda.PACKAGE_VARIABLE: str(packages)}):
            warm(cache)
        for size in ("3x7", "4x8"):
            commands = (f"verify {x} {PROJECT}/generated/EFX{size}" for x in ("--kernel", ""))
            kernel, compiled = (run_in_copy(command, cache).processor for command in commands)
            yield size.replace("x", "×"), f"{kernel:.0f} s (compiled: {compiled:.0f} s)"
    yield "`lake build` without Mathlib, from nothing", lake_build()
