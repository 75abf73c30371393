"""`efx.allocate` on random and on contested instances, beside trying all allocations.

Times are processor seconds. Rounds are those of Theorem 3's algorithm.
"""

import math
import time
from collections.abc import Callable
from functools import partial
from random import Random

import efx

SEEDS = range(5)


def uniform(random: Random, agents: int, goods: int) -> list[list[int]]:
    return [[random.randrange(10**12) for _ in range(goods)] for _ in range(agents)]


def contested(random: Random, goods: int) -> list[list[int]]:
    """Values of all magnitudes, and agents 1 and 2 agree: the longest runs that we know of."""
    zero, others = ([2 ** random.randrange(goods) for _ in range(goods)] for _ in range(2))
    return [zero, others, others]


def sparse(random: Random, agents: int, goods: int) -> list[list[int]]:
    return [[value * (value % 3 == 0) for value in row] for row in uniform(random, agents, goods)]


def root_of_sum(weights: list[int], goods: frozenset[int]) -> float:
    return math.sqrt(sum(weights[good] for good in goods))


def worst(make: Callable[[Random], list], goods: int) -> str:
    seconds, rounds, guarantees = {True: 0.0, False: 0.0}, 0, set()
    for seed in SEEDS:
        valuations = make(Random(seed))
        for improve in (False, True) if len(valuations) < 100 else (True,):
            start = time.process_time()
            result = efx.allocate(valuations, goods, improve=improve)
            seconds[improve] = max(seconds[improve], time.process_time() - start)
        rounds = max(rounds, sum(step.potential is not None for step in result.steps))
        guarantees.add(result.guarantee)
    text = f"{seconds[True]:.3f} s, {' or '.join(sorted(guarantees))}"
    plain = f" (`--no-improve`: {seconds[False]:.3f} s)" * bool(seconds[False])
    return text + f", {rounds} rounds" * bool(rounds) + plain


def measure() -> list[tuple[str, str]]:
    efx.allocate(uniform(Random(0), 4, 20))  # so that no row pays for the imports
    start = time.process_time()
    efx.check(uniform(Random(0), 3, 12))
    rows = [("3×12, baseline: judging all allocations", f"{time.process_time() - start:.3f} s")]
    cases: list[tuple[str, Callable[[Random], list], int]] = [
        (f"3×{m}, uniform", partial(uniform, agents=3, goods=m), m) for m in (12, 50, 300)
    ]
    cases += [(f"3×{m}, contested", partial(contested, goods=m), m) for m in (50, 300)]
    cases.append(
        ("3×50, functions", lambda r: [partial(root_of_sum, row) for row in contested(r, 50)], 50)
    )
    cases += [
        (f"{n}×{m}, sparse", partial(sparse, agents=n, goods=m), m) for n, m in ((5, 18), (20, 60))
    ]
    cases += [
        (f"{n}×{m}, uniform", partial(uniform, agents=n, goods=m), m)
        for n, m in ((4, 13), (100, 1000), (300, 3000))
    ]
    cases.append(("100×1000, identical", lambda r: uniform(r, 1, 1000) * 100, 1000))
    label = f"worst of {len(SEEDS)}"
    return rows + [(f"{name}, {label}", worst(make, goods)) for name, make, goods in cases]
