"""The CaDiCaL inside python-sat, with LRAT output.

python-sat's public classes give DRUP alone, so this module, and no other, calls the bindings below
them. CaDiCaL cannot be interrupted there: use it inside a job of `Workers`.
"""

import ctypes
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from typing import Self

import numpy as np
import pysolvers
from numpy.typing import NDArray

from efx.errors import EfxError
from efx.files import require_space


class Cadical:
    """An incremental solver. Clauses may be added between calls of `solve`."""

    def __init__(self, *, proof: bool = True, options: Mapping[str, int] | None = None) -> None:
        self._solver = pysolvers.cadical300_new()
        self._file = tempfile.TemporaryFile() if proof else None  # noqa: SIM115
        # `factor` brings new variables, which Lean's checker refuses.
        for name, value in {"lrat": int(proof), "factor": 0, **(options or {})}.items():
            pysolvers.cadical300_set(self._solver, name, value)
        if self._file:
            self._trace = pysolvers.cadical300_tracepr(self._solver, self._file)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        pysolvers.cadical300_del(self._solver, self._file)
        if self._file:
            self._file.close()

    def add(self, clauses: Iterable[Sequence[int]]) -> None:
        for clause in clauses:
            pysolvers.cadical300_add_cl(self._solver, clause)

    def solve(self, conflicts: int | None = None, assumed: Sequence[int] = ()) -> bool | None:
        """Whether the clauses are satisfiable; None if `conflicts` did not suffice."""
        pysolvers.cadical300_cbudget(self._solver, conflicts or -1)
        status: int = pysolvers.cadical300_solve_lim(self._solver, [*assumed], 0)
        return status > 0 if status else None

    def conflicts(self) -> int:
        """The number of conflicts so far."""
        return int(pysolvers.cadical300_acc_stats(self._solver)["conflicts"])

    def model(self) -> list[int]:
        return pysolvers.cadical300_model(self._solver) or []

    def proof(self) -> NDArray[np.uint8]:
        """The binary LRAT proof, mapped from disk.

        Input and derived clauses share one counter: the inputs are, in order, the ids that no step
        defines. `lrat.trim` numbers them apart.
        """
        assert self._file, "the solver was started without a proof"
        pysolvers.flushpr(self._trace)
        if _write_failed(self._trace):
            require_space(folder := tempfile.gettempdir())
            raise EfxError(f"the solver could not write its whole proof in {folder}; is it full?")
        if not self._file.seek(0, 2):
            return np.zeros(0, np.uint8)
        return np.asarray(np.memmap(self._file, np.uint8, mode="r"))


def _write_failed(trace: object) -> bool:
    """CaDiCaL ignores errors, but its C stream, which python-sat wraps, remembers them."""
    unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    stream = unwrap(("PyCapsule_GetPointer", ctypes.pythonapi))(trace, None)
    return bool(ctypes.CDLL(None).ferror(ctypes.c_void_p(stream)))
