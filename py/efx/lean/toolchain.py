"""Finds Lean: the user's own when present, otherwise the WebAssembly build."""

import os
import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from efx.errors import InputError
from efx.lean import wasm

_PACKAGE = Path(__file__).resolve().parent.parent
_CHECKOUT = _PACKAGE.parent.parent
PROJECT = _PACKAGE / "project" if (_PACKAGE / "project").is_dir() else _CHECKOUT
"""The folder that holds lean/, generated/ and lean-toolchain."""

# The WebAssembly build was published with its author's trace lines left in.
TRACE_LINE = re.compile(r"\[DEBUG:|  - /.*\.(olean|ir)|  mainModule\? = ")


@dataclass(frozen=True)
class Toolchain:
    name: str
    """Identifies the build of Lean. Compiled modules are cached under it."""
    native: tuple[str, ...] | None

    def command(self) -> list[str]:
        return list(self.native) if self.native else wasm.command()

    def environment(self, search_path: Path) -> dict[str, str]:
        own = {"LEAN_PATH": str(search_path)} if self.native else wasm.environment(search_path)
        return {**os.environ, **own}


def find_toolchain(choice: str = "auto") -> Toolchain:
    if choice not in ("auto", "native", "wasm"):
        raise InputError(f"unknown Lean {choice!r}: choose auto, native or wasm")
    pinned = (PROJECT / "lean-toolchain").read_text().strip()
    if choice != "wasm" and (native := _native(pinned)):
        return native
    if choice == "native":
        raise InputError(f"found neither elan nor {pinned} on PATH; --lean wasm needs neither")
    wasm.install()
    return Toolchain(wasm.PACKAGE, None)


def _native(pinned: str) -> Toolchain | None:
    candidates: list[tuple[str, ...]] = []
    if elan := shutil.which("elan"):
        candidates.append((elan, "run", "--install", pinned, "lean"))
    if lean := shutil.which("lean"):
        candidates.append((lean,))
    for command in candidates:
        answer = subprocess.run([*command, "--version"], capture_output=True, text=True)
        if answer.returncode == 0 and f"version {pinned.split(':v')[1]}" in answer.stdout:
            return Toolchain(answer.stdout.strip(), command)
    return None
