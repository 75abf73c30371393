"""Clauses in bulk, as arrays, and their DIMACS text."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Block = NDArray[np.int64]
"""One clause a row. A 0 is no literal, so the clauses of one block may differ in length."""


@dataclass(frozen=True)
class Family:
    """The clauses of one kind, made a block at a time so that they never all are in memory."""

    name: str
    count: int
    blocks: Callable[[], Iterable[Block]]


@dataclass(frozen=True)
class LazyFormula:
    variables: int
    families: Sequence[Family]

    @property
    def clause_count(self) -> int:
        return sum(family.count for family in self.families)

    def blocks(self) -> Iterator[Block]:
        for family in self.families:
            yield from family.blocks()

    def family_of(self, index: int) -> str:
        """The name of the family of a clause. Clauses count from 0."""
        for family in self.families:
            if index < family.count:
                return family.name
            index -= family.count
        return "past the last family"


def block_of(clauses: Sequence[Sequence[int]]) -> Block:
    block = np.zeros((len(clauses), max(map(len, clauses), default=0)), dtype=np.int64)
    for row, clause in zip(block, clauses, strict=True):
        row[: len(clause)] = clause
    return block


def clauses_of(blocks: Iterable[Block]) -> Iterator[list[int]]:
    for block in blocks:
        rows: list[list[int]] = block.tolist()
        yield from rows if block.all() else ([x for x in row if x] for row in rows)


def dimacs_text(blocks: Iterable[Block], variables: int) -> Iterator[tuple[int, bytes]]:
    """Each block's number of lines, and its text.

    Every literal's text is looked up at a fixed width, and the padding is cut out afterwards.
    """
    words = _words(variables)
    for block in blocks:
        lines = np.empty((len(block), block.shape[1] + 1), dtype=words.dtype)
        lines[:, :-1] = words.take(block)
        lines[:, -1] = b"0\n"
        yield len(block), lines.tobytes().translate(None, b"\0")


def _words(variables: int) -> NDArray[np.bytes_]:
    """The text of each literal, with zero bytes as padding. Negative ones count from the end."""
    digits = len(str(variables))
    width = 8 if digits <= 6 else 16  # NumPy copies these sizes fastest
    numbers = np.arange(1, variables + 1)
    words = np.zeros((2 * variables + 1, width), dtype=np.uint8)
    positive, negative = words[1 : variables + 1], words[:variables:-1]
    positive[:, -1] = ord(" ")
    for place in range(digits):
        positive[:, -2 - place] = np.where(numbers > 0, numbers % 10 + ord("0"), 0)
        numbers //= 10
    negative[:] = positive
    negative[:, 0] = ord("-")
    return words.view(f"S{width}").ravel()
