"""Rechecking theorems with Lean alone: the shipped ones, or a result of `prove` or `search`."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from efx import cache, released
from efx.errors import CheckFailed, naming
from efx.instances.read import read_instance
from efx.instances.write import to_three_column
from efx.lean.audit import Theorem, audit
from efx.lean.build import Lean
from efx.lean.modules import text_hash
from efx.lean.toolchain import PROJECT
from efx.methods.library import Library, library_result
from efx.progress import note
from efx.proofs import counterexample as found
from efx.proofs.folder import OWN_MODULES, stored_files
from efx.proofs.manifest import FILE, Manifest, read_manifest
from efx.proofs.result import check_result, lean_modules, suits_kernel

_MAX_SAVED_CHARACTERS = 1 << 26


def verify(
    folder: str | os.PathLike[str] | None = None,
    *,
    lean: str = "auto",
    kernel: bool = False,
    fresh: bool = False,
    jobs: int | None = None,
) -> list[Theorem]:
    """Build and audit the shipped theorems, or the results in `folder`. No solver runs.

    Of the folder, Lean gets only numbers, certificates and the parsed notion. The modules, and with
    them the statement, are made anew.

    With `kernel`, Lean's kernel checks a result's certificates itself, without `native_decide`.
    It does so anyway where that is quick. Without a folder, `kernel` checks the shipped 3×7 alone.
    With `fresh`, no verdict comes from the cache, not even the library's.
    """
    if folder is None and kernel:
        folder = PROJECT / "generated" / "EFX3x7"
    place = None if folder is None else Path(folder)
    if place is not None and (cells := _decided_cells(place)):
        settings: dict[str, Any] = {"lean": lean, "kernel": kernel, "fresh": fresh, "jobs": jobs}
        return [theorem for cell in cells for theorem in verify(cell, **settings)]
    searched = place is not None and (place / found.INSTANCE_FILE).is_file()
    manifest = None
    if place is not None and (not searched or (place / FILE).exists()):
        manifest = _read_result(place)
    with cache.workspace() if fresh else nullcontext() as store:
        checker = Lean(lean, jobs=jobs, store=store)
        if place is None:
            return audit(checker, "EFX", main_theorems())
        theorems = [_check_result(manifest, place, checker, kernel)] if manifest else []
        return theorems + ([_check_find(place, checker)] if searched else [])


def main_theorems() -> list[str]:
    page = (PROJECT / "lean" / "EFX.lean").read_text("utf-8")
    return [f"EFX.{name}" for name in re.findall(r"^theorem (\w+)", page, re.MULTILINE)]


def _decided_cells(folder: Path) -> list[Path]:
    """The results in a folder of `frontier`."""
    if (folder / FILE).exists() or (folder / found.INSTANCE_FILE).exists():
        return []
    cells = sorted(manifest.parent for manifest in folder.glob(f"[0-9]*x[0-9]*/{FILE}"))
    return [cell for cell in cells if read_manifest(cell).result != "unknown"]


def _read_result(folder: Path) -> Manifest:
    """All that can be refused before Lean starts."""
    manifest = read_manifest(folder)
    question = manifest.method.question
    if manifest.result == "unknown":
        raise CheckFailed(f"{folder} holds an unfinished run; `efx prove` resumes it")
    if isinstance(manifest.method, Library) and library_result(question) != manifest.result:
        raise CheckFailed(f"no general theorem gives '{manifest.result}' for {question}")
    hashes = dict(manifest.sha256)
    for name in stored_files(manifest):
        if not (folder / name).is_file():
            raise CheckFailed(f"{folder / name} is missing")
        if text_hash(folder / name) != hashes.get(name):
            raise CheckFailed(f"{folder / name} is not the file that the manifest lists")
    return manifest


def _check_result(manifest: Manifest, folder: Path, lean: Lean, kernel: bool) -> Theorem:
    theorem = check_result(manifest, folder, lean, kernel or suits_kernel(manifest, folder))
    # The folder's files may be those for either check, or those of an earlier release.
    versions = [lean_modules(manifest, folder, by_kernel) for by_kernel in (False, True)]
    if _differing(folder, versions, ".lean"):
        versions.append(released.result_modules(manifest, folder))
        _point_out(_differing(folder, versions, ".lean"))
    return theorem


def _check_find(folder: Path, lean: Lean) -> Theorem:
    instance = read_instance(folder / found.INSTANCE_FILE)
    with naming(folder / found.INSTANCE_FILE):
        found.check_size(instance.agents, instance.goods)
    notion = found.claimed_notion(folder) or released.searched_notion(
        _saved_text(folder / found.PROOF_FILE) or ""
    )
    theorem, sources = found.prove_found(instance, notion, lean)
    texts = sources | {found.RANKS_FILE: to_three_column(instance)}
    _point_out(_differing(folder, [texts]))
    return theorem


def _differing(folder: Path, versions: Sequence[Mapping[str, str]], ending: str = "") -> list[Path]:
    """The folder's files whose text is that of no version."""
    paths = []
    for name in dict.fromkeys(name for texts in versions for name in texts):
        known = {_without_root(texts[name]) for texts in versions if name in texts}
        saved = _saved_text(path := folder / f"{name}{ending}")
        if saved is not None and _without_root(saved) not in known:
            paths.append(path)
    return paths


def _point_out(differing: Sequence[Path]) -> None:
    """A reader of the folder might take its files for what Lean has checked."""
    for path in differing:
        note(
            f"Warning: {path} differs from what Lean checked. "
            "Only the theorem printed here is verified."
        )


def _saved_text(path: Path) -> str | None:
    if not path.is_file():
        return None
    with path.open(encoding="utf-8-sig", errors="replace") as stream:
        return stream.read(_MAX_SAVED_CHARACTERS)


def _without_root(source: str) -> str:
    """`prove --module` changes only the names by which a result's modules import each other."""
    return re.sub(rf"import [\w.]+\.({OWN_MODULES})\n", r"import \1\n", source)
