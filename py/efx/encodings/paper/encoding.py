"""One formula of the paper's encoding: its parameters, and what follows from them."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypedDict

from efx.encodings.blocks import Family, LazyFormula, block_of, clauses_of
from efx.encodings.paper import appendix, families, limits
from efx.encodings.paper.hints import paper_hints, parse_comparison
from efx.encodings.paper.reduction import reduced
from efx.encodings.variables import comparison, variable_count
from efx.errors import InputError
from efx.templates import macro, render

MAX_KERNEL_CLAUSES = 1_000


class PaperOptions(TypedDict, total=False):
    """The fields of `PaperEncoding` beyond its size, for functions that pass them on."""

    level: int | None
    item_order: bool
    simplified_levels: bool
    assume: Sequence[str]
    hints: bool
    prune_singletons: bool
    sizes: Sequence[Sequence[int]]
    order_agents: bool
    no_envy_cycles: bool
    reduce: bool


@dataclass(frozen=True)
class PaperEncoding:
    """The parameters of a formula. Bad ones, and sizes past the limits, are an `InputError`."""

    agents: int
    goods: int
    level: int | None = None
    """Bundles of this many goods or more are ranked by size. None is the lowest sound level."""
    item_order: bool = True
    simplified_levels: bool = False
    assume: Sequence[str] = ()
    """Extra unit clauses, such as "{0,1} <0 {7}"."""
    hints: bool = False
    """Assume the paper's seven comparisons."""
    prune_singletons: bool = False
    sizes: Sequence[Sequence[int]] = ()
    """Forbid only the EFX allocations whose bundles have one of these lists of sizes."""
    order_agents: bool = False
    no_envy_cycles: bool = False
    reduce: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "level", self.k)
        object.__setattr__(self, "assume", tuple(self.assume))
        object.__setattr__(self, "sizes", tuple(sorted({tuple(sizes) for sizes in self.sizes})))
        if self.agents < 1 or self.goods < 0:
            raise InputError("there must be at least 1 agent and at least 0 goods")
        if not 0 <= self.k <= self.goods + 1:
            raise InputError(f"the level must be from 0 to {self.goods + 1}, which levels nothing")
        if self.prune_singletons and not self.item_order:
            raise InputError("pruning singletons rests on the item order, which is switched off")
        for sizes in self.sizes:
            self._check_sizes(sizes)
        limits.check(
            self.agents, self.goods, self.k, self._families, self.no_envy_cycles, self.reduce
        )
        self.assumptions()

    def _check_sizes(self, sizes: Sequence[int]) -> None:
        least = int(self.goods >= self.agents)
        if len(sizes) != self.agents or sum(sizes) != self.goods or min(sizes) < least:
            raise InputError(
                f"the sizes {','.join(map(str, sizes))} must be {self.agents} numbers, "
                f"each at least {least}, that add up to {self.goods}"
            )

    @property
    def sound_level(self) -> int:
        """The most goods that an agent can hold in an EFX allocation of rankings."""
        return max(self.goods - self.agents, 0) + 1

    @property
    def k(self) -> int:
        return self.sound_level if self.level is None else self.level

    def assumptions(self) -> list[int]:
        """The extra unit clauses, as literals."""
        given = [parse_comparison(text, self.agents, self.goods) for text in self.assume]
        return (self.splits() if self.hints else []) + given

    def splits(self) -> list[int]:
        """The paper's seven comparisons, on which it splits the formula into cubes."""
        return paper_hints(self.agents, self.goods)

    @property
    def unproved_options(self) -> list[str]:
        """The options in use of which Lean has neither a definition nor a soundness proof."""
        names = ("sizes", "order_agents", "no_envy_cycles", "reduce")
        return ["--" + name.replace("_", "-") for name in names if getattr(self, name)]

    @property
    def unsound_reason(self) -> str | None:
        """Why a refutation of this formula is no proof that EFX exists, if it is none."""
        reasons = []
        if self.k < self.sound_level:
            reasons.append(f"level {self.k} is too low to be sound (it takes {self.sound_level})")
        if self.assumptions():
            reasons.append("assumed comparisons restrict the valuations")
        if self.unproved_options:
            reasons.append(f"Lean has no soundness proof for {', '.join(self.unproved_options)}")
        return "; ".join(reasons) or None

    def clauses(self) -> Iterator[list[int]]:
        return clauses_of(self.formula().blocks())

    def formula(self) -> LazyFormula:
        n, m = self.agents, self.goods
        variables = variable_count(n, m)
        *parts, no_efx = self._families()
        if self.reduce:
            parts[1] = families.transitivity(n, m, self.k, once=True)
        if self.prune_singletons or self.sizes or self.no_envy_cycles:
            options = (self.prune_singletons, self.sizes, self.no_envy_cycles)
            varied, variables = appendix.no_efx_variant(n, m, *options, variables)
            parts += varied
        else:
            parts.append(no_efx)
        if self.order_agents:
            order, variables = appendix.agent_order(n, m, self.k, variables)
            parts.append(order)
        if units := [[literal] for literal in self.assumptions()]:
            parts.append(Family("assumptions", len(units), lambda: [block_of(units)]))
        return LazyFormula(variables, reduced(parts, variables) if self.reduce else parts)

    def _families(self) -> list[Family]:
        n, m, k = self.agents, self.goods, self.k
        return [
            families.monotonicity(n, m),
            families.transitivity(n, m, k),
            families.levels(n, m, k, simplified=self.simplified_levels),
            families.item_order(m if self.item_order else 0),
            families.no_efx(n, m),
        ]

    @property
    def lean_name(self) -> str:
        """Names the Lean module and the files. Different formulas get different names."""
        suffixes = {
            f"Level{self.k}": self.k != self.sound_level,
            "Unordered": not self.item_order,
            "Simplified": self.simplified_levels,
            "Hints": self.hints,
            f"Assume{_tag(self.assumptions())}": self.assume,
            "Pruned": self.prune_singletons,
            f"Sizes{_tag(self.sizes)}": self.sizes,
            "AgentOrder": self.order_agents,
            "NoCycles": self.no_envy_cycles,
            "Reduced": self.reduce,
        }
        return f"Paper{self.agents}x{self.goods}" + "".join(s for s, on in suffixes.items() if on)

    def lean_parameters(self) -> str:
        return macro("paper_terms.j2", "parameters", self)

    def lean_module(self) -> str:
        """A module that defines this formula and proves it to be the library's."""
        return self._render("paper.lean.j2")

    def lean_modules(self) -> dict[str, str]:
        """`lean_module` by name and, for a small formula, the kernel's check of every clause."""
        modules = {self.lean_name: self.lean_module()}
        if self.formula().clause_count <= MAX_KERNEL_CLAUSES:
            modules[f"{self.lean_name}Dimacs"] = self._render("paper_dimacs.lean.j2")
        return modules

    def lean_printer(self) -> str:
        """A program that prints the clauses of `lean_module`, which it finds in generated/."""
        return self._render("paper_print.lean.j2")

    def _render(self, template: str) -> str:
        if self.unproved_options:
            raise InputError(f"Lean has no formula with {', '.join(self.unproved_options)}")
        counts = {family.name: f"{family.count:,}" for family in self.formula().families}
        comparisons = [comparison(self.goods, literal) for literal in self.assumptions()]
        return render(template, encoding=self, counts=counts, comparisons=comparisons)


def _tag(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:8].upper()
