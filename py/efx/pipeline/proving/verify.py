"""Rechecking theorems with Lean alone: the shipped ones, or a result of `prove` or `search`."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from efx import cache, released
from efx.lean.audit import Theorem, audit
from efx.lean.build import Lean
from efx.lean.toolchain import PROJECT
from efx.pipeline.results import Result, check_all, saved_text, stored_results
from efx.progress import note
from efx.proofs.described import text_files
from efx.proofs.folder import OWN_MODULES
from efx.proofs.result import lean_modules
from efx.proofs.stated import STATEMENT
from efx.released.found import searched_modules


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
    results = [] if folder is None else stored_results(Path(folder), kernel)
    with cache.workspace() if fresh else nullcontext() as store:
        checker = Lean(lean, jobs=jobs, store=store)
        if folder is None:
            claims = main_theorems()
            return [replace(x, claim=claims[x.name]) for x in audit(checker, "EFX", [*claims])]
        theorems = check_all(results, checker)
    for path in (path for result in results for path in _misleading(result)):
        note(
            f"Warning: {path} differs from what Lean checked. "
            "Only the theorem printed here is verified."
        )
    return theorems


def main_theorems() -> dict[str, str]:
    """Each one's name, and its comment."""
    page = (PROJECT / "lean" / "EFX.lean").read_text("utf-8")
    found = re.findall(
        r"^(?:/-- ((?:(?!-/).)*) -/\n)?theorem (\w+)", page, re.MULTILINE | re.DOTALL
    )
    return {f"EFX.{name}": " ".join(text.replace("**", "").split()) for text, name in found}


def _misleading(result: Result) -> list[Path]:
    """A reader of the folder might take its files for what Lean has checked."""
    proof = result.proof
    texts = {} if result.is_guest else text_files(proof.question)
    versions = [result.lean_files() | texts | result.derived_files()]
    # The Lean files may be those for the other check, or those of an earlier release.
    for other in (_for_either_check, _as_released):
        if not _differing(proof.folder, versions):
            return []
        versions += map(_files, other(result))
    return _differing(proof.folder, versions)


def _for_either_check(result: Result) -> list[Mapping[str, str]]:
    if not (manifest := result.manifest):
        return []
    return [lean_modules(manifest, result.proof.folder, kernel) for kernel in (False, True)]


def _as_released(result: Result) -> list[Mapping[str, str]]:
    if result.manifest:
        return [released.result_modules(result.manifest, result.proof.folder)]
    assert result.instance
    return [searched_modules(result.instance, result.proof.question.notion)]


def _files(modules: Mapping[str, str]) -> dict[str, str]:
    return {f"{name}.lean": text for name, text in modules.items()}


def _differing(folder: Path, versions: Sequence[Mapping[str, str]]) -> list[Path]:
    """The folder's files whose text is that of no version."""
    paths = []
    for name in dict.fromkeys(name for texts in versions for name in texts):
        known = {_comparable(texts[name]) for texts in versions if name in texts}
        saved = saved_text(path := folder / name)
        if saved is not None and _comparable(saved) not in known:
            paths.append(path)
    return paths


def _comparable(source: str) -> str:
    """`prove --module` changes only the names by which a result's modules import each other."""
    source = re.sub(r"\r\n?", "\n", source)
    return re.sub(rf"import [\w.]+\.({OWN_MODULES}|{STATEMENT})\n", r"import \1\n", source)
