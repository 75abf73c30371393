"""The Lean modules for a counterexample to any notion."""

from math import ceil

from efx.errors import CheckFailed, EfxError
from efx.instances.model import Instance
from efx.instances.values import as_integers
from efx.methods.statement import Statement
from efx.notions.size import steps
from efx.proofs.tables import packed_tables
from efx.templates import render

# They decide the files of a result folder, so they are part of its format.
KERNEL_STEPS, MOST_KERNEL_PARTS = 200_000, 200


def found_modules(statement: Statement, instance: Instance, file: str, root: str) -> dict[str, str]:
    """One module with it all; or else one for the valuations, one for each part, and the theorem.

    The instance was read from `file`.
    """
    question = statement.question
    if (instance.agents, instance.goods) != (question.agents, question.goods):
        raise CheckFailed(f"{file} has another size than the manifest")
    if question.additive and instance.weights is None:
        raise CheckFailed(f"{file} does not give additive valuations")
    tables = [as_integers(instance.table(agent)) for agent in range(instance.agents)]
    if min(map(min, tables)) < 0:
        raise CheckFailed(f"{file} has a negative value, which no counterexample needs")
    if question.identical:
        if any(table != tables[0] for table in tables):
            raise CheckFailed(f"{file} does not give identical valuations")
        del tables[1:]
    weights = [[table[1 << g] for g in range(instance.goods)] for table in tables]
    numbers = {"tables": packed_tables(tables), "weights": weights, "instance_file": file}
    ranges = _ranges(statement)
    values = statement.values() | numbers | {"name": question.lean_name, "root": root}
    values |= {"imports": statement.found_imports, "whole": ranges}
    empty = {"with_notion": False, "part": [], "imported_parts": [], "with_theorem": False}

    def module(**content: object) -> str:
        return render("found.lean.j2", **values, **empty | content)

    if len(ranges) == 1:
        return {"Theorem": module(with_notion=True, part=ranges, with_theorem=True)}
    return {
        "Formula": module(with_notion=True),
        **{f"Part{number}": module(part=[codes]) for number, codes in enumerate(ranges, 1)},
        "Theorem": module(imported_parts=range(1, len(ranges) + 1), with_theorem=True),
    }


def _ranges(statement: Statement) -> list[range]:
    """The allocations' codes, in as many parts as the kernel needs modules."""
    question = statement.question
    n, m = question.agents, question.goods
    work = steps(question.notion, n, m) if statement.from_text else 0
    if work > MOST_KERNEL_PARTS * KERNEL_STEPS:
        raise EfxError(f"{question}: a counterexample is too large for Lean's kernel")
    length = ceil(n**m / max(1, ceil(work / KERNEL_STEPS)))
    return [range(start, min(n**m, start + length)) for start in range(0, n**m, length)]
