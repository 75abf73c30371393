"""An allocation of additive goods in arrays, where thousands of trades are judged at once.

The numbers are floats, which are exact while each agent's total stays below 2^53. So whatever is
found here is only a proposal, to be checked exactly.
"""

from collections.abc import Sequence
from math import log

import numpy as np

from efx.instances.arrays import Array
from efx.instances.values import Value, as_integers, common_denominator

NOTHING = -1e5
"""In place of the logarithm of 0: so low that serving one more agent comes before all else."""


class Market:
    """A trade swaps two goods. Each agent keeps one blank good, so that a gift is a trade too."""

    def __init__(self, weights: Sequence[Sequence[Value]]) -> None:
        self.agents, self.goods = len(weights), len(weights[0])
        rows, units = zip(*map(_as_floats, weights), strict=True)
        self.log_units = np.array(units)
        self.weights = np.vstack([np.array(rows).T, np.zeros((self.agents, self.agents))])
        """By good and agent."""
        self.totals = np.maximum(self.weights.sum(axis=0), 1)

    def start(self, owners: Array, notion: str) -> None:
        """EFX takes out a bundle's worst good and EF1 its best, which is the worst by -weight."""
        self.notion = notion
        self._sign = 1 if notion == "efx" else -1
        self._keys = self._sign * self.weights
        self._keys[self.goods :] = np.inf
        self._worst_other = np.empty_like(self._keys)
        """By good and agent: the least key among the other goods of that good's bundle."""
        self.worth = np.empty((self.agents, self.agents))
        self.left = np.empty_like(self.worth)
        """Both by bundle and agent: its value, and its value with a good taken out."""
        self.owners = np.concatenate([owners[: self.goods], np.arange(self.agents)])
        for agent in range(self.agents):
            self._refresh(agent)

    def trade(self, first: int, second: int) -> None:
        a, b = self.owners[[first, second]]
        for good, taker in ((first, b), (second, a)):
            if good < self.goods:
                self.owners[good] = taker
        self._refresh(a)
        self._refresh(b)

    def bundles(self) -> tuple[int, ...]:
        bundles = [0] * self.agents
        for good, owner in enumerate(self.owners[: self.goods].tolist()):
            bundles[owner] |= 1 << good
        return tuple(bundles)

    def scores(self, values: Array, agents: Array | int) -> Array:
        return np.where(values > 0, np.log(np.maximum(values, 1)) + self.log_units[agents], NOTHING)

    def welfare(self) -> float:
        return float(self.scores(self.worth.diagonal(), np.arange(self.agents)).sum())

    def envy(self) -> Array:
        """By bundle and agent: the envy that the notion forbids, as a share of her total."""
        return self._excess(self.left, self.worth.diagonal(), self.totals)

    def gains(self, firsts: Array, seconds: Array) -> Array:
        """The change of `welfare` by each trade. The two arrays broadcast."""
        own, total = self.worth.diagonal(), np.zeros(())
        for given, taken in ((firsts, seconds), (seconds, firsts)):
            agent = self.owners[given]
            after = own[agent] - self.weights[given, agent] + self.weights[taken, agent]
            total = total + (self.scores(after, agent) - self.scores(own[agent], agent))
        return total

    def envy_after(self, firsts: Array, seconds: Array) -> Array:
        """The sum of `envy` after each trade, up to rounding unless there is none now."""
        trades, envy = np.arange(len(firsts)), self.envy()
        a, b = self.owners[firsts], self.owners[seconds]
        shift = self.weights[seconds] - self.weights[firsts]
        own = np.tile(self.worth.diagonal(), (len(trades), 1))
        own[trades, a] += shift[trades, a]
        own[trades, b] -= shift[trades, b]
        total = envy.sum() + envy[a, b] + envy[b, a]
        for agent, given, taken, change in (
            (a, firsts, seconds, shift),
            (b, seconds, firsts, -shift),
        ):
            worst = np.minimum(self._worst_other[given], self._keys[taken])
            left = self._without(self.worth[agent] + change, worst)
            of_her = self._excess(left, own, self.totals)
            by_her = self._excess(
                self.left.T[agent], own[trades, agent, None], self.totals[agent, None]
            )
            by_her[trades, a] = by_her[trades, b] = (
                0  # `of_her` has those two bundles as they will be
            )
            before = envy.sum(axis=1)[agent] + envy.sum(axis=0)[agent]
            total = total + of_her.sum(axis=1) + by_her.sum(axis=1) - before
        return np.asarray(total)

    def _refresh(self, agent: int) -> None:
        goods = np.flatnonzero(self.owners == agent)
        keys = self._keys[goods]
        worst, second = np.partition(np.vstack([keys, keys[-1]]), 1, axis=0)[:2]
        self._worst_other[goods] = np.where(keys == worst, second, worst)
        self.worth[agent] = self.weights[goods].sum(axis=0)
        self.left[agent] = self._without(self.worth[agent], worst)

    def _without(self, worth: Array, worst: Array) -> Array:
        return np.where(worst == np.inf, 0, worth - self._sign * worst)

    @staticmethod
    def _excess(left: Array, own: Array, totals: Array) -> Array:
        return np.asarray(np.maximum(left - own, 0) / totals)


def _as_floats(weights: Sequence[Value]) -> tuple[list[float], float]:
    """Whole numbers with a sum below 2^53, and the logarithm of their unit."""
    integers = as_integers(weights)
    cut = max(0, sum(integers).bit_length() - 52)
    rounded_up = [float(-(-weight >> cut)) for weight in integers]
    return rounded_up, cut * log(2) - log(common_denominator(weights))
