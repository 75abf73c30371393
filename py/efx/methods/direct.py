"""One formula for any notion's text."""

from efx.encodings import direct
from efx.encodings.encoding import Encoding
from efx.encodings.extremal.allocations import Sizes
from efx.encodings.question import Question
from efx.methods.method import ByRules, LeanTerms
from efx.methods.statement import Statement
from efx.notions.size import steps

MOST_EAGER_GOODS = 8  # the triangles grow with 8^m
KERNEL_SECONDS_A_STEP = 2e-5


class Direct(ByRules):
    name = "direct"
    scope = "the direct encoding is for questions that allow breaking ties"
    is_general = True

    def __post_init__(self) -> None:
        super().__post_init__()
        direct.check_size(self.question)

    @staticmethod
    def applies(question: Question) -> bool:
        return question.breaks_ties

    @property
    def statement(self) -> Statement:
        return Statement(self.question, from_text=True)

    @property
    def shapes(self) -> list[Sizes]:
        return [()]

    def encoding(self, shape: Sizes) -> Encoding:
        return direct.DirectEncoding(self.question, shape)

    @property
    def is_large(self) -> bool:
        return self.question.goods > MOST_EAGER_GOODS

    def lean(self, kernel: bool) -> LeanTerms:
        return LeanTerms(
            "Direct", "Direct.encoding question", "Direct.settled excluded", rule_weight=5
        )

    @property
    def kernel_seconds(self) -> float:
        """A short rule may stand for much of the notion's text."""
        question = self.question
        return KERNEL_SECONDS_A_STEP * steps(question.notion, question.agents, question.goods)
