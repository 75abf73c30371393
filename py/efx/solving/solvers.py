"""One call for every SAT solver. No solver can be interrupted, so make the call inside a job."""

import os
import shutil
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from importlib.util import find_spec

import numpy as np
from pysat.solvers import Solver, SolverNames

from efx.errors import CheckFailed, InputError
from efx.solving import DEFAULT_SOLVER
from efx.solving.cadical import Cadical
from efx.solving.executable import run_executable
from efx.solving.formula import Clauses
from efx.solving.lrat import trim

__all__ = ["DEFAULT_SOLVER", "Answer", "check_solver", "is_embedded_cadical", "solve_clauses"]

_ALIASES: dict[str, tuple[str, ...]] = {
    name: aliases for name, aliases in vars(SolverNames).items() if not name.startswith("_")
}
_ALIASES[DEFAULT_SOLVER] += ("cadical",)
if find_spec("pycryptosat") is None:
    del _ALIASES["cryptosat"]


@dataclass(frozen=True)
class Answer:
    satisfiable: bool
    model: list[int] | None = None
    """One literal for each variable up to the largest, checked against every clause."""
    proof: bytes | None = None
    """Unchecked LRAT, text or binary, that numbers the clauses from 1 in the order given."""


def check_solver(name: str) -> None:
    """Raise InputError unless the name is one of python-sat's or that of a program."""
    _find(name)


def is_embedded_cadical(name: str) -> bool:
    return _find(name) == DEFAULT_SOLVER


def solve_clauses(
    clauses: Iterable[Sequence[int]], solver: str = DEFAULT_SOLVER, *, proof: bool = False
) -> Answer:
    """Solve. With `proof`, a refutation comes with LRAT if the solver can write that."""
    found, formula = _find(solver), Clauses.of(clauses)
    if found == DEFAULT_SOLVER:
        model, lrat = _run_cadical(formula, proof)
    elif found in _ALIASES:
        model, lrat = _run_python_sat(found, formula), None
    else:
        model, lrat = run_executable(found, formula, proof)
    if model is None:
        return Answer(False, proof=lrat)
    return Answer(True, _checked_model(model, formula, solver))


def _find(name: str) -> str:
    """A program's absolute path, else python-sat's name. The default is never a program."""
    if name != DEFAULT_SOLVER and (program := shutil.which(os.path.expanduser(name))):
        # Short aliases such as `mc` are also the names of unrelated programs.
        is_alias = any(name in aliases for aliases in _ALIASES.values())
        if not is_alias or name.startswith(("cadical", "kissat", "cryptominisat")):
            return os.path.abspath(program)
    for known, aliases in _ALIASES.items():
        if name.lower() in (known, *aliases):
            return known
    raise InputError(
        f"the solver {name!r} is neither an executable program nor one of python-sat's: "
        + ", ".join(sorted(_ALIASES))
    )


def _run_cadical(clauses: Clauses, proof: bool) -> tuple[list[int] | None, bytes | None]:
    if (empty := clauses.first_empty()) is not None:  # CaDiCaL writes no step for this case
        return None, b"%d 0 %d 0\n" % (len(clauses) + 1, empty + 1) if proof else None
    with Cadical(proof=proof) as cadical:
        cadical.add(clauses)
        if cadical.solve():
            return cadical.model(), None
        return None, trim(cadical.proof(), len(clauses), shared_ids=True).text() if proof else None


def _run_python_sat(name: str, clauses: Clauses) -> list[int] | None:
    # Some of these solvers crash on an empty formula or an empty clause.
    if not len(clauses):
        return []
    if clauses.first_empty() is not None:
        return None
    with Solver(name=_ALIASES[name][0]) as solver:
        for clause in clauses:
            solver.add_clause(clause)
        return (solver.get_model() or []) if solver.solve() else None


def _checked_model(claimed: list[int], clauses: Clauses, solver: str) -> list[int]:
    """Variables that the solver leaves out become false."""
    variables = clauses.largest_variable()
    literals = np.array([x for x in claimed if abs(x) <= variables], np.int64)
    values = np.zeros(variables + 1, bool)
    values[literals[literals > 0]] = True
    if values[-literals[literals < 0]].any():
        raise CheckFailed(f"the model from {solver} makes a variable both true and false")
    if (false := clauses.first_false(values)) is not None:
        raise CheckFailed(f"the model from {solver} does not satisfy clause {false + 1}")
    model: list[int] = (np.where(values, 1, -1) * np.arange(variables + 1))[1:].tolist()
    return model
