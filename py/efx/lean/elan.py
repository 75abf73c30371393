"""The Leans of elan, the usual manager of Lean's versions."""

import filecmp
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from efx.errors import EfxError
from efx.lean.process import answer_of, neutral_environment, started
from efx.progress import warn

DOWNLOAD_SECONDS = 1800
# elan looks these names up online. Any other is that of a linked folder.
_RELEASE = re.compile(r"stable|beta|nightly.*|v?\d.*|.*[/:].*")


def program() -> str | None:
    found = shutil.which("elan")
    return found and os.path.abspath(found)


def is_proxy(lean: Path) -> bool:
    """elan's own `lean` runs, and even downloads, whatever toolchain its settings name."""
    elans = [lean.with_name("elan"), *map(Path, filter(None, [program()]))]
    return any(elan.is_file() and filecmp.cmp(lean, elan) for elan in elans)


def commands(elan: str, version: str) -> list[tuple[str, ...]]:
    """Those that may start this version. `elan run` downloads any that is not in elan's list."""
    lines = (answer_of(elan, "toolchain", "list") or "").splitlines()
    names = [line.removesuffix(" (default)") for line in lines if line != "no installed toolchains"]
    released = [name for name in names if name == _name(version)]
    linked = [name for name in names if not _RELEASE.fullmatch(name)]
    return [(elan, "run", name, "lean") for name in (*released, *linked)]


def install(elan: str, version: str) -> None:
    warn(f"Installing Lean {version} with elan, once: about 3 GB on disk")
    command = [elan, "toolchain", "install", _name(version)]
    with started(command, cwd="/", env=neutral_environment(), stdout=sys.__stderr__) as process:
        try:
            failed = process.wait(DOWNLOAD_SECONDS) != 0
        except subprocess.TimeoutExpired:
            failed = True
    if failed:
        raise EfxError(f"elan failed to install Lean {version}, or ran out of time")


def _name(version: str) -> str:
    return f"leanprover/lean4:v{version}"
