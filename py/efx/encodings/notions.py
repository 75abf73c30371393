"""Fairness notions, as the complaints that make an allocation unfair.

An allocation is fair when no agent has a complaint about any bundle, her own included. A complaint
is a CNF over her comparisons: `[[(a, b), …], …]`, where (a, b) says that she values bundle a
strictly below bundle b. So `[[]]` is a complaint that never holds. Mirrors lean/EFX/Notion.lean,
in the order of clauses and comparisons too.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from efx.errors import InputError
from efx.instances.bundles import goods_in

Complaint = list[list[tuple[int, int]]]


@dataclass(frozen=True)
class Notion:
    name: str
    title: str
    lean_name: str
    complaints: Callable[[int, int, int, int], Complaint]
    """From (agents, goods, mine, theirs), with the bundles as bitmasks."""


def singles(bundle: int) -> list[int]:
    return [1 << g for g in goods_in(bundle)]


def _efx(agents: int, goods: int, mine: int, theirs: int) -> Complaint:
    return [[(mine, theirs ^ good) for good in singles(theirs)]]


def _tefx(agents: int, goods: int, mine: int, theirs: int) -> Complaint:
    return [[(mine | good, theirs ^ good) for good in singles(theirs)]]


def _ef1_eefx(agents: int, goods: int, mine: int, theirs: int) -> Complaint:
    if mine == theirs:  # not EEFX: however the rest is dealt, she envies up to a good
        rest = ((1 << goods) - 1) ^ mine
        return [
            [(mine, part ^ good) for part in deal for good in singles(part)]
            for deal in _deals(agents - 1, rest)
        ]
    return [[(mine, theirs ^ good)] for good in singles(theirs)] if theirs else [[]]


def _deals(parts: int, bundle: int) -> Iterator[list[int]]:
    """The ways to split a bundle into a list of `parts` bundles."""
    if parts <= 1:
        if parts or not bundle:
            yield [bundle] * parts
        return
    for first in range(bundle + 1):
        if first & bundle == first:
            yield from ([first, *others] for others in _deals(parts - 1, bundle ^ first))


NOTIONS = {
    notion.name: notion
    for notion in (
        Notion("efx", "EFX", "efx", _efx),
        Notion("tefx", "tEFX", "tefx", _tefx),
        Notion("ef1-eefx", "EF1 and EEFX", "ef1EEFX", _ef1_eefx),
    )
}


def find_notion(name: str) -> Notion:
    if name not in NOTIONS:
        raise InputError(f"unknown notion {name!r}: choose {', '.join(NOTIONS)}")
    return NOTIONS[name]
