"""`efx.allocate` beside fairpyx 0.1's iterated maximum matching, on 40 random instances a row.

Values are uniform from 1 to 1,000; in sparse rows, two in three are 0. Nash welfare is the
geometric mean of the agents' values, and a ratio is efx's mean over fairpyx's. `FAIRPYX_PYTHON`
names a Python that has fairpyx.
"""

import json
import os
import subprocess
from pathlib import Path
from random import Random
from statistics import geometric_mean

import efx

BASELINE = Path(__file__).parent / "baselines" / "iterated_matching.py"
SIZES = ((2, 20), (2, 100), (3, 30), (5, 20), (5, 50), (10, 25), (10, 100), (20, 50), (20, 100))
SPARSE_SIZES = ((3, 30), (10, 25), (20, 100))
INSTANCES = 40

Matrix = list[list[int]]


def random_matrix(random: Random, agents: int, goods: int, density: float) -> Matrix:
    def value() -> int:
        return random.randint(1, 1000) * (random.random() < density)

    return [[value() for _ in range(goods)] for _ in range(agents)]


def judged(weights: Matrix, bundles: Matrix) -> tuple[float, bool]:
    """The Nash welfare, and whether EFX holds. Goods that nobody got do not count against it."""
    own = [sum(row[g] for g in goods) for row, goods in zip(weights, bundles, strict=True)]
    is_efx = all(
        sum(row[g] for g in goods) - min(row[g] for g in goods) <= mine
        for row, mine in zip(weights, own, strict=True)
        for goods in filter(None, bundles)
    )
    return geometric_mean(own) if all(own) else 0.0, is_efx


def compare(matrices: list[Matrix]) -> str:
    command = [os.environ["FAIRPYX_PYTHON"], BASELINE]
    answer = subprocess.check_output(command, input=json.dumps(matrices), text=True)
    theirs = list(map(judged, matrices, json.loads(answer)))
    ours = [judged(x, [*map(list, efx.allocate(x).bundles)]) for x in matrices]

    def ratio(chosen: list[int]) -> str:
        total = sum(theirs[k][0] for k in chosen)
        return f"{sum(ours[k][0] for k in chosen) / total:.3f}" if total else "–"

    fair = [k for k, (_, is_efx) in enumerate(theirs) if is_efx]
    return (
        f"ratio {ratio([*range(len(matrices))])}, and {ratio(fair)} where fairpyx is EFX; "
        f"EFX in {sum(is_efx for _, is_efx in ours)}, fairpyx in {len(fair)}"
    )


def measure() -> list[tuple[str, str]]:
    if "FAIRPYX_PYTHON" not in os.environ:
        return [("all sizes", "not run: `FAIRPYX_PYTHON` is not set")]
    rows = []
    for kind, density, sizes in (("uniform", 1, SIZES), ("sparse", 1 / 3, SPARSE_SIZES)):
        for n, m in sizes:
            matrices = [random_matrix(Random(seed), n, m, density) for seed in range(INSTANCES)]
            rows.append((f"{n}×{m}, {kind}", compare(matrices)))
    return rows


if __name__ == "__main__":
    for label, result in measure():
        print(f"{label}: {result}")
