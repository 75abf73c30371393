"""For small instances, the fair allocation with the best Nash welfare, by trying them all."""

from collections.abc import Sequence
from math import log

import numpy as np

from efx.allocation.outcome import Guarantee, Outcome
from efx.allocation.problem import Problem
from efx.fairness.census import Agent
from efx.fairness.chunks import Chunks
from efx.instances.arrays import Array, subset_sums
from efx.instances.model import MAX_TABLE_GOODS
from efx.instances.values import as_integers

MAX_WORK = 300_000_000
"""The most bundles over all allocations, n·n^m: 3 agents with 16 goods, 4 with 13, 5 with 11."""
MAX_CALLS = 1 << 14
"""The most questions to the users' functions, n·2^m, since those may be slow."""

_ROUNDING = 1e-12


def is_small(problem: Problem) -> bool:
    n, m = len(problem.valuations), problem.goods
    has_tables = m <= MAX_TABLE_GOODS and (problem.instance is not None or n << m <= MAX_CALLS)
    return has_tables and n * n**m <= MAX_WORK


def best_of_all(problem: Problem) -> Outcome | None:
    """The best under the strongest guarantee that can be met. None if three cannot have tEFX."""
    tables = _tables(problem)
    agents = [Agent(table) for table in tables]
    ladder: list[tuple[Guarantee, ...]] = [("efx",), ("tefx",)]
    if len(agents) > 3:  # they are promised EF1, which tEFX does not imply
        ladder[1:] = [("tefx", "ef1"), ("ef1",)]
    for notions in ladder:
        if bundles := _best(tables, agents, notions):
            return Outcome(bundles, notions[0])
    return None


def _tables(problem: Problem) -> list[Array]:
    """Exact, and on one scale: when not everybody can have something, units matter."""
    m, agents = problem.goods, range(len(problem.valuations))
    if problem.instance and (weights := problem.instance.weights) is not None:
        scaled = as_integers([weight for row in weights for weight in row])
        return [subset_sums(scaled[agent * m : agent * m + m]) for agent in agents]
    rows = [[problem.exact_worth(agent, bundle) for bundle in range(1 << m)] for agent in agents]
    fits = all(type(value) is int and value < 2**63 for row in rows for value in row)
    return [np.array(row, np.int64 if fits else object) for row in rows]


def _best(tables: list[Array], agents: list[Agent], notions: Sequence[str]) -> tuple[int, ...]:
    """Floats only rule out what is clearly worse; the rest is compared exactly."""
    scores = _scores(tables)
    slack = _ROUNDING * sum(score.max() for score in scores)
    factors = [np.where(table > 0, table, 1).astype(object) for table in tables]
    chunks = Chunks(len(tables), len(tables[0]).bit_length() - 1)
    best: tuple[int, ...] = ()
    best_score, best_product = -np.inf, 0
    for bundles in map(chunks.bundles, range(chunks.count)):
        total: Array = np.add.reduce([s.take(x) for s, x in zip(scores, bundles, strict=True)])
        columns = _fair(agents, notions, bundles, np.flatnonzero(total >= best_score - slack))
        if not len(columns):
            continue
        columns = columns[total[columns] >= total[columns].max() - slack]
        products = np.prod([f[x[columns]] for f, x in zip(factors, bundles, strict=True)], axis=0)
        column, product = columns[products.argmax()], products.max()
        if total[column] > best_score + slack or product > best_product:
            best = tuple(bundles[:, column].tolist())
            best_score, best_product = total[column], product
    return best


def _scores(tables: list[Array]) -> list[Array]:
    """Logarithms, and for any positive value a bonus that no product can make up for."""
    logs = [_logarithms(np.where(table > 0, table, 1)) for table in tables]
    bonus = 1 + 2 * sum(np.abs(row).max() for row in logs)
    return [row + bonus * (table > 0) for row, table in zip(logs, tables, strict=True)]


def _logarithms(table: Array) -> Array:
    if table.dtype != object:
        return np.asarray(np.log(table))
    return np.array([log(value.numerator) - log(value.denominator) for value in table])


def _fair(agents: list[Agent], notions: Sequence[str], bundles: Array, columns: Array) -> Array:
    """Those of the columns whose allocation meets the notions."""
    goods = len(agents[0].removable)
    others = bundles[:, columns]
    if len(agents) > goods:  # most bundles are empty
        others = np.sort(others, axis=0)[len(agents) - goods :]
    for agent, row in zip(agents, bundles, strict=True):
        for notion in notions:
            kept = _accepts(agent, notion, row[columns], others)
            columns, others = columns[kept], others.compress(kept, axis=1)
    return columns


def _accepts(agent: Agent, notion: str, own: Array, others: Array) -> Array:
    if notion != "tefx":
        left = agent.most_left if notion == "efx" else agent.least_left
        return np.asarray(left.take(others).max(axis=0, initial=0) <= agent.rank.take(own))
    accepted = np.ones(len(own), bool)
    for good in agent.removable:
        holder = np.where(others >> good & 1, others, 0).sum(axis=0)
        accepted &= agent.rank.take(holder ^ 1 << good) <= agent.rank.take(own | 1 << good)
    return accepted
