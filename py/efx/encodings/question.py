"""An existence question: does a fair allocation always exist?"""

from dataclasses import dataclass

from efx.encodings.notions import find_notion
from efx.errors import InputError


@dataclass(frozen=True)
class Question:
    agents: int
    goods: int
    valuations: str = "monotone"
    notion: str = "efx"

    def __post_init__(self) -> None:
        if type(self.agents) is not int or self.agents < 1:
            raise InputError(f"the number of agents must be at least 1, not {self.agents!r}")
        if type(self.goods) is not int or self.goods < 0:
            raise InputError(f"the number of goods must be at least 0, not {self.goods!r}")
        if self.valuations not in ("monotone", "additive"):
            raise InputError(f"unknown valuations {self.valuations!r}: choose monotone or additive")
        find_notion(self.notion)

    @property
    def additive(self) -> bool:
        return self.valuations == "additive"

    @property
    def lean_name(self) -> str:
        """Such as EFX3x7 or AdditiveTEFX4x9."""
        notion = self.notion.upper().replace("-", "")
        return f"{'Additive' * self.additive}{notion}{self.agents}x{self.goods}"

    def __str__(self) -> str:
        title = find_notion(self.notion).title
        return f"{title} for {self.agents} {self.valuations} valuations on {self.goods} goods"
