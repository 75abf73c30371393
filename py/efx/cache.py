"""The cache: a folder that is private to its user, with entries that are whole or absent.

An entry is a folder with a seal, which lists its files and their hashes. It appears by one rename.
"""

import json
import os
import shutil
import stat
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

from efx.errors import EfxError
from efx.files import sha256
from efx.machine import require_posix

KEEP_DAYS = 30
_SEAL = "seal.json"

outer_workspace: Path | None = None
"""If it is set, all further workspaces lie in it."""


def cache_root() -> Path:
    """The folder that the user chose, which others may share."""
    return Path(os.environ.get("EFX_CACHE") or platformdirs.user_cache_dir("efx"))


def cache_folder() -> Path:
    """This user's part of it, without links in its path. It is safe to delete."""
    require_posix()
    name = f"user-{os.geteuid()}"
    if os.environ.get("EFX_CACHE"):
        return _private(cache_root(), name)
    with suppress(OSError):  # a home that is read-only, or none at all
        if cache_root().is_absolute() and os.access(own := _private(cache_root(), name), os.W_OK):
            return own
    return _private(Path(tempfile.gettempdir()), f"efx-{name}")


def _private(parent: Path, name: str) -> Path:
    folder = parent.resolve() / name
    with suppress(FileExistsError):
        folder.mkdir(0o700, parents=True)
    status = folder.lstat()
    if not stat.S_ISDIR(status.st_mode) or status.st_uid != os.geteuid() or status.st_mode & 0o022:
        raise EfxError(
            f"the cache {folder} is not a folder that you alone can write to; "
            "delete it, or set EFX_CACHE to another folder"
        )
    if status.st_mode & 0o077:
        folder.chmod(0o700)
    return folder


@contextmanager
def workspace() -> Iterator[Path]:
    """A temporary folder on the cache's disk."""
    (parent := outer_workspace or cache_folder() / "work").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=parent, ignore_cleanup_errors=True) as name:
        yield Path(name)


def publish(staged: Path, entry: Path, hashes: Mapping[str, str] | None = None) -> None:
    """Seal a folder on the cache's disk, and put it in the place of the entry.

    Files that are not in `hashes` are read to hash them.
    """
    files = {}
    for name, status in _files(staged).items():
        os.chmod(staged / name, 0o600 | status.st_mode & 0o100)
        digest = (hashes or {}).get(name) or sha256(staged / name)
        files[name] = [status.st_size, status.st_mtime_ns, digest]
    (staged / _SEAL).write_text(json.dumps({"entry": entry.name, "files": files}))
    remove(entry)
    staged.rename(entry)


def is_whole(entry: Path, quick: bool = False) -> bool:
    """Whether the entry is as it was sealed. `quick` hashes only files that have a new date."""
    try:
        seal, found = json.loads((entry / _SEAL).read_bytes()), _files(entry)
        if seal["entry"] != entry.name or found.keys() != {_SEAL, *seal["files"]}:
            return False
        redated = {}
        for name, (size, date, digest) in seal["files"].items():
            now = [found[name].st_size, found[name].st_mtime_ns]
            if now != [size, date]:
                redated[name] = [*now, digest]
            if (name in redated or not quick) and sha256(entry / name) != digest:
                return False
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return False
    with suppress(OSError):
        os.utime(entry)  # it is in use: see `drop_unused`
        if quick and redated:  # or else a copied cache would be hashed at every start
            with workspace() as folder:
                (folder / _SEAL).write_text(json.dumps(seal | {"files": seal["files"] | redated}))
                (folder / _SEAL).replace(entry / _SEAL)
    return True


def drop_unused(folder: Path, pattern: str = "*") -> None:
    """Remove a folder's old entries, and the workspaces that killed runs left long ago."""
    for entry in (*folder.glob(pattern), *cache_folder().glob("work/*")):
        with suppress(OSError):
            if entry.lstat().st_mtime < time.time() - KEEP_DAYS * 86400:
                remove(entry)


def remove(entry: Path) -> None:
    if entry.is_dir() and not entry.is_symlink():
        shutil.rmtree(entry)
    else:
        entry.unlink(missing_ok=True)


def _files(folder: Path) -> dict[str, os.stat_result]:
    """Every start of efx lists Lean's 17,000 files, so this avoids `Path` and `os.walk`."""
    found, waiting = {}, [""]
    while waiting:
        below = waiting.pop()
        with os.scandir(f"{folder}/{below}") as entries:
            for entry in entries:
                if entry.is_dir(follow_symlinks=False):
                    waiting.append(f"{below}{entry.name}/")
                else:
                    found[below + entry.name] = entry.stat(follow_symlinks=False)
    return found
