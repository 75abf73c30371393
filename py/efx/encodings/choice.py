"""Which encoding the arguments of `generate` and `crosscheck` ask for."""

from collections.abc import Callable, Sequence

from efx.encodings.extremal.formulas import ExtremalEncoding
from efx.encodings.paper import PaperEncoding, PaperOptions
from efx.encodings.question import Question
from efx.errors import InputError


def check_keywords(function: Callable[..., object], options: PaperOptions) -> None:
    """Refuse a misspelt keyword as Python does for a function without `**options`."""
    for key in options.keys() - PaperOptions.__optional_keys__:
        raise TypeError(f"{function.__name__}() got an unexpected keyword argument {key!r}")


def encoding_name(question: Question, name: str | None, options: PaperOptions) -> str | None:
    """The encoding that is named or that the other arguments imply, if any."""
    if name not in (None, "paper", "extremal"):
        raise InputError(f"unknown encoding {name!r}: choose paper or extremal")
    if options and name == "extremal":
        option = next(iter(options)).replace("_", "-")
        raise InputError(f"the option {option} belongs to the paper's encoding")
    if options or name == "paper":
        if (question.valuations, question.notion) != ("monotone", "efx"):
            raise InputError("the paper's encoding is for EFX and monotone valuations alone")
        return "paper"
    return name


def choose_encoding(
    question: Question, name: str | None, shape: Sequence[int] | None, options: PaperOptions
) -> PaperEncoding | ExtremalEncoding:
    """The paper's is the default wherever it applies."""
    name = encoding_name(question, name, options)
    if name == "paper" and shape is not None:
        raise InputError("a shape belongs to the extremal encoding")
    plain = (question.valuations, question.notion, shape) == ("monotone", "efx", None)
    if name == "paper" or (name is None and plain):
        return PaperEncoding(question.agents, question.goods, **options)
    return ExtremalEncoding(question, None if shape is None else tuple(shape))
