"""The ideas in the paper's appendix, which it describes but does not build."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, permutations
from math import comb, factorial

import numpy as np
from numpy.typing import NDArray

from efx.encodings.blocks import Block, Family, block_of
from efx.encodings.paper.families import allocations, envy, less_each, shares
from efx.encodings.variables import less


def no_efx_variant(
    n: int, m: int, prune: bool, sizes: Sequence[Sequence[int]], cycles: bool, variables: int
) -> tuple[list[Family], int]:
    """The no-EFX clauses under three of the options, and the new number of variables.

    With `cycles`, a clause excuses its allocation if that has an envy cycle. There is a new
    variable for each allocation and cycle of agents, which implies the cycle's edges.
    """
    width = _cycle_count(n) if cycles else 0

    def flagged() -> Iterator[tuple[NDArray[np.int64], Block]]:
        first = variables + 1
        for owners in _fewer_allocations(n, m, prune, sizes):
            yield owners, first + np.arange(len(owners) * width).reshape(len(owners), width)
            first += len(owners) * width

    def no_efx() -> Iterator[Block]:
        for owners, flags in flagged():
            yield np.concatenate([envy(n, m, owners), flags], axis=1)

    def edges() -> Iterator[Block]:
        for owners, flags in flagged():
            bundles = shares(n, owners)
            for flag, cycle in zip(flags.T, _cycles(n), strict=True):
                for i, j in pairwise((*cycle, cycle[0])):
                    yield np.stack([-flag, less_each(m, i, bundles[:, i], bundles[:, j])], axis=1)

    count = sum(len(owners) for owners, _ in flagged())
    families = [Family("no_efx", count, no_efx)]
    if cycles:
        families.append(Family("envy_cycles", count * cycle_edge_count(n), edges))
    return families, variables + count * width


def _fewer_allocations(
    n: int, m: int, prune: bool, sizes: Sequence[Sequence[int]]
) -> Iterator[NDArray[np.int64]]:
    for owners in allocations(n, m):
        if prune:
            owners = owners[~_is_outranked(shares(n, owners))]
        if sizes:
            size = np.bitwise_count(shares(n, owners))
            owners = owners[np.any([(size == wanted).all(axis=1) for wanted in sizes], axis=0)]
        yield owners


def _is_outranked(bundles: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Agent 0 has one good, and a later one lies in a bundle of two or more.

    By the item order she envies that bundle even with another good taken out.
    """
    size = np.bitwise_count(bundles)
    better = (size >= 2) & (bundles > bundles[:, :1])
    outranked: NDArray[np.bool_] = (size[:, 0] == 1) & better.any(axis=1)
    return outranked


def _cycle_count(n: int) -> int:
    return sum(comb(n, length) * factorial(length - 1) for length in range(2, n + 1))


def cycle_edge_count(n: int) -> int:
    return sum(comb(n, length) * factorial(length) for length in range(2, n + 1))


def _cycles(n: int) -> Iterator[tuple[int, ...]]:
    for length in range(2, n + 1):
        for lowest, *others in combinations(range(n), length):
            yield from ((lowest, *order) for order in permutations(others))


def agent_order(n: int, m: int, k: int, variables: int) -> tuple[Family, int]:
    """Agents 1, 2, … have their answers to all open comparisons in lexicographic order.

    Also returns the new number of variables. Each new one says "the same answers so far".
    """
    small = sorted((a for a in range(1 << m) if a.bit_count() < k), key=int.bit_count)
    pairs = [(a, b) for at, b in enumerate(small) for a in small[:at] if a & b != a]

    def blocks() -> Iterator[Block]:
        same = variables + 1
        for agent in range(1, n - 1):
            clauses: list[list[int]] = []
            differed: list[int] = []
            for a, b in pairs:
                x, y = less(m, agent, a, b), less(m, agent + 1, a, b)
                clauses += [[*differed, -x, y], [*differed, -x, same], [*differed, y, same]]
                differed = [-same]
                same += 1
            yield block_of(clauses)

    added = max(n - 2, 0) * len(pairs)
    return Family("agent_order", 3 * added, blocks), variables + added
