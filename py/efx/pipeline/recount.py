"""Judging a counterexample by brute force, before Lean does."""

from collections.abc import Sequence
from contextlib import suppress

from efx.encodings.linear.problem import Problem
from efx.encodings.question import Question
from efx.errors import CheckFailed, InputError
from efx.instances.bundles import show_bundle
from efx.instances.model import Instance
from efx.notions.exact import Judge
from efx.notions.judge import first_fair
from efx.notions.tree import count_of
from efx.progress import note


def objection(problem: Problem, instance: Instance) -> str | None:
    """Why the instance is no counterexample, if it is none."""
    question, judge = problem.question, Judge(instance)
    objections = {
        "empty": "the empty bundle must be worth 0",
        "same": "its valuations are not identical",
        "inClass": f"its valuations are outside the class {question.texts.class_label}",
    }
    for name, hypothesis in problem.hypotheses.items():
        if not judge.holds(hypothesis):
            return objections[name]
    if question.given:
        found = exception(question, instance)
        return None if found else f"{question.given.title} gives {question.notion.title} there"
    if question.breaks_ties:
        found = first_fair(question.notion, instance)
    else:
        found = judge.first(problem.fair, problem.allocation)
    return f"{_shown(found, instance)} is {question.notion.title}" if found else None


def refutes(problem: Problem, instance: Instance) -> bool:
    """For an instance from another question, on which a text may be undefined."""
    with suppress(InputError):
        return objection(problem, instance) is None
    return False


def exception(question: Question, instance: Instance) -> tuple[int, ...] | None:
    """The first allocation that refutes an implication, if the question is about one."""
    texts = question.texts
    return Judge(instance).first(texts.exception(), texts.allocation) if texts.given else None


def confirm_counterexample(question: Question, instance: Instance) -> None:
    if reason := objection(Problem(question), instance):
        raise CheckFailed(f"the model is no counterexample: {reason}")
    if not question.given:
        count = count_of(question.texts.allocation.kind, instance.agents, instance.goods)
        note(f"Brute force: none of the {count:,} allocations is {question.notion.title}")


def _shown(bundles: Sequence[int], instance: Instance) -> str:
    return " | ".join(show_bundle(bundle, instance.good_names) for bundle in bundles)
