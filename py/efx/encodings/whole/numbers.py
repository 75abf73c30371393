"""Clauses for numbers with few possible values, in the order encoding."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import pairwise, product
from typing import NamedTuple

from efx.notions.tree import Constant

TRUE, FALSE = 1, -1


class Number(NamedTuple):
    values: tuple[Constant, ...]
    """In rising order."""
    reaches: tuple[int, ...]
    """For each value, the literal that says that the number is at least that. Then `FALSE`."""

    def at_least(self, bound: Constant) -> int:
        return self.reaches[bisect_left(self.values, bound)]

    def above(self, bound: Constant) -> int:
        return self.reaches[bisect_right(self.values, bound)]

    def times(self, factor: Constant) -> "Number":
        values = tuple(factor * value for value in self.values)
        if factor > 0:
            return Number(values, self.reaches)
        return Number(values[::-1], tuple(-x for x in reversed(self.reaches)))


def constant(value: Constant) -> Number:
    return Number((value,), (TRUE, FALSE))


class Numbers:
    def __init__(self) -> None:
        self.variables = TRUE
        self.clauses: list[list[int]] = [[TRUE]]
        self.sum = cache(self._sum)
        self._gate, self._some = cache(self._new_gate), cache(self._new_some)

    def add(self, *clause: int) -> None:
        if TRUE not in clause:
            self.clauses.append([x for x in clause if x != FALSE] or [FALSE])

    def new(self, values: Iterable[Constant]) -> Number:
        ordered = tuple(sorted(values))
        reaches = [self._variable() for _ in ordered[1:]]
        for lower, higher in pairwise(reaches):
            self.add(-higher, lower)
        return Number(ordered, (TRUE, *reaches, FALSE))

    def implying(self, every: bool, literals: Iterable[int]) -> int:
        """A literal that implies all of these, or else some."""
        neutral, open_ = TRUE if every else FALSE, set()
        for literal in literals:
            if literal == -neutral:
                return literal
            open_.add(literal)
        open_.discard(neutral)
        return self._gate(every, frozenset(open_)) if len(open_) > 1 else next(iter(open_), neutral)

    def some(self, literals: Iterable[int]) -> int:
        """A literal that holds exactly if one of these does."""
        return self._some(frozenset(literals))

    def below(self, a: Number, b: Number, strictly: bool) -> int:
        """A literal that implies a < b, or else a ≤ b."""
        reach = b.above if strictly else b.at_least
        if reach(a.values[0]) == FALSE or reach(a.values[-1]) == TRUE:
            return reach(a.values[0])
        literal = self._variable()
        for value, reached in zip(a.values, a.reaches, strict=False):
            self.add(-literal, -reached, reach(value))
        return literal

    def greatest(self, numbers: Sequence[Number]) -> Number:
        least = max(x.values[0] for x in numbers)
        values = sorted({value for x in numbers for value in x.values if value >= least})
        reaches = (self.some(x.at_least(value) for x in numbers) for value in values)
        return Number(tuple(values), (*reaches, FALSE))

    def choice(self, condition: int, yes: Number, no: Number) -> Number:
        if abs(condition) == TRUE:
            return yes if condition == TRUE else no
        chosen = self.new({*yes.values, *no.values})
        for (when, number), value in product(((condition, yes), (-condition, no)), chosen.values):
            self.add(-when, -number.at_least(value), chosen.at_least(value))
            self.add(-when, number.at_least(value), -chosen.at_least(value))
        return chosen

    def _sum(self, a: Number, b: Number) -> Number:
        for fixed, other in ((a, b), (b, a)):
            if len(fixed.values) == 1:
                return Number(tuple(x + fixed.values[0] for x in other.values), other.reaches)
        total = self.new({x + y for x, y in product(a.values, b.values)})
        for (i, x), (j, y) in product(enumerate(a.values), enumerate(b.values)):
            self.add(-a.reaches[i], -b.reaches[j], total.at_least(x + y))
            self.add(a.reaches[i + 1], b.reaches[j + 1], -total.above(x + y))
        return total

    def _variable(self) -> int:
        self.variables += 1
        return self.variables

    def _new_gate(self, every: bool, literals: frozenset[int]) -> int:
        gate = self._variable()
        self.clauses += ([-gate, x] for x in literals) if every else [[-gate, *literals]]
        return gate

    def _new_some(self, literals: frozenset[int]) -> int:
        gate = self.implying(False, literals)
        for literal in literals - {gate}:
            self.add(-literal, gate)
        return gate
