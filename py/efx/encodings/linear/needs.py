"""The atoms that a model really needs. Lemmas on the others would rule out little.

Few allocations matter for a proof. So a clause of the question is *active* only once some values,
which meet all the active ones, have broken it.
"""

from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from efx.encodings.encoding import Values
from efx.encodings.linear.circuit import Circuit

NEWLY_ACTIVE = 2


class Needs:
    def __init__(self, circuit: Circuit, cube: Sequence[int]) -> None:
        pairs = zip(circuit.heads, circuit.clauses, strict=True)
        bodies = [(head, clause[head > 0 :]) for head, clause in pairs] + [(0, [x]) for x in cube]
        self._false_gates = [head for head, body in bodies if not body]
        bodies = [(head, body) for head, body in bodies if body]
        self._heads = np.array([head for head, _ in bodies], np.int64)
        self._starts = np.cumsum([0, *(len(body) for _, body in bodies)])[:-1]
        literals = np.fromiter(chain.from_iterable(body for _, body in bodies), np.int64)
        self._variables, self._signs = abs(literals), literals > 0
        self._size = circuit.comparisons + len(circuit.keys) + 1

        distinct, place, uses = np.unique(literals, return_inverse=True, return_counts=True)
        is_atom = (abs(distinct) <= circuit.comparisons) | np.isin(abs(distinct), [*circuit.atoms])
        self._gates = distinct[~is_atom]
        self.atoms: list[int] = np.unique(abs(distinct[is_atom])).tolist()
        """The variables of those that occur."""
        is_unit = (self._heads == 0) & (np.diff(self._starts, append=len(literals)) == 1)
        is_fact = is_unit & is_atom[place[self._starts]]
        self.facts: set[int] = set(literals[self._starts[is_fact]].tolist())
        """The literals of atoms that are clauses by themselves."""
        self._active = (self._heads > 0) | is_fact
        self._breaks = np.zeros(len(bodies), np.int64)

        # Of a clause's true literals, take a fact, or else the one that serves the most clauses.
        order = np.lexsort((uses, np.isin(distinct, [*self.facts])))
        self._by_rank = np.concatenate([[0], abs(distinct[order])])
        self._ranks = (np.argsort(order) + 1)[place].astype(np.int32)

    def of(self, model: Values) -> NDArray[np.bool_]:
        """By variable. Each active clause that applies has a true literal among them."""
        needed = np.zeros(self._size, bool)
        if not len(self._starts):
            return needed
        true = model[self._variables] == self._signs
        chosen = self._by_rank[np.maximum.reduceat(self._ranks * true, self._starts)]
        needed[0], waiting = True, np.flatnonzero(self._active)
        while (applies := needed[self._heads[waiting]]).any():
            needed[chosen[waiting[applies]]] = True
            waiting = waiting[~applies]
        return needed

    def activate_broken(self, atoms: Values) -> bool:
        """Whether the atoms' true values break a clause. Those broken most often go first."""
        if not len(self._starts):
            return False
        values = atoms.copy()
        values[self._gates] = True
        values[self._false_gates] = False
        while True:
            broken = ~np.logical_or.reduceat(values[self._variables] == self._signs, self._starts)
            if not len(failing := self._heads[broken & values[self._heads]]):
                break
            values[failing] = False
        found = np.flatnonzero(broken & ~self._active)
        self._breaks[found] += 1
        self._active[found[np.argsort(-self._breaks[found], kind="stable")[:NEWLY_ACTIVE]]] = True
        return bool(len(found))
