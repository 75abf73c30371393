"""The answers that a theorem for all sizes gives, with no solver."""

from efx.encodings.extremal.allocations import Sizes
from efx.encodings.question import Question
from efx.instances.extension import enlarged
from efx.instances.known import symmetric_counterexample
from efx.instances.model import Instance
from efx.methods.method import Method

MOST_SHOWN_GOODS = 14


def library_result(question: Question) -> str | None:
    """The answer, if a theorem for all sizes gives it."""
    n, m = question.agents, question.goods
    if question.follows_from_efx and (n <= 2 or m <= n + 3):
        return "exists"
    if m >= n + 5 and question.is_papers:
        return "counterexample"
    return None


def library_instance(question: Question) -> Instance | None:
    """A counterexample of that size, unless its tables would be too large."""
    n, m = question.agents, question.goods
    if m > MOST_SHOWN_GOODS:
        return None
    return enlarged(Instance.from_tables(symmetric_counterexample().rows), n, m)


class Library(Method):
    """It has no formula and no certificate, so users cannot name it."""

    name = "library"

    @staticmethod
    def applies(question: Question) -> bool:
        return True  # a stored result that no theorem gives is for `verify` to reject

    @property
    def shapes(self) -> list[Sizes]:
        return []
