"""The whole chain, from a question to a theorem that Lean has checked."""

import operator
import os
import re
import time
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Unpack

from efx.encodings.choice import check_keywords, default_method, encoding_name
from efx.encodings.extremal.allocations import Sizes, allocation_count
from efx.encodings.extremal.pairs import has_three_pairs
from efx.encodings.method import Method
from efx.encodings.paper import PaperEncoding, PaperOptions
from efx.encodings.question import Question, ask
from efx.errors import InputError
from efx.instances.model import Instance
from efx.instances.write import to_json
from efx.jobs.queue import Limits
from efx.jobs.workers import Workers
from efx.lean.audit import Theorem
from efx.lean.build import Lean
from efx.notions.catalogue import NotionLike
from efx.notions.judge import confirm_unfair
from efx.pipeline.proving import estimate as estimates
from efx.pipeline.proving.cases import Settings, Unchecked
from efx.pipeline.proving.conquer import Conquest
from efx.progress import note, progress
from efx.proofs.folder import INSTANCE_FILE, Run, begun_plan, open_run
from efx.proofs.manifest import Plan
from efx.proofs.result import Rejected, check_modules, lean_modules, library_result
from efx.proofs.task import Split, Task, children
from efx.solving import DEFAULT_SOLVER
from efx.solving.solvers import check_solver

BUDGET, ESTIMATE_BUDGET = 600.0, 30.0
MOST_EAGER_ALLOCATIONS = 8_000_000
MOST_EAGER_GOODS = 8  # for a text, whose triangles grow with 8^m
FEWEST_GOODS_BY_DISTANCE = 9
MOST_SOLVED_GOODS, MOST_SOLVED_FOR_A_TEXT = 7, 6
USUAL_SKIPS: dict[str, tuple[Sizes, ...]] = {"TEFX3x8": ((3, 2, 2),)}
"""Shapes that take hours, while the others take little longer without them."""
_MODULE_NAME = r"[A-Za-z][A-Za-z0-9_]*(\.[A-Za-z][A-Za-z0-9_]*)*"


@dataclass(frozen=True)
class ProveResult:
    result: str
    """`exists`, `counterexample` or `unknown`. The first two always come with a theorem."""
    theorem: Theorem | None = None
    reason: str | None = None
    """Why the result is unknown."""
    unchecked: bool = False
    """The solver refuted every case, but gave no proof that Lean could check."""
    estimate: estimates.Estimate | None = None
    seconds: Mapping[str, float] = field(default_factory=dict)
    """Processor time for `generating`, `solving` and `trimming`; elapsed time for `lean`."""


def prove(
    agents: int,
    goods: int,
    *,
    valuations: str = "monotone",
    notion: NotionLike = "efx",
    identical: bool = False,
    encoding: str | None = None,
    out: str | os.PathLike[str] | None = None,
    solver: str = DEFAULT_SOLVER,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    budget: float | None = None,
    lazy: bool | None = None,
    shrink: int = 0,
    cubes: bool = False,
    estimate: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    lean: str = "auto",
    module: str | None = None,
    skip: Sequence[Sequence[int]] = (),
    **options: Unpack[PaperOptions],
) -> ProveResult:
    """Decide whether a fair allocation always exists. docs/prove.md explains the arguments.

    A run that was cut short resumes when it is started again. With `estimate`, that many cases are
    sampled instead, and nothing is proved.
    """
    check_keywords(prove, options)
    question = ask(agents, goods, valuations, notion, identical)
    folder = None if out is None else Path(out)
    encoding = encoding_name(question, encoding, options)
    if skip:
        method = Method(question, encoding or "extremal", _shapes(skip))
        plan = Plan(question, method.name, skipped=method.skipped)
    elif encoding:
        plan = _named_plan(question, encoding, options)
    else:
        usual = Plan(question, default_method(question))
        plan = begun_plan(usual, folder, solver) or _best_plan(question)
    if scheduler is None:  # a program need only exist on the machines that run it
        check_solver(solver)
    if module is not None and not (out and re.fullmatch(_MODULE_NAME, module)):
        raise InputError("--module goes with --out, and takes a name such as MyProject.Result")
    Limits(time_limit, memory_limit)  # refuses bad limits before Lean is installed
    if budget is not None and not budget > 0:
        raise InputError(f"the budget must be a positive number, not {budget}")
    if cubes and not plan.paper:
        raise InputError("the paper's cubes need --encoding paper")
    first_split = Split([abs(x) for x in plan.paper.splits()]) if cubes and plan.paper else None
    nearest_first = lazy is None and question.goods >= FEWEST_GOODS_BY_DISTANCE
    lazy = _is_large(plan) if lazy is None else lazy
    budget = budget or (ESTIMATE_BUDGET if estimate else BUDGET)
    settings = Settings(solver, budget, lazy, shrink, nearest_first)
    prover = None if estimate else Lean(lean, jobs=jobs)
    seconds: Counter[str] = Counter()
    with open_run(plan, folder, solver) as run:
        if first_split and run.unfinished() == [Task(())]:
            run.record(Task(()), first_split)
        # Only in the cache is a rejected certificate of an earlier run no news to the user.
        inherited = set() if out else set(run.leaves()) - set(run.unfinished())
        while True:
            with Workers(jobs, scheduler) as workers:
                queue = Conquest(plan, settings, workers, Limits(time_limit, memory_limit))
                if prover is None:
                    found = estimates.estimate(run, queue, estimate)
                    return ProveResult("unknown", reason=queue.gave_up, estimate=found)
                answer = _solve(run, queue, seconds)
            if answer.result == "unknown":
                return answer
            start = time.monotonic()
            try:
                theorem = _conclude(run, answer.result, prover, module)
            except Rejected as error:
                for task in error.tasks:  # so that they are solved again
                    run.forget(task)
                if not inherited.issuperset(error.tasks):
                    raise
                inherited.difference_update(error.tasks)
            else:
                spent = {**seconds, "lean": time.monotonic() - start}
                return ProveResult(answer.result, theorem, seconds=spent)


def _shapes(skip: Sequence[Sequence[int]]) -> tuple[Sizes, ...]:
    try:
        return tuple(sorted({tuple(map(operator.index, shape)) for shape in skip}))
    except TypeError:
        raise InputError(
            f"skip takes a list of shapes, such as [(3, 2, 2)], not {skip!r}"
        ) from None


def _named_plan(question: Question, encoding: str, options: PaperOptions) -> Plan:
    known = library_result(question)
    if encoding == "paper" and (options or known != "counterexample"):
        paper = PaperEncoding(question.agents, question.goods, **options)
        if paper.unsound_reason:
            raise InputError(f"a refutation would prove nothing: {paper.unsound_reason}")
        if known != "counterexample":
            return Plan(question, "paper", paper)
    nothing_to_solve = known == "counterexample" or (known and question.goods <= question.agents)
    if nothing_to_solve and encoding in ("paper", "extremal"):
        return Plan(question, "library")
    return Plan(question, Method(question, encoding).name)


def _best_plan(question: Question) -> Plan:
    # With few goods, solving takes less time than building the theorem for all n.
    most = MOST_SOLVED_GOODS if question.library_notion else MOST_SOLVED_FOR_A_TEXT
    is_quick = 2 < question.agents < question.goods <= most
    if library_result(question) and not is_quick:
        return Plan(question, "library")
    name = "pairs" if has_three_pairs(question) else default_method(question)
    skipped = USUAL_SKIPS.get(question.lean_name, ())
    return Plan(question, Method(question, name).name, skipped=skipped)


def _is_large(plan: Plan) -> bool:
    """Whether clauses are better added as models break them."""
    if plan.uses_text:
        return plan.question.goods > MOST_EAGER_GOODS
    return bool(plan.rules) and allocation_count(plan.question) > MOST_EAGER_ALLOCATIONS


def _solve(run: Run, queue: Conquest, seconds: Counter[str]) -> ProveResult:
    if run.plan.method == "library":
        return ProveResult(library_result(run.plan.question) or "unknown")
    if (run.folder / INSTANCE_FILE).is_file():
        return ProveResult("counterexample")
    tasks, total = run.unfinished(), len(list(run.leaves()))
    if len(tasks) < total:
        note(f"Resuming: {total - len(tasks)} of {total} cases are finished")
    queue.add(tasks)
    unchecked = 0
    with progress(f"Solving {len(tasks)} case{'s' * (len(tasks) != 1)}", len(tasks)) as advance:
        share = dict.fromkeys(tasks, 1.0)
        for task, outcome, spent in queue.outcomes():
            seconds.update(spent)
            if isinstance(outcome, Instance):
                confirm_unfair(run.plan.question.notion, outcome)
                run.write(INSTANCE_FILE, to_json(outcome))
                return ProveResult("counterexample")
            if isinstance(outcome, Unchecked):
                unchecked += 1
            else:
                run.record(task, outcome)
            if isinstance(outcome, Split):
                cubes = children(task, outcome)
                share |= dict.fromkeys(cubes, share[task] / len(cubes))
                queue.add(cubes)
            else:
                advance(share[task])
    if queue.gave_up:
        left = len(run.unfinished())
        reason = f"{queue.gave_up}; {left} of {len(list(run.leaves()))} cases are unfinished"
        return ProveResult("unknown", reason=reason, seconds=dict(seconds))
    if unchecked:
        reason = "the solver refutes every case but writes no LRAT proof, so this is unchecked"
        return ProveResult("unknown", reason=reason, unchecked=True, seconds=dict(seconds))
    return ProveResult("exists")


def _conclude(run: Run, result: str, lean: Lean, root: str | None) -> Theorem:
    manifest = run.manifest(result)
    for name, text in lean_modules(manifest, run.folder, root).items():
        run.write(f"{name}.lean", text)
    theorem = check_modules(manifest, run.folder, lean_modules(manifest, run.folder), lean)
    manifest.write(run.folder)
    run.settled = True
    return theorem
