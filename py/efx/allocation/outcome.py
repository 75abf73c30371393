"""What an allocation algorithm returns, and the record of how it got there."""

import reprlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from efx.allocation.valuations import members
from efx.document import Block, Shown, Table
from efx.errors import InputError
from efx.instances.names import Key

Guarantee = Literal["efx", "tefx", "ef1_eefx", "ef1"]
Bundles = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Step:
    """A rule that was applied, and the bundles after it."""

    rule: str
    _masks: tuple[int, ...]  # a long run would fill the memory with lists of goods
    potential: int | Fraction | float | None
    """Agent 0's value of the first bundle, if Theorem 3's invariant holds after this step."""

    @property
    def bundles(self) -> Bundles:
        return listed(self._masks)

    def __repr__(self) -> str:
        return f"Step({self.rule!r}, {self.bundles}, potential={self.potential!r})"


@dataclass(frozen=True)
class FairAllocation(Mapping[Key, list[Key]], Shown):
    """Agent i gets the goods `bundles[i]`. The guarantee has been checked against the values.

    It also reads like a dict from each agent's name to the names of her goods.
    """

    bundles: Bundles
    guarantee: Guarantee
    certificate: Bundles | None
    """For "ef1_eefx": an allocation with the same bundle for agent 2, in which it is EFX-feasible
    for her. For agents 0 and 1, `bundles` itself is such an allocation."""
    steps: tuple[Step, ...] = field(repr=False)
    optimal: bool = False
    """Whether all allocations were tried, so that no other as fair has a higher Nash welfare."""
    named: dict[Key, list[Key]] = field(default_factory=dict, compare=False)
    worth: dict[Key, Any] = field(default_factory=dict, compare=False)
    """Each agent's value for her own bundle, by name."""

    def __repr__(self) -> str:
        return f"<FairAllocation {self.guarantee}: {reprlib.repr(self.named)}>"

    def _blocks(self) -> list[Block]:
        rows = [
            [str(agent), ", ".join(map(str, goods)), str(self.worth.get(agent, ""))]
            for agent, goods in self.named.items()
        ]
        return [Table(["agent", "gets", "worth to her"], rows, [2]), f"It is {self.guarantee}."]

    def __getitem__(self, agent: Key) -> list[Key]:
        return self.named[agent]

    def __iter__(self) -> Iterator[Key]:
        return iter(self.named)

    def __len__(self) -> int:
        return len(self.bundles)


@dataclass(frozen=True)
class Outcome:
    """An algorithm's claim, not yet checked. Bundles are bitmasks."""

    bundles: tuple[int, ...]
    guarantee: Guarantee
    certificate: tuple[int, ...] | None = None


class Trace:
    def __init__(self, potential: Callable[[int], Any]) -> None:
        self.potential = potential
        self.steps: list[Step] = []

    def add(self, rule: str, bundles: Iterable[int], has_invariant: bool = False) -> None:
        masks = tuple(bundles)
        potential = self.potential(masks[0]) if has_invariant else None
        self.steps.append(Step(rule, masks, potential))


def listed(bundles: Iterable[int]) -> Bundles:
    return tuple(map(members, bundles))


def not_monotone(symptom: str) -> InputError:
    """For what the proofs rule out. Functions cannot be checked in advance, so it may happen."""
    return InputError(f"{symptom}, so a valuation is not monotone or changes its answers")
