"""The variables that a case is split on when it outlasts its budget."""

import numpy as np

from efx.solving import DEFAULT_SOLVER
from efx.solving.refuter import Refuter
from solver_helpers import pigeonhole


def test_splits_come_from_the_hard_part():
    """Beside the pigeons stands a satisfiable star, whose centre is in more clauses than any."""
    holes, centre = 13, 1000
    with Refuter(2 * centre, DEFAULT_SOLVER, budget=0) as refuter:
        refuter.add(np.array([[centre, leaf] for leaf in range(centre + 1, 2 * centre)]))
        for clause in pigeonhole(holes):
            refuter.add(np.array([clause]))
        busiest = refuter.solve().busiest
    assert len(busiest) == len(set(busiest)) >= 2
    assert max(busiest) <= holes * (holes + 1)
