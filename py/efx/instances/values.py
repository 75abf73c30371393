"""Exact values: integers and fractions, never floats."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import lcm

from efx.errors import InputError

Value = int | Fraction

MAX_DIGITS = 4000
"""Python refuses to convert integers of more than 4,300 digits to and from text."""

IF_MEANT = "if that is meant, use `efx check --valuations arbitrary`"

_NUMBER = re.compile(r"[-+]?(\d+ ?/ ?\d+|(\d+\.?\d*|\.\d+)(?:[eE](?P<exponent>[-+]?\d+))?)")


def exact(raw: object, signed: bool = False) -> Value:
    """Convert a number or its text. A float stands for the decimal it prints as: 0.1 is 1/10."""
    if type(raw).__name__ in ("bool", "bool_"):  # NumPy's too
        return int(bool(raw))
    value = raw if isinstance(raw, int | Fraction) else _parse(raw)
    if value < 0 and not signed:
        raise InputError(
            f"{show_value(value)} is negative, and goods cannot have a negative value; {IF_MEANT}"
        )
    return value.numerator if value.denominator == 1 else value


def _parse(raw: object) -> Fraction:
    text = "" if raw is None else str(raw).strip().replace("−", "-")
    match = _NUMBER.fullmatch(text[: MAX_DIGITS + 1])
    if match and len(text) + abs(int(match["exponent"] or 0)) <= MAX_DIGITS:
        try:
            return Fraction(text.replace(" ", ""))
        except ZeroDivisionError:
            raise InputError(f"{text[:40]!r} divides by zero") from None
    if match:
        raise InputError(f"{text[:20]!r} is too long: values are limited to {MAX_DIGITS} digits")
    raise InputError(f"{text[:40]!r} is not a number" if text else "the value is missing")


def show_value(value: Value) -> str:
    """A short decimal where one is exact, as in 12.5, and otherwise a fraction, as in 1/3."""
    if value < 0:
        return f"-{show_value(-value)}"
    millionths = value * 10**6
    if millionths.denominator != 1:
        return as_fraction(value)
    whole, rest = divmod(millionths.numerator, 10**6)
    return f"{as_fraction(whole)}.{rest:06}".rstrip("0").rstrip(".")


def as_fraction(value: Value) -> str:
    """Like `str`, which refuses the long numbers that sums can reach."""
    return f"{Decimal(value.numerator):f}/{Decimal(value.denominator):f}".removesuffix("/1")


def common_denominator(values: Sequence[Value]) -> int:
    return lcm(*{value.denominator for value in values})


def as_integers(values: Sequence[Value]) -> list[int]:
    """Multiply by the common denominator. Comparisons of values and of their sums are kept."""
    scale = common_denominator(values)
    return [value.numerator * (scale // value.denominator) for value in values]
