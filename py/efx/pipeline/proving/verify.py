"""Rechecking theorems with Lean alone: the shipped ones, or a result of `prove` or `search`."""

import os
import re
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from efx import cache
from efx.lean.audit import Theorem, audit
from efx.lean.build import Lean
from efx.lean.toolchain import PROJECT
from efx.pipeline.proving.unchecked import point_out
from efx.pipeline.results import check_all, stored_results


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
    point_out(Path(folder), results)
    return theorems


def main_theorems() -> dict[str, str]:
    """Each one's name, and its comment."""
    page = (PROJECT / "lean" / "EFX.lean").read_text("utf-8")
    found = re.findall(
        r"^(?:/-- ((?:(?!-/).)*) -/\n)?theorem (\w+)", page, re.MULTILINE | re.DOTALL
    )
    return {f"EFX.{name}": " ".join(text.replace("**", "").split()) for text, name in found}
