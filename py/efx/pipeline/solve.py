"""Solving any DIMACS or iCNF file."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from efx.errors import InputError, LimitReached, WorkerDied
from efx.jobs.queue import Limits, run_all
from efx.jobs.workers import Workers
from efx.progress import progress
from efx.solving import DEFAULT_SOLVER
from efx.solving.dimacs import formula_of, read_formula
from efx.solving.formula import Formula
from efx.solving.lrat import Proof
from efx.solving.parts import PartAnswer, solve_part
from efx.solving.solvers import check_solver


@dataclass(frozen=True)
class SolveResult:
    """Whether a formula is satisfiable, and what of that has been checked."""

    status: Literal["sat", "unsat", "unknown"]
    checked: bool
    """Whether the model was checked against every clause, or the refutation by Lean."""
    remark: str
    """What was checked, or why there is no answer. The wording may change."""
    model: list[int] | None = field(default=None, repr=False)
    """For "sat", one literal for each variable, in order."""
    trusts_compiler: bool = False
    """Whether Lean has checked the refutation with compiled code, and not by its kernel alone."""


def solve(
    path: str | os.PathLike[str] | Iterable[Iterable[int]],
    *,
    solver: str = DEFAULT_SOLVER,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    certify: bool = False,
    lean: str = "auto",
    cubes_only: bool = False,
    kernel: bool = False,
) -> SolveResult:
    """Decide whether the clauses of a DIMACS or iCNF file, or a list of them, are satisfiable.

    The cubes of an iCNF file are solved in parallel, `jobs` at a time or on the Dask cluster of
    `scheduler`, and so is whatever they do not cover. `time_limit` is in seconds for all reading
    and solving, `memory_limit` in megabytes for each solver. With `certify`, Lean checks the
    proof of an "unsat", and a wrong one raises CheckFailed, as a wrong model always does.
    `kernel` is `certify` by Lean's kernel alone, which checks small proofs anyway.
    With `cubes_only`, "unsat" says that every cube is refuted, as it does for CaDiCaL.
    """
    limits = Limits(time_limit, memory_limit)
    certify = certify or kernel
    if cubes_only and certify:
        raise InputError(
            "Lean certifies that a whole formula has no model, so not with --cubes-only"
        )
    if scheduler is None:  # a program need only exist on the machines that run it
        check_solver(solver)
    try:
        with Workers(jobs, scheduler) as workers:
            if isinstance(path, str | os.PathLike):
                original = read_formula(os.fspath(path), limits.check)
            else:
                original = formula_of(path)
            formula, names = original.without_gaps()
            cubes = [cube for cube in formula.cubes if _is_consistent(cube)]
            proofs: dict[int, Proof | None] = {}
            # The last part is all that lies outside the cubes; without cubes, the whole formula.
            parts = [[[x] for x in cube] for cube in cubes] + [[[-x for x in c] for c in cubes]]
            if cubes_only and formula.cubes:
                parts.pop()
            calls = ((formula.clauses, part, solver, certify) for part in parts)
            with progress(_label(original), len(parts)) as advance:
                for position, answer in run_all(solve_part, calls, workers, limits):
                    if answer.model is not None:
                        outside = bool(formula.cubes) and position == len(cubes)
                        return _satisfiable(answer, names, original.variables, outside)
                    proofs[position] = answer.proof
                    advance(1)
    except (LimitReached, WorkerDied) as error:
        return SolveResult("unknown", False, str(error))
    if cubes_only and original.cubes:
        return SolveResult("unsat", False, "unchecked: the solver refutes every cube")
    if not certify:
        return SolveResult("unsat", False, "unchecked: this is the solver's word; see --certify")
    in_order = [proof for _, proof in sorted(proofs.items()) if proof is not None]
    if len(in_order) < len(parts):
        return SolveResult("unsat", False, f"unchecked: {solver} writes no LRAT proof")
    from efx.lean.build import Lean
    from efx.proofs.refutation import check_refutation

    if check_refutation(formula.clauses, cubes, in_order, Lean(lean, jobs=jobs), kernel):
        return SolveResult(
            "unsat", True, "Lean's verified checker accepts the proof, by the kernel alone"
        )
    return SolveResult("unsat", True, "Lean's verified checker accepts the proof", None, True)


def _is_consistent(cube: list[int]) -> bool:
    return set(cube).isdisjoint(-literal for literal in cube)


def _label(formula: Formula) -> str:
    cubes = f", {len(formula.cubes):,} cubes" if formula.cubes else ""
    return f"Solving: {formula.variables:,} variables, {len(formula.clauses):,} clauses{cubes}"


def _satisfiable(
    answer: PartAnswer, names: NDArray[np.intp], variables: int, outside: bool
) -> SolveResult:
    found = np.array(answer.model, np.int64)
    model = -np.arange(1, variables + 1)
    model[names[found[found > 0] - 1] - 1] *= -1
    remark = (
        "the model satisfies every clause"
        + "; it lies outside all cubes, which --cubes-only leaves out" * outside
    )
    return SolveResult("sat", True, remark, model.tolist())
