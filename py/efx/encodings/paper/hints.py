"""Comparisons of bundles as text, such as "{0,1} <0 {7}", and the paper's seven."""

import re

from efx.encodings.variables import less
from efx.errors import InputError

_NUMBER = r"[0-9]{1,9}"
_GOOD = rf"(?:g_?)?{_NUMBER}"
_BUNDLE = rf"\{{\s*((?:{_GOOD}(?:\s*,\s*{_GOOD})*)?)\s*\}}"
_COMPARISON = re.compile(rf"{_BUNDLE}\s*([<>])\s*_?({_NUMBER})\s*{_BUNDLE}")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def parse_comparison(text: str, agents: int, goods: int) -> int:
    """The literal for "A <i B" or "B >i A": agent i values bundle A below bundle B."""
    match = _COMPARISON.fullmatch(text.strip().translate(_SUBSCRIPTS))
    if not match:
        raise InputError(
            f"cannot read the comparison {text!r}: write it like '{{0,1}} <2 {{3}}', "
            "which says that agent 2 values goods 0 and 1 together below good 3"
        )
    left, sign, agent, right = match.groups()
    if int(agent) >= agents:
        raise InputError(f"{text!r}: there is no agent {agent}; they are 0 to {agents - 1}")
    a, b = _bundle(left, goods, text), _bundle(right, goods, text)
    if a == b:
        raise InputError(f"{text!r} compares a bundle with itself")
    literal = less(goods, int(agent), a, b)
    return literal if sign == "<" else -literal


def _bundle(members: str, goods: int, text: str) -> int:
    numbers = {int(number) for number in re.findall(_NUMBER, members)}
    if max(numbers, default=-1) >= goods:
        raise InputError(f"{text!r}: there is no good {max(numbers)} among {goods}, from 0")
    return sum(1 << good for good in numbers)


def paper_hints(agents: int, goods: int) -> list[int]:
    """The first units that the paper's solver learned at 7 goods, carried over as it does to 8."""
    if agents < 2 or goods < 7:
        raise InputError("the paper's seven comparisons need at least 2 agents and 7 goods")
    best = f"{{{goods - 1}}}"
    comparisons = (
        f"{{0,1}} <0 {best}",
        f"{{1,2}} <0 {best}",
        f"{{1,3,4}} <0 {best}",
        "{4,5} <1 {1,6}",
        "{1,3,4} <1 {0,5}",
        "{0,2} <1 {0,4}",
        "{0,2} <1 {1,4}",
    )
    return [parse_comparison(text, agents, goods) for text in comparisons]
