"""Whether a theorem holds only because nothing meets its hypotheses."""

from collections.abc import Iterator
from dataclasses import replace

from efx.encodings.linear.problem import Problem
from efx.encodings.question import Question
from efx.errors import InputError
from efx.instances.model import Instance
from efx.jobs.queue import Limits
from efx.jobs.workers import Workers
from efx.methods.linear import Linear
from efx.notions.catalogue import from_text
from efx.notions.exact import Judge
from efx.pipeline.proving.cases import Settings
from efx.pipeline.proving.conquer import Conquest
from efx.progress import note
from efx.proofs.case import Case, Split
from efx.solving import DEFAULT_SOLVER

SECONDS = 30.0


def why_vacuous(question: Question, memory_limit: int | None) -> str | None:
    """This is the solver's word: Lean does not check it."""
    if question.breaks_ties:
        return None
    # A counterexample to "some allocation meets False" is just valuations that meet the hypotheses.
    never = replace(question, notion=from_text("def never(X): return False"))
    if not _has_counterexample(replace(never, given=None), memory_limit):
        label = question.texts.class_label
        return f"no valuations of this size are in {label}, so any claim holds of them"
    if question.given and not _has_counterexample(never, memory_limit):
        return f"no allocation of this size meets {question.given.title}, so it implies anything"
    return None


def _has_counterexample(question: Question, memory_limit: int | None) -> bool:
    """True also where that stays open."""
    problem = Problem(question)
    for judge in map(Judge, _simple_instances(question)):
        try:
            if all(map(judge.holds, problem.hypotheses.values())) and not judge.holds(problem.goal):
                return True
        except InputError:  # a text may be undefined where the question's own clauses never look
            continue
    with Workers(1) as workers:
        settings = Settings(DEFAULT_SOLVER, SECONDS, lazy=False, shrink=0)
        queue = Conquest(Linear(question), settings, workers, Limits(SECONDS, memory_limit))
        queue.add([Case(())])
        for _, outcome, _ in queue.outcomes():
            if not isinstance(outcome, Split):
                return isinstance(outcome, Instance)
    note(f"Warning: {SECONDS:.0f} s did not show whether anything meets the hypotheses")
    return True


def _simple_instances(question: Question) -> Iterator[Instance]:
    n, m = question.agents, question.goods
    return (Instance.from_weights([[value] * m] * n) for value in (0, 1))
