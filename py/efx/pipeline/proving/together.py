"""Settling several small questions with one set of solvers, and few starts of Lean."""

from collections import Counter
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

from efx.jobs.queue import Limits
from efx.jobs.workers import Workers
from efx.lean.audit import Theorem
from efx.lean.build import Lean
from efx.methods.method import Method
from efx.pipeline.proving.cases import settings_for
from efx.pipeline.proving.conquer import Conquest
from efx.pipeline.proving.settling import close_run, simplify_run, solve_run
from efx.pipeline.results import Result
from efx.proofs.checking import check_together
from efx.proofs.folder import Run, begun_method, open_run
from efx.proofs.manifest import FILE
from efx.solving import DEFAULT_SOLVER

SECONDS_EACH = 5.0
"""A question that takes the solver longer is not small, and neither are those after it."""


def prove_together(
    methods: Mapping[Path, Method],
    budget: float,
    memory_limit: int | None,
    jobs: int | None,
    lean: str,
) -> dict[Path, tuple[str, Theorem]]:
    """The result and the theorem of each folder that it settles. The folders are siblings."""
    solved: list[tuple[Run, str, Result]] = []
    failed: set[int] = set()
    with ExitStack() as stack:
        with Workers(jobs) as workers:
            for place, best in methods.items():
                if best.question.agents in failed and not (place / FILE).exists():
                    continue  # after a counterexample, the other rows are of more interest
                method = begun_method(best.question, place, DEFAULT_SOLVER) or best
                run = stack.enter_context(open_run(method, place, DEFAULT_SOLVER))
                settings = settings_for(method, DEFAULT_SOLVER, budget, None, 0)
                queue = Conquest(method, settings, workers, Limits(SECONDS_EACH, memory_limit))
                if (answer := solve_run(run, queue, Counter())).result == "unknown":
                    break
                if answer.result == "counterexample":
                    failed.add(method.question.agents)
                if answer.found:
                    simplify_run(run, answer.found, workers, memory_limit)
                result = Result.proved(run.manifest(answer.result), place, kernel=False)
                solved.append((run, answer.result, result))
        checker, done = Lean(lean, jobs=jobs), {}
        theorems = check_together([result.proof for *_, result in solved], checker)
        for run, word, result in solved:
            if theorem := theorems.get(result.proof.root):
                result.save_modules()
                close_run(run, result, theorem, checker)
                done[run.folder] = word, theorem
    return done
