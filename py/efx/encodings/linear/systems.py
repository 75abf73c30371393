"""Atoms that share unknowns, as the rows of a matrix, and the lemmas that they allow."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import numpy as np
from numpy.typing import NDArray

from efx.encodings.encoding import Values
from efx.encodings.linear.encoding import Lemma
from efx.encodings.linear.forms import Atom
from efx.encodings.simplex import Refutation, solve_inequalities

MOST_LEMMAS, MOST_TRIANGLES = 4, 2000  # for one model
MOST_PAIRS = 2_000_000  # of rows, in a search for triangles
_BUCKETS = 1 << 18

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Point:
    unknowns: dict[int, Fraction]
    positive: Ints
    """The variables of the atoms that hold there."""


class System:
    """Row 0 says that the constant 1 is positive. A *side* is a row's number, or its negative for
    the opposite: the atom is not positive, so the negative row is at least zero.
    """

    def __init__(self, atoms: Mapping[int, Atom], facts: Collection[int]) -> None:
        self._unknowns = sorted({0, *(u for atom in atoms.values() for u, _ in atom)})
        column = {unknown: k for k, unknown in enumerate(self._unknowns)}
        self._forms = {x: tuple((column[u], c) for u, c in atom) for x, atom in atoms.items()}
        self._by_form = {form: variable for variable, form in self._forms.items()}
        fits = all(abs(c) < 2**31 for atom in atoms.values() for _, c in atom)
        self._rows = np.zeros((len(atoms) + 1, len(column)), np.int64 if fits else object)
        self._rows[0, 0] = 1
        for row, form in enumerate(self._forms.values(), 1):
            for k, c in form:
                self._rows[row, k] = c
        self._variables = np.array([0, *atoms])
        self._sides = np.arange(1, len(atoms) + 1)
        both = np.concatenate([self._sides, -self._sides])
        self._facts = both[np.isin(self._literals(both), [*facts])]
        # Hashes that add up as the rows do. They may overflow, which keeps that true.
        factors = np.random.default_rng(0).integers(1 << 62, size=len(column))
        hashes = self._rows @ factors
        self._hashes = hashes if fits else (hashes % 2**64).astype(np.uint64).view(np.int64)

    def first(self, helpers: Sequence[int]) -> list[Lemma]:
        """A form and its negative are not both positive; and what a fact, or the atom of one of
        these variables, makes of each other atom.
        """
        opposites = (
            (variable, self._by_form.get(tuple((k, -c) for k, c in form), 0))
            for variable, form in self._forms.items()
        )
        lemmas: list[Lemma] = [[(x, 1), (y, 1)] for x, y in opposites if x < y]
        plain = np.setdiff1d(self._sides, abs(self._facts))
        chosen = plain[np.isin(self._variables[plain], helpers)]
        for second, third in product((self._facts, chosen, -chosen), (self._sides, -self._sides)):
            lemmas += self._triangles(np.concatenate([plain, -plain]), second, third, None)
        return lemmas

    def solve(self, needed: Flags, model: Values) -> Point | list[Lemma]:
        """Values for the needed atoms of the model, or lemmas that it breaks. Order comes first."""
        true = np.where(model[self._variables[1:]], self._sides, -self._sides)
        sides = true[needed[self._variables[1:]]]
        lemmas = self._triangles(np.setdiff1d(sides, self._facts), sides, true, MOST_TRIANGLES)
        return lemmas or self._by_simplex(np.concatenate([[0], sides]))

    def copies(self, lemmas: Sequence[Lemma], other: "System") -> Iterator[Lemma]:
        """For another agent, as far as she has the same atoms."""
        for lemma in lemmas:
            variables = [other._by_form.get(self._forms[abs(x)], 0) for x, _ in lemma]
            if all(variables):
                yield [(y if x > 0 else -y, w) for (x, w), y in zip(lemma, variables, strict=True)]

    def _literals(self, sides: Ints) -> Ints:
        return np.asarray(self._variables[abs(sides)] * np.sign(sides))

    def _triangles(self, first: Ints, second: Ints, third: Ints, most: int | None) -> list[Lemma]:
        """Three sides, one of each list, that add up to zero: transitivity and its like."""
        if not (len(first) and len(second)) or len(first) * len(second) > MOST_PAIRS:
            return []

        def hashes(sides: Ints) -> Ints:
            return np.asarray(self._hashes[abs(sides)] * np.sign(sides))

        third = third[np.lexsort((-third, hashes(third)))]  # of two equal rows, the strict one
        listed, wanted = hashes(third), -(hashes(first)[:, None] + hashes(second))
        present = np.zeros(_BUCKETS, bool)
        present[listed % _BUCKETS] = True
        a, b = np.nonzero(present[wanted & (_BUCKETS - 1)])
        c = np.minimum(np.searchsorted(listed, wanted[a, b]), len(listed) - 1)
        found = np.column_stack([first[a], second[b], third[c]])[listed[c] == wanted[a, b]]
        found = np.unique(np.sort(found[(found > 0).any(axis=1)], axis=1), axis=0)
        found = found[:: 1 + len(found) // (most or len(found) + 1)]
        sums = sum(self._rows[abs(side)] * np.sign(side)[:, None] for side in found.T)
        exact = found[~np.asarray(sums != 0).any(axis=1)]
        return [[(x, 1) for x in row] for row in self._literals(exact).tolist()]

    def _by_simplex(self, sides: Ints) -> Point | list[Lemma]:
        """Each further lemma avoids the atoms of those before it."""
        lemmas: list[Lemma] = []
        while len(lemmas) < MOST_LEMMAS:
            rows = self._rows[abs(sides)] * np.where(sides < 0, -1, 1)[:, None]
            found = solve_inequalities(rows, sides >= 0)
            if not isinstance(found, Refutation):
                return lemmas or self._point(found)
            used = sides[found.rows]
            steps = zip(self._literals(used).tolist(), found.weights, strict=True)
            lemmas.append([(literal, weight) for literal, weight in steps if literal])
            if not len(free := np.setdiff1d(used[used != 0], self._facts)):
                break
            sides = sides[~np.isin(sides, free)]
        return lemmas

    def _point(self, numbers: list[int]) -> Point:
        """Without a constant in any atom, the numbers may stay whole."""
        scale = numbers[0] if self._rows[1:, 0].any() else 1
        is_small = max(map(abs, numbers)) * len(numbers) < 2**31
        signs = self._rows[1:] @ np.array(numbers, np.int64 if is_small else object)
        unknowns = {u: Fraction(x, scale) for u, x in zip(self._unknowns, numbers, strict=True)}
        return Point(unknowns, self._variables[1:][signs > 0])


def systems_of(atoms: Mapping[int, Atom], facts: Collection[int]) -> list[System]:
    """No two share an unknown. Unless values are compared across agents, each agent has one."""
    leader: dict[int, int] = {}

    def root(unknown: int) -> int:
        while (above := leader.setdefault(unknown, unknown)) != unknown:
            leader[unknown] = leader[above]
            unknown = above
        return unknown

    for atom in atoms.values():
        for unknown, _ in atom:
            if unknown:
                leader[root(unknown)] = root(atom[-1][0])
    groups: dict[int, dict[int, Atom]] = {}
    for variable, atom in atoms.items():
        groups.setdefault(root(atom[-1][0]) if atom else 0, {})[variable] = atom
    return [System(group, facts) for group in groups.values()]
