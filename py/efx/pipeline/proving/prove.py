"""The whole chain, from a question to a theorem that Lean has checked."""

import os
import re
import time
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Unpack

from efx.encodings.paper import PaperOptions
from efx.encodings.question import ask
from efx.errors import InputError
from efx.instances.model import Instance
from efx.instances.write import to_json
from efx.jobs.queue import Limits
from efx.jobs.workers import Workers
from efx.lean.audit import Theorem
from efx.lean.build import Lean
from efx.methods.choosing import best_method, check_keywords, method_to_prove
from efx.methods.library import Library, library_result
from efx.methods.method import Method
from efx.methods.paper import Paper
from efx.notions.catalogue import ClassesLike, NotionLike
from efx.pipeline.proving import estimate as estimates
from efx.pipeline.proving.cases import Settings, Unchecked, settings_for
from efx.pipeline.proving.conquer import Conquest
from efx.pipeline.proving.recount import confirm_counterexample
from efx.pipeline.proving.vacuity import why_vacuous
from efx.progress import note, progress
from efx.proofs.case import Case, Split, children
from efx.proofs.folder import INSTANCE_FILE, Run, begun_method, open_run
from efx.proofs.result import Rejected, check_result, lean_modules, suits_kernel
from efx.solving import DEFAULT_SOLVER
from efx.solving.solvers import check_solver

BUDGET, ESTIMATE_BUDGET = 600.0, 30.0
_MODULE_NAME = r"[A-Za-z][A-Za-z0-9_]*(\.[A-Za-z][A-Za-z0-9_]*)*"


@dataclass(frozen=True)
class ProveResult:
    result: str
    """`exists`, `implies`, `counterexample` or `unknown`. All but the last come with a theorem."""
    theorem: Theorem | None = None
    reason: str | None = None
    """Why the result is unknown."""
    unchecked: bool = False
    """The solver refuted every case, but gave no proof that Lean could check."""
    estimate: estimates.Estimate | None = None
    seconds: Mapping[str, float] = field(default_factory=dict)
    """Processor time for `generating`, `solving` and `trimming`; elapsed time for `lean`."""
    claim: str | None = None
    """The theorem in English. The wording may change."""
    vacuous: str | None = None
    """Why the theorem says nothing, if no valuations or no allocations meet its hypotheses."""


@dataclass(frozen=True)
class _Request:
    """The arguments of `prove`, once they are known to be good."""

    method: Method
    folder: Path | None
    settings: Settings
    first_split: Split | None
    time_limit: float | None
    memory_limit: int | None
    jobs: int | None
    scheduler: str | None
    module: str | None
    kernel: bool

    def __post_init__(self) -> None:
        if self.scheduler is None:  # a program need only exist on the machines that run it
            check_solver(self.settings.solver)
        if self.module is not None and not (
            self.folder and re.fullmatch(_MODULE_NAME, self.module)
        ):
            raise InputError("--module goes with --out, and takes a name such as MyProject.Result")
        Limits(self.time_limit, self.memory_limit)  # refuses bad limits before Lean is installed

    @contextmanager
    def run(self) -> Iterator[Run]:
        with open_run(self.method, self.folder, self.settings.solver) as run:
            if self.first_split and run.unfinished() == [Case(())]:
                run.record(Case(()), self.first_split)
            yield run

    @contextmanager
    def queue(self) -> Iterator[Conquest]:
        with Workers(self.jobs, self.scheduler) as workers:
            limits = Limits(self.time_limit, self.memory_limit)
            yield Conquest(self.method, self.settings, workers, limits)


def prove(
    agents: int,
    goods: int,
    *,
    valuations: ClassesLike = "monotone",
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
    kernel: bool = False,
    given: NotionLike | None = None,
    partial: bool = False,
    parameters: Mapping[str, object] | None = None,
    **options: Unpack[PaperOptions],
) -> ProveResult:
    """Decide whether a fair allocation always exists, or whether every `given` one is fair.

    docs/prove.md explains the arguments, and docs/notions.md the texts.
    A run that was cut short resumes when it is started again. With `estimate`, that many cases are
    sampled instead, and nothing is proved.
    """
    check_keywords(prove, options)
    question = ask(agents, goods, valuations, notion, identical, given, partial, parameters)
    folder = None if out is None else Path(out)
    method = (
        method_to_prove(question, encoding, skip, options)
        or begun_method(question, folder, solver)
        or best_method(question)
    )
    budget = (ESTIMATE_BUDGET if estimate else BUDGET) if budget is None else budget
    settings = settings_for(method, solver, budget, lazy, shrink)
    split = _papers_split(method) if cubes else None
    request = _Request(
        method, folder, settings, split, time_limit, memory_limit, jobs, scheduler, module, kernel
    )
    return _estimate(request, estimate) if estimate else _settle(request, Lean(lean, jobs=jobs))


def _papers_split(method: Method) -> Split:
    if not isinstance(method, Paper):
        raise InputError("the paper's cubes need --encoding paper")
    return Split([abs(literal) for literal in method.encoding.splits()])


def _estimate(request: _Request, samples: int) -> ProveResult:
    with request.run() as run, request.queue() as queue:
        found = estimates.estimate(run, queue, samples)
        return ProveResult("unknown", reason=queue.gave_up, estimate=found)


def _settle(request: _Request, lean: Lean) -> ProveResult:
    seconds: Counter[str] = Counter()
    with request.run() as run:
        # Only in the cache is a rejected certificate of an earlier run no news to the user.
        inherited = set() if request.folder else set(run.leaves()) - set(run.unfinished())
        while True:
            with request.queue() as queue:
                answer = _solve(run, queue, seconds)
            if answer.result == "unknown":
                return answer
            start = time.monotonic()
            try:
                theorem = _conclude(run, answer.result, lean, request)
            except Rejected as error:
                for case in error.cases:  # so that they are solved again
                    run.forget(case)
                if not inherited.issuperset(error.cases):
                    raise
                inherited.difference_update(error.cases)
            else:
                spent = {**seconds, "lean": time.monotonic() - start}
                return _described(ProveResult(answer.result, theorem, seconds=spent), request)


def _described(found: ProveResult, request: _Request) -> ProveResult:
    method, holds = request.method, found.result != "counterexample"
    vacuous = why_vacuous(method.question, request.memory_limit) if holds else None
    return replace(found, claim=method.statement.english(found.result), vacuous=vacuous)


def _solve(run: Run, queue: Conquest, seconds: Counter[str]) -> ProveResult:
    if isinstance(run.method, Library):
        return ProveResult(library_result(run.method.question) or "unknown")
    if (run.folder / INSTANCE_FILE).is_file():
        return ProveResult("counterexample")
    cases, total = run.unfinished(), len(list(run.leaves()))
    if len(cases) < total:
        note(f"Resuming: {total - len(cases)} of {total} cases are finished")
    queue.add(cases)
    unchecked = 0
    with progress(f"Solving {len(cases)} case{'s' * (len(cases) != 1)}", len(cases)) as advance:
        share = dict.fromkeys(cases, 1.0)
        for case, outcome, spent in queue.outcomes():
            seconds.update(spent)
            if isinstance(outcome, Instance):
                confirm_counterexample(run.method.question, outcome)
                run.write(INSTANCE_FILE, to_json(outcome))
                return ProveResult("counterexample")
            if isinstance(outcome, Unchecked):
                unchecked += 1
            else:
                run.record(case, outcome)
            if isinstance(outcome, Split):
                cubes = children(case, outcome)
                share |= dict.fromkeys(cubes, share[case] / len(cubes))
                queue.add(cubes)
            else:
                advance(share[case])
    if queue.gave_up:
        left = len(run.unfinished())
        reason = f"{queue.gave_up}; {left} of {len(list(run.leaves()))} cases are unfinished"
        return ProveResult("unknown", reason=reason, seconds=dict(seconds))
    if unchecked:
        reason = "the solver refutes every case but writes no LRAT proof, so this is unchecked"
        return ProveResult("unknown", reason=reason, unchecked=True, seconds=dict(seconds))
    return ProveResult(run.method.question.yes)


def _conclude(run: Run, result: str, lean: Lean, request: _Request) -> Theorem:
    manifest = run.manifest(result)
    kernel = request.kernel or suits_kernel(manifest, run.folder)
    run.write_modules(lean_modules(manifest, run.folder, kernel, request.module))
    theorem = check_result(manifest, run.folder, lean, kernel)
    manifest.write(run.folder)
    run.settled = True
    return theorem
