"""The theory that the atoms are linear inequalities, which some values must meet together."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from efx.encodings.encoding import Rules, Values
from efx.encodings.linear.encoding import Lemma, LinearEncoding
from efx.encodings.linear.needs import Needs
from efx.encodings.linear.systems import Point, System, systems_of
from efx.instances.model import Instance

MOST_COPIES = 8


class Arithmetic:
    def __init__(self, encoding: LinearEncoding, cube: Sequence[int] = ()) -> None:
        self._encoding, self._cube = encoding, cube
        self._known: set[frozenset[int]] = set()

    @cached_property
    def _needs(self) -> Needs:
        return Needs(self._encoding.circuit, self._cube)

    @cached_property
    def _systems(self) -> list[System]:
        atoms = {x: self._encoding.atom(x) for x in (*self._needs.atoms, *self._order)}
        return systems_of(atoms, self._needs.facts)

    @cached_property
    def _order(self) -> list[int]:
        """Many proofs go by who likes which good best, so the solver gets variables for that."""
        return self._encoding.order_of_goods()

    @cached_property
    def default_values(self) -> Values:
        return np.zeros(self._encoding.variables + 1, bool)

    def all(self) -> Iterator[Rules]:
        """A model of these rules need not be a counterexample: most lemmas come when needed."""
        yield from self._encoding.first()
        yield from self._rules([x for system in self._systems for x in system.first(self._order)])

    def broken(self, values: Values) -> Iterator[Rules]:
        return iter(())

    def explain(self, values: Values) -> Instance | list[Rules]:
        while True:
            needed, points, lemmas = self._needs.of(values), list[Point](), list[Lemma]()
            needed[self._order] = True
            for system in self._systems:
                if isinstance(found := system.solve(needed, values), Point):
                    points.append(found)
                    continue
                others = (x for x in self._systems[:MOST_COPIES] if x is not system)
                lemmas += found + [x for other in others for x in system.copies(found, other)]
            if lemmas:
                return [*self._rules(lemmas)]
            actual = self.default_values.copy()
            for point in points:
                actual[point.positive] = True
            if not self._needs.activate_broken(actual):
                return self._instance({u: x for point in points for u, x in point.unknowns.items()})

    def _rules(self, lemmas: Sequence[Lemma]) -> Iterator[Rules]:
        new = {frozenset(x for x, _ in lemma): lemma for lemma in lemmas}
        new = {key: lemma for key, lemma in new.items() if key not in self._known}
        self._known.update(new)
        return self._encoding.farkas([*new.values()])

    def _instance(self, point: dict[int, Fraction]) -> Instance:
        question, worth = self._encoding.question, self._encoding.circuit.worth
        is_additive = len(self._encoding.problem.additive) == question.agents
        bundles = (
            [1 << g for g in range(question.goods)] if is_additive else range(1 << question.goods)
        )
        rows = [
            [sum(point.get(unknown, 0) for unknown in worth(i, bundle)) for bundle in bundles]
            for i in range(question.agents)
        ]
        return (Instance.from_weights if is_additive else Instance.from_tables)(
            rows, arbitrary=True
        )
