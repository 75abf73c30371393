"""Why no allocation is fair: a few cases that cover them all, each with one reason."""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from math import prod

import numpy as np
from numpy.typing import NDArray

from efx.encodings.groups import Generator
from efx.instances.model import Instance
from efx.instances.values import Value
from efx.notions.conditions import Condition
from efx.notions.exact import Judge
from efx.notions.interpreter import Codes
from efx.notions.judge import Witness
from efx.notions.texts import Texts
from efx.reports.symmetry import allocation_orbits, symmetries

MAX_ALLOCATIONS = 4**9
MOST_WITNESSES, WITNESSES_IN_ALL = 64, 50_000
"""Bundles or allocations to try as the reason: for one allocation, and for all together."""

Owners = tuple[tuple[int, ...], ...]
"""For each good, those who may get it. The number after the agents leaves it out."""
Reason = tuple[Condition, Codes]
"""With the codes of its variables, but for the allocation."""


@dataclass(frozen=True)
class Case:
    owners: Owners
    witness: Witness
    """It fails for each allocation of the case."""
    sides: tuple[tuple[Value, Value], ...]
    """For a comparison: the least and the greatest value of each side."""


@dataclass(frozen=True)
class Cases:
    """The symmetries turn every allocation into one of some case."""

    symmetries: list[Generator]
    cases: list[Case]
    is_partial: bool


def case_analysis(instance: Instance, texts: Texts) -> Cases:
    """For an instance in which no allocation meets the notion."""
    return _Analysis(instance, texts).cases()


class _Analysis:
    def __init__(self, instance: Instance, texts: Texts) -> None:
        assert texts.notion
        self._goods, self._owners = instance.goods, instance.agents + texts.partial
        self._is_partial = texts.partial
        self._judge, x = Judge(instance), texts.allocation
        self._whole = self._judge.condition(texts.notion.function.call(x), [x])
        self._symmetries = symmetries(instance, texts.notion)
        self._orbit = allocation_orbits(self._symmetries, self._goods, self._owners)

    def cases(self) -> Cases:
        candidates = dict(self._candidates())
        orbits = {owners: self._orbits(owners) for owners in candidates}
        chosen = _cover(orbits, len(self._orbit))
        cases = [self._case(x, *candidates[x]) for x in chosen]
        return Cases(self._symmetries, cases, self._is_partial)

    def _candidates(self) -> Iterator[tuple[Owners, Reason]]:
        """Each allocation that is not covered yet grows into a case, once for each reason."""
        covered = np.zeros(len(self._orbit), bool)
        most = max(1, min(MOST_WITNESSES, WITNESSES_IN_ALL // len(self._orbit)))
        for code in np.unique(self._orbit).tolist():
            if not covered[code]:
                for condition, codes in self._whole.failures((code,), most):
                    owners = self._grown(code, partial(_fails, reason := (condition, codes[:-1])))
                    covered[self._orbits(owners)] = True
                    yield owners, reason

    def _grown(self, code: int, fails: Callable[[int], bool]) -> Owners:
        """First let goods go to anybody, and then to one more owner at a time."""
        everybody = range(self._owners)
        owners = [(code // self._owners**good % self._owners,) for good in range(self._goods)]
        for wishes in [everybody, *([x] for x in everybody if self._owners > 2)]:
            for good, old in enumerate(owners):
                new = tuple(x for x in wishes if x not in old)
                if all(map(fails, self._codes((*owners[:good], new, *owners[good + 1 :])))):
                    owners[good] = tuple(sorted(old + new))
        return tuple(owners)

    def _codes(self, owners: Owners) -> Iterator[int]:
        digits = ([x * self._owners**good for x in some] for good, some in enumerate(owners))
        return map(sum, product(*digits))

    def _orbits(self, owners: Owners) -> NDArray[np.int64]:
        table = self._orbit.reshape([self._owners] * self._goods)
        return np.unique(table[np.ix_(*reversed(owners))])

    def _case(self, owners: Owners, condition: Condition, codes: Codes) -> Case:
        witness = self._judge.as_witness(condition, (*codes, next(self._codes(owners))))
        if not witness.values:
            return Case(owners, witness, ())
        pairs = {condition.sides((*codes, code)) for code in self._codes(owners)}
        sides = tuple((min(side), max(side)) for side in zip(*filter(None, pairs), strict=True))
        return Case(owners, replace(witness, values=None), sides)


def _fails(reason: Reason, code: int) -> bool:
    condition, codes = reason
    return not condition.holds((*codes, code))


def _cover(orbits: dict[Owners, NDArray[np.int64]], size: int) -> list[Owners]:
    """Take the case that covers most of the rest, and at last drop those that became needless."""
    times, chosen = np.zeros(size, int), []
    waiting = sorted((-len(some), -prod(map(len, x)), x) for x, some in orbits.items())
    while waiting:
        _, breadth, owners = heapq.heappop(waiting)
        entry = -int((times[orbits[owners]] == 0).sum()), breadth, owners
        if entry[0] and waiting and entry > waiting[0]:
            heapq.heappush(waiting, entry)
        elif entry[0]:
            chosen.append(owners)
            times[orbits[owners]] += 1
    for owners in chosen[::-1]:
        if (times[orbits[owners]] > 1).all():
            times[orbits[owners]] -= 1
            chosen.remove(owners)
    return chosen
