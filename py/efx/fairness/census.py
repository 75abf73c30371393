"""Judging all n^m allocations, a chunk at a time.

Every notion is a condition on pairs of an agent and a good: the agent looks at the bundle that
holds the good. Where that is her own bundle, monotonicity makes the condition true.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from efx.errors import InputError
from efx.fairness.chunks import Chunks
from efx.fairness.standard import NOTIONS, removable_goods
from efx.instances.arrays import Array, ranks, scaled_table, without_and_with
from efx.instances.model import MAX_TABLE_GOODS, Instance
from efx.progress import steps_with_progress

MAX_WORK = 10**9
"""The most pairs of an agent and a good, over all allocations: n·m·n^m."""
QUICK_WORK = MAX_WORK // 10
MAX_AGENTS = 1000
INSTEAD = "`efx allocate` finds a fair allocation, and `efx check --allocation` judges one"

KEPT_MISSES = 500

Bundles = tuple[int, ...]


@dataclass(frozen=True)
class Census:
    counts: dict[str, int]
    examples: dict[str, Bundles | None]
    broken: list[int]
    """Entry k is the number of allocations that break exactly k EFX conditions."""
    nearest_misses: list[Bundles]
    """Up to `KEPT_MISSES` allocations that break the fewest conditions, but at least one."""


def can_count(instance: Instance, limit: int = MAX_WORK) -> bool:
    n, m = instance.agents, instance.goods
    return m <= MAX_TABLE_GOODS and n <= MAX_AGENTS and n * m * n**m <= limit


def why_not_counted(instance: Instance) -> str:
    return (
        f"{instance.agents} agents and {instance.goods} goods are too many to count all "
        f"allocations: the limits are {MAX_AGENTS:,} agents, {MAX_TABLE_GOODS} goods "
        f"and n·m·n^m ≤ {MAX_WORK:,}"
    )


def take_census(instance: Instance, ignore_worthless: bool = False) -> Census:
    if not can_count(instance):
        raise InputError(f"{why_not_counted(instance)}. {INSTEAD}")
    n, m = instance.agents, instance.goods
    agents = [
        Agent(scaled_table(instance, agent), removable_goods(instance, agent, ignore_worthless))
        for agent in range(n)
    ]
    counts = dict.fromkeys(NOTIONS, 0)
    examples: dict[str, Bundles | None] = dict.fromkeys(NOTIONS)
    broken = np.zeros(m * (n - 1) + 1, np.int64)
    misses: dict[int, list[Bundles]] = {}

    # EEFX looks at other allocations, so a first pass finds the bundles that some one certifies.
    for bundles, holders in _chunks(n, m, "Finding the EEFX certificates"):
        for agent, own in zip(agents, bundles, strict=True):
            agent.find_certified(own, holders)
    for bundles, holders in _chunks(n, m, "Judging the allocations"):
        fair, failures = _judge(agents, bundles, holders)
        for notion, holds in fair.items():
            counts[notion] += int(np.count_nonzero(holds))
            if examples[notion] is None and holds.any():
                examples[notion] = tuple(bundles[:, holds.argmax()].tolist())
        broken += np.bincount(failures, minlength=len(broken))
        if failures.any():
            fewest = int(failures[failures > 0].min())
            kept = misses.setdefault(fewest, [])
            columns = np.flatnonzero(failures == fewest)[: KEPT_MISSES - len(kept)]
            kept += map(tuple, bundles[:, columns].T.tolist())
    nearest = misses[min(misses)] if misses else []
    return Census(counts, examples, np.trim_zeros(broken, "b").tolist(), nearest)


class Agent:
    """One agent's tables, indexed by bundle."""

    def __init__(self, table: Array, removable: int = -1) -> None:
        goods = range(len(table).bit_length() - 1)
        self.rank = ranks(table)
        self.removable = [good for good in goods if removable >> good & 1]
        # The highest and the lowest rank that a bundle has once one good is removed.
        self.most_left = np.zeros_like(self.rank)
        self.least_left = self.rank.copy()
        for good in goods:
            left = without_and_with(self.rank, good)[0]
            least = without_and_with(self.least_left, good)[1]
            np.minimum(least, left, out=least)
            if good in self.removable:
                most = without_and_with(self.most_left, good)[1]
                np.maximum(most, left, out=most)
        self.certified = np.zeros(len(self.rank), bool)

    def find_certified(self, own: Array, holders: Array) -> None:
        highest = self.most_left.take(holders).max(axis=0, initial=0)
        self.certified[own[highest <= self.rank.take(own)]] = True


def _judge(agents: list[Agent], bundles: Array, holders: Array) -> tuple[dict[str, Array], Array]:
    """For each allocation, whether it meets each notion, and how many EFX conditions it breaks."""
    size = bundles.shape[1]
    fair = {notion: np.ones(size, bool) for notion in NOTIONS}
    failures = np.zeros(size, np.int32)
    reduced = holders ^ (1 << np.arange(len(holders)))[:, None]
    for agent, own in zip(agents, bundles, strict=True):
        mine = agent.rank.take(own)
        fair["ef"] &= agent.rank.take(holders).max(axis=0, initial=0) <= mine
        fair["ef1"] &= agent.least_left.take(holders).max(axis=0, initial=0) <= mine
        fair["eefx"] &= agent.certified.take(own)
        for good in agent.removable:
            left = agent.rank.take(reduced[good])
            failures += left > mine
            fair["tefx"] &= left <= agent.rank.take(own | 1 << good)
    fair["efx"] = failures == 0
    fair["ef1_eefx"] = fair["ef1"] & fair["eefx"]
    return fair, failures


def _chunks(n: int, m: int, label: str) -> Iterator[tuple[Array, Array]]:
    chunks = Chunks(n, m)
    is_slow = n * m * n**m > QUICK_WORK
    return map(chunks.with_holders, steps_with_progress(chunks.count, label, is_slow))
