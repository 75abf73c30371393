"""The paper's one formula, which Lean builds whole. docs/paper-encoding.md describes it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self, Unpack

from efx.encodings.extremal.allocations import Sizes
from efx.encodings.paper import PaperEncoding, PaperOptions
from efx.encodings.question import Question
from efx.errors import CheckFailed, InputError
from efx.methods.library import Library, library_result
from efx.methods.method import ByCertificates, LeanTerms, Method, stored_field

KERNEL_SECONDS_A_CLAUSE = 2e-5  # to list the formula's rules
_FIELDS = {"level": int, "item_order": bool, "simplified_levels": bool, "prune_singletons": bool}


@dataclass(frozen=True)
class Paper(ByCertificates):
    encoding: PaperEncoding

    name = "paper"
    scope = "the paper's encoding is for EFX and monotone valuations alone"
    kinds = ("lrat",)

    @staticmethod
    def applies(question: Question) -> bool:
        return question.is_papers

    @classmethod
    def with_options(cls, question: Question, **options: Unpack[PaperOptions]) -> Self:
        """Any formula that `generate` can write, sound or not."""
        if not cls.applies(question):
            raise InputError(cls.scope)
        return cls(question, PaperEncoding(question.agents, question.goods, **options))

    @classmethod
    def usual(cls, question: Question) -> Self:
        return cls.with_options(question)

    @classmethod
    def named(cls, question: Question, **options: Unpack[PaperOptions]) -> Method:
        fails = library_result(question) == "counterexample"
        if fails and not options:
            return Library(question)
        method = cls.with_options(question, **options)
        if reason := method.encoding.unsound_reason:
            raise InputError(f"a refutation would prove nothing: {reason}")
        return Library(question) if fails else method

    @classmethod
    def from_fields(cls, question: Question, data: Mapping[str, Any]) -> Self:
        stored = stored_field(data, "paper", dict)
        options = {key: stored_field(stored, key, kind) for key, kind in _FIELDS.items()}
        if not cls.applies(question):
            raise CheckFailed(f"the paper's encoding says nothing on {question}")
        method = cls.with_options(question, **options)
        if reason := method.encoding.unsound_reason:
            raise CheckFailed(reason)
        return method

    def fields(self) -> dict[str, object]:
        return {"paper": {key: getattr(self.encoding, key) for key in _FIELDS}}

    @property
    def label(self) -> str:
        return self.encoding.lean_name

    @property
    def shapes(self) -> list[Sizes]:
        return [()]

    def lean(self, kernel: bool) -> LeanTerms:
        name = self.encoding.lean_name
        return LeanTerms(
            "Paper",
            f"Paper.encoding {self.encoding.lean_parameters()}",
            f"question.settled_of_efxExists <| {name}.unsat_iff.mp <|\n"
            f"    {name}.formula_eq ▸ Paper.unsat_of_excludes excluded",
            modules={"Paper": self.encoding.lean_module()},
            is_quick=False,
        )

    @property
    def kernel_seconds(self) -> float:
        return KERNEL_SECONDS_A_CLAUSE * self.encoding.formula().clause_count
