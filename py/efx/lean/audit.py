"""Asks Lean what theorems say and which axioms they rest on."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

from efx.errors import CheckFailed
from efx.lean.build import Lean
from efx.templates import render


@dataclass(frozen=True)
class Theorem:
    name: str
    statement: str
    """As Lean prints it."""
    axioms: tuple[str, ...]

    def __str__(self) -> str:
        return f"theorem {self.name} :\n  {self.statement}\naxioms: {', '.join(self.axioms)}"


def audit_module(
    lean: Lean, module: str, names: Sequence[str], certified: Sequence[str] = ()
) -> str:
    """The text of a module that fails unless the theorems use allowed axioms alone.

    Only theorems in `certified` may use the axioms of `native_decide`.
    """
    # Proofs are private to their modules, so the audit must import all of each.
    imports = sorted(lean.modules(module))
    return render("audit.lean.j2", imports=imports, names=names, certified=certified)


def audit(
    lean: Lean, module: str, names: Sequence[str], certified: Sequence[str] = ()
) -> list[Theorem]:
    """Build `module` and audit the named theorems."""
    theorems = read_audit(lean.check(audit_module(lean, module, names, certified)))
    if [theorem.name for theorem in theorems] != list(names):
        raise CheckFailed(f"the audit of {module} did not report on every theorem")
    return theorems


def audit_source(
    lean: Lean, source: str, names: Sequence[str], certified: Sequence[str] = ()
) -> list[Theorem]:
    """Like `audit`, for the text of one module."""
    with lean.scratch_module("Audited", source) as module:
        return audit(lean, module, names, certified)


def read_audit(messages: Sequence[str]) -> list[Theorem]:
    reports = [json.loads(message) for message in messages]
    return [
        Theorem(r["name"], " ".join(r["statement"].split()), tuple(r["axioms"])) for r in reports
    ]
