"""What the encodings by rules share. A rule is the reason for a clause, as Lean reads it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from efx.encodings.blocks import Block
from efx.encodings.question import Question
from efx.encodings.variables import less_table, variable_count

TRUE = 1 << 40
"""Stands for a comparison that inclusion makes true. One that it makes false is 0: no literal."""

Values = NDArray[np.bool_]
"""A model: each variable's value, at its DIMACS number."""
Graph = NDArray[np.bool_]
"""Entry (a, b) is an edge that says "a is below b"."""


@dataclass(frozen=True)
class Rules:
    """Rules of one kind, a row of numbers each."""

    kind: str
    rows: NDArray[np.integer]
    clauses: Block | None = None
    """Where they were made with the rules."""

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, chosen: Any) -> "Rules":
        clauses = None if self.clauses is None else self.clauses[chosen]
        return Rules(self.kind, self.rows[chosen], clauses)

    def lines(self) -> list[str]:
        """As Lean reads them."""
        return [" ".join([self.kind, *map(str, row)]) + "\n" for row in self.rows.tolist()]


class Encoding(ABC):
    """One formula of a question. A `Theory` adds the rules that give its variables a meaning."""

    def __init__(self, question: Question) -> None:
        self.question = question
        self.comparisons = variable_count(question.agents, question.goods)
        """So many variables come first, and compare two bundles."""

    @property
    @abstractmethod
    def variables(self) -> int: ...

    @abstractmethod
    def first(self) -> Iterator[Rules]:
        """The rules that every formula starts with."""

    @abstractmethod
    def clauses(self, rules: Rules) -> Block: ...

    @abstractmethod
    def show(self, literal: int) -> str: ...

    def splits(self, busiest: Iterable[int]) -> Iterable[int]:
        """The variables that a cube may hold, the most promising first."""
        return busiest

    def declarations(self, used: Sequence[Rules] | None = None) -> tuple[str, Block | None]:
        """The lines that go before these rules, or before all, and any new numbers of variables."""
        return "", None

    def lines(self, rules: Rules, numbers: Block | None = None) -> list[str]:
        """As Lean reads them, after `declarations` has given these numbers."""
        return rules.lines()

    def open_rules(self, rules: Rules) -> tuple[Rules, Block]:
        """The rules whose clauses inclusion does not already satisfy, and those clauses."""
        clauses = self.clauses(rules)
        open_ = (clauses != TRUE).all(axis=1)
        return rules[open_], clauses[open_]


class OrderEncoding(Encoding):
    """Its variables compare bundles, without ties."""

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        n, m = question.agents, question.goods
        self.speakers = range(1 if question.identical else n)
        """The agents who have variables. Identical ones share those of agent 0."""
        a, b = np.indices((1 << m, 1 << m))
        self.less = np.array([less_table(m, agent % len(self.speakers)) for agent in range(n)])
        """`less[i, a, b]` says that agent i values a below b."""
        if question.additive:
            self.less = self.less[:, a & ~b, b & ~a]
        if not question.arbitrary:
            self.less[:, a & b == a] = TRUE
            self.less[:, a & b == b] = 0

    @abstractmethod
    def later(self, values: Values | None = None) -> Iterator[Rules]:
        """The other rules on allocations: all, or those that a model breaks."""

    @abstractmethod
    def compared(self, agent: int) -> Graph:
        """The comparisons that those rules can ask for, and the inclusions among their bundles."""

    @abstractmethod
    def hub(self, agent: int) -> int:
        """The bundle that the agent compares most."""

    def clauses(self, rules: Rules) -> Block:
        if rules.clauses is not None:
            return rules.clauses
        rows = rules.rows.astype(np.int64)
        match rules.kind:
            case "sorted" | "ordered":
                columns = [self.less[0, 1 << rows[:, 0], 1 << rows[:, 1]]]
            case "acyclic":
                i, a, b, c = rows.T
                columns = [self.less[i, a, b], self.less[i, b, c], self.less[i, c, a]]
            case "balance":
                columns = [self.less[rows[:, :1], rows[:, 1::2], rows[:, 2::2]]]
            case _:
                raise ValueError(f"no rule is called {rules.kind}")
        return np.column_stack(columns)


def inclusions(goods: int) -> Graph:
    """An edge from each bundle to those with one good more."""
    a, b = np.indices((1 << goods, 1 << goods))
    return np.asarray((np.bitwise_count(a ^ b) == 1) & (a < b))


def hold(values: Values, literals: NDArray[np.int64]) -> NDArray[np.bool_]:
    agrees = values.take(abs(literals), mode="clip") == (literals > 0)
    holds: NDArray[np.bool_] = (literals == TRUE) | (literals != 0) & agrees
    return holds
