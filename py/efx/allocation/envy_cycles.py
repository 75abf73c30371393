"""An EF1 allocation for any number of agents, after Lipton, Markakis, Mossel and Saberi."""

from collections.abc import Sequence

from efx.allocation.valuations import Valuation
from efx.progress import steps_with_progress


def envy_cycles(valuations: Sequence[Valuation], goods: int) -> list[int]:
    """An agent whom nobody envies takes her favourite good, until none is left."""
    graph = _EnvyGraph(valuations)
    left = list(range(goods))
    for _ in steps_with_progress(goods, "Envy cycles", len(valuations) * goods > 50_000):
        agent = graph.unenvied_agent()
        own, v = graph.bundles[agent], valuations[agent]
        gains = [v.adding(own, good) for good in left]
        graph.assign({agent: own | 1 << left.pop(gains.index(max(gains)))})
    return graph.bundles


class _EnvyGraph:
    def __init__(self, valuations: Sequence[Valuation]) -> None:
        self.valuations = valuations
        self.agents = range(len(valuations))
        self.bundles = [0 for _ in self.agents]
        self.worth = [[v.value(0) for _ in self.agents] for v in valuations]
        self.enviers: list[set[int]] = [set() for _ in self.agents]

    def assign(self, changes: dict[int, int]) -> None:
        for agent, bundle in changes.items():
            self.bundles[agent] = bundle
            for row, v in zip(self.worth, self.valuations, strict=True):
                row[agent] = v.value(bundle)
        for agent in changes:
            for other in self.agents:
                self._update(agent, other)
                self._update(other, agent)

    def _update(self, i: int, j: int) -> None:
        if self.worth[i][j] > self.worth[i][i]:
            self.enviers[j].add(i)
        else:
            self.enviers[j].discard(i)

    def unenvied_agent(self) -> int:
        """The one with the fewest goods, so that nobody gets a second before all have one."""
        while all(self.enviers):
            self._rotate()
        unenvied = (agent for agent in self.agents if not self.enviers[agent])
        return min(unenvied, key=lambda agent: self.bundles[agent].bit_count())

    def _rotate(self) -> None:
        """Everybody is envied, so walking back along envy leads into a cycle. Trade along it."""
        seen = set()
        agent = 0
        while agent not in seen:
            seen.add(agent)
            agent = min(self.enviers[agent])
        trades: dict[int, int] = {}
        while (envier := min(self.enviers[agent])) not in trades:
            trades[envier] = self.bundles[agent]
            agent = envier
        self.assign(trades)
