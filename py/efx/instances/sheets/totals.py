"""Rows and columns of sums, which would pass for an agent or a good."""

from collections.abc import Sequence
from math import prod

from efx.errors import InputError
from efx.instances.reading import Reading
from efx.instances.sheets.numbers import NumberReader, is_number
from efx.instances.sheets.table import Line, Table
from efx.instances.sheets.words import means, mentions
from efx.instances.values import Value, as_integers

_BUDGETS = (1, 100, 1000)
"""What people are asked to spread over the goods."""
_ODDS = 2000


def has_sums_last(table: Table) -> bool:
    """Whether the last column is the sum of each row's other numbers."""
    read = NumberReader((), ",", Reading(arbitrary=True), quiet=True)
    try:
        rows = [[read(cell) for cell in row if is_number(cell)] for row in table.cells]
    except InputError:
        return False
    return all(len(row) > 2 and 2 * row[-1] == sum(row) for row in rows)


def find_total(
    lines: Sequence[Line], across: Sequence[Sequence[Value]], reading: Reading
) -> int | None:
    """The position of the line that sums the others. Each row of `across` crosses all lines."""
    sums = [sum(row) for row in across]
    fitting = [
        k
        for k, line in enumerate(lines)
        if len(lines) > 1 and not line.is_in(reading.keep) and any(sums)
        and all(2 * row[k] == total for row, total in zip(across, sums, strict=True))
    ]  # fmt: skip
    has_names = any(line.name for line in lines)
    for k in fitting[::-1]:
        line = lines[k]
        # Under any other name it must be too much of a coincidence. Half of a budget is none.
        is_budget = len(set(sums)) == 1 and sums[0] in _BUDGETS
        is_unlikely = not is_budget and _is_no_accident(across)
        if mentions(line.name or "", "total") or (has_names and (is_unlikely or not line.name)):
            line.warn(f"holds sums, and is skipped; --keep {line.handle} reads it as values")
            return k
        if len(lines) > 2 and len(across) > 1:
            line.warn(f"is read as values; if it holds sums, use --skip {line.handle}")
    return None


def _is_no_accident(across: Sequence[Sequence[Value]]) -> bool:
    """A sum s of several values is met by chance about once in s times."""
    rows = {tuple(row) for row in across if sum(map(bool, row)) > 2}
    odds = prod(min(sum(as_integers(row)) // 2, _ODDS) for row in rows)
    return len(rows) > 1 and odds >= _ODDS


def refuse_other_totals(lines: Sequence[Line], reading: Reading) -> None:
    for line in lines:
        if len(lines) > 1 and means(line.name or "", "total") and not line.is_in(reading.keep):
            raise InputError(
                f"{line} is not the sum of the others; "
                f"say --skip {line.handle}, or --keep {line.handle} to read it as values"
            )
