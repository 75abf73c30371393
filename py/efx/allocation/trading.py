"""A bounded, repeatable search for a fair allocation of additive goods with a high Nash welfare."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from efx.allocation.market import NOTHING, Market
from efx.allocation.outcome import Guarantee
from efx.instances.arrays import Array
from efx.instances.values import Value
from efx.progress import note, steps_with_progress

# Work is counted in steps, since a clock would not be repeatable.
MOST_SWEEPS, MOST_REPAIRS, MOST_TRIES = 200, 600, 20
TRIES_WORK = 40_000
"""The tries times the agents times the goods. Large instances gain little from another try."""

# How many goods an agent offers, how many she asks for, and how many trades are judged in full.
_OFFERED, _ASKED, _JUDGED = 40, 400, 300
_LEAST_GAIN = 1e-10
_RESTING_STEPS, _PATIENCE = 4, 20
_SLOW_SIZE, _LOOKING = 50_000, "Looking for a good EFX allocation"


class Trading:
    def __init__(self, weights: Sequence[Sequence[Value]]) -> None:
        self.market = Market(weights)
        self.random = np.random.default_rng(0)
        self.matched = _iterated_matching(self.market)

    def find_efx(self) -> list[tuple[int, ...]]:
        """Allocations that seem EFX, the best first."""
        market, found = self.market, dict[tuple[int, ...], float]()
        size = market.agents * market.goods
        tries = min(MOST_TRIES, max(2, TRIES_WORK // max(1, size)))
        for attempt in steps_with_progress(tries, _LOOKING, size > _SLOW_SIZE):
            if attempt == 1 and not found and size <= _SLOW_SIZE:
                note(f"{_LOOKING}, in up to {tries} tries")  # a failed try is a slow one
            market.start(self.matched, "efx")
            if attempt:  # the best allocations of all are often close to a fair one
                self._shake(attempt - 1)
                self._climb(stay_fair=False)
            if self._repair():
                self._climb()
                found[market.bundles()] = market.welfare()
        return sorted(found, key=lambda bundles: -found[bundles])

    def improve(self, notion: Guarantee, bundles: Sequence[int] | None = None) -> tuple[int, ...]:
        """From an allocation that is EFX or EF1, or else from iterated matching, which is EF1."""
        owners = self.matched.copy()
        for agent, bundle in enumerate(bundles or ()):
            owners[[good for good in range(len(owners)) if bundle >> good & 1]] = agent
        self.market.start(owners, notion)
        self._climb()
        return self.market.bundles()

    def _climb(self, stay_fair: bool = True) -> None:
        """Each agent in turn makes her best trades, until nobody has one."""
        market = self.market
        for _ in range(MOST_SWEEPS):
            before = market.welfare()
            self._deal_bundles(stay_fair)
            for agent in range(market.agents):
                for _ in range(_OFFERED):
                    firsts, seconds, gains = self._trades(agent)
                    best = np.flatnonzero(gains > _LEAST_GAIN)
                    best = best[np.argsort(-gains[best], kind="stable")[:_JUDGED]]
                    if stay_fair and len(best):
                        best = best[market.envy_after(firsts[best], seconds[best]) == 0]
                    if not len(best):
                        break
                    market.trade(firsts[best[0]], seconds[best[0]])
            if market.welfare() <= before + _LEAST_GAIN:
                return

    def _repair(self) -> bool:
        """Trade envy away at the least cost. Traded goods rest, so that no trade is just undone."""
        market = self.market
        rests_until = np.zeros(len(market.owners), int)
        for step in range(MOST_REPAIRS):
            if step % 20 == 0 and market.envy().any():
                self._deal_bundles(stay_fair=True)
            if not (envy := market.envy()).any():
                return True
            pairs = np.argwhere(envy)
            pair = pairs[self.random.integers(len(pairs))]
            if step >= _PATIENCE and step % 3 == 0 and self._pass_on_worthless(*pair):
                continue
            firsts, seconds, gains = self._repairs(pair)
            free = np.flatnonzero((rests_until[firsts] <= step) & (rests_until[seconds] <= step))
            if not len(free):
                continue
            firsts, seconds, gains = firsts[free], seconds[free], gains[free]
            # Welfare counts for less and less, until only envy does.
            price = np.maximum(gains, -1) / market.agents * 0.8**step
            best = np.argmin(market.envy_after(firsts, seconds) - price)
            traded = np.array([firsts[best], seconds[best]])
            market.trade(*traded)
            rests_until[traded[traded < market.goods]] = (
                step + 2 + self.random.integers(_RESTING_STEPS)
            )
        return not market.envy().any()

    def _pass_on_worthless(self, envied: int, envious: int) -> bool:
        """Goods that neither values lessen the envy only once all have gone, so they go at once."""
        market = self.market
        owners = market.owners[: market.goods].copy()
        is_worthless = ~market.weights[: market.goods, [envied, envious]].any(axis=1)
        if len(moved := np.flatnonzero(is_worthless & (owners == envied))) < 2:
            return False
        owners[moved] = envious
        market.start(owners, market.notion)
        return True

    def _repairs(self, pair: Array) -> tuple[Array, Array, Array]:
        """Trades of the envied and the envious agent: the cheapest, and a sample of the others."""
        firsts, seconds, gains = map(np.concatenate, zip(*map(self._trades, pair), strict=True))
        order = np.argsort(-gains, kind="stable")
        cheapest, others = order[:_JUDGED], self.random.permutation(order[_JUDGED:])[:_JUDGED]
        kept = np.concatenate([cheapest, others])
        return firsts[kept], seconds[kept], gains[kept]

    def _trades(self, agent: int) -> tuple[Array, Array, Array]:
        """The agent's goods, those that she would get for them, and the gains."""
        market = self.market
        own, others = (np.flatnonzero((market.owners == agent) == x) for x in (True, False))
        blank, blanks = own[-1:], others[others >= market.goods]
        own, others = own[:-1], others[others < market.goods]
        if len(own) > _OFFERED:
            own = _top(own, market.gains(own[:, None], blanks).max(axis=1), _OFFERED)
        if len(others) > _ASKED:
            others = _top(others, market.gains(blank, others), _ASKED)
        own, others = np.concatenate([own, blank]), np.concatenate([others, blanks])
        gains = market.gains(own[:, None], others).ravel()
        real = len(gains) - len(blanks)  # the last trades are of two blanks
        return own.repeat(len(others))[:real], np.tile(others, len(own))[:real], gains[:real]

    def _deal_bundles(self, stay_fair: bool) -> None:
        """Hand out the same bundles in the best way, with the least forbidden envy."""
        market = self.market
        scores = market.scores(market.worth, np.arange(market.agents))
        if stay_fair:
            scores += 10 * market.agents * NOTHING * (market.worth < market.left.max(axis=0))
        takers = linear_sum_assignment(scores, maximize=True)[1]
        if scores[np.arange(market.agents), takers].sum() > scores.trace() + _LEAST_GAIN:
            market.start(takers[market.owners], market.notion)

    def _shake(self, strength: int) -> None:
        market = self.market
        for first, second in self.random.integers(len(market.owners), size=(2 * strength, 2)):
            if market.owners[first] != market.owners[second]:
                market.trade(first, second)


def _top(goods: Array, gains: Array, count: int) -> Array:
    return goods[np.argsort(-gains, kind="stable")[:count]]


def _iterated_matching(market: Market) -> Array:
    """Each good's owner, after rounds in which everybody gets one good and the sum is highest.

    That is EF1 (Brustle, Dippel, Narayan, Suzuki and Vetta).
    """
    units = np.exp(np.maximum(market.log_units - market.log_units.max(), -10))
    values = market.weights[: market.goods] * units
    owners, left = np.zeros(market.goods, np.intp), np.arange(market.goods)
    while len(left):
        goods, agents = linear_sum_assignment(values[left], maximize=True)
        owners[left[goods]] = agents
        left = np.delete(left, goods)
    return owners
