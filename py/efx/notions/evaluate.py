"""Evaluating a tree for many values of its variables at once, on the codes of Codes.lean.

An agent or a good is its number, a bundle its bitmask, and an allocation the number whose digit g
in base n is the owner of good g.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from efx.notions.budget import Budget
from efx.notions.tree import Node, count_of

Array = NDArray[Any]
Values = Callable[[Array, Array], Array]
"""From agents and bundles to numbers that compare as each agent's values do."""

BLOCK = 1 << 16
"""Rows at a time. They fit the processor's cache."""
MOST_REMEMBERED = 1 << 21

_BINARY: dict[str, Callable[[Array, Array], Array]] = {
    "union": np.bitwise_or,
    "inter": np.bitwise_and,
    "minus": lambda a, b: a & ~b,
    "add": np.add,
    "le": np.less_equal,
    "lt": np.less,
    "mem": lambda good, bundle: bundle >> good & 1 == 1,
    "subset": lambda a, b: a & ~b == 0,
    **dict.fromkeys(("eq", "sameAgent", "sameGood", "sameBundle"), np.equal),
}


@dataclass(frozen=True)
class Rows:
    """A column of codes for each variable, or for each argument of a part."""

    size: int
    columns: Mapping[Node, Array]

    def take(self, chosen: Array) -> "Rows":
        return Rows(len(chosen), {term: codes[chosen] for term, codes in self.columns.items()})

    def expand(self, variable: Node, codes: Array) -> "Rows":
        """Each row once for each code of a new variable."""
        columns = {term: column.repeat(len(codes)) for term, column in self.columns.items()}
        return Rows(self.size * len(codes), columns | {variable: np.tile(codes, self.size)})


class Evaluator:
    """Without `values`, it knows terms and facts only."""

    def __init__(self, agents: int, goods: int, values: Values | None = None) -> None:
        self.agents, self.goods, self._values = agents, goods, values
        self.budget = Budget()
        self._known: dict[Node, dict[int, bool]] = defaultdict(dict)

    @cached_property
    def shares(self) -> Array:
        """Each agent's bundle, by the allocation's code."""
        shares = np.zeros((self.agents, 1), np.int64)
        for good in range(self.goods):
            gifts = np.eye(self.agents, dtype=np.int64) << good
            shares = (shares[:, None, :] | gifts[:, :, None]).reshape(self.agents, -1)
        return shares

    def count(self, kind: str) -> int:
        return count_of(kind, self.agents, self.goods)

    def term(self, node: Node, rows: Rows) -> Array:
        if node in rows.columns:
            return rows.columns[node]
        if node.op == "call":
            return self.term(node.args[-1], rows)
        args = [self.term(x, rows) for x in node.args]
        match node.op:
            case "named" | "number":
                return np.full(rows.size, node.number)
            case "agents" | "goods":
                return np.full(rows.size, self.agents if node.op == "agents" else 2**self.goods - 1)
            case "share":
                return np.asarray(self.shares[args[1], args[0]])
            case "single":
                return 1 << args[0]
            case "card":
                return np.bitwise_count(args[0]).astype(np.int64)
            case "index":
                return args[0]
        return _BINARY[node.op](*args)

    def holds(self, node: Node, rows: Rows) -> Array:
        match node.op, node.args:
            case "atMost", (agent, lower, upper):
                assert self._values
                i = self.term(agent, rows)
                a, b = (self._values(i, self.term(x, rows)) for x in (lower, upper))
                return np.asarray(a <= b, bool)
            case "not", (fact,):
                return ~self.holds(fact, rows)
            case "call", (*_, body):
                return self.holds(body, rows)
            case "and" | "or" | "imp", (first, second):
                result = self.holds(first, rows) ^ (node.op == "imp")
                undecided = np.flatnonzero(result == (node.op == "and"))
                if len(undecided):
                    result[undecided] = self.holds(second, rows.take(undecided))
                return result
            case "all" | "any", (variable, body):
                wanted = node.op == "any"
                return np.asarray((self.first_code(variable, body, rows, wanted) >= 0) == wanted)
            case "part", _:
                return self._part(node, rows)
        return self.term(node, rows)

    def first_code(self, variable: Node, body: Node, rows: Rows, wanted: bool) -> Array:
        """For each row, the variable's first code at which the body is as wanted, or -1."""
        first, active = np.full(rows.size, -1), np.arange(rows.size)
        start, count = 0, self.count(variable.kind)
        while start < count and len(active):
            codes = np.arange(start, min(count, start + max(1, BLOCK // len(active))))
            self.budget.spend(len(active) * len(codes))
            hits = self.holds(body, rows.take(active).expand(variable, codes)) == wanted
            hits = hits.reshape(len(active), len(codes))
            found = hits.any(axis=1)
            first[active[found]] = start + hits[found].argmax(axis=1)
            active, start = active[~found], start + len(codes)
        return first

    def distinct(self, terms: Sequence[Node], rows: Rows) -> tuple[Rows, Array, Array]:
        """The distinct rows of these terms in order, a key for each, and each old row's place."""
        columns = Rows(rows.size, {term: self.term(term, rows) for term in terms})
        fits = prod(self.count(term.kind) for term in terms) < 2**63
        keys = np.zeros(rows.size, np.int64 if fits else object)
        for term, codes in columns.columns.items():
            keys = keys * self.count(term.kind) + codes.astype(keys.dtype)
        keys, first, place = np.unique(keys, return_index=True, return_inverse=True)
        return columns.take(first), keys, place

    def _part(self, node: Node, rows: Rows) -> Array:
        *arguments, body = node.args
        if all(x.args[0].kind == "agent" for x in body.walk() if x.op in ("all", "any")):
            return self.holds(body, rows)  # quicker to evaluate than to look up
        distinct, keys, place = self.distinct(arguments, rows)
        known = self._known[node]
        results = np.array([known.get(key, -1) for key in keys.tolist()], np.int8)
        new = np.flatnonzero(results < 0)
        results[new] = self.holds(body, distinct.take(new))
        if len(known) < MOST_REMEMBERED:
            known.update(zip(keys[new].tolist(), results[new].tolist(), strict=True))
        return np.asarray(results[place] == 1)
