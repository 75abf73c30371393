"""Enough triangles to make an agent's comparisons acyclic. Any choice is sound."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from efx.encodings.extremal.rules import TRUE, Case, Rules

Graph = NDArray[np.bool_]
"""Entry (a, b) is an edge that says "a is below b"."""


def compared(case: Case, agent: int) -> Graph:
    """The comparisons that the other rules can ask for, and the inclusions among their bundles."""
    size = 1 << case.question.goods
    graph = np.zeros((size, size), bool)
    for table in (case.unfair, case.unstable):
        graph[table.lower, table.upper] = True
    envy = case.unstable.first_clause[case.unstable.index[case.best[agent], case.best]]
    graph[case.unstable.upper[envy], case.unstable.lower[envy]] = True
    graph[case.unstable.mine, case.best[agent]] = True
    singles = 1 << np.arange(case.question.goods)
    graph[np.ix_(singles, singles)] = True
    graph[0] = graph[:, 0] = False
    used = _has_edges(graph)
    a, b = np.indices(graph.shape)
    graph |= (np.bitwise_count(a ^ b) == 1) & (a < b) & used[a] & used[b]
    graph &= case.less[agent] != 0
    return graph


def _has_edges(graph: Graph) -> NDArray[np.bool_]:
    return np.asarray((graph | graph.T).any(axis=0))


class Triangles:
    """Eliminates one bundle v at a time: each path u < v < w gets the shortcut u < w.

    A cycle then shrinks to nothing, so a model of these triangles has none. Large bundles have few
    neighbours and go first. The agent's own bundle meets everything and goes last.
    """

    def __init__(self, case: Case, agent: int) -> None:
        self._case, self._agent = case, agent
        self._steps: list[tuple[int, NDArray[np.int64], NDArray[np.int64]]] = []
        graph = compared(case, agent)
        possible = case.less[agent] != 0
        left = _has_edges(graph)
        sizes = np.bitwise_count(np.arange(len(graph)))
        sizes[case.best[agent]] = 0
        while left.any():
            largest = np.flatnonzero(left & (sizes == sizes[left].max()))
            v = largest[(graph[largest].sum(axis=1) * graph[:, largest].sum(axis=0)).argmin()]
            below, above = np.flatnonzero(graph[:, v]), np.flatnonzero(graph[v])
            self._steps.append((int(v), below, above))
            graph[np.ix_(below, above)] = possible[np.ix_(below, above)]
            graph[v] = graph[:, v] = left[v] = False

    def rules(self, holds: Graph | None = None) -> Rules:
        """All the triangles, or those that the comparisons in `holds` break."""
        rows = np.concatenate([np.zeros((0, 4), np.int16), *self._rows(holds)])
        rules, clauses = self._case.open_rules(Rules("acyclic", rows))
        if not self._case.question.additive:
            return rules
        # Cancelling common goods makes many triangles the same clause.
        clauses.sort(axis=1)
        order = np.lexsort(clauses.T)
        first = np.diff(clauses[order], axis=0, prepend=TRUE).any(axis=1)
        return rules[np.sort(order[first])]

    def _rows(self, holds: Graph | None) -> Iterator[NDArray[np.int16]]:
        for v, below, above in self._steps:
            if holds is not None:
                below, above = below[holds[below, v]], above[holds[v, above]]
            wanted = below[:, None] != above
            if holds is not None:
                wanted &= ~holds[np.ix_(below, above)]
            u, w = np.nonzero(wanted)
            columns = np.broadcast_arrays(self._agent, above[w], v, below[u])
            yield np.column_stack(columns).astype(np.int16)
