"""Which method the arguments of a command ask for."""

import operator
from collections.abc import Callable, Sequence

from efx.encodings.extremal.allocations import Sizes
from efx.encodings.paper import PaperEncoding, PaperOptions
from efx.encodings.question import Question
from efx.errors import InputError
from efx.methods import METHODS, method_class
from efx.methods.extremal import ONLY_THIS_SKIPS, Extremal
from efx.methods.formulas import Formulas
from efx.methods.library import Library, library_result
from efx.methods.method import ByRules, Method
from efx.methods.paper import Paper

MOST_SOLVED_GOODS, MOST_SOLVED_FOR_A_TEXT = 7, 6


def check_keywords(function: Callable[..., object], options: PaperOptions) -> None:
    """Refuse a misspelt keyword as Python does for a function without `**options`."""
    for key in options.keys() - PaperOptions.__optional_keys__:
        raise TypeError(f"{function.__name__}() got an unexpected keyword argument {key!r}")


def best_method(question: Question) -> Method:
    # With few goods, solving takes less time than building the theorem for all n.
    most = MOST_SOLVED_GOODS if question.library_notion else MOST_SOLVED_FOR_A_TEXT
    if library_result(question) and not 2 < question.agents < question.goods <= most:
        return Library(question)
    return next(x for x in map(method_class, METHODS) if x.applies(question)).usual(question)


def general_method(question: Question) -> Method:
    kind = next(x for x in map(method_class, METHODS) if x.is_general and x.applies(question))
    return kind(question)


def method_to_prove(
    question: Question, name: str | None, skip: Sequence[Sequence[int]], options: PaperOptions
) -> Method | None:
    """The one that is named or that the other arguments imply, if any."""
    kind = _named_class(name, options)
    if skip:
        if kind not in (None, Extremal):
            raise InputError(ONLY_THIS_SKIPS)
        return Extremal(question, _shapes(skip))
    if kind is Paper:
        return Paper.named(question, **options)
    return kind.named(question) if kind else None


def formulas_to_write(
    question: Question, name: str | None, shape: Sequence[int] | None, options: PaperOptions
) -> PaperEncoding | Formulas:
    """For `generate` and `crosscheck`. The paper's is the default wherever it applies."""
    kind = _named_class(name, options)
    if shape is not None:
        if kind not in (None, Extremal):
            raise InputError("a shape belongs to the extremal encoding")
        return Formulas(Extremal(question), tuple(shape))
    if kind is Paper or (kind is None and Paper.applies(question)):
        return Paper.with_options(question, **options).encoding
    method = kind(question) if kind else general_method(question)
    assert isinstance(method, ByRules)
    return Formulas(method)


def _named_class(name: str | None, options: PaperOptions) -> type[Method] | None:
    if name is not None and name not in METHODS:
        raise InputError(f"unknown encoding {name!r}: choose {', '.join(METHODS)}")
    if options and name not in (None, Paper.name):
        option = next(iter(options)).replace("_", "-")
        raise InputError(f"the option {option} belongs to the paper's encoding")
    return Paper if options else None if name is None else method_class(name)


def _shapes(skip: Sequence[Sequence[int]]) -> tuple[Sizes, ...]:
    try:
        return tuple(sorted({tuple(map(operator.index, shape)) for shape in skip}))
    except TypeError:
        raise InputError(
            f"skip takes a list of shapes, such as [(3, 2, 2)], not {skip!r}"
        ) from None
