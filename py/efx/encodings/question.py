"""An existence question: does a fair allocation always exist?"""

import re
from dataclasses import dataclass, field

from efx.errors import InputError
from efx.notions.catalogue import FOLLOW_FROM_EFX, NotionLike, find_notion, named
from efx.notions.size import require_agents
from efx.notions.tree import Notion

VALUATIONS = ("monotone", "additive", "arbitrary")
LIBRARY_NOTIONS = {"efx": "efx", "tefx": "tefx", "ef1-eefx": "ef1EEFX"}
"""The notions that lean/EFX/Defs.lean defines, with their names in lean/EFX/Notion.lean."""


@dataclass(frozen=True)
class Question:
    agents: int
    goods: int
    valuations: str = "monotone"
    notion: Notion = field(default_factory=lambda: named("efx"))
    identical: bool = False

    def __post_init__(self) -> None:
        if type(self.agents) is not int or self.agents < 1:
            raise InputError(f"the number of agents must be at least 1, not {self.agents!r}")
        if type(self.goods) is not int or self.goods < 0:
            raise InputError(f"the number of goods must be at least 0, not {self.goods!r}")
        if self.valuations not in VALUATIONS:
            choices = ", ".join(VALUATIONS)
            raise InputError(f"unknown valuations {self.valuations!r}: choose {choices}")
        require_agents(self.notion, self.agents)

    @property
    def additive(self) -> bool:
        return self.valuations == "additive"

    @property
    def arbitrary(self) -> bool:
        return self.valuations == "arbitrary"

    @property
    def follows_from_efx(self) -> bool:
        """Whether the extremal split and the theorems on EFX apply."""
        weaker = self.notion.text is None and self.notion.name in FOLLOW_FROM_EFX
        return weaker and not self.arbitrary and not self.identical

    @property
    def library_notion(self) -> str | None:
        """Lean's name for the notion, if the library has rules of its own for this question."""
        return LIBRARY_NOTIONS.get(self.notion.name) if self.follows_from_efx else None

    @property
    def is_papers(self) -> bool:
        return (self.library_notion, self.valuations) == ("efx", "monotone")

    @property
    def lean_name(self) -> str:
        """Such as EFX3x7, AdditiveTEFX4x9 or, for a user's my_share, NotionMyShare3x6."""
        words = re.findall("[A-Za-z0-9]+", self.notion.key)
        notion = "".join(
            ["Notion", *map(str.title, words)] if self.notion.text else map(str.upper, words)
        )
        if notion[-1].isdigit():
            notion += "_"
        kind = "Identical" * self.identical + self.valuations.title().replace("Monotone", "")
        return f"{kind}{notion}{self.agents}x{self.goods}"

    def facts(self) -> dict[str, object]:
        """For a manifest."""
        facts = {"agents": self.agents, "goods": self.goods, "valuations": self.valuations}
        more = {"identical": self.identical, "text": self.notion.text}
        return facts | {"notion": self.notion.name} | ({} if self.library_notion else more)

    def __str__(self) -> str:
        kind = "identical " * self.identical + self.valuations
        return f"{self.notion.title} for {self.agents} {kind} valuations on {self.goods} goods"


def ask(
    agents: int,
    goods: int,
    valuations: str = "monotone",
    notion: NotionLike = "efx",
    identical: bool = False,
) -> Question:
    """A question from a command's arguments."""
    return Question(agents, goods, valuations, find_notion(notion), bool(identical))
