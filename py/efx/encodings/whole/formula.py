"""The clauses that say "whole values up to a bound, with a symmetry, are a counterexample"."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import cache, reduce
from itertools import pairwise

from efx.encodings.groups import Group
from efx.encodings.linear.forms import Form, add_multiple
from efx.encodings.linear.problem import Problem
from efx.encodings.symmetric import representatives
from efx.encodings.whole.claims import Claims
from efx.encodings.whole.numbers import FALSE, TRUE, Number, Numbers, constant
from efx.instances.bundles import singles
from efx.notions.catalogue import CLASS, from_text, is_built_in
from efx.notions.interpreter import Codes, Interpreter
from efx.notions.linear_parts import with_linear_parts
from efx.notions.tree import Constant, Node

_BY_ONE_GOOD = "def f(i): return all(v(i, A - {g}) <= v(i, A) for A in subsets(goods) for g in A)"
_SIGNED = ("arbitrary", "signed-additive")


class WholeFormula:
    """No value is further from 0 than `top`."""

    def __init__(self, problem: Problem, group: Group, top: int) -> None:
        self._problem, self._orbits = problem, group.orbits().tolist()
        self.numbers, interpreter = Numbers(), Interpreter(*problem.size)
        self._claims = claims = Claims(self.numbers, interpreter, cache(self._worth))
        self._range = range(-top if _may_be_negative(problem) else 0, top + 1)
        self._unknowns: dict[int, Number] = {}
        self._forms: dict[int, Form] = {}
        n, m = problem.size
        for agent in range(n):
            for bundle in singles(2**m - 1) if agent in problem.additive else range(2**m):
                if (orbit := self._orbits[agent][bundle]) not in self._unknowns:
                    self._unknowns[orbit] = self.numbers.new(self._range)
                    self._forms[orbit] = claims.form_of(self._unknowns[orbit])
        self._bundles = singles(2**m - 1) if len(problem.additive) == n else range(2**m)
        self._shown = [
            *{claims.number(self._worth(i, x)): 0 for i in range(n) for x in self._bundles}
        ]
        """The values in the instance's rows. In tables, an additive agent has sums there."""
        for literal in self.within(top):
            self.numbers.add(literal)

        def claim(tree: Node, holds: bool, *context: Node) -> Callable[[Codes], int]:
            (with_parts,) = with_linear_parts(problem.size, (tree, holds))
            return claims.claim(with_parts, holds, context)

        for hypothesis in problem.hypotheses.values():
            self.numbers.add(claim(_shortened(hypothesis), True)(()))
        if problem.given:
            self.numbers.add(claim(problem.goal, False)(()))
        else:
            unfair = claim(problem.fair, False, problem.allocation)
            for code in self._allocations(group, interpreter):
                self.numbers.add(unfair((code,)))
        if not (problem.question.texts.names_goods or group.moves_goods):  # so they may be sorted
            for a, b in pairwise(singles(2**m - 1)):
                self.numbers.add(claims.at_most(self._worth(0, a), self._worth(0, b)))

    def rows(self, true: Collection[int]) -> list[list[Constant]]:
        """The weights if all agents are additive, and else the tables, for a model's literals."""
        agents = range(self._problem.question.agents)
        value = {
            orbit: x.values[sum(literal in true for literal in x.reaches) - 1]
            for orbit, x in self._unknowns.items()
        }
        return [
            [sum(map(value.__getitem__, self._summands(i, x))) for x in self._bundles]
            for i in agents
        ]

    def within(self, largest: int) -> list[int]:
        """Literals that say that no value is further from 0 than this."""
        bounds = ((x.at_least(-largest), -x.above(largest)) for x in self._shown)
        return [literal for both in bounds for literal in both if literal != TRUE]

    def distinct(self) -> Number:
        """How many different values there are."""
        some, numbers = self.numbers.some, self._shown
        used = (some(-some([-x.at_least(t), x.above(t)]) for x in numbers) for t in self._range)
        return reduce(
            self.numbers.sum, (Number((0, 1), (TRUE, x, FALSE)) for x in used), constant(0)
        )

    def steps_from_zero(self) -> list[int]:
        """A literal for each value's step away from 0, the last steps first."""
        return [
            literal
            for bound in reversed(range(self._range[-1]))
            for x in self._unknowns.values()
            for literal in (x.above(bound), -x.at_least(-bound))
            if literal != FALSE
        ]

    def _summands(self, agent: int, bundle: int) -> list[int]:
        parts = singles(bundle) if agent in self._problem.additive else [bundle]
        return [self._orbits[agent][part] for part in parts]

    def _worth(self, agent: int, bundle: int) -> Form:
        forms = (self._forms[orbit] for orbit in self._summands(agent, bundle))
        return reduce(lambda total, form: add_multiple(1, form, total), forms, {})

    def _allocations(self, group: Group, interpreter: Interpreter) -> Iterable[int]:
        question = self._problem.question
        if question.notion.is_anonymous and not question.partial:
            return map(int, representatives(group))
        return range(interpreter.count(self._problem.allocation.kind))


def _may_be_negative(problem: Problem) -> bool:
    classes = map(problem.question.texts.class_of, range(problem.question.agents))
    return not problem.is_ordinal and any(x.text or x.name in _SIGNED for x in classes)


def _shortened(node: Node) -> Node:
    """For monotonicity, it is enough to take out one good at a time."""
    if is_built_in(node, "monotone", CLASS):
        return from_text(_BY_ONE_GOOD, role=CLASS).function.call(node.args[0])
    return replace(node, args=tuple(map(_shortened, node.args)))
