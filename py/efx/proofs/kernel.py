"""Checking an extremal result by Lean's kernel alone. docs/kernel.md describes the method."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from efx.encodings.extremal.rules import ExtremalCase
from efx.encodings.question import LIBRARY_NOTIONS
from efx.errors import CheckFailed, InputError
from efx.lean.audit import Theorem
from efx.lean.build import Lean
from efx.lean.outcome import Rejection
from efx.proofs.clause_masks import DIGIT_BITS, Packed, pack_certificate
from efx.proofs.folder import case_file, stored_files
from efx.proofs.manifest import Manifest
from efx.proofs.result import audit_result, template_values
from efx.templates import render

# Costs are counted in hints. The embedded Lean's memory grows with every batch until the module
# ends, so modules must be small, and the smaller the wider the bitmasks are.
MAX_MODULE_COST, MODULE_COST_TIMES_VARIABLES = 20_000, 300_000_000
BATCHES_PER_MODULE = 4
SHORT_RULE_COST, LONG_RULE_COST = 8, 50
SUBTABLE_CLAUSES = 256
MAX_BYTES = 3_000_000  # all claimed clauses must fit into one module, in the embedded Lean's 2 GB
MAX_VARIABLES = 1 << 17  # a bitmask has two bits for each, and a digit must hold a literal's code


@dataclass(frozen=True, order=True)
class Batch:
    """One lemma. It justifies the clauses from `start` to before `stop`."""

    case: int
    """Counted from 1, in the manifest's order."""
    kind: str
    """`rules`, `cube` or `steps`."""
    start: int
    stop: int
    reasons: list[str]
    """Lean terms."""
    cost: int

    @property
    def name(self) -> str:
        return f"case{self.case}_from{self.start}"


def check_suitable(manifest: Manifest, folder: Path) -> None:
    """Refuse what the kernel cannot finish, before any certificate is read."""
    question = manifest.plan.question
    if manifest.plan.method != "extremal" or manifest.plan.uses_text:
        raise InputError(
            f"{folder}: --kernel reads certificates of the extremal encoding only, "
            f"for {', '.join(LIBRARY_NOTIONS)}"
        )
    files = (folder / name for name in stored_files(manifest))
    size = sum(file.stat().st_size for file in files if file.is_file())
    advice = "`efx verify` without --kernel checks it"
    if size > MAX_BYTES:
        raise InputError(
            f"{folder} is too large for the kernel alone: it has {size / 1e6:.1f} MB of "
            f"certificates, and the limit is {MAX_BYTES / 1e6:.0f} MB; {advice}"
        )
    variables = ExtremalCase(question, manifest.cases[0].shape).variables
    if variables > MAX_VARIABLES:
        raise InputError(
            f"{folder} is too large for the kernel alone: it has {variables:,} variables, "
            f"and the limit is {MAX_VARIABLES:,}; {advice}"
        )


def check_by_kernel(manifest: Manifest, folder: Path, lean: Lean) -> Theorem:
    """Make modules from the certificates in `folder`, then build and audit them."""
    question, tasks = manifest.plan.question, manifest.cases
    certificates = [pack_certificate(question, task, folder) for task in tasks]
    batches = [b for case, packed in enumerate(certificates, 1) for b in _batches(case, packed)]
    modules = _modules(manifest, certificates, batches)
    try:
        return audit_result(manifest, folder, modules, lean, certified=False)
    except Rejection as error:
        failed = [source.split()[1] for source in error.theorems()]
        batch = next((batch for batch in batches if batch.name in failed), None)
        if not batch or "is false" not in str(error):
            raise
        file = case_file(tasks[batch.case - 1], "rules" if batch.kind == "rules" else "lrat")
        raise CheckFailed(
            f"Lean's kernel rejects {file}: one of the {batch.kind} "
            f"{batch.start + 1} to {batch.stop} is wrong"
        ) from None


def _modules(
    manifest: Manifest, certificates: Sequence[Packed], batches: Sequence[Batch]
) -> dict[str, str]:
    """Each module's text, by name. `Cases` and `Theorem` are those of a check without --kernel."""
    values = template_values(manifest) | {"tasks": manifest.cases, "parts": [manifest.cases]}
    count = 1 + sum(batch.cost for batch in batches) // _module_cost(certificates[0])
    groups: list[list[Batch]] = [[] for _ in range(count)]
    for batch in sorted(batches, key=lambda batch: -batch.cost):
        min(groups, key=lambda group: sum(b.cost for b in group)).append(batch)
    lemmas = {
        f"Batches{number}": render("kernel_batches.lean.j2", **values, batches=sorted(group))
        for number, group in enumerate(groups, 1)
    }
    subtables: list[str] = []
    tables = [_table(packed.clauses, subtables) for packed in certificates]
    return {
        "Claims": render("kernel_claims.lean.j2", **values, tables=tables, subtables=subtables),
        **lemmas,
        "Part1": render("kernel_part.lean.j2", **values, modules=lemmas, batches=batches),
        "Cases": render("cases.lean.j2", **values),
        "Theorem": render("theorem.lean.j2", **values),
    }


def _module_cost(packed: Packed) -> int:
    return min(MAX_MODULE_COST, MODULE_COST_TIMES_VARIABLES // packed.variables)


def _batches(case: int, packed: Packed) -> Iterator[Batch]:
    limit = _module_cost(packed) // BATCHES_PER_MODULE
    first_step = len(packed.clauses) - len(packed.steps)
    rules = [
        (_rule_term(kind, numbers), SHORT_RULE_COST if kind == "acyclic" else LONG_RULE_COST)
        for kind, numbers in packed.rules
    ]
    yield from _split(case, "rules", 0, rules, limit)
    if len(rules) < first_step:
        yield Batch(case, "cube", len(rules), first_step, [], 1)
    steps = [(_number(s), 1 + s.bit_length() // (2 * DIGIT_BITS)) for s in packed.steps]
    yield from _split(case, "steps", first_step, steps, limit)


def _split(
    case: int, kind: str, start: int, reasons: Sequence[tuple[str, int]], limit: int
) -> Iterator[Batch]:
    """Cut the reasons, each a term with its cost, into batches."""
    terms, total = [], 0
    for stop, (term, cost) in enumerate(reasons, start + 1):
        terms.append(term)
        total += cost
        if total >= limit or stop == start + len(reasons):
            yield Batch(case, kind, stop - len(terms), stop, terms, total)
            terms, total = [], 0


def _number(value: int) -> str:
    return f"(nat_lit {value:#x})"  # a bare numeral would cost an instance search


def _rule_term(kind: str, numbers: Sequence[int]) -> str:
    terms = [_number(number) for number in numbers]
    if kind in ("complete", "better"):
        return f"{kind} [{', '.join(terms)}]"
    if kind == "balance":
        pairs = ", ".join(f"({a}, {b})" for a, b in zip(terms[1::2], terms[2::2], strict=False))
        return f"{kind} {terms[0]} [{pairs}]"
    return " ".join([kind, *terms])


def _table(clauses: Sequence[int], subtables: list[str]) -> str:
    """A `Table` made of small definitions, whose terms are added to `subtables`."""
    if len(clauses) <= SUBTABLE_CLAUSES:
        subtables.append(_subtable(clauses))
        return f"table{len(subtables)}"
    return f"(node {_table(clauses[::2], subtables)} {_table(clauses[1::2], subtables)})"


def _subtable(clauses: Sequence[int]) -> str:
    """A leaf on each line, since Lean's parser is quadratic in the length of a line."""
    if len(clauses) == 1:
        return f"\n  (leaf {_number(clauses[0])})"
    return f"(node {_subtable(clauses[::2])} {_subtable(clauses[1::2])})"
