"""The whole formulas of the extremal encoding, one for each shape, as `generate` writes them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby

from efx.encodings.blocks import Block, Family, LazyFormula
from efx.encodings.extremal.allocations import (
    Sizes,
    allocation_count,
    blocks_of,
    check_size,
    shape_name,
    shapes,
)
from efx.encodings.extremal.families import Families
from efx.encodings.extremal.rules import Case, Rules
from efx.encodings.notions import find_notion
from efx.encodings.question import Question
from efx.errors import InputError
from efx.templates import render

MAX_CLAUSES = 400_000_000
_BLOCK = 1 << 16


class ShapeFormula:
    def __init__(self, question: Question, shape: Sizes) -> None:
        self.name = shape_name(shape)
        self.case = Case(question, shape)
        batches = (self.case.open_rules(rules)[0] for rules in Families(self.case).all())
        self.rules = sorted(batches, key=lambda rules: _ORDER.index(rules.kind))
        families = []
        for kind, group in groupby(self.rules, lambda rules: rules.kind):
            members = list(group)
            families.append(Family(kind, sum(map(len, members)), partial(self._blocks, members)))
        self.formula = LazyFormula(self.case.variables, families)

    def rule_text(self) -> Iterator[bytes]:
        return ("".join(rules.lines()).encode() for rules in _in_blocks(self.rules))

    def lean_printer(self) -> str:
        """A program that prints the clauses of the rules file named by its second argument."""
        return render(
            "extremal_print.lean.j2",
            name=f"Extremal{self.case.question.lean_name}",
            masks=self.case.best.tolist(),
            complaint_variables=self.case.unfair.named.any(),
        )

    def _blocks(self, batches: Sequence[Rules]) -> Iterator[Block]:
        return map(self.case.clauses, _in_blocks(batches))


_ORDER = ("stable", "sorted", "complaint", "complete", "better", "acyclic")


def _in_blocks(batches: Sequence[Rules]) -> Iterator[Rules]:
    return (rules[k : k + _BLOCK] for rules in batches for k in range(0, len(rules), _BLOCK))


@dataclass(frozen=True)
class ExtremalEncoding:
    """All shapes of a question, or just one. Bad parameters are an `InputError`."""

    question: Question
    shape: Sizes | None = None

    def __post_init__(self) -> None:
        check_size(self.question)
        if self.shape is not None and self.shape not in shapes(self.question):
            raise InputError(
                f"a shape is {self.question.agents} positive sizes "
                f"that add up to less than {self.question.goods}"
            )
        if (count := len(self.shapes) * allocation_count(self.question)) > MAX_CLAUSES:
            raise InputError(
                f"the {len(self.shapes)} shapes would have up to {count:,} allocation clauses; "
                f"the limit is {MAX_CLAUSES:,}. --shape writes one of them"
            )

    @property
    def shapes(self) -> list[Sizes]:
        return shapes(self.question) if self.shape is None else [self.shape]

    @property
    def lean_name(self) -> str:
        return f"Extremal{self.question.lean_name}"

    def require_one_shape(self) -> None:
        if len(self.shapes) != 1:
            example = ",".join(map(str, self.shapes[0])) if self.shapes else "…"
            raise InputError(
                f"there are {len(self.shapes)} formulas, and --dimacs takes one: "
                f"add --shape {example} or another shape"
            )

    def formulas(self) -> Iterator[ShapeFormula]:
        return (ShapeFormula(self.question, shape) for shape in self.shapes)

    def lean_module(self) -> str:
        return render(
            "extremal.lean.j2",
            q=self.question,
            name=self.lean_name,
            notion=find_notion(self.question.notion).lean_name,
            shapes=shapes(self.question),
            masks=blocks_of,
        )
