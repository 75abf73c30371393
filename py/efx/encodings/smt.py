"""The question "is there an instance without an EFX allocation?" in SMT-LIB's logic QF_LRA.

The real `v_i_A` is agent i's value for the bundle with bitmask A. The plain encoding is that of
Akrami, Mayorov, Mehlhorn, Srinivas and Weidenbach (arXiv 2604.18216); docs/smt.md states both
it and the extremal case split.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, combinations, pairwise, permutations, product
from math import lcm

from efx.encodings.extremal.allocations import size_lists
from efx.errors import InputError
from efx.instances.bundles import goods_in
from efx.instances.model import MAX_TABLE_GOODS, Instance

MAX_COMPARISONS = 100_000_000

Shape = tuple[int, ...]
"""The sizes of the bundles of the extremal allocation."""


@dataclass(frozen=True)
class SmtEncoding:
    agents: int
    goods: int
    additive: bool = False
    extremal: bool = False

    def __post_init__(self) -> None:
        if self.agents < 1 or self.goods < 0:
            raise InputError("there must be at least one agent, and no negative number of goods")
        self._require_size(cases=1)

    def cases(self) -> Sequence[Shape | None]:
        """The formulas that must all be unsatisfiable; None is the one without a case split."""
        if not self._splits():
            return [None]
        return size_lists(self.agents, self.goods - 1)

    def script(self) -> Iterator[str]:
        """The lines of a whole SMT-LIB script, with one `check-sat` for each case."""
        self._require_size(len(self.cases()))
        kind = "additive" if self.additive else "monotone"
        yield f"; No EFX allocation: {self.agents} agents, {self.goods} goods, {kind} valuations."
        yield "; EFX allocations always exist if every answer is unsat."
        yield "(set-info :smt-lib-version 2.6)"
        yield "(set-logic QF_LRA)"
        yield from self._common()
        for shape in self.cases():
            if shape is None:
                yield from (*self._encoding(shape), "(check-sat)")
            else:
                yield from ("(push 1)", *self._encoding(shape), "(check-sat)", "(pop 1)")
        yield "(exit)"

    def formula(self, encoding: Shape | None) -> str:
        """The declarations and assertions of one case."""
        return "\n".join([*self._common(), *self._encoding(encoding)])

    def variables(self) -> list[list[str]]:
        """The declared reals, a row for each agent."""
        letter, count = ("w", self.goods) if self.additive else ("v", 1 << self.goods)
        return [[f"{letter}_{i}_{k}" for k in range(count)] for i in range(self.agents)]

    def decode(self, model: Mapping[str, Fraction]) -> Instance:
        """The instance of a model, in integers, with ties broken the way `_below` does."""
        rows = []
        for names in self.variables():
            scale = lcm(*(model[name].denominator for name in names))
            row = [int(model[name] * scale) for name in names]
            if self._splits():
                masks = [1 << k if self.additive else k for k in range(len(row))]
                row = [(value << self.goods) + mask for value, mask in zip(row, masks, strict=True)]
            rows.append(row)
        if self.additive:
            return Instance.from_weights(rows)
        return Instance.from_tables([[value - row[0] for value in row] for row in rows])

    def _splits(self) -> bool:
        return self.extremal and self.goods > self.agents

    def _require_size(self, cases: int) -> None:
        n, m = self.agents, self.goods
        if m <= MAX_TABLE_GOODS:
            allocations = n**m + (cases * (n + 1) ** m if self._splits() else 0)
            if allocations * n * max(m, n) + n * 3**m <= MAX_COMPARISONS:  # an upper estimate
                return
        what = "formula" if cases == 1 else f"script of all {cases} cases"
        raise InputError(
            f"the {what} for {n} agents and {m} goods is past the limit of "
            f"{MAX_COMPARISONS:,} comparisons"
        )

    def _common(self) -> Iterator[str]:
        for row in self.variables():
            yield from (f"(declare-const {name} Real)" for name in row)
        for agent in range(self.agents):
            yield from self._additive(agent) if self.additive else self._monotone(agent)
        yield "; No complete allocation is EFX."
        for bundles in self._allocations(leftover=False):
            if self._splits():
                yield f"(assert {_join('or', self._envy(bundles))})"
            else:
                # The paper prints `<` here, which ties alone make satisfiable from 3×4 on.
                fair = (f"(<= v_{i}_{rest} v_{i}_{own})" for i, own, rest in _conditions(bundles))
                yield f"(assert (not {_join('and', fair)}))"

    def _monotone(self, agent: int) -> Iterator[str]:
        yield f"; Agent {agent}: positivity and monotonicity."
        for bundle in range(1 << self.goods):
            yield f"(assert (>= v_{agent}_{bundle} 0.0))"
            part = bundle
            while part:
                part = (part - 1) & bundle
                yield f"(assert (< v_{agent}_{part} v_{agent}_{bundle}))"

    def _additive(self, agent: int) -> Iterator[str]:
        yield f"; Agent {agent}: positive weights and their sums."
        yield from (f"(assert (> w_{agent}_{good} 0.0))" for good in range(self.goods))
        for bundle in range(1 << self.goods):
            total = _join("+", (f"w_{agent}_{good}" for good in goods_in(bundle)))
            yield f"(define-fun v_{agent}_{bundle} () Real {total})"

    def _encoding(self, shape: Shape | None) -> Iterator[str]:
        if shape is None:
            yield "; Item order."
            yield from _item_order(range(self.goods))
            return
        blocks = [range(a, b) for a, b in pairwise([0, *accumulate(shape), self.goods])]
        best = [sum(1 << good for good in block) for block in blocks[:-1]]
        yield f"; The best partial EFX allocation has bundles of sizes {shape}."
        for block in blocks:
            yield from _item_order(block)
        yield from (f"(assert (not {envy}))" for envy in self._envy(best))
        for bundles in self._allocations(leftover=True):
            first = next((i for i, own in enumerate(bundles) if own != best[i]), None)
            if first is None or bundles[first] & ~best[first] == 0:
                continue  # by inclusion alone this allocation is no better
            contains = best[first] & ~bundles[first] == 0
            worse = [] if contains else [self._below(first, bundles[first], best[first])]
            yield f"(assert {_join('or', [*worse, *self._envy(bundles)])})"

    def _allocations(self, leftover: bool) -> Iterator[list[int]]:
        """The complete allocations, or those that leave a good over.

        Given enough goods, an empty bundle forces envy, so those allocations are left out.
        """
        for owners in product(range(self.agents + leftover), repeat=self.goods):
            bundles = [0] * (self.agents + 1)
            for good, owner in enumerate(owners):
                bundles[owner] |= 1 << good
            if bool(bundles.pop()) == leftover and (all(bundles) or self.goods < self.agents):
                yield bundles

    def _envy(self, bundles: Sequence[int]) -> Iterator[str]:
        return (self._below(i, own, rest) for i, own, rest in _conditions(bundles) if rest)

    def _below(self, agent: int, low: int, high: int) -> str:
        """The agent prefers `high`, a tie going to the larger bitmask.

        That is a strict total order with one atom for each pair of bundles.
        """
        if self.additive:
            low, high = low & ~high, high & ~low
        atom = f"(<= v_{agent}_{min(low, high)} v_{agent}_{max(low, high)})"
        return atom if low < high else f"(not {atom})"


def _conditions(bundles: Sequence[int]) -> Iterator[tuple[int, int, int]]:
    """Each agent, with its bundle and another agent's bundle less one good."""
    for i, j in permutations(range(len(bundles)), 2):
        for good in goods_in(bundles[j]):
            yield i, bundles[i], bundles[j] ^ 1 << good


def _item_order(goods: range) -> Iterator[str]:
    return (f"(assert (< v_0_{1 << g} v_0_{1 << h}))" for g, h in combinations(goods, 2))


def _join(operator: str, operands: Iterable[str]) -> str:
    """SMT-LIB's operators need two operands or more."""
    terms = list(operands)
    if len(terms) > 1:
        return f"({operator} {' '.join(terms)})"
    return terms[0] if terms else {"and": "true", "or": "false", "+": "0.0"}[operator]
