"""All n^m allocations, a chunk at a time. A chunk's arrays have a column for each allocation."""

import numpy as np

from efx.instances.arrays import Array

ENTRIES = 1 << 17
"""The most entries in any array for one chunk. It fits the processor's cache."""
WIDE_ENTRIES = 1 << 22
"""The same for over 16 agents, whose chunks would otherwise be too short to pay off."""


class Chunks:
    """Within a chunk the first goods take all owners, and the others stay put."""

    def __init__(self, agents: int, goods: int) -> None:
        n, m = self._agents, self._goods = agents, goods
        entries = ENTRIES if n <= 16 else WIDE_ENTRIES
        self._inner = max((k for k in range(m + 1) if n**k * max(n, m) <= entries), default=0)
        self.count: int = n ** (m - self._inner)
        columns = np.arange(n**self._inner)
        owners = [columns // n**good % n for good in range(self._inner)]
        self._bundles = np.zeros((n, len(columns)), np.intp)
        for good, owner in enumerate(owners):
            self._bundles[owner, columns] |= 1 << good
        self._places = [owner * len(columns) + columns for owner in owners]

    def bundles(self, chunk: int) -> Array:
        """A row for each agent."""
        bundles = self._bundles.copy()
        for good, agent in enumerate(self._outer_owners(chunk), self._inner):
            bundles[agent] |= 1 << good
        return bundles

    def with_holders(self, chunk: int) -> tuple[Array, Array]:
        """`bundles`, and a row for each good with the bundle that holds it."""
        bundles = self.bundles(chunk)
        holders = [bundles.take(place) for place in self._places]
        holders += [bundles[agent] for agent in self._outer_owners(chunk)]
        return bundles, np.array(holders, np.intp).reshape(self._goods, bundles.shape[1])

    def _outer_owners(self, chunk: int) -> list[int]:
        return [chunk // self._agents**k % self._agents for k in range(self._goods - self._inner)]
