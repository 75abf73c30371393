"""The simplest counterexample with one symmetry, by SAT solving. Each call is a job."""

from dataclasses import dataclass

from efx.encodings.groups import Group
from efx.encodings.linear.problem import Problem
from efx.encodings.question import Question
from efx.encodings.whole.formula import WholeFormula
from efx.instances.model import Instance, with_rows
from efx.pipeline.simplifying.merging import complexity
from efx.solving.cadical import Cadical

LOWERING_CONFLICTS = 50


@dataclass(frozen=True)
class Attempt:
    found: Instance | None
    is_exhausted: bool
    """The solver says that, up to the bound, nothing with this symmetry is simpler."""


def attempt(question: Question, best: Instance, group: Group, top: int, conflicts: int) -> Attempt:
    """Among values up to `top`, look for a lower largest one, and then for fewer distinct ones."""
    problem = Problem(question)
    formula = WholeFormula(problem, group, top)
    distinct = formula.distinct()
    with Cadical(proof=False) as solver:
        solver.add(formula.numbers.clauses)
        true: set[int] = set()

        def finds(assumed: list[int]) -> bool | None:
            nonlocal best, true
            if answer := solver.solve(conflicts, assumed):
                true = set(solver.model())
                best = with_rows(best, formula.rows(true))
                solver.add([literal] for literal in assumed)
            return answer

        def largest() -> int:
            found = complexity(best)
            return top + 1 if found.has_fractions else min(top + 1, int(found.largest))

        while answer := largest() > 0 and finds(formula.within(largest() - 1)):
            pass
        is_exhausted = answer is False
        if largest() <= top and (true or is_exhausted):
            solver.add([literal] for literal in formula.within(largest()))
            # Where only the order counts, fewer values would allow a lower largest one.
            while answer := not problem.is_ordinal and finds(
                [-distinct.at_least(complexity(best).distinct)]
            ):
                pass
            is_exhausted &= answer is False
            if finds([-distinct.above(complexity(best).distinct)]):
                best = with_rows(best, formula.rows(_lowered(solver, formula, true)))
    return Attempt(best if true else None, is_exhausted)


def _lowered(solver: Cadical, formula: WholeFormula, true: set[int]) -> set[int]:
    """Take back each step away from 0 that the counterexample can easily do without."""
    for step in formula.steps_from_zero():
        if step in true and solver.solve(LOWERING_CONFLICTS, [-step]):
            true = set(solver.model())
        solver.add([[step if step in true else -step]])
    return true
