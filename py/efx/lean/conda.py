"""Installs conda-forge's build of Lean into the cache."""

import hashlib
import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from efx import cache
from efx.errors import EfxError, InputError
from efx.files import atomic_writer, locked, require_space, sha256
from efx.lean import conda_steps
from efx.lean.process import started
from efx.progress import note, progress, warn


class Package(NamedTuple):
    file: str
    size: int
    sha256: str


VERSION = "4.33.0"
PLATFORM = "linux-64"
# Lean, and the libraries and the solver that it runs. It asks for a C compiler too, which proofs do
# not need. No file in them names its own place, so unpacking them is installing them.
PACKAGES = (
    Package(
        f"lean4-{VERSION}-h6c1889d_0.conda",
        600_175_991,
        "cb623d648243b9668c8753fb2efd61a00163cf92eb133ccdfd51bc48c2023f29",
    ),
    Package(
        "cadical-2.1.3-h7aa8ee6_0.conda",
        546_560,
        "8ee949a9af6ec5b15ca500f3cebfc635f6d7804e154e6c0f852e708a60d39140",
    ),
    Package(
        "gmp-6.3.0-hfd2156b_3.conda",
        493_498,
        "f36c336efc874f346a53a9011f67e997f9faac505562cc18c13b6d399cfe61c7",
    ),
    Package(
        "libgcc-16.2.0-ha9f2e26_7.conda",
        1_058_444,
        "e031634c3a928f9594eba868bc46ef5230d6571a364a0c63215b06c4563bfcea",
    ),
    Package(
        "libstdcxx-16.2.0-h934c35e_7.conda",
        6_615_436,
        "fa7018298629fc429971fffd6ecba3d27a7b02e4e890d6a93ea01ffebe8cb745",
    ),
    Package(
        "libuv-1.52.1-h280c20c_1.conda",
        420_040,
        "67761d0206f84140047a367eaf9befe03a7e157a29ee25aee0047b40801cc6b6",
    ),
)
UNPACKED_BYTES = 3_000_000_000
PACKAGE_VARIABLE = "EFX_LEAN_PACKAGE"
STALL_SECONDS = 60


def has_build() -> bool:
    return (sys.platform, platform.machine(), platform.libc_ver()[0]) == (
        "linux",
        "x86_64",
        "glibc",
    )


def home() -> Path:
    """The installation's folder. Other packages give another one."""
    tag = hashlib.sha256("".join(package.sha256 for package in PACKAGES).encode()).hexdigest()
    return cache.cache_folder() / f"lean-{VERSION}-{tag[:16]}"


def install(recheck: bool = False) -> Path:
    """Install Lean unless it is there and whole. The folder appears whole or not at all."""
    target = home()
    if cache.is_whole(target, quick=not recheck):
        return target
    lock = target.with_name("install.lock")
    try:
        with locked(lock, wait=False):
            pass
    except BlockingIOError:
        note("Waiting for another efx, which is installing Lean")
    with locked(lock):
        if cache.is_whole(target, quick=not recheck):  # another process has installed it
            return target
        cache.drop_unused(target.parent, "lean-*")
        if target.exists():
            warn(f"A file in {target} was changed, added or removed")
        # One name for all runs, so that the next removes the gigabytes that a killed one left.
        staging = target.with_name("installing")
        cache.remove(staging)
        try:
            staging.mkdir()
            _install(staging, target)
        finally:
            cache.remove(staging)
    return target


def save_packages(folder: Path) -> None:
    """Put into the folder what a machine without a network needs."""
    with cache.workspace() as staging:
        source = _obtain(staging)
        for name, _, _ in PACKAGES:
            with (source / name).open("rb") as file, atomic_writer(folder / name, folder) as copy:
                shutil.copyfileobj(file, copy)


def _install(staging: Path, target: Path) -> None:
    needed = UNPACKED_BYTES + _packed_bytes()
    if (free := shutil.disk_usage(staging).free) < needed:
        raise EfxError(
            f"installing Lean takes {needed / 1e9:.1f} GB, and {target.parent} has "
            f"{free / 1e9:.1f} GB free; make room, or set EFX_CACHE to another folder"
        )
    warn(
        f"Installing Lean {VERSION} in {target.parent}, once: {_packed_bytes() / 1e6:.0f} MB of "
        f"packages, and {UNPACKED_BYTES / 1e9:.0f} GB on disk"
    )
    source, root = _obtain(staging), staging / "root"
    hashes: dict[str, str] = {}
    with progress("Unpacking Lean", None):
        for name, _, pinned in PACKAGES:
            if cause := _run_step(["unpack", root, source / name, pinned]):
                require_space(staging)
                raise EfxError(f"cannot unpack {name} ({cause})")
            # A package lists its files' hashes, which saves reading 3 GB again.
            listed = json.loads((root / "info" / "paths.json").read_bytes())["paths"]
            hashes |= {x["_path"]: x["sha256"] for x in listed if x["path_type"] == "hardlink"}
            cache.remove(root / "info")
        cache.publish(root, target, hashes)


def _packed_bytes() -> int:
    return sum(package.size for package in PACKAGES)


def _obtain(folder: Path) -> Path:
    """The folder with the right packages: the user's, or else this one, after a download."""
    given = _given_folder()
    if not given:
        total = _packed_bytes()
        label = f"Downloading {total / 1e6:.0f} MB from {conda_steps.CHANNEL}"
        with progress(label, total) as advance:
            for package in PACKAGES:
                _download(folder / package.file, advance)
    for name, _, pinned in PACKAGES:
        if sha256((given or folder) / name) != pinned:
            if given:
                raise InputError(f"{given / name} does not match its pinned SHA-256")
            require_space(folder)
            raise EfxError(f"the download of {name} does not match its pinned SHA-256")
    return given or folder


def _given_folder() -> Path | None:
    if not (given := os.environ.get(PACKAGE_VARIABLE)):
        return None
    if given.endswith(".tgz"):
        warn(f"{PACKAGE_VARIABLE} names the Lean of an earlier efx, which is not used")
        return None
    for package in PACKAGES:
        if not Path(given, package.file).is_file():
            raise InputError(
                f"{PACKAGE_VARIABLE}: {given} is no folder with {package.file}; "
                "`efx lean --download FOLDER` makes one"
            )
    return Path(given)


def _download(file: Path, advance: Callable[[float], None]) -> None:
    size, since = 0, time.monotonic()

    def is_stalled() -> bool:
        nonlocal size, since
        if file.exists() and (more := file.stat().st_size - size):
            advance(more)
            size, since = size + more, time.monotonic()
        return time.monotonic() - since > STALL_SECONDS

    if cause := _run_step(["download", f"{PLATFORM}/{file.name}", file], is_stalled):
        require_space(file.parent)
        raise EfxError(
            f"cannot download {file.name} ({cause}); run `efx lean --download FOLDER` on another "
            f"machine, and set {PACKAGE_VARIABLE} to a copy of that folder"
        )


def _run_step(
    arguments: list[str | Path], is_stalled: Callable[[], bool] | None = None
) -> str | None:
    """Why the step failed, if it did."""
    command = [sys.executable, "-P", conda_steps.__file__, *map(str, arguments)]
    with tempfile.TemporaryFile() as log, started(command, stdout=log, stderr=log) as process:
        while process.returncode is None:
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.1)
            if is_stalled and is_stalled():
                return f"no answer for {STALL_SECONDS} seconds"
        if not process.returncode:
            return None
        log.seek(0)
        return " ".join(log.read(300).decode(errors="replace").split()) or "it was killed"
