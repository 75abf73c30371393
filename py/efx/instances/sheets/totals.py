"""Rows and columns of sums, which would pass for an agent or a good."""

from collections.abc import Sequence

from efx.errors import InputError
from efx.instances.reading import Reading
from efx.instances.sheets.doubts import TwoReadings, Way
from efx.instances.sheets.numbers import plain_values
from efx.instances.sheets.rows import Sum
from efx.instances.sheets.table import Line, Table
from efx.instances.sheets.words import means, mentions, says_total
from efx.instances.values import Value


def has_sums_last(table: Table) -> bool:
    """Whether the last column is the sum of each row's other numbers."""
    return all(len(row) > 2 and 2 * row[-1] == sum(row) for row in map(plain_values, table.cells))


def find_total(table: Table, values: Sequence[Sequence[Value]], reading: Reading) -> int | None:
    """The position of the column that sums the others, if the file says that it does."""
    lines, sums = table.columns, [sum(row) for row in values]
    fitting = [
        k
        for k, line in enumerate(lines)
        if len(lines) > 1 and any(sums) and not line.is_in(reading.keep)
        and all(2 * row[k] == total for row, total in zip(values, sums, strict=True))
    ]  # fmt: skip
    has_names = any(line.name for line in lines)
    for k in fitting[::-1]:
        line = lines[k]
        is_formula = len(lines) > 2 and all(isinstance(cell, Sum) for cell in table.column(k))
        if says_total(line.name or "") or (has_names and not line.name) or is_formula:
            line.warn(f"holds sums, and is skipped; --keep {line.handle} reads it as values")
            return k
        if len(lines) > 2 and mentions(line.name or "", "total"):
            doubt = f"{line} equals the sum of the others, perhaps by chance"
            raise TwoReadings(doubt, Way("skip", line), Way("keep", line))
        if len(lines) > 2 and len(values) > 1:
            line.warn(f"is read as values; if it holds sums, use --skip {line.handle}")
    return None


def fewest_without_total(table: Table) -> int:
    """How many columns are sure to be left, known before any value is read."""
    has_names = any(table.headings)
    may_be_total = (
        says_total(name) or (has_names and not name) or isinstance(cell, Sum)
        for name, cell in zip(table.headings, table.cells[0], strict=True)
    )
    return len(table.columns) - any(may_be_total)


def refuse_other_totals(lines: Sequence[Line], reading: Reading) -> None:
    for line in lines:
        if len(lines) > 1 and means(line.name or "", "total") and not line.is_in(reading.keep):
            raise InputError(
                f"{line} is not the sum of the others; "
                f"say --skip {line.handle}, or --keep {line.handle} to read it as values"
            )
