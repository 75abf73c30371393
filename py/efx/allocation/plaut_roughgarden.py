"""Partitions that are EFX under one valuation, after Plaut and Roughgarden."""

from collections.abc import Sequence

from efx.allocation.valuations import Valuation, members


def deal(rank: Valuation, parts: int, goods: int) -> list[int]:
    """A first partition: each good, the best first, goes to the poorest bundle."""
    bundles = [0] * parts
    for good in sorted(range(goods), key=lambda good: rank.adding(0, good), reverse=True):
        bundles[_poorest(rank, bundles)] |= 1 << good
    return bundles


def plaut_roughgarden(rank: Valuation, start: Sequence[int]) -> list[int]:
    """Make every bundle EFX-feasible under a ranking, without lowering the least value.

    The poorest bundle takes a good from one that stays richer without it. Taking the best such
    good keeps the run short: under an additive ranking no good then moves twice.
    """
    bundles = list(start)
    while True:
        poorest = _poorest(rank, bundles)
        least = rank.value(bundles[poorest])
        moves = [
            (rank.adding(bundles[poorest], good), good, giver)
            for giver, bundle in enumerate(bundles)
            if giver != poorest
            for good in members(bundle)
            if rank.without(bundle, good) > least
        ]
        if not moves:
            return bundles
        _, good, giver = max(moves)
        bundles[giver] ^= 1 << good
        bundles[poorest] ^= 1 << good


def _poorest(rank: Valuation, bundles: Sequence[int]) -> int:
    return min(range(len(bundles)), key=lambda k: rank.value(bundles[k]))
