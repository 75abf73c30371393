"""A bounded, repeatable search for an EFX allocation near a given one."""

from collections.abc import Iterable, Sequence
from math import exp
from random import Random

from efx.allocation.valuations import Valuation, members

BUDGET = 1_000_000
"""The search gives up after about this many comparisons. A clock would not be repeatable."""

_TEMPERATURES = (0.2, 0.35, 0.6)
_MOVES_PER_TEMPERATURE = 1000

Pair = tuple[int, int]


def local_search(valuations: Sequence[Valuation], start: Sequence[int]) -> list[int] | None:
    """Try random moves; keep those that break fewer EFX conditions, and now and then another."""
    random = Random(0)
    agents = range(len(valuations))
    counter = _Counter(valuations)
    bundles = list(start)
    broken = counter.broken(bundles, ((i, j) for i in agents for j in agents))
    limit = counter.comparisons + BUDGET
    moves = 0
    while broken:
        if counter.comparisons > limit:
            return None
        trial, changed = _propose(bundles, random.choice(list(broken)), random)
        pairs = {pair for k in changed for other in agents for pair in ((k, other), (other, k))}
        after = {pair: count for pair, count in broken.items() if pair not in pairs}
        after |= counter.broken(trial, sorted(pairs))
        worse_by = sum(after.values()) - sum(broken.values())
        temperature = _TEMPERATURES[moves // _MOVES_PER_TEMPERATURE % len(_TEMPERATURES)]
        if worse_by <= 0 or random.random() < exp(-worse_by / temperature):
            bundles, broken = trial, after
        moves += 1
    return bundles


class _Counter:
    def __init__(self, valuations: Sequence[Valuation]) -> None:
        self.valuations = valuations
        self.comparisons = 0

    def broken(self, bundles: Sequence[int], pairs: Iterable[Pair]) -> dict[Pair, int]:
        """For each (i, j) that has any: the goods without which i still envies j, counted."""
        counts = {}
        for i, j in pairs:
            v, other = self.valuations[i], bundles[j]
            own = v.value(bundles[i])
            self.comparisons += 1
            if v.value(other) > own:
                self.comparisons += other.bit_count()
                if count := sum(v.without(other, good) > own for good in members(other)):
                    counts[i, j] = count
        return counts


def _propose(bundles: Sequence[int], envy: Pair, random: Random) -> tuple[list[int], Pair]:
    """The envier or the envied agent trades with anybody: a good, one for one, or everything."""
    first = random.choice(envy)
    second = (first + random.randrange(1, len(bundles))) % len(bundles)
    both = bundles[first] | bundles[second]
    kind = random.random()
    if kind < 0.1:
        traded = both
    elif kind < 0.5:
        traded = _any_good(both, random)
    else:
        traded = _any_good(bundles[first], random) | _any_good(bundles[second], random)
    trial = list(bundles)
    trial[first] ^= traded
    trial[second] ^= traded
    return trial, (first, second)


def _any_good(bundle: int, random: Random) -> int:
    return bundle and 1 << random.choice(members(bundle))
