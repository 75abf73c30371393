"""The rules of a large case, the likeliest first. Any choice is sound.

Refutations use mostly allocations that move few goods out of X's bundles and have no large bundle.
Those are a small part of the formula, and need few of its triangles.
"""

from collections.abc import Iterable, Iterator
from itertools import chain
from math import ceil

import numpy as np

from efx.encodings.encoding import Rules
from efx.encodings.extremal.allocations import allocations
from efx.encodings.extremal.rules import ExtremalEncoding
from efx.encodings.triangles import Triangles

FARTHEST = 3
_ODD = np.uint64(0x2545F4914F6CDD1D)


def nearest_first(encoding: ExtremalEncoding, rest: Iterable[Rules]) -> Iterator[list[Rules]]:
    """Stages of rules that end with `rest`. No clause of an earlier stage comes again.

    Clauses are told apart by a hash. One that is lost so comes back when a model breaks it.
    """
    seen = np.zeros(1, np.uint64)
    for stage in chain([encoding.first()], _rings(encoding), [rest]):
        new, hashes = [], [seen]
        for rules, clauses in map(encoding.open_rules, stage):
            mixed = clauses.astype(np.uint64) * _ODD
            keys = (mixed ^ mixed >> 32).sum(axis=1)
            is_new = seen.take(np.searchsorted(seen, keys), mode="clip") != keys
            new.append(rules[is_new])
            hashes.append(keys[is_new])
        seen = np.sort(np.concatenate(hashes))
        yield new


def _rings(encoding: ExtremalEncoding) -> Iterator[list[Rules]]:
    """For each distance from X, the rules of its allocations and the triangles for all so far.

    An allocation's distance is the number of goods that its bundles hold beyond their largest
    pieces of X's bundles.
    """
    n, m = encoding.question.agents, encoding.question.goods
    bundles = np.arange(1 << m)
    kept = np.bitwise_count(bundles[:, None] & encoding.best).max(axis=1)
    moved = (np.bitwise_count(bundles) - kept).astype(np.int8)
    largest = max(ceil(m / n), np.bitwise_count(encoding.best).max()) + 1
    tables = {"complete": encoding.unfair, "better": encoding.unstable}
    met = {kind: np.zeros(encoding.less.shape, bool) for kind in tables}
    for distance in range(1, FARTHEST + 1):
        ring = []
        for kind, sizes in encoding.size_lists:
            if max(sizes) > largest:
                continue
            # A hard case needs the far complete ones, and would be slow to show that by a model.
            limit = m if (kind, distance) == ("complete", FARTHEST) else distance
            rows = allocations(m, sizes, costs=moved, limit=limit)
            is_new = moved[rows].sum(axis=1).clip(1) >= distance
            rules, _ = encoding.open_rules(
                Rules(kind, rows[is_new & (rows != encoding.best).any(axis=1)])
            )
            ring.append(rules)
            for i in range(n):
                met[kind][i, rules.rows[:, i, None], rules.rows] = True
        for i in range(n):
            chosen = (
                met[kind][i, table.mine, table.theirs][table.pair]
                & (np.bitwise_count(table.upper).max(axis=1) < largest)
                for kind, table in tables.items()
            )
            ring.append(Triangles(encoding, i, encoding.compared(i, *chosen)).rules())
        yield ring
