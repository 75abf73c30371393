"""The Lean modules for a counterexample to any question."""

from math import ceil

from efx.encodings.question import Question
from efx.errors import CheckFailed, EfxError
from efx.instances.model import Instance
from efx.instances.values import as_integers
from efx.methods.linear_statement import LinearStatement
from efx.methods.statement import Statement
from efx.notions.exact import Judge
from efx.notions.lean import linear_kind
from efx.notions.linear_parts import with_linear_parts
from efx.notions.plain import literal
from efx.notions.size import count_of, steps, tree_steps
from efx.notions.tree import logic
from efx.proofs.tables import packed_tables
from efx.templates import render

# They decide the files of a result folder, so they are part of its format.
KERNEL_STEPS, MOST_KERNEL_PARTS = 200_000, 200
LINEAR_WEIGHT = 10  # a step with fractions takes the kernel as long as so many without

Values = dict[str, object]


def found_modules(statement: Statement, instance: Instance, file: str, root: str) -> dict[str, str]:
    """One module with it all; or else one for the valuations, one for each part, and the theorem.

    The instance was read from `file`.
    """
    question = statement.question
    if (instance.agents, instance.goods) != (question.agents, question.goods):
        raise CheckFailed(f"{file} has another size than the manifest")
    if isinstance(statement, LinearStatement):
        template, (values, work) = "linear_found.lean.j2", _in_fractions(statement, instance, file)
    else:
        template, (values, work) = "found.lean.j2", _in_ranks(statement, instance, file)
    ranges = _ranges(question, work)
    values |= {"instance_file": file, "root": root, "whole": ranges}
    empty = {"with_notion": False, "part": [], "imported_parts": [], "with_theorem": False}

    def module(**content: object) -> str:
        return render(template, **values, **empty | content)

    if len(ranges) == 1:
        return {"Theorem": module(with_notion=True, part=ranges, with_theorem=True)}
    return {
        "Formula": module(with_notion=True),
        **{f"Part{number}": module(part=[codes]) for number, codes in enumerate(ranges, 1)},
        "Theorem": module(imported_parts=range(1, len(ranges) + 1), with_theorem=True),
    }


def _in_ranks(statement: Statement, instance: Instance, file: str) -> tuple[Values, float]:
    """The template's values, and the kernel's steps."""
    question = statement.question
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
    values = statement.values() | {"tables": packed_tables(tables), "weights": weights}
    values |= {"name": question.lean_name, "imports": statement.found_imports}
    work = steps(question.notion, question.agents, question.goods) if statement.from_text else 0
    return values, work


def _in_fractions(
    statement: LinearStatement, instance: Instance, file: str
) -> tuple[Values, float]:
    problem, x, code = statement.problem, statement.problem.allocation, None
    size, tree, claim = problem.size, problem.fair, logic("not", problem.fair)
    if problem.given:
        tree = claim = problem.question.texts.exception()
        if (code := next(Judge(instance).codes(tree, x), None)) is None:
            raise CheckFailed(f"{file} is no counterexample: no allocation refutes the implication")
    rows = ", ".join(map(literal, instance.weights or instance.tables or ()))
    (notion,) = with_linear_parts(size, (tree, False))
    hypotheses = problem.hypotheses.items()
    values: Values = {
        "s": statement.values(),
        "table": f"{'.ofWeights' if instance.weights else '.ofRows'} [{rows}]",
        "formulas": {
            k: statement.formula(*with_linear_parts(size, (h, True))) for k, h in hypotheses
        },
        "notion": statement.formula(notion, x),
        "kind": linear_kind(x),
        "allocation": statement.type(x),
        "claim": statement.text(claim),
        "code": code,
    }
    work = 0 if problem.given else tree_steps(notion, *size, count_of(x.kind, *size))
    return values, LINEAR_WEIGHT * work


def _ranges(question: Question, work: float) -> list[range]:
    """The allocations' codes, in as many parts as the kernel needs modules."""
    if work > MOST_KERNEL_PARTS * KERNEL_STEPS:
        raise EfxError(f"{question}: a counterexample is too large for Lean's kernel")
    count = count_of(question.texts.allocation.kind, question.agents, question.goods)
    length = ceil(count / max(1, ceil(work / KERNEL_STEPS)))
    return [range(start, min(count, start + length)) for start in range(0, count, length)]
