"""Where a sheet allows two readings: how that shows in the numbers, and what the user is asked."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from efx.errors import InputError
from efx.instances.reading import Reading
from efx.instances.sheets.numbers import plain_values
from efx.instances.sheets.table import Line, counts_up
from efx.instances.values import Value

_APART = 5
"""By this factor, numbers are of another size."""
_SAMPLE = 50


class Way(NamedTuple):
    """A field of `Reading`, and what it is set to."""

    field: str
    choice: bool | str | Line

    @property
    def option(self) -> str:
        flag = self.field.replace("_", "-")
        if isinstance(self.choice, bool):
            return f"--{'' if self.choice else 'no-'}{flag}"
        return f"--{flag} {self.choice.handle if isinstance(self.choice, Line) else self.choice}"

    def taken(self, reading: Reading) -> Reading:
        choice: Any = self.choice
        if isinstance(self.choice, Line):
            choice = [*getattr(reading, self.field), self.choice.place]
        return replace(reading, **{self.field: choice})


class TwoReadings(InputError):
    def __init__(self, doubt: str, first: Way, second: Way) -> None:
        super().__init__(doubt)
        self.ways = first, second


def are_alike(names: Sequence[str]) -> bool:
    """As `P1` and `P2` are, or `a` and `b`. Then none of them is the heading of the others."""
    return len({re.sub(r"\d+|\b\w$", "#", name) for name in names[:_SAMPLE]}) == 1


def column_may_be_names(cells: Sequence[str], others: Sequence[Sequence[str]]) -> bool:
    """Whether these numbers look like those of flats or pupils, beside the other columns."""
    numbers, rest = _distinct_whole(cells), _values(others)
    if not (numbers and rest):
        return False
    if counts_up(cells):
        is_ranking = any(sorted(line) == numbers for line in rest)
        return not is_ranking and (len(numbers) > 2 or _share_a_budget([*zip(*rest, strict=False)]))
    return _are_codes(cells, others)


def row_may_be_names(row: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """Whether these numbers look like those of rooms or lots. Each row starts with a word."""
    cells, others = row[1:], [other[1:] for other in below[:_SAMPLE]]
    numbers, rest = plain_values(cells), _values(others)
    if len(set(numbers)) < max(2, len(cells)) or not rest:
        return False
    if are_alike([line[0] for line in (row, *below[:_SAMPLE])]):
        return False
    if _are_codes(cells, others):
        return True
    if not _rises(numbers) or any(sorted(line) == numbers for line in rest):
        return False
    # Many a small example starts with 1, 2, 3, but then with Ann, and not with Tenant.
    is_out_of_order = row[0].casefold() > below[0][0].casefold()
    if counts_up(cells) and (len(cells) > 4 or (is_out_of_order and len(cells) + len(rest) > 3)):
        return True
    if len(rest) < 2:
        return False
    values = [value for line in rest for value in line]
    are_bare = {cell.isdecimal() for line in others for cell in line}
    if not _distinct_whole(cells):
        return are_bare == {True} and all(re.fullmatch(r"\d\.\d\d?", cell) for cell in cells)
    is_above = len(numbers) > 2 and numbers[0] > max(values) * (1 if is_out_of_order else 2)
    return (
        _APART * numbers[-1] * len(values) < sum(values)
        or (is_above and (is_out_of_order or not _are_round(numbers)))
        or (_share_a_budget(rest) and sum(numbers) != sum(rest[0]))
        or are_bare == {False}
    )


def row_may_be_values(cells: Sequence[str], others: Sequence[Sequence[str]]) -> bool:
    """Whether these numbers could well be one more of the other rows."""
    numbers, rest = plain_values(cells), _values(others)
    if len(numbers) < len(cells) or not (numbers and rest):
        return False
    if all(sum(line) == sum(numbers) for line in rest):
        return True
    return not _rises(numbers) and not _are_codes(cells, others)


def are_budgets(lines: Sequence[Sequence[str]]) -> bool:
    """Whether each adds up to what people are asked to spread over the goods."""
    values = _values(lines)
    are_shares = any(0 < value < 1 for line in values for value in line)
    return {*map(sum, values)} in ({100}, {1000}, {1 if are_shares else 100})


def _are_codes(cells: Sequence[str], others: Sequence[Sequence[str]]) -> bool:
    """Such as 007, or 101 and 102, or 317 beside values that are small or round."""
    numbers, rest = _distinct_whole(cells), _values(others)
    if not numbers:
        return False
    has_one_length = len(set(map(len, cells))) == 1
    if has_one_length and _has_zeros(cells):
        return not any(map(_has_zeros, others[:_SAMPLE]))
    if min(numbers) < 100:
        return False
    if _has_run(numbers) and not any(map(_has_run, rest)):
        return True
    is_apart = min(numbers) > _APART * max(map(max, rest))
    is_among_round = len(rest) > 1 and all(x % 10 == 0 for line in rest for x in line)
    return (is_apart or is_among_round) and has_one_length and not _are_round(numbers)


def _distinct_whole(cells: Sequence[str]) -> list[int]:
    are_whole = all(cell.isdecimal() and len(cell) < 19 for cell in cells)
    return [*map(int, cells)] if are_whole and len(set(cells)) == len(cells) > 1 else []


def _values(lines: Sequence[Sequence[str]]) -> list[list[Value]]:
    return [values for line in lines[:_SAMPLE] if (values := plain_values(line))]


def _rises(numbers: Sequence[Value]) -> bool:
    return all(a < b for a, b in pairwise(numbers))


def _has_run(numbers: Sequence[Value]) -> bool:
    return _rises(numbers) and any(b == a + 1 > 100 for a, b in pairwise(numbers))


def _has_zeros(cells: Sequence[str]) -> bool:
    return any(re.fullmatch(r"0\d+", cell) for cell in cells)


def _are_round(numbers: Sequence[Value]) -> bool:
    return all(number % 5 == 0 for number in numbers)


def _share_a_budget(lines: Sequence[Sequence[Value]]) -> bool:
    sums = set(map(sum, lines))
    return len(sums) == 1 and len(lines) > 1 and (len(lines) > 2 or sums.pop() % 10 == 0)
