"""The job that solves one part of a formula: the formula with a few more clauses."""

from dataclasses import dataclass

from efx.solving.formula import Clauses
from efx.solving.lrat import Proof, trim
from efx.solving.solvers import solve_clauses


@dataclass(frozen=True)
class PartAnswer:
    model: list[int] | None
    proof: Proof | None


def solve_part(clauses: Clauses, more: list[list[int]], solver: str, proof: bool) -> PartAnswer:
    part = clauses.plus(more)
    answer = solve_clauses(part, solver, proof=proof)
    return PartAnswer(answer.model, None if answer.proof is None else trim(answer.proof, len(part)))
