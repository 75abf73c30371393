"""The Lean modules for a verdict on one instance, such as that it is a counterexample."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from efx.errors import CheckFailed
from efx.instances.model import Instance
from efx.instances.values import as_integers, common_denominator
from efx.methods.linear_statement import LinearStatement
from efx.methods.statement import Statement
from efx.notions.building import chain
from efx.notions.exact import Judge, code_of
from efx.notions.lean import linear_kind
from efx.notions.size import steps
from efx.notions.tree import Node, logic
from efx.proofs.runs import KERNEL_STEPS, Runs, ranges_of
from efx.proofs.stated import FROM_MANIFEST, stated_modules
from efx.proofs.tables import packed_tables, readable_values
from efx.templates import macro, render


@dataclass(frozen=True)
class Found:
    """It gives the theorem `verdict`, which speaks of the values themselves."""

    statement: Statement
    instance: str
    """The Lean definitions of the values."""
    proposition: str
    ranges: Mapping[str, Sequence[range]]
    """For each formula with a long loop, the parts of that loop."""
    work: float
    values: Mapping[str, object]
    """Further ones for the template."""

    def modules(
        self, root: str, origin: str, top: str = "Theorem", refutes: bool = True, alias: str = ""
    ) -> dict[str, str]:
        """One module with it all; or else one for the values, one for each part, and `top`.

        With `refutes`, there is `not_always` too. `alias` states the verdict for `found`.
        """
        values = {"q": self.statement.question, "origin": origin, "refutes": refutes}
        values |= {"instance": self.instance, "proposition": self.proposition, "alias": alias}
        values |= {"ranges": self.ranges, "opens": False, "part": [], "closes": False}
        values |= {"imports": [f"{root}.Formula"], "private_imports": [], **self.values}
        parts = [(name, codes) for name, ranges in self.ranges.items() for codes in ranges]

        def module(**content: object) -> str:
            return render("found.lean.j2", **values | content)

        opening = {"opens": True, "imports": self.statement.found_imports}
        if len(parts) <= 1 or self.work <= KERNEL_STEPS:
            return {top: module(**opening, part=parts, closes=True)}
        middle = {f"Part{number}": module(part=[part]) for number, part in enumerate(parts, 1)}
        last = module(private_imports=[f"{root}.{name}" for name in middle], closes=True)
        return {"Formula": module(**opening), **middle, top: last}

    def stated(self, root: str, origin: str, top: str = "Theorem") -> dict[str, str]:
        definitions = [*self.statement.plain_definitions, self.instance]
        question = self.statement.question
        return stated_modules(question, definitions, self.proposition, "verdict", root, origin, top)


def found_modules(statement: Statement, instance: Instance, file: str, root: str) -> dict[str, str]:
    """For a counterexample of `prove`, which was read from `file`."""
    found = counterexample(statement, instance, file)
    return found.modules(root, FROM_MANIFEST) | found.stated(root, FROM_MANIFEST)


def counterexample(statement: Statement, instance: Instance, file: str) -> Found:
    question = statement.question
    if (instance.agents, instance.goods) != (question.agents, question.goods):
        raise CheckFailed(f"{file} has another size than the manifest")
    if not isinstance(statement, LinearStatement):
        return in_ranks(statement, instance, file)
    problem = statement.problem
    hypotheses = [*problem.hypotheses.values()]
    if not problem.given:
        return in_fractions(statement, instance, hypotheses, logic("not", problem.fair), None)
    claim = question.texts.exception()
    if (bundles := Judge(instance).first(claim, problem.allocation)) is None:
        raise CheckFailed(f"{file} is no counterexample: no allocation refutes the implication")
    return in_fractions(statement, instance, hypotheses, claim, bundles)


def in_ranks(statement: Statement, instance: Instance, file: str) -> Found:
    """No allocation is fair, for a notion that allows breaking ties."""
    question = statement.question
    if question.additive and instance.weights is None:
        raise CheckFailed(f"{file} does not give additive valuations")
    given = instance.rows if question.additive else [*map(instance.table, range(instance.agents))]
    rows = [*map(as_integers, given)]
    if any(value < 0 for row in rows for value in row):
        raise CheckFailed(f"{file} has a negative value, which no counterexample needs")
    if question.identical:
        if any(row != rows[0] for row in rows):
            raise CheckFailed(f"{file} does not give identical valuations")
        del rows[1:]
    factors = [*map(common_denominator, given)]
    values = statement.values() | {"kind": "in_ranks.j2"}
    values["packed"] = None if question.additive else packed_tables(rows)
    n, m = question.agents, question.goods
    work = steps(question.notion, n, m) if statement.from_text else 0
    return Found(
        statement,
        readable_values(question, rows, question.additive, "Nat", factors=factors),
        macro("statement.j2", "unfair", question, values["is_fair"]),
        {"notion": ranges_of(n**m, work, question)} if statement.from_text else {},
        work,
        values,
    )


def in_fractions(
    statement: LinearStatement,
    instance: Instance,
    hypotheses: Sequence[Node],
    claim: Node,
    bundles: Sequence[int] | None,
) -> Found:
    """The hypotheses hold. So does the claim, of these bundles; or else of every allocation."""
    question, x = statement.question, statement.problem.allocation
    owners = question.agents + question.partial
    code = None if bundles is None else code_of(bundles, question.goods, owners)
    claims = [*hypotheses, logic("all", x, claim) if bundles is None else claim]
    runs = Runs(statement, instance, code)
    proofs = ",\n    ".join(map(runs.proof, claims))
    whole = chain("and", claims)
    by_good = instance.weights is not None
    values = {
        "kind": "in_fractions.j2",
        "s": statement.values(),
        "form": "ofWeights" if by_good else "ofBundles",
        "formulas": runs.formulas,
        "code": code,
        "kind_of_x": linear_kind(x),
        "type_of_x": statement.type(x),
        "proof": f"⟨{proofs}⟩" if hypotheses else proofs,
        "in_fields": statement.text(whole),
        "existential": statement.text(
            whole if bundles is None else chain("and", [*hypotheses, logic("any", x, claim)])
        ),
    }
    definitions = readable_values(question, instance.rows, by_good, "Rat", bundles)
    proposition = statement.text(whole, "Rat")
    return Found(statement, definitions, proposition, runs.ranges, runs.work, values)
