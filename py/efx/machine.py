"""What this machine offers. In a container that is less than the host has."""

import math
import os
import signal
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from efx.errors import EfxError

_CGROUPS = Path("/sys/fs/cgroup")
_OWN_CGROUPS = Path("/proc/self/cgroup")


def require_posix() -> None:
    if not (hasattr(os, "fork") and hasattr(signal, "SIGHUP")):
        raise EfxError("Lean and the solvers do not run on this system; on Windows, use WSL")


def cores() -> int:
    counts = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()]
    for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        counts += [math.ceil(quota / period) for quota, period in _limits("cpu", files)]
    return min(count or 1 for count in counts)


def memory() -> int:
    """In bytes."""
    import psutil

    sizes: list[int] = [psutil.virtual_memory().total]
    for file in ("memory.max", "memory.limit_in_bytes"):
        sizes += [size for (size,) in _limits("memory", [file])]
    return min(sizes)


def limits_addresses() -> bool:
    """Whether `ulimit -v` is set."""
    import resource

    return resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY


def room_for(gigabytes_each: float) -> int:
    """How many processes of that size to run at once."""
    return max(1, min(cores(), int(memory() / 2**30 / gigabytes_each)))


def _limits(controller: str, files: list[str]) -> Iterator[list[int]]:
    """The numbers in the files, for each cgroup that sets a limit there."""
    for folder in _cgroups(controller):
        with suppress(OSError, ValueError):  # no limit is written as `max` or as -1
            numbers = [int(word) for file in files for word in (folder / file).read_text().split()]
            if min(numbers) > 0:
                yield numbers


def _cgroups(controller: str) -> Iterator[Path]:
    """This process's cgroups, of version 1 or 2, and those above them."""
    with suppress(OSError):
        for line in _OWN_CGROUPS.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = Path(path.lstrip("/"))
                yield from (_CGROUPS / controllers / group for group in (own, *own.parents))
