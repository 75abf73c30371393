"""The Lean files of a counterexample up to commit b960f4b, which list its values by bitmask."""

from efx.encodings.question import Question
from efx.instances.model import Instance
from efx.instances.values import as_integers
from efx.methods.linear_statement import LinearStatement
from efx.methods.statement import Statement
from efx.notions.exact import Judge
from efx.notions.lean import linear_kind
from efx.notions.linear_parts import with_linear_parts
from efx.notions.plain import literal
from efx.notions.size import steps, tree_steps
from efx.notions.tree import Notion, count_of, logic
from efx.proofs.checking import usual_root
from efx.proofs.counterexample import INSTANCE_FILE, counterexample_module
from efx.proofs.runs import LINEAR_WEIGHT, ranges_of
from efx.proofs.tables import packed_tables
from efx.templates import render

Values = dict[str, object]


def searched_modules(instance: Instance, notion: Notion) -> dict[str, str]:
    question = Question(instance.agents, instance.goods, notion=notion)
    if question.library_notion:
        title = f"No allocation is {notion.title}"
        return {"Counterexample": counterexample_module(instance, "found", title, notion.name)}
    modules = found_modules(Statement(question, from_text=True), instance, INSTANCE_FILE)
    return {"Counterexample": modules.pop("Theorem"), **modules}


def found_modules(statement: Statement, instance: Instance, file: str) -> dict[str, str]:
    question = statement.question
    if isinstance(statement, LinearStatement):
        template, (values, work) = "linear_found", _in_fractions(statement, instance)
    else:
        template, (values, work) = "found", _in_ranks(statement, instance)
    count = count_of(question.texts.allocation.kind, question.agents, question.goods)
    ranges = ranges_of(count, work, question)
    values |= {"instance_file": file, "root": usual_root(question), "whole": ranges}
    empty = {"with_notion": False, "part": [], "imported_parts": [], "with_theorem": False}

    def module(**content: object) -> str:
        return render(f"released_{template}.lean.j2", **values, **empty | content)

    if len(ranges) == 1:
        return {"Theorem": module(with_notion=True, part=ranges, with_theorem=True)}
    return {
        "Formula": module(with_notion=True),
        **{f"Part{number}": module(part=[codes]) for number, codes in enumerate(ranges, 1)},
        "Theorem": module(imported_parts=range(1, len(ranges) + 1), with_theorem=True),
    }


def _in_ranks(statement: Statement, instance: Instance) -> tuple[Values, float]:
    question = statement.question
    agents = range(1 if question.identical else instance.agents)
    tables = [as_integers(instance.table(agent)) for agent in agents]
    weights = [[table[1 << g] for g in range(instance.goods)] for table in tables]
    values = statement.values() | {"tables": packed_tables(tables), "weights": weights}
    values |= {"name": question.lean_name, "imports": ["EFX.Counterexample.Relaxed"]}
    if not statement.from_text:
        return values, 0
    values["imports"] = ["EFX.Counterexample.Tables", "EFX.Language.Kernel"]
    return values, steps(question.notion, question.agents, question.goods)


def _in_fractions(statement: LinearStatement, instance: Instance) -> tuple[Values, float]:
    problem, x, code = statement.problem, statement.problem.allocation, None
    size, tree, claim = problem.size, problem.fair, logic("not", problem.fair)
    if problem.given:
        tree = claim = problem.question.texts.exception()
        code = next(Judge(instance).codes(tree, x))
    rows = ", ".join(map(literal, instance.rows))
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
    count = count_of(x.kind, *size)
    work = 0 if problem.given else tree_steps(notion, *size, count, tries_guards=False)
    return values, LINEAR_WEIGHT * work
