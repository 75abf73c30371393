"""The search for an EEFX certificate: a way to deal the other goods that leaves no strong envy.

A part that is acceptable stays so when goods are taken out, so goods are placed one at a time
and a branch ends at the first part that is not. The problem contains subset sum; hence the bound.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import accumulate

from efx.instances.bundles import goods_in
from efx.instances.model import Instance
from efx.instances.values import as_integers

MAX_STEPS = 600_000
"""Partial deals times their parts. It exhausts every size at which allocations can be counted."""

Parts = tuple[int, ...]


class Undecided(Exception):
    """The search ran out of steps."""


def find_certificate(instance: Instance, agent: int, own: int, removable: int) -> Parts | None:
    """Split the goods outside `own` in n − 1 parts, none envied once a removable good is gone."""
    others = ((1 << instance.goods) - 1) ^ own
    goods, parts = goods_in(others & removable), instance.agents - 1
    if not parts:
        return None if others else ()
    if instance.weights is None:
        found = _deal_by_table(instance, agent, own, goods, parts)
    else:
        found = _deal_by_weight(as_integers(instance.weights[agent]), own, goods, parts)
    # Worthless goods that are never removed change nothing, wherever they lie.
    return found and (found[0] | (others & ~removable), *found[1:])


def _deal_by_table(
    instance: Instance, agent: int, own: int, goods: list[int], count: int
) -> Parts | None:
    table = instance.table(agent)
    goods = sorted(goods, key=lambda good: table[1 << good], reverse=True)

    def moves(placed: int, parts: Parts) -> Iterator[tuple[int, Parts]]:
        for index, part in _distinct(parts):
            larger = part | 1 << goods[placed]
            if all(table[larger ^ 1 << good] <= table[own] for good in goods_in(larger)):
                yield index, (*parts[:index], larger, *parts[index + 1 :])

    return _search(goods, count, moves)


def _deal_by_weight(weights: list[int], own: int, goods: list[int], count: int) -> Parts | None:
    """With the goods in falling order, a part can take the next while its load is within limit."""
    limit = sum(weights[good] for good in goods_in(own))
    goods = sorted(goods, key=weights.__getitem__, reverse=True)
    sums = [0, *accumulate(weights[good] for good in goods)]
    full = limit + 1  # all loads past the limit are alike

    def moves(placed: int, loads: Parts) -> Iterator[tuple[int, Parts]]:
        room = [limit - load for load in loads if load <= limit]
        # Each open part has its room and one good beyond it; for one of them that is the last.
        after_largest = placed + len(room) - 1
        if not room or sums[-2] - sums[min(after_largest, len(goods) - 1)] > sum(room):
            return
        for index, load in sorted(_distinct(loads), key=lambda pair: -pair[1]):
            if load <= limit:
                larger = min(load + weights[goods[placed]], full)
                yield index, (*loads[:index], larger, *loads[index + 1 :])

    return _search(goods, count, moves)


def _distinct(state: Parts) -> list[tuple[int, int]]:
    """Parts in the same state are interchangeable, so one of each kind is tried."""
    return [(index, part) for part, index in {part: i for i, part in enumerate(state)}.items()]


def _search(
    goods: Sequence[int], count: int, moves: Callable[[int, Parts], Iterator[tuple[int, Parts]]]
) -> Parts | None:
    """Depth-first. `moves` gives each part that can take the next good, with the new state."""
    if not goods:
        return (0,) * count
    seen: set[Hashable] = set()
    chosen: list[int] = []
    stack = [moves(0, (0,) * count)]
    while stack:
        move = next(stack[-1], None)
        if move is None:
            stack.pop()
            continue
        placed, (index, state) = len(stack), move
        chosen[placed - 1 :] = [index]
        if placed == len(goods):
            parts = [0] * count
            for good, part in zip(goods, chosen, strict=True):
                parts[part] |= 1 << good
            return tuple(parts)
        key = (placed, *sorted(state))
        if key not in seen:
            if len(seen) * count >= MAX_STEPS:
                raise Undecided
            seen.add(key)
            stack.append(moves(placed, state))
    return None
