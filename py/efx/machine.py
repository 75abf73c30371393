"""What this machine offers."""

import os
from pathlib import Path

import platformdirs


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def cache_folder() -> Path:
    """Where Lean and compiled modules are kept. It is safe to delete."""
    return Path(os.environ.get("EFX_CACHE") or platformdirs.user_cache_dir("efx")).absolute()
