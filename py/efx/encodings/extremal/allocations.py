"""Partial allocations with non-empty bundles, as rows of bitmasks, and their sizes."""

from collections.abc import Sequence
from itertools import accumulate, combinations, pairwise
from math import comb

import numpy as np
from numpy.typing import NDArray

from efx.encodings.question import Question
from efx.encodings.variables import MAX_ENCODED_GOODS
from efx.errors import InputError

Sizes = tuple[int, ...]
MAX_ALLOCATIONS = 50_000_000
MAX_DEALS = 2_000_000
MOST_EAGER_ALLOCATIONS = 8_000_000


def size_lists(agents: int, most: int) -> list[Sizes]:
    """The ways to give each agent a positive number of goods, with at most `most` in all."""
    ends = combinations(range(1, most + 1), agents)
    return [tuple(b - a for a, b in pairwise((0, *cuts))) for cuts in ends]


def shapes(question: Question) -> list[Sizes]:
    """The sizes that a counterexample's best partial allocation can have, the hardest first."""
    found = size_lists(question.agents, question.goods - 1)
    return sorted(found, key=lambda sizes: (-sum(sizes), max(sizes), sizes))


def hard_shapes(question: Question) -> tuple[Sizes, ...]:
    """Those that take hours, while the others take little longer without them.

    That is known for tEFX with five more goods than agents, of which only 3×8 is within reach.
    """
    is_tefx = (question.library_notion, question.valuations) == ("tefx", "monotone")
    return ((3, 2, 2),) if is_tefx and (question.agents, question.goods) == (3, 8) else ()


def shape_name(shape: Sizes) -> str:
    return "-".join(["shape", *map(str, shape)]) if shape else "formula"


def blocks_of(shape: Sizes) -> list[int]:
    """The allocation of a shape: consecutive goods, from good 0."""
    return [(1 << end) - (1 << start) for start, end in pairwise((0, *accumulate(shape)))]


def allocation_count(question: Question) -> int:
    n, m = question.agents, question.goods
    return sum((-1) ** k * comb(n, k) * int((n + 1 - k) ** m) for k in range(n + 1))


def are_many(question: Question) -> bool:
    """Whether the allocations' clauses are better added as models break them."""
    return allocation_count(question) > MOST_EAGER_ALLOCATIONS


def check_size(question: Question) -> None:
    n, m = question.agents, question.goods
    if m < n:
        raise InputError("the extremal encoding needs at least as many goods as agents")
    count = allocation_count(question) if m <= 60 else None
    if count is None or m > MAX_ENCODED_GOODS or count > MAX_ALLOCATIONS:
        clauses = "more than 10^18" if count is None else f"{count:,}"
        raise InputError(
            f"{n} agents and {m} goods would need {clauses} allocation clauses in each shape; "
            f"the limits are {MAX_ENCODED_GOODS} goods and {MAX_ALLOCATIONS:,} such clauses"
        )
    if question.notion.name == "ef1-eefx" and n**m > MAX_DEALS:
        raise InputError(
            f"EEFX would need about {n**m:,} clauses for each agent; the limit is {MAX_DEALS:,}"
        )


def check_skipped(question: Question, skipped: Sequence[Sizes]) -> None:
    n, m = question.agents, question.goods
    for shape in skipped:
        name = ",".join(map(str, shape))
        if len(shape) != n or min(shape) < 1 or sum(shape) >= m:
            raise InputError(f"{name} is no shape: give {n} positive sizes that leave a good over")
        if max(shape) == 1:
            raise InputError(f"{name} cannot be skipped: only one good each is sure to be EFX")


def allocations(
    goods: int,
    sizes: Sequence[int],
    peaceful: NDArray[np.bool_] | None = None,
    costs: NDArray[np.int8] | None = None,
    limit: int = 0,
) -> NDArray[np.int16]:
    """All with these sizes, or those in which `peaceful[i, Yᵢ, Yⱼ]` holds for all i and j.

    With `costs`, only those whose bundles cost at most `limit` together.
    """
    masks = np.arange(1 << goods, dtype=np.int16)
    rows = np.zeros((1, 0), np.int16)
    for j, size in enumerate(sizes):
        choices = masks[np.bitwise_count(masks) == size]
        fits = rows.sum(axis=1, dtype=np.int16)[:, None] & choices == 0
        if costs is not None:
            fits &= costs[rows].sum(axis=1, dtype=np.int8)[:, None] + costs[choices] <= limit
        if peaceful is not None:
            fits &= peaceful[j, choices, choices]
            for i in range(j):
                fits &= (peaceful[i][:, choices] & peaceful[j, choices].T)[rows[:, i]]
        row, choice = np.nonzero(fits)
        rows = np.column_stack([rows[row], choices[choice]])
    return rows
