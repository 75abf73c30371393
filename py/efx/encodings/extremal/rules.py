"""Rules and their clauses. Mirrors lean/EFX/Extremal/Rules.lean, literal for literal."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from efx.encodings.blocks import Block
from efx.encodings.extremal.allocations import Sizes, blocks_of
from efx.encodings.notions import Complaint, find_notion
from efx.encodings.question import Question
from efx.encodings.variables import less_table, show_bundle, show_literal, variable_count

TRUE = 1 << 40
"""Stands for a comparison that inclusion makes true. One that it makes false is 0: no literal."""


@dataclass(frozen=True)
class Rules:
    """Rules of one kind, a row of numbers each."""

    kind: str
    rows: NDArray[np.integer]

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, chosen: Any) -> "Rules":
        return Rules(self.kind, self.rows[chosen])

    def lines(self) -> list[str]:
        """As Lean reads them."""
        return [" ".join([self.kind, *map(str, row)]) + "\n" for row in self.rows.tolist()]


class ComplaintTable:
    """A notion's complaints, for all pairs of bundles that can meet in an allocation."""

    def __init__(self, case: "Case", notion: str) -> None:
        n, m = case.question.agents, case.question.goods
        a, b = np.indices((1 << m, 1 << m))
        disjoint = (a & b == 0) & (np.bitwise_count(a | b) <= m - n + 2) & (n > 1)
        own = (a == b) & (np.bitwise_count(a) <= m - n + 1)
        self.mine, self.theirs = np.nonzero((disjoint | own) & (a > 0) & (b > 0))
        self.index = np.zeros_like(a)
        self.index[self.mine, self.theirs] = np.arange(len(self.mine))
        self.complaints: list[Complaint] = [
            find_notion(notion).complaints(n, m, mine, theirs)
            for mine, theirs in zip(self.mine.tolist(), self.theirs.tolist(), strict=True)
        ]
        counts = np.array([len(complaint) for complaint in self.complaints])
        self.first_clause = np.cumsum(counts) - counts
        self.named = counts != 1
        """Complaints of several clauses get a variable. The others are written out."""

        clauses = [clause for complaint in self.complaints for clause in complaint]
        width = max(1, *map(len, clauses))
        pairs = np.array([clause + [(0, 0)] * (width - len(clause)) for clause in clauses])
        self.lower, self.upper = pairs[..., 0], pairs[..., 1]
        self.literals = case.less[:, self.lower, self.upper][:, self.first_clause]
        """By agent and pair: literals of which one holds if she has the complaint."""
        for agent in range(n):
            names = case.complaint_variable(agent, self.mine, self.theirs)
            self.literals[agent, self.named] = 0
            self.literals[agent, self.named, 0] = names[self.named]
        used = self.literals.any(axis=0)
        self._widths = (used * np.arange(1, width + 1)).max(axis=1)

    def columns(self, allocations: NDArray[np.integer]) -> Iterator[Block]:
        for i, mine in enumerate(allocations.T):
            for theirs in allocations.T:
                pairs = self.index[mine, theirs]
                yield self.literals[i, pairs, : self._widths[pairs].max(initial=0)]


class Case:
    """One shape of one question."""

    def __init__(self, question: Question, shape: Sizes) -> None:
        self.question = question
        self.best = np.array(blocks_of(shape))
        """The best partial allocation, X."""
        n, m = question.agents, question.goods
        a, b = np.indices((1 << m, 1 << m))
        self.less = np.array([less_table(m, agent) for agent in range(n)])
        """`less[i, a, b]` says that agent i values a below b."""
        if question.additive:
            self.less = self.less[:, a & ~b, b & ~a]
        self.less[:, a & b == a] = TRUE
        self.less[:, a & b == b] = 0

    @cached_property
    def unfair(self) -> ComplaintTable:
        """What rules out a complete allocation."""
        return ComplaintTable(self, self.question.notion)

    @cached_property
    def unstable(self) -> ComplaintTable:
        """What rules out a partial one. It is EFX for every notion: that gives shorter proofs."""
        return self.unfair if self.question.notion == "efx" else ComplaintTable(self, "efx")

    @property
    def variables(self) -> int:
        n, m = self.question.agents, self.question.goods
        return variable_count(n, m) + (n << 2 * m) * bool(self.unfair.named.any())

    def complaint_variable(
        self, agent: int | NDArray[np.int64], mine: NDArray[np.int64], theirs: NDArray[np.int64]
    ) -> NDArray[np.int64]:
        n, m = self.question.agents, self.question.goods
        offset: NDArray[np.int64] = (((agent << m) + mine) << m) + theirs
        return variable_count(n, m) + offset + 1

    def clauses(self, rules: Rules) -> Block:
        rows = rules.rows.astype(np.int64)
        match rules.kind:
            case "stable":
                i, j, k = rows.T
                pairs = self.unstable.index[self.best[i], self.best[j]]
                clause = self.unstable.first_clause[pairs]
                lower, upper = self.unstable.lower[clause, k], self.unstable.upper[clause, k]
                columns = [self.less[i, upper, lower]]
            case "sorted":
                columns = [self.less[0, 1 << rows[:, 0], 1 << rows[:, 1]]]
            case "complete":
                columns = list(self.unfair.columns(rows))
            case "better":
                i = (rows != self.best).argmax(axis=1)
                worse = self.less[i, rows[np.arange(len(rows)), i], self.best[i]]
                columns = [worse, *self.unstable.columns(rows)]
            case "acyclic":
                i, a, b, c = rows.T
                columns = [self.less[i, a, b], self.less[i, b, c], self.less[i, c, a]]
            case "balance":
                columns = [self.less[rows[:, :1], rows[:, 1::2], rows[:, 2::2]]]
            case "complaint":
                i, mine, theirs, k = rows.T
                clause = self.unfair.first_clause[self.unfair.index[mine, theirs]] + k
                ways = self.less[i[:, None], self.unfair.lower[clause], self.unfair.upper[clause]]
                columns = [-self.complaint_variable(i, mine, theirs), ways]
            case _:
                raise ValueError(f"no rule is called {rules.kind}")
        return np.column_stack(columns)

    def open_rules(self, rules: Rules) -> tuple[Rules, Block]:
        """The rules whose clauses inclusion does not already satisfy, and those clauses."""
        clauses = self.clauses(rules)
        open_ = (clauses != TRUE).all(axis=1)
        return rules[open_], clauses[open_]

    def show(self, literal: int) -> str:
        n, m = self.question.agents, self.question.goods
        if abs(literal) <= variable_count(n, m):
            return show_literal(m, literal)
        rest, theirs = divmod(abs(literal) - variable_count(n, m) - 1, 1 << m)
        agent, mine = divmod(rest, 1 << m)
        verb = "complains" if literal > 0 else "does not complain"
        return f"agent {agent} with {show_bundle(mine)} {verb} about {show_bundle(theirs)}"
