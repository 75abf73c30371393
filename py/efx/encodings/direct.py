"""The rules for a notion that is given as a text. Mirrors lean/EFX/Direct/Rules.lean.

Every allocation is unfair, and each gate implies that its part fails. Without a shape, agent 0 has
the goods in order. With one, the extremal rules of EFX hold too.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from efx.encodings.blocks import Block
from efx.encodings.encoding import Graph, OrderEncoding, Rules, Values, inclusions
from efx.encodings.extremal.allocations import Sizes
from efx.encodings.extremal.rules import ExtremalEncoding
from efx.encodings.question import Question
from efx.encodings.variables import MAX_ENCODED_GOODS, show_literal
from efx.errors import InputError
from efx.notions.catalogue import named
from efx.notions.circuit import MAX_STEPS, Circuit
from efx.notions.size import require_size

MAX_AGENTS = 20


def check_counts(question: Question) -> None:
    n, m = question.agents, question.goods
    if n > MAX_AGENTS or m > MAX_ENCODED_GOODS:
        raise InputError(
            f"{n} agents and {m} goods are too many to encode {question.notion.name}: "
            f"the limits are {MAX_AGENTS} agents and {MAX_ENCODED_GOODS} goods"
        )


def check_size(question: Question) -> None:
    check_counts(question)
    require_size(question.notion, question.agents, question.goods, MAX_STEPS, "encode")


class DirectEncoding(OrderEncoding):
    def __init__(self, question: Question, shape: Sizes) -> None:
        super().__init__(question)
        n, m = question.agents, question.goods
        self._split = (
            ExtremalEncoding(replace(question, notion=named("efx")), shape) if shape else None
        )
        self._circuit = Circuit(n, m)
        self._unfair = self._circuit.unfair(question.notion.function, np.arange(n**m))
        gates = np.arange(self.comparisons + 1, self.variables + 1)
        self._literals = np.concatenate([[0], self.less.ravel(), gates])
        """By atom."""
        mentioned = np.zeros(self._circuit.size, bool)
        for found in (*self._unfair, *(x for g in self._circuit.gates for x in g.complaints)):
            mentioned[found.atoms] = True
        self._mentioned = mentioned[1 : self._circuit.first_gate].reshape(self.less.shape)

    @property
    def variables(self) -> int:
        return self.comparisons + self._circuit.size - self._circuit.first_gate

    def first(self) -> Iterator[Rules]:
        if self._split:
            yield from self._split.first()
        else:
            pairs = list(combinations(range(self.question.goods), 2))
            yield Rules("ordered", np.array(pairs, int).reshape(-1, 2))
        for gates in self._circuit.gates:
            for found in gates.complaints:
                rows = np.hstack([gates.keys[found.rows], found.paths])
                head = -self._literals[gates.first + found.rows]
                yield Rules("gate", rows, np.column_stack([head, self._literals[found.atoms]]))
        for found in self._unfair:
            yield Rules(
                "unfair", np.column_stack([found.rows, found.paths]), self._literals[found.atoms]
            )

    def later(self, values: Values | None = None) -> Iterator[Rules]:
        if self._split:
            yield from (rules for rules in self._split.later(values) if rules.kind == "better")

    def compared(self, agent: int) -> Graph:
        question = self.question
        graph = np.array(
            self._mentioned.any(axis=0) if question.identical else self._mentioned[agent]
        )
        singles = 1 << np.arange(question.goods)
        graph[np.ix_(singles, singles)] = True
        if not question.arbitrary:
            graph |= inclusions(question.goods)
        if self._split:
            graph |= self._split.compared(agent)
        return np.asarray(graph & (self.less[agent] != 0))

    def hub(self, agent: int) -> int:
        return self._split.hub(agent) if self._split else 0

    def clauses(self, rules: Rules) -> Block:
        return self._split.clauses(rules) if self._split else super().clauses(rules)

    def splits(self, busiest: Iterable[int]) -> Iterable[int]:
        """Each certificate numbers its gates in its own way."""
        return (variable for variable in busiest if variable <= self.comparisons)

    def declarations(self, used: Sequence[Rules] | None = None) -> tuple[str, Block | None]:
        needed = np.full(self.variables + 1, used is None)
        needed[: self.comparisons + 1] = True
        for rules in used or ():
            needed[abs(self.clauses(rules))] = True
        lines = []
        for gates in self._circuit.gates:
            chosen = needed[self._literals[gates.first + np.arange(len(gates.keys))]]
            lines += Rules("variable", gates.keys[chosen]).lines()
        return "".join(lines), np.cumsum(needed) - 1

    def show(self, literal: int) -> str:
        if abs(literal) <= self.comparisons:
            return show_literal(self.question.goods, literal)
        atom = abs(literal) - self.comparisons - 1 + self._circuit.first_gate
        gates = next(g for g in self._circuit.gates if atom < g.first + len(g.keys))
        part, *codes = gates.keys[atom - gates.first].tolist()
        return f"part {part} {'fails' if literal > 0 else 'holds'} at {codes}"
