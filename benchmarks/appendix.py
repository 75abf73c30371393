"""Each option of the paper's encoding at 3 agents and 6 goods: its size, and CaDiCaL's time.

A solver's time varies severalfold with small changes to a formula, so only large factors tell.
"""

import tempfile
import time
from itertools import permutations, product

import efx

TIME_LIMIT = 20
SIZES = [sizes for sizes in product(range(1, 5), repeat=3) if sum(sizes) == 6]
OPTIONS = {
    "the paper's formula": {},
    "--simplified-levels": {"simplified_levels": True},
    "--prune-singletons": {"prune_singletons": True},
    "--order-agents": {"order_agents": True},
    "--no-envy-cycles": {"no_envy_cycles": True},
    "--reduce": {"reduce": True},
}
# One piece for each order of the three bundles' sizes.
OPTIONS |= {
    f"--sizes with X{i} ≥ X{j} ≥ X{k}": {"sizes": [s for s in SIZES if s[i] >= s[j] >= s[k]]}
    for i, j, k in permutations(range(3))
}


def measure() -> list[tuple[str, str]]:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for label, options in OPTIONS.items():
            formula = efx.generate(3, 6, out=folder, **options)
            start = time.perf_counter()
            status = efx.solve(formula.dimacs, time_limit=TIME_LIMIT).status
            seconds = time.perf_counter() - start
            size = f"{formula.variables:,} variables, {formula.clauses:,} clauses"
            rows.append((label, f"{size}: {status} after {seconds:.1f} s"))
    return rows


if __name__ == "__main__":
    for row in measure():
        print(*row, sep=": ")
