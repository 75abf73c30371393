"""The formula "some monotone valuations with a given symmetry have no fair allocation".

The symmetry gives all pairs of an agent and a bundle in one orbit the same value, so variables
compare orbits. Ties between orbits need no variable: breaking one never makes an allocation fair.
A refutation therefore rules out the symmetry, and nothing more.
"""

from collections import defaultdict
from collections.abc import Iterable
from graphlib import TopologicalSorter
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from efx.encodings.groups import Group
from efx.encodings.triangles import eliminate
from efx.instances.arrays import subset_sums
from efx.instances.bundles import singles
from efx.notions.circuit import Circuit
from efx.notions.evaluate import Evaluator
from efx.notions.tree import Notion

TRUE = 1
"""A variable that a unit clause makes true. It stands for comparisons that inclusion decides."""


class SymmetricFormula:
    def __init__(self, group: Group, notion: Notion) -> None:
        self.group = group
        self.notion = notion
        self.variables = TRUE
        self.clauses: list[list[int]] = [[TRUE]]
        self._orbit: list[list[int]] = group.orbits().tolist()
        self._size: dict[int, int] = {}
        self._covers: dict[int, set[int]] = defaultdict(set)
        self._inside: dict[int, set[int]] = {}
        self._less: dict[tuple[int, int], int] = {}
        self._complaints: dict[frozenset[frozenset[int]], int] = {}
        self._circuit = Circuit(group.agents, group.goods)
        self._gate_clauses: dict[int, list[list[int]]] = defaultdict(list)
        self._literal_of: dict[int, int] = {0: -TRUE}
        self._find_inclusions()

    def forbid(self, allocations: NDArray[np.int64]) -> None:
        """Require that the allocations with these codes are unfair. Call this once."""
        unfair = self._circuit.unfair(self.notion.function, allocations)
        for gates in self._circuit.gates:
            for found in gates.complaints:
                for row, atoms in zip(found.rows.tolist(), found.atoms.tolist(), strict=True):
                    self._gate_clauses[gates.first + row].append(atoms)
        rows = (atoms for found in unfair for atoms in found.atoms.tolist())
        for clause in {frozenset(map(self._literal, atoms)) for atoms in rows}:
            self._add(clause)

    def require_order(self) -> None:
        """Forbid cycles. Call this last: it looks only at the pairs compared so far."""
        orbits = list(self._size)
        place = {orbit: k for k, orbit in enumerate(orbits)}
        graph = np.zeros((len(orbits), len(orbits)), bool)
        covers = ((a, b) for b, below in self._covers.items() for a in below)
        for a, b in (*self._less, *covers):
            graph[place[a], place[b]] = graph[place[b], place[a]] = True
        sizes, different = np.array([*self._size.values()]), ~np.eye(len(orbits), dtype=bool)
        for middle, around, _ in eliminate(graph, sizes, different):
            up = {orbits[k]: self._compare(orbits[k], orbits[middle]) for k in around}
            for a, b in combinations(up, 2):
                across = self._compare(a, b)
                self._add((-up[a], up[b], across))
                self._add((up[a], -up[b], -across))

    def tables(self, model: Iterable[int]) -> list[list[int]]:
        """Values that order the orbits as a model does."""
        true = set(model)
        order = TopologicalSorter(self._covers)
        for (a, b), variable in self._less.items():
            order.add(*((b, a) if variable in true else (a, b)))
        value = {orbit: place for place, orbit in enumerate(order.static_order())}
        return [[value[orbit] for orbit in row] for row in self._orbit]

    def _find_inclusions(self) -> None:
        for row in self._orbit:
            for bundle, orbit in enumerate(row):
                if orbit not in self._size:
                    self._size[orbit] = bundle.bit_count()
                    covers = self._covers[orbit] = {row[bundle ^ good] for good in singles(bundle)}
                    self._inside[orbit] = covers.union(*(self._inside[c] for c in covers))

    def _compare(self, a: int, b: int) -> int:
        """The literal "orbit a is worth less than orbit b"."""
        if a == b or b in self._inside[a]:
            return -TRUE
        if a in self._inside[b]:
            return TRUE
        pair = (a, b) if a < b else (b, a)
        if pair not in self._less:
            self._less[pair] = self._new_variable()
        return self._less[pair] if a < b else -self._less[pair]

    def _literal(self, atom: int) -> int:
        """A literal that implies the atom."""
        if atom not in self._literal_of:
            if atom < self._circuit.first_gate:
                rest, b = divmod(atom - 1, 1 << self.group.goods)
                agent, a = divmod(rest, 1 << self.group.goods)
                literal = self._compare(self._orbit[agent][a], self._orbit[agent][b])
            else:
                clauses = (
                    frozenset(map(self._literal, atoms)) - {-TRUE}
                    for atoms in self._gate_clauses[atom]
                )
                literal = self._implying(frozenset(x for x in clauses if TRUE not in x))
            self._literal_of[atom] = literal
        return self._literal_of[atom]

    def _implying(self, clauses: frozenset[frozenset[int]]) -> int:
        if not clauses:
            return TRUE
        if frozenset() in clauses:
            return -TRUE
        if clauses not in self._complaints:
            variable = self._complaints[clauses] = self._new_variable()
            self.clauses += ([-variable, *clause] for clause in clauses)
        return self._complaints[clauses]

    def _new_variable(self) -> int:
        self.variables += 1
        return self.variables

    def _add(self, clause: Iterable[int]) -> None:
        literals = [literal for literal in clause if literal != -TRUE]
        if TRUE not in literals:
            self.clauses.append(literals or [-TRUE])


def encode(group: Group, notion: Notion) -> SymmetricFormula:
    formula = SymmetricFormula(group, notion)
    everything = np.arange(group.agents**group.goods)
    formula.forbid(representatives(group) if notion.is_anonymous else everything)
    formula.require_order()
    return formula


def representatives(group: Group) -> NDArray[np.int64]:
    """The codes of allocations, at least one of each orbit: those that no generator lowers."""
    n, m = group.agents, group.goods
    numbers, bundles = np.arange(n**m), Evaluator(n, m).shares
    keep = np.ones(n**m, bool)
    for generator in group.generators:
        digits = subset_sums([n**good for good in generator.goods])
        keep &= numbers <= np.array(generator.agents) @ digits[bundles]
    return np.flatnonzero(keep)
