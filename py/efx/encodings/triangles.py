"""Enough triangles to make an agent's comparisons acyclic. Any choice is sound."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from efx.encodings.encoding import TRUE, Graph, OrderEncoding, Rules

Step = tuple[int, NDArray[np.int64], NDArray[np.int64]]
"""A node, the nodes with an edge to it, and those with an edge from it."""


def eliminate(graph: Graph, sizes: NDArray[np.integer], possible: Graph) -> Iterator[Step]:
    """Take out one node v at a time: each path u < v < w gets the shortcut u < w, if `possible`.

    A cycle then shrinks to nothing, so a model of these triangles has none. Large bundles have few
    neighbours and go first. This uses up `graph`.
    """
    left = np.asarray((graph | graph.T).any(axis=0))
    while left.any():
        largest = np.flatnonzero(left & (sizes == sizes[left].max()))
        v = largest[(graph[largest].sum(axis=1) * graph[:, largest].sum(axis=0)).argmin()]
        below, above = np.flatnonzero(graph[:, v]), np.flatnonzero(graph[v])
        yield int(v), below, above
        graph[np.ix_(below, above)] = possible[np.ix_(below, above)]
        graph[v] = graph[:, v] = left[v] = False


def distinct_rules(encoding: OrderEncoding, rows: NDArray[np.integer]) -> Rules:
    """The `acyclic` rules that say something. A row is an agent and three bundles."""
    rules, clauses = encoding.open_rules(Rules("acyclic", rows))
    if not encoding.question.additive:
        return rules
    # Cancelling common goods makes many triangles the same clause.
    clauses.sort(axis=1)
    order = np.lexsort(clauses.T)
    first = np.diff(clauses[order], axis=0, prepend=TRUE).any(axis=1)
    return rules[np.sort(order[first])]


class Triangles:
    """The `acyclic` rules of one agent."""

    def __init__(self, encoding: OrderEncoding, agent: int, graph: Graph) -> None:
        """This uses up `graph`, the comparisons that may hold."""
        self._encoding, self._agent = encoding, agent
        sizes = np.bitwise_count(np.arange(len(graph)))
        sizes[encoding.hub(agent)] = 0  # it meets everything, so it goes last
        self._steps = list(eliminate(graph, sizes, encoding.less[agent] != 0))

    def rules(self, holds: Graph | None = None) -> Rules:
        """All the triangles, or those that the comparisons in `holds` break."""
        rows = np.concatenate([np.zeros((0, 4), np.int16), *self._rows(holds)])
        return distinct_rules(self._encoding, rows)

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
