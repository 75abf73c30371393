"""The extremal rules and their clauses. Mirrors lean/EFX/Extremal/Rules.lean."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations, permutations

import numpy as np
from numpy.typing import NDArray

from efx.encodings.blocks import Block
from efx.encodings.encoding import Graph, OrderEncoding, Rules, Values, hold, inclusions
from efx.encodings.extremal.allocations import Sizes, allocations, blocks_of, size_lists
from efx.encodings.extremal.complaints import complaints
from efx.encodings.question import Question
from efx.encodings.variables import show_bundle, show_literal

Chosen = slice | NDArray[np.bool_]
ALL = slice(None)


class ComplaintTable:
    """A notion's complaints, for all pairs of bundles that can meet in an allocation."""

    def __init__(self, encoding: "ExtremalEncoding", notion: str) -> None:
        n, m = encoding.question.agents, encoding.question.goods
        a, b = np.indices((1 << m, 1 << m))
        disjoint = (a & b == 0) & (np.bitwise_count(a | b) <= m - n + 2) & (n > 1)
        own = (a == b) & (np.bitwise_count(a) <= m - n + 1)
        self.mine, self.theirs = np.nonzero((disjoint | own) & (a > 0) & (b > 0))
        self.index = np.zeros_like(a)
        self.index[self.mine, self.theirs] = np.arange(len(self.mine))
        self.pair, self.lower, self.upper = complaints(notion, n, m, self.mine, self.theirs)
        self.counts = np.bincount(self.pair, minlength=len(self.mine))
        self.first_clause = np.cumsum(self.counts) - self.counts
        self.named = self.counts != 1
        """Complaints of several clauses get a variable. The others are written out."""

        self.literals = encoding.less[:, self.lower, self.upper][:, self.first_clause]
        """By agent and pair: literals of which one holds if she has the complaint."""
        for agent in range(n):
            names = encoding.complaint_variable(agent, self.mine, self.theirs)
            self.literals[agent, self.named] = 0
            self.literals[agent, self.named, 0] = names[self.named]
        used = self.literals.any(axis=0)
        self._widths = (used * np.arange(1, used.shape[1] + 1)).max(axis=1)

    def columns(self, allocations: NDArray[np.integer]) -> Iterator[Block]:
        for i, mine in enumerate(allocations.T):
            for theirs in allocations.T:
                pairs = self.index[mine, theirs]
                yield self.literals[i, pairs, : self._widths[pairs].max(initial=0)]


class ExtremalEncoding(OrderEncoding):
    """One shape of a question whose notion the library defines."""

    def __init__(self, question: Question, shape: Sizes, skipped: Sequence[Sizes] = ()) -> None:
        super().__init__(question)
        self.best = np.array(blocks_of(shape))
        """The best partial allocation, X, among those whose sizes are not skipped."""
        self.size_lists = [
            ("complete" if sum(sizes) == question.goods else "better", sizes)
            for sizes in size_lists(question.agents, question.goods)
            if sizes not in skipped
        ]
        """The sizes of the allocations that give a rule, each with the kind of that rule."""

    @cached_property
    def unfair(self) -> ComplaintTable:
        """What rules out a complete allocation."""
        return ComplaintTable(self, self.question.notion.name)

    @cached_property
    def unstable(self) -> ComplaintTable:
        """What rules out a partial one. It is EFX for every notion: that gives shorter proofs."""
        return self.unfair if self.question.notion.name == "efx" else ComplaintTable(self, "efx")

    @property
    def variables(self) -> int:
        n, m = self.question.agents, self.question.goods
        return self.comparisons + (n << 2 * m) * bool(self.unfair.named.any())

    def complaint_variable(
        self, agent: int | NDArray[np.int64], mine: NDArray[np.int64], theirs: NDArray[np.int64]
    ) -> NDArray[np.int64]:
        m = self.question.goods
        offset: NDArray[np.int64] = (((agent << m) + mine) << m) + theirs
        return self.comparisons + offset + 1

    def first(self) -> Iterator[Rules]:
        agents = range(self.question.agents)
        pairs = permutations(agents, 2)
        stable = [(i, j, k) for i, j in pairs for k in range(int(self.best[j]).bit_count())]
        yield Rules("stable", np.array(stable, int).reshape(-1, 3))
        goods = combinations(range(self.question.goods), 2)
        together = [(g, h) for g, h in goods if self.in_one_block(g, h)]
        yield Rules("sorted", np.array(together, int).reshape(-1, 2))
        table = self.unfair
        defining = [
            (i, table.mine[pair], table.theirs[pair], k)
            for i in agents
            for pair in np.flatnonzero(table.named)
            for k in range(table.counts[pair])
        ]
        yield Rules("complaint", np.array(defining, int).reshape(-1, 4))

    def in_one_block(self, g: int, h: int) -> bool:
        return bool((self.best >> g & 1 == self.best >> h & 1).all())

    def losses(self, rows: NDArray[np.int64]) -> Block:
        """For each allocation, literals of which one holds if it is EFX, since X is the best."""
        i = (rows != self.best).argmax(axis=1)
        return np.asarray(self.less[i, rows[np.arange(len(rows)), i], self.best[i]])

    def later(self, values: Values | None = None) -> Iterator[Rules]:
        peaceful = {}
        if values is not None:
            peaceful["complete"] = self._peaceful(self.unfair, values)
            peaceful["better"] = self._peaceful(self.unstable, values)
        for kind, sizes in self.size_lists:
            rows = allocations(self.question.goods, sizes, peaceful.get(kind))
            rules = Rules(kind, rows[(rows != self.best).any(axis=1)])
            if values is None:
                yield rules
            elif len(rules):
                yield rules[~hold(values, self.clauses(rules)).any(axis=1)]

    def _peaceful(self, table: ComplaintTable, values: Values) -> NDArray[np.bool_]:
        peaceful = np.zeros(self.less.shape, bool)
        peaceful[:, table.mine, table.theirs] = ~hold(values, table.literals).any(axis=2)
        return peaceful

    def compared(self, agent: int, unfair: Chosen = ALL, unstable: Chosen = ALL) -> Graph:
        """It may be asked for some clauses of the two tables only."""
        size = 1 << self.question.goods
        graph = np.zeros((size, size), bool)
        for table, chosen in ((self.unfair, unfair), (self.unstable, unstable)):
            graph[table.lower[chosen], table.upper[chosen]] = True
        envy = self.unstable.first_clause[self.unstable.index[self.best[agent], self.best]]
        graph[self.unstable.upper[envy], self.unstable.lower[envy]] = True
        graph[self.unstable.mine[self.unstable.pair[unstable]], self.best[agent]] = True
        singles = 1 << np.arange(self.question.goods)
        graph[np.ix_(singles, singles)] = True
        graph[0] = graph[:, 0] = False
        used = np.asarray((graph | graph.T).any(axis=0))
        graph |= inclusions(self.question.goods) & used[:, None] & used
        graph &= self.less[agent] != 0
        return graph

    def hub(self, agent: int) -> int:
        return int(self.best[agent])

    def clauses(self, rules: Rules) -> Block:
        if rules.kind not in ("stable", "complete", "better", "complaint"):
            return super().clauses(rules)
        rows = rules.rows.astype(np.int64)
        match rules.kind:
            case "stable":
                i, j, k = rows.T
                pairs = self.unstable.index[self.best[i], self.best[j]]
                clause = self.unstable.first_clause[pairs]
                lower, upper = self.unstable.lower[clause, k], self.unstable.upper[clause, k]
                columns = [self.less[i, upper, lower]]
            case "complete":
                columns = list(self.unfair.columns(rows))
            case "better":
                columns = [self.losses(rows), *self.unstable.columns(rows)]
            case "complaint":
                i, mine, theirs, k = rows.T
                clause = self.unfair.first_clause[self.unfair.index[mine, theirs]] + k
                ways = self.less[i[:, None], self.unfair.lower[clause], self.unfair.upper[clause]]
                columns = [-self.complaint_variable(i, mine, theirs), ways]
        return np.column_stack(columns)

    def show(self, literal: int) -> str:
        m = self.question.goods
        if abs(literal) <= self.comparisons:
            return show_literal(m, literal)
        rest, theirs = divmod(abs(literal) - self.comparisons - 1, 1 << m)
        agent, mine = divmod(rest, 1 << m)
        verb = "complains" if literal > 0 else "does not complain"
        return f"agent {agent} with {show_bundle(mine)} {verb} about {show_bundle(theirs)}"
