"""A question's definitions and its theorem, in Lean and in English. statement.j2 has the words."""

from dataclasses import dataclass

from efx.encodings.question import Question
from efx.notions import lean
from efx.notions.plain import definition_name
from efx.templates import macro


@dataclass(frozen=True)
class Statement:
    question: Question
    from_text: bool = False
    """Whether Lean gets the notion from its text, and not from the library."""

    def values(self) -> dict[str, object]:
        """For a template that uses the macros of statement.j2."""
        question, notion = self.question, self.question.notion
        values: dict[str, object] = {
            "q": question,
            "notion": question.library_notion,
            "is_fair": None,
        }
        if not self.from_text:
            return values
        return values | {
            "definitions": self.plain_definitions,
            "formula": lean.formula(notion),
            "is_fair": definition_name(notion.key),
        }

    def definitions(self) -> str:
        """The notion's, and that of `question`."""
        return macro("statement.j2", "question_section", **self.values())

    def always(self) -> str:
        """The theorem `always`, proved from `settled : question.Settled`."""
        return macro("statement.j2", "always_settled", self.question, self.values()["is_fair"])

    def proposition(self) -> str:
        """What `always` says."""
        return macro("statement.j2", "proposition", self.question, self.values()["is_fair"])

    @property
    def plain_definitions(self) -> list[str]:
        """Those that the theorem speaks of, beyond Defs.lean."""
        return lean.definitions(self.question.notion) if self.from_text else []

    def english(self, result: str) -> str:
        return macro("statement.j2", "english", self.question, result != "counterexample")

    @property
    def found_imports(self) -> tuple[str, ...]:
        """What the proof of a counterexample needs of the library."""
        if self.from_text:
            return "EFX.Counterexample.Rows", "EFX.Language.Kernel"
        return "EFX.Counterexample.Rows", "EFX.Counterexample.Relaxed"
