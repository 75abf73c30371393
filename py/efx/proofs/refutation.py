"""Has Lean's verified checker confirm that a formula is unsatisfiable."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from efx.errors import CheckFailed, EfxError
from efx.lean.build import Lean
from efx.lean.outcome import Rejection
from efx.solving.formula import Clauses
from efx.solving.lrat import Proof
from efx.templates import render

MAX_CERTIFICATE_MB = 200  # Lean then takes about 1.5 GB


def check_refutation(
    clauses: Clauses, cubes: list[list[int]], proofs: Sequence[Proof], lean: Lean
) -> None:
    """Raise CheckFailed unless the proofs refute the clauses in each cube, then outside them all.

    Lean sees only the clauses that some proof uses. That also keeps tautologies from it, which
    its checker would drop, shifting the ids.
    """
    count = len(clauses)
    used = np.unique(np.concatenate([proof.core() for proof in proofs]))
    used = used[used < count]
    renumbered = (p.on_inputs(np.concatenate([used, np.arange(count, p.inputs)])) for p in proofs)
    files = {
        "clauses.txt": b"".join(clauses.select(used).text()),
        "cubes.txt": b"".join(Clauses.of(cubes).text()),
        "proofs.lrat": b";".join(proof.text() for proof in renumbered),
        "Main.lean": render("refutation.lean.j2").encode(),
    }
    if (size := sum(map(len, files.values())) >> 20) > MAX_CERTIFICATE_MB:
        raise EfxError(
            f"the solver says unsatisfiable, but its trimmed proof has {size} MB, "
            f"and at most {MAX_CERTIFICATE_MB} MB can be certified"
        )
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files.items():
            Path(folder, name).write_bytes(content)
        try:
            lean.roots["Refutation"] = Path(folder)
            lean.build("Refutation.Main")
        except Rejection as error:
            if not error.refuted():
                raise
            raise CheckFailed("the solver says unsatisfiable, but Lean rejects its proof") from None
