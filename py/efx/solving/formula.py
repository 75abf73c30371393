"""Formulas in conjunctive normal form, stored compactly."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

_BLOCK = 1 << 16


@dataclass(frozen=True, eq=False)
class Clauses:
    """Clauses in one array, each ended by 0. Iterating gives lists of ints, a few at a time."""

    literals: NDArray[np.int32]

    @classmethod
    def of(cls, clauses: Iterable[Sequence[int]]) -> "Clauses":
        if isinstance(clauses, Clauses):
            return clauses
        return cls(np.fromiter(chain.from_iterable((*c, 0) for c in clauses), np.int32))

    def __len__(self) -> int:
        return len(self.literals) - int(np.count_nonzero(self.literals))

    def __iter__(self) -> Iterator[list[int]]:
        unfinished: list[int] = []
        for offset in range(0, len(self.literals), _BLOCK):
            block = self.literals[offset : offset + _BLOCK]
            literals = unfinished + block.tolist()
            start = 0
            for end in (np.flatnonzero(block == 0) + len(unfinished)).tolist():
                yield literals[start:end]
                start = end + 1
            unfinished = literals[start:]

    def plus(self, clauses: Sequence[Sequence[int]]) -> "Clauses":
        if not clauses:
            return self
        return Clauses(np.concatenate([self.literals, Clauses.of(clauses).literals]))

    def select(self, positions: NDArray[np.int64]) -> "Clauses":
        """The clauses at these positions, in their present order."""
        lengths = np.diff(np.flatnonzero(self.literals == 0), prepend=-1)
        chosen = np.zeros(len(lengths), bool)
        chosen[positions] = True
        return Clauses(self.literals[np.repeat(chosen, lengths)])

    def largest_variable(self) -> int:
        return int(max(self.literals.max(initial=0), -self.literals.min(initial=0)))

    def first_empty(self) -> int | None:
        empty = np.flatnonzero(np.diff(np.flatnonzero(self.literals == 0), prepend=-1) == 1)
        return int(empty[0]) if len(empty) else None

    def first_false(self, values: NDArray[np.bool_]) -> int | None:
        """The position of the first clause that is false when variable v has `values[v]`."""
        # Indexed by literal: a negative one counts from the end.
        truth = np.concatenate([[False], values[1:], ~values[:0:-1]])
        starts = np.concatenate([[0], np.flatnonzero(self.literals == 0) + 1])[:-1]
        false = np.flatnonzero(~np.logical_or.reduceat(truth[self.literals], starts))
        return int(false[0]) if len(false) else None

    def text(self) -> Iterator[bytes]:
        """DIMACS clause lines, in pieces. A passing `<` tells the word 0 from the end of 10."""
        for offset in range(0, len(self.literals), _BLOCK):
            words = tuple(self.literals[offset : offset + _BLOCK].tolist())
            yield (b"<%d " * len(words) % words).replace(b"<0 ", b"0\n").replace(b"<", b"")


@dataclass(frozen=True)
class Formula:
    """A DIMACS file's content. An iCNF file adds cubes: conjunctions that split the search."""

    variables: int
    clauses: Clauses
    cubes: list[list[int]]

    def without_gaps(self) -> tuple["Formula", NDArray[np.intp]]:
        """Renumber the variables that occur as 1, 2, …; also return their old numbers.

        Solvers allocate memory for every variable up to the largest.
        """
        old = self.clauses.literals
        occurs = np.zeros(self.variables + 1, bool)
        occurs[np.abs(old)] = True
        occurs[[abs(literal) for cube in self.cubes for literal in cube]] = True
        occurs[0] = False
        names = np.flatnonzero(occurs)
        if len(names) == self.variables:
            return self, names
        new = np.cumsum(occurs, dtype=np.int32)
        cubes = [[int(new[x] if x > 0 else -new[-x]) for x in cube] for cube in self.cubes]
        return Formula(len(names), Clauses(np.sign(old) * new[np.abs(old)]), cubes), names
