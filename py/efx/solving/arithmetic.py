"""Linear real arithmetic with Z3. Like the SAT solvers, it belongs inside a job."""

from collections.abc import Iterable
from fractions import Fraction

import z3

from efx.errors import LimitReached


def solve_reals(formula: str, variables: Iterable[str]) -> dict[str, Fraction] | None:
    """The variables' values in a model of the SMT-LIB assertions; None if there is no model."""
    solver = z3.Solver()
    solver.from_string(formula)
    answer = solver.check()
    if answer == z3.unknown:
        raise LimitReached(f"Z3 gave up: {solver.reason_unknown()}")
    if answer == z3.unsat:
        return None
    model = solver.model()
    values = {name: model.eval(z3.Real(name), model_completion=True) for name in variables}
    return {name: value.as_fraction() for name, value in values.items()}
