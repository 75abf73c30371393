"""The rules of lean/EFX/Linear/Rules.lean: the circuit's gates, and Farkas lemmas."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from math import gcd

import numpy as np

from efx.encodings.blocks import Block
from efx.encodings.encoding import Encoding, Rules
from efx.encodings.linear.circuit import ATOM, UNKNOWN, Circuit
from efx.encodings.linear.forms import Atom, add_multiple, atom_of, encoded, lead
from efx.encodings.linear.problem import Problem
from efx.encodings.question import Question
from efx.instances.bundles import show_bundle

Lemma = Sequence[tuple[int, int]]
"""Literals that cannot all hold, each with the weight of its atom."""


class LinearEncoding(Encoding):
    """A rule's row is its position among the gates' rules, or among the lemmas."""

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self.problem = Problem(question)
        self.circuit = Circuit(self.problem)
        self.comparisons = self.circuit.comparisons
        self._lemmas: list[Lemma] = []

    @property
    def variables(self) -> int:
        return self.comparisons + len(self.circuit.keys)

    def first(self) -> Iterator[Rules]:
        return _by_length("gate", self.circuit.clauses, 0)

    def farkas(self, lemmas: Sequence[Lemma]) -> Iterator[Rules]:
        first = len(self._lemmas)
        self._lemmas += lemmas
        return _by_length("farkas", [[-x for x, _ in lemma] for lemma in lemmas], first)

    def clauses(self, rules: Rules) -> Block:
        assert rules.clauses is not None
        return rules.clauses

    def atom(self, variable: int) -> Atom:
        """Of a key or a comparison. It is empty if a bundle is compared with itself."""
        if variable > self.comparisons:
            return self.circuit.atoms[variable]
        i, a, b = self._compared(variable)
        return atom_of(add_multiple(-1, self.circuit.worth(i, a), self.circuit.worth(i, b)))

    def splits(self, busiest: Iterable[int]) -> Iterator[int]:
        """Comparisons: those that equal a busy atom, and then the smallest bundles first."""
        bundles = sorted(range(1, 1 << self.question.goods), key=int.bit_count)
        same = {self.atom(x): x for x in self._comparisons(bundles)}
        same |= {tuple((u, -c) for u, c in atom): x for atom, x in same.items()}
        busy = (same.get(self.circuit.atoms.get(x, ())) for x in busiest)
        return chain(filter(None, busy), self._comparisons(bundles))

    def order_of_goods(self) -> list[int]:
        """For each agent and two goods, a variable that compares them: a key's, if there is one."""
        keys = {atom: variable for variable, atom in self.circuit.atoms.items()}
        singles = [1 << good for good in range(self.question.goods)]
        return [keys.get(self.atom(x), x) for x in self._comparisons(singles)]

    def _comparisons(self, bundles: Sequence[int]) -> Iterator[int]:
        """That a bundle is below an earlier one, with which it shares no good."""
        m = self.question.goods
        agents = range(1 if self.question.identical else self.question.agents)
        pairs = ((a, b) for k, b in enumerate(bundles) for a in bundles[:k] if not a & b)
        return (1 + ((i << m | b) << m | a) for a, b in pairs for i in reversed(agents))

    def declarations(self, used: Sequence[Rules] | None = None) -> tuple[str, Block | None]:
        """Every unknown is declared, since Lean needs even one that cancels."""
        needed = np.full(self.variables + 1, used is None)
        needed[: self.comparisons + 1] = True
        needed[self.comparisons + 1 :] |= np.array(
            [x[0] == UNKNOWN for x in self.circuit.keys], bool
        )
        for rules in used or ():
            needed[abs(self.clauses(rules))] = True
        numbers, first = np.cumsum(needed) - 1, self.circuit.first_unknown
        places = (numbers[self.comparisons + 1 :] - self.comparisons - 1).tolist()
        lines = []
        for place in np.flatnonzero(needed[self.comparisons + 1 :]).tolist():
            key = [*self.circuit.keys[place]]
            if key[0] == ATOM:
                atom = self.atom(self.comparisons + 1 + place)
                key += encoded(
                    tuple((u if u < first else first + places[u - first], c) for u, c in atom)
                )
            lines.append(_line("variable", key))
        return "".join(lines), numbers

    def lines(self, rules: Rules, numbers: Block | None = None) -> list[str]:
        positions = rules.rows[:, 0].tolist()
        if rules.kind == "gate":
            return [_line("gate", self.circuit.rules[k]) for k in positions]
        return [_line("farkas", self._steps(self._lemmas[k], numbers)) for k in positions]

    def _steps(self, lemma: Lemma, numbers: Block | None) -> Iterator[int]:
        """Lean scales the form of a key, and not that of a comparison."""
        weights = [
            w * (lead(self.atom(abs(x))) if abs(x) > self.comparisons else 1) for x, w in lemma
        ]
        divisor = gcd(*weights)
        for (literal, _), weight in zip(lemma, weights, strict=True):
            variable = abs(literal) if numbers is None else int(numbers[abs(literal)])
            yield from (2 * (variable - 1) + (literal > 0), weight // divisor)

    def show(self, literal: int) -> str:
        if abs(literal) > self.comparisons and abs(literal) not in self.circuit.atoms:
            key = self.circuit.keys[abs(literal) - self.comparisons - 1]
            return f"{'not ' * (literal < 0)}gate {[*key[1:]]}"
        terms = (f"{c:+} {self._show_unknown(u)}".strip() for u, c in self.atom(abs(literal)))
        return f"{' '.join(terms)} {'>' if literal > 0 else '≤'} 0"

    def _show_unknown(self, unknown: int) -> str:
        if unknown >= self.circuit.first_unknown:
            return f"part {[*self.circuit.keys[unknown - self.circuit.first_unknown][1:]]}"
        agent, bundle = divmod(unknown - 1, 1 << self.question.goods)
        names = [*map(str, range(self.question.goods))]
        return f"v({agent}, {show_bundle(bundle, names)})" if unknown else ""

    def _compared(self, variable: int) -> tuple[int, int, int]:
        """The agent values the first bundle below the second."""
        rest, b = divmod(variable - 1, 1 << self.question.goods)
        return *divmod(rest, 1 << self.question.goods), b


def _line(word: str, numbers: Iterable[int]) -> str:
    return " ".join([word, *map(str, numbers)]) + "\n"


def _by_length(kind: str, clauses: Sequence[list[int]], first: int) -> Iterator[Rules]:
    """Clauses of about the same length share a block."""
    groups: dict[int, list[int]] = {}
    for position, clause in enumerate(clauses):
        groups.setdefault((len(clause) >> 3).bit_length(), []).append(position)
    for positions in groups.values():
        width = max(1, *(len(clauses[k]) for k in positions))
        block = np.array(
            [clauses[k] + [0] * (width - len(clauses[k])) for k in positions], np.int64
        )
        yield Rules(kind, first + np.array(positions)[:, None], block)
