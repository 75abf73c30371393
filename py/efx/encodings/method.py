"""A question with one of the two encodings by rules: the extremal or the direct one."""

from dataclasses import dataclass

from efx.encodings import direct
from efx.encodings.case import Case
from efx.encodings.extremal import allocations as extremal
from efx.encodings.extremal.allocations import Sizes
from efx.encodings.extremal.rules import ExtremalCase
from efx.encodings.question import Question
from efx.errors import InputError
from efx.notions import lean


@dataclass(frozen=True)
class Method:
    """One that does not apply, or is too large, is an `InputError`."""

    question: Question
    name: str

    def __post_init__(self) -> None:
        if self.name == "extremal":
            if not self.question.follows_from_efx:
                raise InputError(
                    "the extremal encoding is for the built-in notions that follow from EFX, "
                    "without --identical or arbitrary valuations"
                )
            extremal.check_size(self.question)
        if self.uses_text:
            direct.check_size(self.question)

    @property
    def uses_text(self) -> bool:
        """Whether Lean gets the notion from its text, and not from the library."""
        return self.name == "direct" or not self.question.library_notion

    @property
    def shapes(self) -> list[Sizes]:
        return extremal.shapes(self.question) if self.name == "extremal" else [()]

    def case(self, shape: Sizes) -> Case:
        return (direct.DirectCase if self.uses_text else ExtremalCase)(self.question, shape)


def notion_values(question: Question) -> dict[str, object]:
    """What notion_terms.j2 needs."""
    return {
        "definitions": lean.definitions(question.notion),
        "formula": lean.formula(question.notion),
        "is_fair": lean.definition_name(question.notion.key),
    }
