"""One formula over linear inequalities, for any question. docs/arithmetic.md has the argument."""

from collections.abc import Sequence

from efx.encodings import direct
from efx.encodings.encoding import Encoding
from efx.encodings.extremal.allocations import Sizes
from efx.encodings.linear.encoding import LinearEncoding
from efx.encodings.linear.problem import Problem
from efx.encodings.linear.theory import Arithmetic
from efx.encodings.question import Question
from efx.encodings.theory import Theory
from efx.errors import InputError
from efx.methods.linear_statement import LinearStatement
from efx.methods.method import ByRules, LeanTerms
from efx.notions.size import require_steps

MAX_STEPS = 10_000_000
MOST_GOODS_IN_TABLES = 8  # a row of the simplex method has an entry for each bundle
KERNEL_SECONDS_A_STEP = 2e-4


class Linear(ByRules):
    name = "linear"
    is_general = True

    def __post_init__(self) -> None:
        question = self.question
        direct.check_counts(question)
        problem, refusal = Problem(question), f"{question.notion.name} is too large to encode"
        require_steps(problem.steps, MAX_STEPS, refusal, question.agents, question.goods)
        if question.goods > MOST_GOODS_IN_TABLES and len(problem.additive) < question.agents:
            raise InputError(
                f"{refusal} for {question.goods} goods: the limit is {MOST_GOODS_IN_TABLES}, "
                "unless all agents are additive"
            )

    @staticmethod
    def applies(question: Question) -> bool:
        return True

    @property
    def statement(self) -> LinearStatement:
        return LinearStatement(self.question, from_text=True)

    @property
    def allows_any_values(self) -> bool:
        """Lean checks the class."""
        return True

    @property
    def shapes(self) -> list[Sizes]:
        return [()]

    def encoding(self, shape: Sizes) -> Encoding:
        return LinearEncoding(self.question)

    def theory(self, encoding: Encoding, cube: Sequence[int] = ()) -> Theory:
        assert isinstance(encoding, LinearEncoding)
        return Arithmetic(encoding, cube)

    @property
    def is_large(self) -> bool:
        return False

    def lean(self, kernel: bool) -> LeanTerms:
        settled = "Linear.settled excluded (by decide +kernel)"
        return LeanTerms(
            "Linear", "Linear.encoding question", settled, is_quick=False, rule_weight=5
        )

    @property
    def kernel_seconds(self) -> float:
        """A short rule may stand for much of the texts."""
        return KERNEL_SECONDS_A_STEP * Problem(self.question).steps
