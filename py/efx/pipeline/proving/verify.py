"""Rechecking theorems with Lean alone: the shipped ones, or a result of `prove`."""

import os
import re
import shutil
import tempfile
from pathlib import Path

from efx.errors import CheckFailed
from efx.files import write_atomically
from efx.lean.audit import Theorem, audit, audit_module
from efx.lean.build import Lean
from efx.lean.toolchain import PROJECT
from efx.pipeline.proving.kernel import check_by_kernel, check_suitable
from efx.pipeline.proving.manifest import Manifest, read_manifest
from efx.pipeline.proving.modules import check_modules, lean_modules, library_result
from efx.pipeline.proving.run import sha256, stored_files

CERTIFIED = (
    "EFX.three_agents",
    "EFX.four_agents",
    "EFX.three_agents_iff",
    "EFX.four_agents_iff",
)
"""The theorems of lean/EFX.lean that may rest on `native_decide`."""


def verify(
    folder: str | os.PathLike[str] | None = None, *, lean: str = "auto", kernel: bool = False
) -> list[Theorem]:
    """Build and audit the shipped theorems, or the result in `folder`. No solver runs.

    Of the folder, only the manifest's numbers and the certificates are read. The Lean modules,
    and with them the statement, are made anew.

    With `kernel`, Lean's kernel checks the certificates itself, without `native_decide`. That is
    for small results of the extremal encoding, and without a folder it means the shipped 3×7.
    """
    if folder is None and kernel:
        folder = PROJECT / "generated" / "EFX3x7"
    if folder is None:
        return audit(Lean(lean), "EFX", main_theorems(), CERTIFIED)
    manifest = read_manifest(Path(folder))
    _check_claim(Path(folder), manifest)
    kernel = kernel and bool(manifest.cases)  # other results need no `native_decide` anyway
    if kernel:
        check_suitable(manifest, Path(folder))
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        _copy_files(manifest, Path(folder), scratch)
        if kernel:
            return [check_by_kernel(manifest, scratch, Lean(lean))]
        for module, text in lean_modules(manifest, scratch).items():
            (scratch / f"{module}.lean").write_text(text, "utf-8")
        return [check_modules(manifest, scratch, Lean(lean))]


def main_theorems() -> list[str]:
    page = (PROJECT / "lean" / "EFX.lean").read_text("utf-8")
    return [f"EFX.{name}" for name in re.findall(r"^theorem (\w+)", page, re.MULTILINE)]


def shipped_audit() -> str:
    """generated/Audit.lean, with which `lake build` runs the same audit."""
    return audit_module(Lean(), "EFX", main_theorems(), CERTIFIED)


def _check_claim(folder: Path, manifest: Manifest) -> None:
    if manifest.result == "unknown":
        raise CheckFailed(f"{folder} holds an unfinished run; `efx prove` resumes it")
    question = manifest.plan.question
    if manifest.plan.method == "library" and library_result(question) != manifest.result:
        raise CheckFailed(f"no general theorem gives '{manifest.result}' for {question}")
    if manifest.plan.paper and (question.valuations, question.notion) != ("monotone", "efx"):
        raise CheckFailed(f"the paper's encoding says nothing on {question}")


def _copy_files(manifest: Manifest, folder: Path, scratch: Path) -> None:
    hashes = dict(manifest.sha256)
    for name in stored_files(manifest):
        if not (folder / name).is_file():
            raise CheckFailed(f"{folder / name} is missing")
        (scratch / name).parent.mkdir(exist_ok=True)
        shutil.copyfile(folder / name, scratch / name)
        if sha256(scratch / name) != hashes.get(name):
            raise CheckFailed(f"{folder / name} is not the file that the manifest lists")


if __name__ == "__main__":
    write_atomically(PROJECT / "generated" / "Audit.lean", shipped_audit())
