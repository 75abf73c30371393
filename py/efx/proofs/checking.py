"""A result's Lean modules, and Lean's verdict on one or on several."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from efx.encodings.question import Question
from efx.lean.audit import Theorem, audit_in_place
from efx.lean.build import Lean
from efx.lean.modules import joined
from efx.lean.outcome import Rejection
from efx.proofs.stated import CHECK, STATEMENT

MOST_TOGETHER = 12


@dataclass(frozen=True)
class LeanProof:
    """Lean gets these texts, never the folder's own Lean files."""

    question: Question
    claim: str
    """In English."""
    folder: Path
    """It holds the certificates."""
    modules: Mapping[str, str]
    """By their names below `root`."""
    root: str
    theorem: str
    top: str = "Theorem"
    """The module that has the theorem."""
    trusts_compiler: bool = False

    @property
    def last(self) -> dict[str, str]:
        """The modules that Lean checks as one, by their full names."""
        names = (x for x in (self.top, STATEMENT, CHECK) if x in self.modules)
        return {f"{self.root}.{name}": self.modules[name] for name in names}

    @property
    def can_join(self) -> bool:
        """Whether `check_together` takes it. The folder's name goes into Lean's text."""
        is_cell = re.fullmatch("[0-9]+x[0-9]+", self.folder.name)
        return bool(is_cell) and len(self.last) == len(self.modules)

    def offer(self, lean: Lean) -> None:
        lean.roots[self.root] = self.folder
        lean.texts |= {f"{self.root}.{name}": text for name, text in self.modules.items()}


def usual_root(question: Question) -> str:
    return f"generated.{question.lean_name}"


def check_proof(proof: LeanProof, lean: Lean) -> Theorem:
    proof.offer(lean)
    lean.texts[top := f"{proof.root}.{proof.top}"] = joined(proof.last)
    return _audit([proof], top, lean)[0]


def check_together(proofs: Sequence[LeanProof], lean: Lean) -> dict[str, Theorem]:
    """By root, for the small cells of a frontier. Several share one start of Lean.

    If Lean rejects a group, its cells are left out. Each alone will show which is to blame.
    """
    roots = Counter(proof.root for proof in proofs)  # of two alike, one would hide the other
    small = [x for x in proofs if x.can_join and roots[x.root] == 1]
    theorems: dict[str, Theorem] = {}
    for start in range(0, len(small), MOST_TOGETHER):
        group = small[start : start + MOST_TOGETHER]
        sources = {
            name: text.replace('"certificates/', f'"{proof.folder.name}/certificates/')
            for proof in group
            for name, text in proof.last.items()
        }
        lean.roots["Cells"], lean.texts["Cells.Main"] = group[0].folder.parent, joined(sources)
        with suppress(Rejection):
            checked = _audit(group, "Cells.Main", lean)
            theorems |= {proof.root: x for proof, x in zip(group, checked, strict=True)}
    return theorems


def _audit(proofs: Sequence[LeanProof], module: str, lean: Lean) -> list[Theorem]:
    certified = [proof.theorem for proof in proofs if proof.trusts_compiler]
    theorems = audit_in_place(lean, module, [proof.theorem for proof in proofs], certified)
    return [replace(x, claim=proof.claim) for x, proof in zip(theorems, proofs, strict=True)]
