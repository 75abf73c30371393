"""The formula for small whole values, against the texts run as Python."""

import random

import pytest

from efx.encodings.groups import required_group
from efx.encodings.linear.problem import Problem
from efx.encodings.question import ask
from efx.encodings.whole.formula import WholeFormula
from efx.instances.model import Instance
from efx.solving.cadical import Cadical
from question_texts import drawn, refutes

TOP = 2


def tables_of(problem, rows):
    is_additive = len(problem.additive) == problem.question.agents
    build = Instance.from_weights if is_additive else Instance.from_tables
    return [*map(build(rows, arbitrary=True).table, range(len(rows)))]


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.slow
def test_the_models_are_the_counterexamples(seed):
    """For a model, and for values that differ from it, or from zero, in a few places."""
    question, chance = ask(**drawn(seed)), random.Random(seed)
    problem = Problem(question)
    formula = WholeFormula(problem, required_group(*problem.size, question.identical), TOP)
    numbers = [*formula._unknowns.values()]
    with Cadical(proof=False) as solver:
        solver.add(formula.numbers.clauses)
        model = set(solver.model()) if solver.solve() else None
        start = [
            sum(y in model for y in x.reaches) - 1 if model else x.values.index(0) for x in numbers
        ]
        for changes in (0, 1, 1, 2, 3, 5):
            places = [*start]
            for k in chance.choices(range(len(numbers)), k=changes):
                places[k] = chance.randrange(len(numbers[k].values))
            true = [
                y if k <= place else -y
                for x, place in zip(numbers, places, strict=True)
                for k, y in enumerate(x.reaches)
            ]
            tables = tables_of(problem, rows := formula.rows(set(true)))
            singles = [tables[0][1 << good] for good in range(question.goods)]
            is_sorted = question.texts.names_goods or singles == sorted(singles)
            is_small = all(abs(x) <= TOP for row in rows for x in row)
            expected = is_sorted and is_small and refutes(question, tables, not problem.is_ordinal)
            assert solver.solve(assumed=true) == expected
