"""Checking that a DIMACS file is the very formula that Lean's theorems speak of."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Unpack

from efx.encodings.paper import PaperEncoding, PaperOptions
from efx.encodings.variables import show_literal
from efx.lean.build import Lean
from efx.pipeline.comparison import compare_with_lean
from efx.pipeline.generate import write_dimacs
from efx.progress import note


@dataclass(frozen=True)
class CrosscheckResult:
    variables: int
    clauses: int
    dimacs: Path | None
    """The file that was compared. None for a fresh one."""
    unsound_reason: str | None
    """Why a refutation of the formula is no proof that EFX exists, if it is none."""


def crosscheck(
    agents: int = 3,
    goods: int = 6,
    *,
    out: str | os.PathLike[str] | None = None,
    dimacs: str | os.PathLike[str] | None = None,
    lean: str = "auto",
    **options: Unpack[PaperOptions],
) -> CrosscheckResult:
    """Compare a DIMACS file with Lean's clause list, or raise `CheckFailed` at a difference.

    The file is `dimacs`, or the one that `generate` left in `out`, or else a fresh one. Likewise
    the Lean modules are those in `out`, or fresh ones. Nothing is written to `out`.
    """
    encoding = PaperEncoding(agents, goods, **options)
    modules = encoding.lean_modules()
    formula = encoding.formula()
    given = _saved(out, f"{encoding.lean_name}.cnf") if dimacs is None else Path(dimacs)

    def describe(index: int, clause: Sequence[int]) -> tuple[str, str]:
        literals = (
            show_literal(goods, x) if abs(x) <= formula.variables else f"(no variable {abs(x)})"
            for x in clause
        )
        return formula.family_of(index), " or ".join(literals) or "the empty clause"

    with TemporaryDirectory() as name:
        scratch = Path(name)
        for module, text in modules.items():
            saved = _saved(out, f"{module}.lean")
            (scratch / f"{module}.lean").write_bytes(saved.read_bytes() if saved else text.encode())
        path = given or scratch / "fresh.cnf"
        if not given:
            write_dimacs(path, formula, {})
        checker = Lean(lean, {"generated": scratch})
        counts = compare_with_lean(checker, encoding.lean_printer(), str(path), describe)
        checker.build(*(f"generated.{module}" for module in modules))
    return CrosscheckResult(*counts, given, encoding.unsound_reason)


def _saved(folder: str | os.PathLike[str] | None, name: str) -> Path | None:
    if folder is None:
        return None
    if Path(folder, name).exists():
        return Path(folder, name)
    note(f"There is no {Path(folder, name)}; using a fresh one")
    return None
