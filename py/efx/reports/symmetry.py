"""The ways to rename agents and goods that leave an instance and a notion as they are."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from efx.encodings.groups import Generator
from efx.instances.model import Instance
from efx.notions.tree import Notion

MOST_TRIES = 50_000
"""A symmetry that takes longer to find is done without."""


def symmetries(instance: Instance, notion: Notion) -> list[Generator]:
    """Enough of them to make the others, by doing one after another."""
    return _Search(instance, notion).generators()


def allocation_orbits(
    generators: Sequence[Generator], goods: int, owners: int
) -> NDArray[np.int64]:
    """For each allocation's code, the least code that renaming reaches."""
    label = np.arange(owners**goods)
    digits = [label // owners**good % owners for good in range(goods)]
    moves = []
    for x in generators:
        renamed = np.array([*x.agents, len(x.agents)])  # goods that are left out stay so
        moves.append(
            sum(renamed[digits[g]] * owners ** x.goods[g] for g in range(goods)) + 0 * label
        )
    while ((lowest := np.minimum.reduce([label, *(label[x] for x in moves)])) != label).any():
        label = lowest[lowest]
    return label


class _Search:
    """The *points* are the agents, and then the goods."""

    def __init__(self, instance: Instance, notion: Notion) -> None:
        self._instance, self._tries = instance, 0
        n, m = instance.agents, instance.goods
        place = {x: k for k, x in enumerate({x for row in instance.rows for x in row})}
        self._rows = np.array([[place[x] for x in row] for row in instance.rows], int).reshape(
            n, -1
        )
        self._images = [
            *(self._alike(i, notion.tells_apart("agent")) for i in range(n)),
            *([n + g] if notion.tells_apart("good") else [*range(n, n + m)] for g in range(m)),
        ]

    def generators(self) -> list[Generator]:
        """From the last point back: those that move it, and none before it, to a new place."""
        found: list[list[int]] = []
        for point in reversed(range(len(self._images))):
            for image in self._images[point]:
                if image > point and image not in _orbit(point, found):
                    start = [*range(point), image]
                    found += [*filter(None, [next(self._completions(start), None)])]
        n = self._instance.agents
        return [Generator(tuple(x[:n]), tuple(g - n for g in x[n:])) for x in found]

    def _alike(self, agent: int, is_fixed: bool) -> list[int]:
        values = np.sort(self._rows)
        return [agent] if is_fixed else np.flatnonzero((values == values[agent]).all(1)).tolist()

    def _completions(self, start: list[int]) -> Iterator[list[int]]:
        self._tries += 1
        if self._tries > MOST_TRIES or not self._fits(start):
            return
        if len(start) == len(self._images):
            yield start
            return
        # Try to leave the point in its place, which gives renamings that are easy to read.
        for image in sorted(self._images[len(start)], key=len(start).__ne__):
            if image not in start:
                yield from self._completions([*start, image])

    def _fits(self, start: list[int]) -> bool:
        """As far as the goods have images."""
        n = self._instance.agents
        if len(start) <= n:
            return True
        renaming = Generator(tuple(start[:n]), tuple(g - n for g in start[n:]))
        images = renaming.images() if self._instance.weights is None else [*renaming.goods]
        return bool((self._rows[start[:n]][:, images] == self._rows[:, : len(images)]).all())


def _orbit(point: int, permutations: Sequence[Sequence[int]]) -> set[int]:
    orbit = {point}
    while new := {x[k] for x in permutations for k in orbit} - orbit:
        orbit |= new
    return orbit
