"""A packed certificate as Lean terms: a table of clauses, and lemmas that justify them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from efx.proofs.clause_masks import DIGIT_BITS, Packed

# Costs are counted in hints. The kernel keeps every bitmask until its batch ends, so wider bitmasks
# need smaller batches. Lean's memory also grows with each batch.
MAX_BATCH_COST, BATCH_COST_TIMES_VARIABLES = 5_000, 150_000_000
MODULE_COST = 20_000
SHORT_RULE_COST, LONG_RULE_COST = 8, 50
SUBTABLE_CLAUSES = 256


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


def batches_of(case: int, packed: Packed) -> Iterator[Batch]:
    limit = min(MAX_BATCH_COST, BATCH_COST_TIMES_VARIABLES // packed.variables)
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
    if kind == "move":
        return f"{kind} {terms[0]} {terms[1]} [{', '.join(terms[2:])}]"
    if kind == "balance":
        pairs = ", ".join(f"({a}, {b})" for a, b in zip(terms[1::2], terms[2::2], strict=False))
        return f"{kind} {terms[0]} [{pairs}]"
    return " ".join([kind, *terms])


def table_term(clauses: Sequence[int], subtables: list[str]) -> str:
    """A `Table` made of small definitions, whose terms are added to `subtables`."""
    if len(clauses) <= SUBTABLE_CLAUSES:
        subtables.append(_subtable(clauses))
        return f"table{len(subtables)}"
    return f"(node {table_term(clauses[::2], subtables)} {table_term(clauses[1::2], subtables)})"


def _subtable(clauses: Sequence[int]) -> str:
    """A leaf on each line, since Lean's parser is quadratic in the length of a line."""
    if len(clauses) == 1:
        return f"\n  (leaf {_number(clauses[0])})"
    return f"(node {_subtable(clauses[::2])} {_subtable(clauses[1::2])})"
