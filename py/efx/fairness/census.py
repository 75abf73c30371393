"""Judging all n^m allocations, a chunk at a time.

Every notion is a condition on pairs of an agent and a good: the agent looks at the bundle that
holds the good. Where that is her own bundle, monotonicity makes the condition true.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from efx.errors import InputError
from efx.fairness.standard import NOTIONS, removable_goods
from efx.instances.arrays import Array, ranks, scaled_table, without_and_with
from efx.instances.model import MAX_TABLE_GOODS, Instance
from efx.progress import steps_with_progress

MAX_WORK = 10**9
"""The most pairs of an agent and a good, over all allocations: n·m·n^m."""
QUICK_WORK = MAX_WORK // 10
MAX_AGENTS = 1000

CHUNK_ENTRIES = 1 << 17
"""The most entries in any array for one chunk. It fits the processor's cache."""
WIDE_CHUNK_ENTRIES = 1 << 22
"""The same for over 16 agents, whose chunks would otherwise be too short to pay off."""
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
        raise InputError(
            f"{why_not_counted(instance)}. `efx allocate` finds a fair allocation, "
            "and `efx check --allocation` judges one"
        )
    n, m = instance.agents, instance.goods
    agents = [_Agent(instance, agent, ignore_worthless) for agent in range(n)]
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


class _Agent:
    """One agent's tables, indexed by bundle."""

    def __init__(self, instance: Instance, agent: int, ignore_worthless: bool) -> None:
        self.rank = ranks(scaled_table(instance, agent))
        removable = removable_goods(instance, agent, ignore_worthless)
        self.removable = [good for good in range(instance.goods) if removable >> good & 1]
        # The highest and the lowest rank that a bundle has once one good is removed.
        self.most_left = np.zeros_like(self.rank)
        self.least_left = self.rank.copy()
        for good in range(instance.goods):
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


def _judge(agents: list[_Agent], bundles: Array, holders: Array) -> tuple[dict[str, Array], Array]:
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
    """Yield each agent's bundle and the bundle that holds each good, a column an allocation."""
    # Within a chunk the first `inner` goods take all owners, and the others stay put.
    entries = CHUNK_ENTRIES if n <= 16 else WIDE_CHUNK_ENTRIES
    inner = max((k for k in range(m + 1) if n**k * max(n, m) <= entries), default=0)
    columns = np.arange(n**inner)
    owners = [columns // n**good % n for good in range(inner)]
    inner_bundles = np.zeros((n, len(columns)), np.intp)
    for good, owner in enumerate(owners):
        inner_bundles[owner, columns] |= 1 << good
    places = [owner * len(columns) + columns for owner in owners]

    for chunk in steps_with_progress(n ** (m - inner), label, n * m * n**m > QUICK_WORK):
        outer = [chunk // n**k % n for k in range(m - inner)]
        bundles = inner_bundles.copy()
        for good, agent in enumerate(outer, inner):
            bundles[agent] |= 1 << good
        holders = [bundles.take(place) for place in places] + [bundles[agent] for agent in outer]
        yield bundles, np.array(holders, np.intp).reshape(m, len(columns))
