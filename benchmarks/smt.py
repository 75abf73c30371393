"""Z3 on the paper's SMT encoding, beside the extremal case split, for three agents.

Times are wall-clock and include starting the processes and writing the formulas.
"""

import time

import efx
from efx.machine import cores

# Goods, case split, time limit. The paper gave up on 3×7 after 40 hours; we wait less.
RUNS = [
    *((goods, extremal, 20) for goods in (4, 5, 6) for extremal in (False, True)),
    (7, False, 10),
    (7, True, 80),
]


def measure() -> list[tuple[str, str]]:
    rows = []
    for goods, extremal, limit in RUNS:
        start = time.perf_counter()
        result = efx.smt(3, goods, extremal=extremal, time_limit=limit)
        method = f"extremal split, {cores()} cores" if extremal else "the paper's encoding"
        seconds = time.perf_counter() - start
        rows.append((f"Z3, 3×{goods}, {method}", f"{result.status} after {seconds:.1f} s"))
    return rows


if __name__ == "__main__":
    for label, result in measure():
        print(f"{label}: {result}")
