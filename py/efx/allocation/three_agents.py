"""Theorem 3 of Akrami, Mayorov, Mehlhorn, Srinivas and Weidenbach, as an algorithm.

The state is a partition (x0, x1, x2). Its invariant: x0 and x1 are EFX-feasible for agent 0, who
ranks x0 no higher than x1, and x2 is tEFX-feasible for agent 1 or agent 2. Each round ends the
run or raises the potential, agent 0's rank of x0. docs/allocate.md explains the steps, and
lean/EFX/ThreeAgents/ proves them.
"""

from collections.abc import Callable, Sequence
from itertools import permutations
from typing import Any

from efx.allocation.feasible import efx_feasible, for_everybody, tefx_feasible
from efx.allocation.outcome import Outcome, Trace, not_monotone
from efx.allocation.plaut_roughgarden import deal, plaut_roughgarden
from efx.allocation.valuations import Valuation, members

Partition = tuple[int, int, int]


class ThreeAgents:
    """One run. A method that returns a `Partition` returns one that has the invariant."""

    def __init__(self, valuations: Sequence[Valuation], trace: Trace) -> None:
        self.ranks = [v.ranking() for v in valuations]
        self.trace = trace

    def run(self, goods: int) -> Outcome:
        zero = self.ranks[0]
        state = self.even_out(deal(zero, 3, goods))
        while not isinstance(result := self.round(state), Outcome):
            if zero.value(result[0]) <= zero.value(state[0]):
                raise not_monotone("the potential did not rise")
            state = result
        return result

    def round(self, x: Partition) -> Partition | Outcome:
        movable = self.case_one_goods(x)
        # Case 2 is one way of handing out the bundles, so it has to be looked for first.
        if not movable and (outcome := self.case_two(x)):
            return outcome
        if outcome := self.hand_out(x):
            return outcome
        # From here on agents 1 and 2 accept only x2.
        if movable:
            return self.case_one(x, movable)
        one, two = self.ranks[1:]
        spare = [good for good in members(x[2]) if one.without(x[2], good) > one.value(x[1])]
        if not spare:
            raise not_monotone("no case applies")
        if common := [good for good in spare if two.without(x[2], good) > two.value(x[1])]:
            return self.case_three(x, common)
        return self.remaining_case(x, spare)

    def case_one_goods(self, x: Partition) -> list[int]:
        """The goods that can move from x2 to x0 and leave x2 the favourite of agent 1 or 2."""
        x0, x1, x2 = x
        return [
            good
            for good in members(x2)
            if any(
                rank.without(x2, good) > max(rank.adding(x0, good), rank.value(x1))
                for rank in self.ranks[1:]
            )
        ]

    def case_one(self, x: Partition, goods: Sequence[int]) -> Partition:
        y = self.move_best(x, goods)
        if self.ranks[0].value(y[0]) < self.ranks[0].value(y[1]):
            return self.keep("case 1", y)
        self.trace.add("case 1", y)
        return self.trim(y)

    def case_two(self, x: Partition) -> Outcome | None:
        """When case 1 fails, an agent who prefers x0 to x1 accepts x0."""
        x0, x1, x2 = x
        for taker, other, bundles in ((1, 2, (x1, x0, x2)), (2, 1, (x1, x2, x0))):
            rank = self.ranks[taker]
            if rank.value(x0) > rank.value(x1) and tefx_feasible(self.ranks[other], x2, x):
                self.trace.add("case 2", bundles)
                return Outcome(bundles, "tefx")
        return None

    def case_three(self, x: Partition, goods: Sequence[int]) -> Partition | Outcome:
        y = self.balance(self.move_best(x, goods))
        self.trace.add("case 3", y)
        return self.hand_out_or_trim(y)

    def remaining_case(self, x: Partition, goods: Sequence[int]) -> Partition | Outcome:
        y = self.balance(self.move_best(x, goods))
        self.trace.add("remaining case", y)
        if max(y, key=self.ranks[2].value) != x[1]:
            return self.hand_out_or_trim(y)
        # x1 is EF1-feasible for agent 2 in x, and her favourite in y.
        bundles = (x[0], x[2], x[1])
        self.trace.add("certificate", bundles)
        return Outcome(bundles, "ef1_eefx", certificate=(y[0], y[2], y[1]))

    def move_best(self, x: Partition, goods: Sequence[int]) -> tuple[int, int, int]:
        """Any of the goods would do. Agent 0's best keeps the number of rounds low."""
        bit = 1 << max(goods, key=lambda good: self.ranks[0].adding(x[0], good))
        return x[0] | bit, x[1], x[2] ^ bit

    def balance(self, y: Sequence[int]) -> tuple[int, int, int]:
        """Move goods from the first bundle to the third until agent 1 accepts both."""
        rank, both = self.ranks[1], y[0] | y[2]
        first = _minimal_subset(rank, y[0], lambda part, good: rank.adding(both ^ part, good))
        return first, y[1], both ^ first

    def hand_out_or_trim(self, y: Sequence[int]) -> Partition | Outcome:
        """Agent 1 accepts the first and third bundles, and one of them is agent 2's favourite."""
        if outcome := self.hand_out(y):
            return outcome
        if efx_feasible(self.ranks[0], y[1], [y[0]]):
            return self.trim(y[::-1])
        return self.trim(y)

    def trim(self, y: Sequence[int]) -> Partition:
        """Cut the first bundle to a minimal one that agent 0 prefers to the second."""
        zero = self.ranks[0]
        kept = _minimal_subset(zero, y[0], lambda part, good: zero.value(y[1]))
        x = (y[1], kept, y[2] | y[0] ^ kept)
        if efx_feasible(zero, x[0], x):
            return self.keep("trim", x)
        self.trace.add("trim", x)
        return self.even_out(x)

    def even_out(self, y: Sequence[int]) -> Partition:
        """Make all bundles EFX-feasible for agent 0, and put agent 1's favourite last."""
        *rest, last = sorted(plaut_roughgarden(self.ranks[0], y), key=self.ranks[1].value)
        x0, x1 = sorted(rest, key=self.ranks[0].value)
        return self.keep("plaut-roughgarden", (x0, x1, last))

    def hand_out(self, partition: Sequence[int]) -> Outcome | None:
        for bundles in permutations(partition):
            if for_everybody(tefx_feasible, self.ranks, bundles):
                self.trace.add("hand out", bundles)
                return Outcome(bundles, "tefx")
        return None

    def keep(self, rule: str, x: Partition) -> Partition:
        self.trace.add(rule, x, has_invariant=True)
        return x


def _minimal_subset(rank: Valuation, bundle: int, rival: Callable[[int, int], Any]) -> int:
    """Drop each good, the least missed first, if the rest outranks `rival(part, good)`.

    A good that is needed once stays needed as the part shrinks, so one pass is enough.
    """
    part = bundle
    for good in sorted(members(bundle), key=lambda g: rank.without(bundle, g), reverse=True):
        if rank.without(part, good) > rival(part, good):
            part ^= 1 << good
    return part
