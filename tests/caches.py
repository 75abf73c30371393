"""Sharing and spoiling caches."""

import os
import shutil

from efx.lean import conda

LIBRARY = ("EFX.Extremal.Encoding", "EFX.Audit")
"""All that a small extremal result needs."""

_SHARED = (
    "modules/EFX.*",
    "modules/generated.*Counterexample-*",
    "modules/generated.ManyAgents.*",
    "modules/generated.Notions-*",
)


def share(source, target):
    """Pass on the installed Lean and the built library, and no verdict on any result."""
    lean = conda.home().name
    if (source / lean).exists() and not (target / lean).exists():
        (target / lean).symlink_to((source / lean).resolve())
    for pattern in _SHARED:
        for entry in source.glob(pattern):
            copy = target / entry.relative_to(source)
            if entry.is_dir() and not copy.exists():
                shutil.copytree(entry, copy, copy_function=os.link, dirs_exist_ok=True)


def keep(source, target):
    """`share`, from a cache that is about to be removed."""
    lean = conda.home().name
    if (source / lean).exists() and not (target / lean).exists():
        (source / lean).rename(target / lean)
    share(source, target)


def replace(file, content):
    """Other caches hold hard links to the file, so it must not change in place."""
    file.unlink()
    if content is not None:
        file.write_bytes(content)
