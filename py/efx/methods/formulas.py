"""The whole formulas of an encoding by rules, one for each shape, as `generate` writes them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby

from efx.encodings.blocks import Block, Family, LazyFormula
from efx.encodings.encoding import Rules
from efx.encodings.extremal.allocations import Sizes, allocation_count, blocks_of, shape_name
from efx.errors import InputError
from efx.methods.method import ByRules
from efx.templates import render

MAX_CLAUSES = 400_000_000
MAX_DIRECT_GOODS = 9  # ten could have a billion triangles
_BLOCK = 1 << 16


class ShapeFormula:
    def __init__(self, method: ByRules, shape: Sizes) -> None:
        self.name, self.shape = shape_name(shape), shape
        self.encoding = method.encoding(shape)
        batches = (
            self.encoding.open_rules(rules)[0] for rules in method.theory(self.encoding).all()
        )
        self.rules = sorted(batches, key=_place)
        families = []
        for kind, group in groupby(self.rules, lambda rules: rules.kind):
            members = list(group)
            families.append(Family(kind, sum(map(len, members)), partial(self._blocks, members)))
        self.formula = LazyFormula(self.encoding.variables, families)

    def rule_text(self) -> Iterator[bytes]:
        yield self.encoding.declarations()[0].encode()
        yield from (
            "".join(self.encoding.lines(rules)).encode() for rules in _in_blocks(self.rules)
        )

    def _blocks(self, batches: Sequence[Rules]) -> Iterator[Block]:
        return map(self.encoding.clauses, _in_blocks(batches))


_ORDER = (
    "stable",
    "sorted",
    "ordered",
    "complaint",
    "gate",
    "complete",
    "unfair",
    "better",
    "acyclic",
)


def _place(rules: Rules) -> tuple[int, str]:
    """Kinds that `_ORDER` does not list come last."""
    return (*_ORDER, rules.kind).index(rules.kind), rules.kind


def _in_blocks(batches: Sequence[Rules]) -> Iterator[Rules]:
    return (rules[k : k + _BLOCK] for rules in batches for k in range(0, len(rules), _BLOCK))


@dataclass(frozen=True)
class Formulas:
    """All shapes of a question, or just one. Bad parameters are an `InputError`."""

    method: ByRules
    shape: Sizes | None = None

    def __post_init__(self) -> None:
        question = self.method.question
        if self.method.statement.from_text and question.goods > MAX_DIRECT_GOODS:
            raise InputError(f"the whole formula is written for up to {MAX_DIRECT_GOODS} goods")
        if self.shape is not None and self.shape not in self.method.shapes:
            raise InputError(
                f"a shape is {question.agents} positive sizes "
                f"that add up to less than {question.goods}"
            )
        if (count := len(self.shapes) * allocation_count(question)) > MAX_CLAUSES:
            raise InputError(
                f"the {len(self.shapes)} shapes would have up to {count:,} allocation clauses; "
                f"the limit is {MAX_CLAUSES:,}. --shape writes one of them"
            )

    @property
    def shapes(self) -> list[Sizes]:
        return self.method.shapes if self.shape is None else [self.shape]

    @property
    def lean_name(self) -> str:
        return f"{self.method.name.title()}{self.method.question.lean_name}"

    def require_one_shape(self) -> None:
        if len(self.shapes) != 1:
            example = ",".join(map(str, self.shapes[0])) if self.shapes else "…"
            raise InputError(
                f"there are {len(self.shapes)} formulas, and --dimacs takes one: "
                f"add --shape {example} or another shape"
            )

    def formulas(self) -> Iterator[ShapeFormula]:
        return (ShapeFormula(self.method, shape) for shape in self.shapes)

    def lean_module(self) -> str:
        terms = self.method.lean(kernel=True)
        return render(
            "formulas.lean.j2",
            name=self.lean_name,
            title=self.method,
            opening=self.method.opening(terms),
            terms=terms,
            shapes=map(blocks_of, self.method.shapes),
            has_keys=self.method.statement.from_text,
        )

    def lean_printer(self, formulas: Sequence[ShapeFormula]) -> str:
        """A program that prints their clauses. Its arguments from the second on are their rules."""
        encoding = formulas[0].encoding
        has_complaints = (
            encoding.variables > encoding.comparisons and not self.method.statement.from_text
        )
        return render(
            self.method.printer,
            name=self.lean_name,
            masks=[blocks_of(formula.shape) for formula in formulas],
            more="question.n * 4 ^ question.m" if has_complaints else 0,
            comparisons=encoding.comparisons,
        )
