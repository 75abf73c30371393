"""Has Lean confirm that a formula is unsatisfiable."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from efx.errors import CheckFailed, EfxError
from efx.lean.audit import audit_in_place
from efx.lean.build import Lean
from efx.lean.outcome import Rejection
from efx.proofs import certificates
from efx.proofs.certificates import CHEAP_SECONDS
from efx.proofs.dimacs import ROOT, THEOREM, kernel_modules
from efx.solving.formula import Clauses
from efx.solving.lrat import Proof
from efx.templates import render

MAX_COMPILED_MB = 200  # Lean then takes about 1.5 GB
BYTES_A_NUMBER = 6


def check_refutation(
    clauses: Clauses,
    cubes: list[list[int]],
    proofs: Sequence[Proof],
    lean: Lean,
    kernel: bool = False,
) -> bool:
    """Raise CheckFailed unless the proofs refute the clauses in each cube, then outside them all.

    Return whether the kernel alone has checked them, as it does unasked where that is quick.
    Lean sees only the clauses that some proof uses. That also keeps tautologies from its compiled
    checker, which would drop them and so shift the ids.
    """
    count = len(clauses)
    used = np.unique(np.concatenate([proof.used() for proof in proofs]))
    used = used[used < count]
    clauses = clauses.select(used)
    proofs = [p.on_inputs(np.concatenate([used, np.arange(count, p.inputs)])) for p in proofs]
    kernel = kernel or _kernel_seconds(clauses, proofs) <= CHEAP_SECONDS
    with tempfile.TemporaryDirectory() as folder:
        lean.roots[ROOT] = Path(folder)
        try:
            (_by_kernel if kernel else _by_compiler)(clauses, cubes, proofs, lean, Path(folder))
        except Rejection as error:
            if not (error.refuted() or error.faults()):
                raise
            raise CheckFailed("the solver says unsatisfiable, but Lean rejects its proof") from None
    return kernel


def _kernel_seconds(clauses: Clauses, proofs: Sequence[Proof]) -> float:
    rules = BYTES_A_NUMBER * len(clauses.literals)
    steps = (BYTES_A_NUMBER * (len(x.hints) + len(x.literals)) for x in proofs)
    return sum(certificates.case_seconds(rules, size) for size in steps)


def _by_compiler(
    clauses: Clauses, cubes: list[list[int]], proofs: Sequence[Proof], lean: Lean, folder: Path
) -> None:
    files = {
        "clauses.txt": b"".join(clauses.text()),
        "cubes.txt": b"".join(Clauses.of(cubes).text()),
        "proofs.lrat": b";".join(proof.text() for proof in proofs),
        "Main.lean": render("refutation.lean.j2").encode(),
    }
    if (size := sum(map(len, files.values())) >> 20) > MAX_COMPILED_MB:
        raise EfxError(
            f"the solver says unsatisfiable, but its trimmed proof has {size} MB, and at most "
            f"{MAX_COMPILED_MB} MB can be certified without --kernel"
        )
    for name, content in files.items():
        (folder / name).write_bytes(content)
    lean.build(f"{ROOT}.Main")


def _by_kernel(
    clauses: Clauses, cubes: list[list[int]], proofs: Sequence[Proof], lean: Lean, folder: Path
) -> None:
    modules = kernel_modules(clauses, cubes, proofs, folder)
    lean.texts |= {f"{ROOT}.{name}": text for name, text in modules.items()}
    audit_in_place(lean, f"{ROOT}.Theorem", [THEOREM])
