"""The five clause families. Mirrors lean/EFX/Paper/Formula.lean, clause for clause.

There are n agents and m goods. Bundles of k goods or more are levelled; the others are small.
Each count is a closed form, so that a size can be refused before any clause is made.
"""

from collections.abc import Iterator
from itertools import combinations
from math import comb

import numpy as np
from numpy.typing import NDArray

from efx.encodings.blocks import Block, Family, block_of
from efx.encodings.variables import less, less_table, variable

ALLOCATIONS_PER_BLOCK = 1 << 13


def monotonicity(n: int, m: int) -> Family:
    """A < B for every proper subset A of B."""

    def blocks() -> Iterator[Block]:
        a, b = _pairs(m)
        return _units(n, m, (a & b == a) & (a != b))

    return Family("monotonicity", n * (3**m - 2**m), blocks)


def transitivity(n: int, m: int, k: int, *, once: bool = False) -> Family:
    """A < B and B < C give A < C, for distinct small bundles, unless A is a subset of C.

    Rotating A, B and C gives the same clause. `once` keeps the rotation with the lowest A.
    """

    def blocks() -> Iterator[Block]:
        small = np.flatnonzero(np.bitwise_count(np.arange(1 << m)) < k)
        for agent in range(n):
            table = less_table(m, agent)
            for a in small:
                b = small[small > a] if once else small[small != a]
                c = b[a & b != a]
                triples = np.empty((len(b), len(c), 3), dtype=np.int64)
                triples[:, :, 0] = table[b, a, None]
                triples[:, :, 1] = -table[b].take(c, axis=1)
                triples[:, :, 2] = table[a, c]
                yield triples.reshape(-1, 3).compress((b[:, None] != c).ravel(), axis=0)

    if once:
        return Family("transitivity", sum(map(len, blocks())), blocks)
    bundles = _small_count(m, k)
    inclusions = sum(comb(m, size) * (2**size - 1) for size in range(k))
    ends = bundles * (bundles - 1) - inclusions
    return Family("transitivity", n * ends * (bundles - 2), blocks)


def levels(n: int, m: int, k: int, *, simplified: bool) -> Family:
    """A levelled bundle beats every smaller one. The full form breaks ties in size by bitmask."""

    def blocks() -> Iterator[Block]:
        a, b = _pairs(m)
        size_a, size_b = np.bitwise_count(a), np.bitwise_count(b)
        below = size_a < size_b
        if not simplified:
            below |= (size_a == size_b) & (a < b)
        return _units(n, m, below & (size_b >= k))

    pairs = comb(2**m, 2) - comb(_small_count(m, k), 2)
    if simplified:
        pairs -= sum(comb(comb(m, size), 2) for size in range(k, m + 1))
    return Family("levels", n * pairs, blocks)


def item_order(m: int) -> Family:
    """Agent 0 ranks the single goods by their numbers."""

    def blocks() -> Iterator[Block]:
        yield block_of([[less(m, 0, 1 << g, 1 << h)] for g, h in combinations(range(m), 2)])

    return Family("item_order", comb(m, 2), blocks)


def no_efx(n: int, m: int) -> Family:
    """In each allocation, somebody envies a bundle with one good taken out."""
    onto = sum((-1) ** idle * comb(n, idle) * (n - idle) ** m for idle in range(n + 1))
    count = n**m if m < n else onto
    return Family("no_efx", count, lambda: (envy(n, m, owners) for owners in allocations(n, m)))


def allocations(n: int, m: int) -> Iterator[NDArray[np.int64]]:
    """Rows that give each good's owner, in lexicographic order.

    With enough goods to go round, only those in which every agent gets one.
    """
    places = n ** np.arange(m - 1, -1, -1)
    for start in range(0, n**m, ALLOCATIONS_PER_BLOCK):
        codes = np.arange(start, min(start + ALLOCATIONS_PER_BLOCK, n**m))
        owners = codes[:, None] // places % n
        yield owners if m < n else owners[shares(n, owners).all(axis=1)]


def shares(n: int, owners: NDArray[np.int64]) -> NDArray[np.int64]:
    """For each allocation, each agent's bundle."""
    bits = 1 << np.arange(owners.shape[1])
    return np.stack([(owners == agent) @ bits for agent in range(n)], axis=1)


def envy(n: int, m: int, owners: NDArray[np.int64]) -> Block:
    """For each allocation, the literals Xᵢ <ᵢ Xⱼ∖g: by agent i, then by good g outside Xᵢ."""
    bundles = shares(n, owners)
    rest = np.take_along_axis(bundles, owners, axis=1) ^ (1 << np.arange(m))
    literals = [less_each(m, i, bundles[:, i, None], rest) * (owners != i) for i in range(n)]
    return np.concatenate(literals, axis=1)


def less_each(m: int, agent: int, a: NDArray[np.int64], b: NDArray[np.int64]) -> Block:
    """`less` entry by entry, with 0 where the two bundles are the same."""
    literals: Block = np.sign(b - a) * variable(m, agent, np.minimum(a, b), np.maximum(a, b))
    return literals


def _pairs(m: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    masks = np.arange(1 << m)
    return masks[:, None], masks[None, :]


def _units(n: int, m: int, chosen: NDArray[np.bool_]) -> Iterator[Block]:
    for agent in range(n):
        yield less_table(m, agent)[chosen][:, None]


def _small_count(m: int, k: int) -> int:
    return sum(comb(m, size) for size in range(k))
