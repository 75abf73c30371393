"""Symmetries to impose on a counterexample: groups that permute agents and goods together."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise, product

import numpy as np
from numpy.typing import NDArray

from efx.instances.arrays import subset_sums

Cycles = Sequence[Sequence[int]]


@dataclass(frozen=True)
class Generator:
    """Says that agent `agents[i]` values the image of a bundle as agent i values the bundle."""

    agents: tuple[int, ...]
    goods: tuple[int, ...]

    def images(self) -> NDArray[np.int64]:
        """The image of each bitmask."""
        return subset_sums([1 << good for good in self.goods])

    def __str__(self) -> str:
        agents, goods = _show_cycles(self.agents), _show_cycles(self.goods)
        return " with ".join(filter(None, [agents and f"agents {agents}", goods]))


@dataclass(frozen=True)
class Group:
    agents: int
    goods: int
    generators: tuple[Generator, ...]

    @property
    def moves_goods(self) -> bool:
        return any(x.goods != tuple(range(self.goods)) for x in self.generators)

    def teams(self) -> list[list[int]]:
        """The agents' orbits."""
        of_agents = Group(self.agents, 0, tuple(Generator(x.agents, ()) for x in self.generators))
        orbit = of_agents.orbits()[:, 0]
        return [np.flatnonzero(orbit == k).tolist() for k in range(orbit.max() + 1)]

    def orbits(self) -> NDArray[np.int64]:
        """For each agent and bundle, the number of the pair's orbit. One orbit has one value."""
        label = np.arange(self.agents << self.goods).reshape(self.agents, -1)
        moves = [np.ix_(np.array(g.agents), g.images()) for g in self.generators]
        while True:
            lowest = np.minimum.reduce([label, *(label[move] for move in moves)])
            if (lowest == label).all():
                return np.unique(label, return_inverse=True)[1].astype(np.int64)
            label = lowest

    def __str__(self) -> str:
        return ", ".join(map(str, self.generators)) or "no symmetry"


def required_group(agents: int, goods: int, identical: bool) -> Group:
    """All agents are alike, or else there is no symmetry."""
    rotation = Generator(_permutation(agents, [range(agents)]), tuple(range(goods)))
    return Group(agents, goods, (rotation,) * identical)


def portfolio(agents: int, goods: int) -> list[Group]:
    """Groups with different orbits, those with the fewest first, as they are decided soonest."""
    distinct: dict[bytes, tuple[int, Group]] = {}
    for group in _candidates(agents, goods):
        orbits = group.orbits()
        distinct.setdefault(orbits.tobytes(), (int(orbits.max()), group))
    return [group for _, group in sorted(distinct.values(), key=lambda entry: entry[0])]


def _candidates(agents: int, goods: int) -> Iterator[Group]:
    """Rotate a ring of agents together with some rings of goods, and make goods interchangeable.

    The rings of goods are the rows of a grid whose columns belong to the agents in the ring.
    """

    def generator(agent_cycles: Cycles, good_cycles: Cycles) -> Generator:
        return Generator(_permutation(agents, agent_cycles), _permutation(goods, good_cycles))

    for length in range(agents, 1, -1):
        ring = range(length)
        for count in range(1, goods // length + 1):
            rows = [range(k * length, (k + 1) * length) for k in range(count)]
            rotation = generator([ring], rows)
            mirror = generator(_mirror(ring), [pair for row in rows for pair in _mirror(row)])
            for alike_rows, alike_goods, columnwise, mirrors in product(
                _neighbours(range(count)),
                _neighbours(range(count * length, goods)),
                (True, False),
                ([], [mirror]) if length > 2 else ([],),
            ):
                # With the rotation, a swap in one column brings the swaps in all the others.
                columns = [0] if columnwise else ring
                swaps = [[(rows[a][c], rows[b][c]) for c in columns] for a, b in alike_rows]
                swaps += [[pair] for pair in alike_goods]
                ties = [generator([], cycles) for cycles in swaps]
                yield Group(agents, goods, (rotation, *mirrors, *ties))


def _mirror(ring: range) -> Cycles:
    return [(ring[k], ring[-k]) for k in range(1, (len(ring) + 1) // 2)]


def _neighbours(items: range) -> Iterator[list[tuple[int, int]]]:
    """For each way to cut the items into blocks, up to order, the neighbours within the blocks."""
    for sizes in _partitions(len(items), len(items)):
        cuts = pairwise([0, *accumulate(sizes)])
        yield [pair for start, end in cuts for pair in pairwise(items[start:end])]


def _partitions(total: int, largest: int) -> Iterator[tuple[int, ...]]:
    if total == 0:
        yield ()
    for first in range(min(total, largest), 0, -1):
        yield from ((first, *rest) for rest in _partitions(total - first, first))


def _permutation(size: int, cycles: Iterable[Sequence[int]]) -> tuple[int, ...]:
    image = {a: b for cycle in cycles for a, b in pairwise([*cycle, cycle[0]])}
    return tuple(image.get(item, item) for item in range(size))


def cycles_of(permutation: Sequence[int]) -> Iterator[list[int]]:
    """Those that move something."""
    for start in range(len(permutation)):
        cycle = [start]
        while permutation[cycle[-1]] != start:
            cycle.append(permutation[cycle[-1]])
        if len(cycle) > 1 and start == min(cycle):
            yield cycle


def _show_cycles(permutation: Sequence[int]) -> str:
    return "".join(f"({' '.join(map(str, cycle))})" for cycle in cycles_of(permutation))
