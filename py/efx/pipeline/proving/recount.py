"""Judging a solver's counterexample by brute force, before Lean does."""

from efx.encodings.linear.problem import Problem
from efx.encodings.question import Question
from efx.errors import CheckFailed
from efx.instances.bundles import show_bundle
from efx.instances.model import Instance
from efx.notions.exact import Judge
from efx.notions.judge import confirm_unfair
from efx.notions.size import count_of
from efx.progress import note


def confirm_counterexample(question: Question, instance: Instance) -> None:
    if question.breaks_ties:
        return confirm_unfair(question.notion, instance)
    problem, judge, title = Problem(question), Judge(instance), question.notion.title
    if not all(map(judge.holds, problem.hypotheses.values())):
        raise CheckFailed("the model is no counterexample: its valuations are outside their class")
    x = problem.allocation
    wanted = question.texts.exception() if question.given else problem.fair
    code = next(judge.codes(wanted, x), None)
    bundles = () if code is None else judge.bundles(x, code)
    allocation = " | ".join(show_bundle(bundle, instance.good_names) for bundle in bundles)
    if question.given and bundles:
        note(f"Brute force: {allocation} is {question.given.title}, and not {title}")
    elif question.given:
        raise CheckFailed(
            f"the model is no counterexample: {question.given.title} gives {title} there"
        )
    elif bundles:
        raise CheckFailed(f"the model is no counterexample: {allocation} is {title}")
    else:
        count = count_of(x.kind, instance.agents, instance.goods)
        note(f"Brute force: none of the {count:,} allocations is {title}")
    return None
