"""The theory that each agent's comparisons form an order, which for an additive one has weights."""

from collections.abc import Iterator
from functools import cached_property
from graphlib import TopologicalSorter

import numpy as np

from efx.encodings.encoding import Graph, OrderEncoding, Rules, Values, hold, inclusions
from efx.encodings.triangles import Triangles
from efx.encodings.variables import less_table
from efx.encodings.weights import Imbalance, find_weights
from efx.instances.model import Instance


class Order:
    def __init__(self, encoding: OrderEncoding) -> None:
        self.encoding = encoding
        self._question, self._goods = encoding.question, encoding.question.goods

    def all(self) -> Iterator[Rules]:
        """It is satisfiable only if a ranking of this shape is unfair."""
        yield from self.encoding.first()
        for triangles in self._triangles:
            yield triangles.rules()
        yield from self.encoding.later()

    def broken(self, values: Values) -> Iterator[Rules]:
        for agent, triangles in enumerate(self._triangles):
            yield triangles.rules(hold(values, self.encoding.less[agent]))
        yield from self.encoding.later(values)

    @cached_property
    def default_values(self) -> Values:
        """By size, then by bitmask."""
        values = np.zeros(self.encoding.variables + 1, bool)
        sizes = np.bitwise_count(np.arange(1 << self._goods))
        for agent in self.encoding.speakers:
            table = less_table(self._goods, agent)
            values[table[(table > 0) & (sizes[:, None] <= sizes)]] = True
        return values

    def explain(self, values: Values) -> Instance | list[Rules]:
        """Only additive valuations can fail to exist."""
        rows, lessons = [], []
        for agent in self.encoding.speakers:
            edges = self.encoding.compared(agent) & hold(values, self.encoding.less[agent])
            if not self._question.additive:
                rows.append(
                    _ranks(edges if self._question.arbitrary else edges | inclusions(self._goods))
                )
                continue
            a, b = np.nonzero(edges)
            cancelled = set(zip((a & ~b).tolist(), (b & ~a).tolist(), strict=True))
            found = find_weights(self._goods, sorted(cancelled))
            if isinstance(found, Imbalance):
                reverse = [mask for a, b in found.comparisons for mask in (b, a)]
                lessons.append(Rules("balance", np.array([[agent, *reverse]])))
            else:
                rows.append(found)
        rows *= self._question.agents // len(self.encoding.speakers)
        if self._question.additive:
            return lessons or Instance.from_weights(rows)
        return Instance.from_tables(rows, arbitrary=self._question.arbitrary)

    @cached_property
    def _triangles(self) -> list[Triangles]:
        return [
            Triangles(self.encoding, i, self.encoding.compared(i)) for i in self.encoding.speakers
        ]


def _ranks(edges: Graph) -> list[int]:
    """Rank the bundles in an order that has these edges."""
    order = TopologicalSorter({b: np.flatnonzero(edges[:, b]).tolist() for b in range(len(edges))})
    ranks: list[int] = np.argsort(list(order.static_order())).tolist()
    return ranks
