"""Which rules to use: all of them at once, or those that a model breaks."""

from collections.abc import Iterator
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import combinations, permutations

import numpy as np
from numpy.typing import NDArray

from efx.encodings.extremal.allocations import allocations, size_lists_by_rule
from efx.encodings.extremal.rules import TRUE, Case, ComplaintTable, Rules
from efx.encodings.extremal.triangles import Triangles, compared
from efx.encodings.extremal.weights import Imbalance, find_weights
from efx.encodings.variables import less_table
from efx.instances.model import Instance

Values = NDArray[np.bool_]
"""A model: each variable's value, at its DIMACS number."""


class Families:
    def __init__(self, case: Case) -> None:
        self.case = case
        self._agents, self._goods = case.question.agents, case.question.goods

    def first(self) -> Iterator[Rules]:
        """The few rules that every formula starts with."""
        case, agents = self.case, range(self._agents)
        pairs = permutations(agents, 2)
        stable = [(i, j, k) for i, j in pairs for k in range(int(case.best[j]).bit_count())]
        yield Rules("stable", np.array(stable, int).reshape(-1, 3))
        goods = combinations(range(self._goods), 2)
        together = [(g, h) for g, h in goods if (case.best >> g & 1 == case.best >> h & 1).all()]
        yield Rules("sorted", np.array(together, int).reshape(-1, 2))
        table = case.unfair
        defining = [
            (i, table.mine[pair], table.theirs[pair], k)
            for i in agents
            for pair in np.flatnonzero(table.named)
            for k in range(len(table.complaints[pair]))
        ]
        yield Rules("complaint", np.array(defining, int).reshape(-1, 4))

    def all(self) -> Iterator[Rules]:
        """The whole formula. It is satisfiable only if a ranking of this shape is unfair."""
        yield from self.first()
        for triangles in self._triangles:
            yield triangles.rules()
        for kind, sizes in size_lists_by_rule(self.case.question):
            yield self._others(kind, allocations(self._goods, sizes))

    def broken(self, values: Values) -> Iterator[Rules]:
        """The rules of `all`, beyond `first`, that a model breaks."""
        for agent, triangles in enumerate(self._triangles):
            yield triangles.rules(_hold(values, self.case.less[agent]))
        peaceful = {"complete": self._peaceful(self.case.unfair, values)}
        peaceful["better"] = self._peaceful(self.case.unstable, values)
        for kind, sizes in size_lists_by_rule(self.case.question):
            rules = self._others(kind, allocations(self._goods, sizes, peaceful[kind]))
            if len(rules):
                yield rules[~_hold(values, self.case.clauses(rules)).any(axis=1)]

    @cached_property
    def default_values(self) -> Values:
        """For the variables that no clause has mentioned yet: by size, then by bitmask."""
        values = np.zeros(self.case.variables + 1, bool)
        sizes = np.bitwise_count(np.arange(1 << self._goods))
        for agent in range(self._agents):
            table = less_table(self._goods, agent)
            values[table[(table > 0) & (sizes[:, None] <= sizes)]] = True
        return values

    def explain(self, values: Values) -> Instance | list[Rules]:
        """Valuations for a model of `all`. Where no additive ones exist, the rules that say so."""
        rows, lessons = [], []
        for agent in range(self._agents):
            edges = compared(self.case, agent) & _hold(values, self.case.less[agent])
            if not self.case.question.additive:
                rows.append(_ranks(edges))
                continue
            a, b = np.nonzero(edges)
            cancelled = set(zip((a & ~b).tolist(), (b & ~a).tolist(), strict=True))
            found = find_weights(self._goods, sorted(cancelled))
            if isinstance(found, Imbalance):
                reverse = [mask for a, b in found.comparisons for mask in (b, a)]
                lessons.append(Rules("balance", np.array([[agent, *reverse]])))
            else:
                rows.append(found)
        if self.case.question.additive:
            return lessons or Instance.from_weights(rows)
        return Instance.from_tables(rows)

    @cached_property
    def _triangles(self) -> list[Triangles]:
        return [Triangles(self.case, agent) for agent in range(self._agents)]

    def _others(self, kind: str, rows: NDArray[np.int16]) -> Rules:
        return Rules(kind, rows[(rows != self.case.best).any(axis=1)])

    def _peaceful(self, table: ComplaintTable, values: Values) -> NDArray[np.bool_]:
        peaceful = np.zeros(self.case.less.shape, bool)
        peaceful[:, table.mine, table.theirs] = ~_hold(values, table.literals).any(axis=2)
        return peaceful


def _hold(values: Values, literals: NDArray[np.int64]) -> NDArray[np.bool_]:
    agrees = values.take(abs(literals), mode="clip") == (literals > 0)
    holds: NDArray[np.bool_] = (literals == TRUE) | (literals != 0) & agrees
    return holds


def _ranks(edges: NDArray[np.bool_]) -> list[int]:
    """Rank the bundles in an order that has these edges and extends inclusion."""
    order: TopologicalSorter[int] = TopologicalSorter()
    for b in range(len(edges)):
        smaller = [b ^ 1 << g for g in range(b.bit_length()) if b >> g & 1]
        order.add(b, *np.flatnonzero(edges[:, b]).tolist(), *smaller)
    ranks: list[int] = np.argsort(list(order.static_order())).tolist()
    return ranks
