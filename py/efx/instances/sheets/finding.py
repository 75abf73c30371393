"""Finding the table among a sheet's rows: below the titles, and above the footnotes."""

import re

from efx.errors import InputError
from efx.instances.model import require_goods
from efx.instances.reading import Reading
from efx.instances.sheets.header import find_header
from efx.instances.sheets.numbers import (
    failure,
    is_amount,
    is_gap,
    is_label,
    is_moment,
    is_number,
    is_unit,
    why_no_number,
)
from efx.instances.sheets.rows import Row, Sheet, warn_of_lines
from efx.instances.sheets.table import Line, Table, require_few_gaps
from efx.instances.sheets.words import is_aside
from efx.progress import note

_TRUTH = {"true": "1", "false": "0"}


def find_table(sheet: Sheet, reading: Reading) -> Table:
    rows = _with_numbers(_without_asked(sheet.rows, reading))
    reaches = {row.line: len(row.cells) for row in rows}
    require_goods(max(reaches.values()) - 1)
    require_few_gaps(reaches, sum(reaches.values()))
    rows, footer = _without_footer(rows)
    titles, rows = _without_size_line(rows, sheet.separator, reading)
    margin = min(next(k for k, cell in enumerate(row.cells) if cell) for row in rows)
    if margin:
        rows = [row._replace(cells=row.cells[margin:]) for row in rows]
    above, headings, rows = find_header(rows, reading)
    _skip([*titles, *above, *footer], sum(map(is_number, rows[-1].cells)))
    width = max(len(headings), *(len(row.cells) for row in rows))
    return Table(
        [Line(f"line {row.line}") for row in rows],
        [
            Line(f"column {margin + k + 1}", headings[k] if k < len(headings) else None)
            for k in range(width)
        ],
        [row.cells + [""] * (width - len(row.cells)) for row in rows],
    )


def _without_asked(rows: list[Row], reading: Reading) -> list[Row]:
    if not reading.skip:
        return rows
    for row in rows:
        if f"line {row.line}" in reading.skip:
            note(f"Line {row.line} is skipped, as asked.")
    return [row for row in rows if f"line {row.line}" not in reading.skip]


def _with_numbers(rows: list[Row]) -> list[Row]:
    if any(row.has_number for row in rows):
        return rows
    rows = [row._replace(cells=[_TRUTH.get(x.lower(), x) for x in row.cells]) for row in rows]
    if any(row.has_number for row in rows):
        return rows
    for row in rows:
        if cause := next(filter(None, map(failure, row.cells)), None):
            raise InputError(f"line {row.line}: {cause}")
    raise InputError("found no values; expected a row of numbers for each agent")


def _without_footer(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """One word right below the table may be an agent without values, which is an error."""
    end = len(rows)
    while not rows[end - 1].has_number:
        end -= 1
    while end < len(rows) and rows[end].line == rows[end - 1].line + 1:
        first = rows[end].cells[0]
        if first.count(" ") > 2 or ":" in first:
            break
        end += 1
    return rows[:end], rows[end:]


def _skip(rows: list[Row], values: int) -> None:
    """They stand beside a table with so many values in a row."""
    for row in rows:
        if cause := _lost_values(row.cells, values):
            raise InputError(
                f"line {row.line}: {cause}; if the line is no part of the table, "
                f"say --skip 'line {row.line}'"
            )
    warn_of_lines(rows, "text beside the table")


def _lost_values(cells: list[str], values: int) -> str | None:
    """Why a line that reads as text is more likely a damaged row."""
    first, *rest = filter(None, cells)
    if is_aside(first):
        return None
    lost = [x for x in rest if is_gap(x) or (is_amount(x) and not is_number(x))]
    if lost and (len(lost) >= values or all(is_gap(x) or is_moment(x) for x in rest)):
        return why_no_number(lost[0])
    if values and any(_is_a_row(cell, values) for cell in (first, *rest)):
        return "its numbers are not separated as those of the table are"
    if len(rest) == values > 1 and is_label(first) and any(map(is_number, rest)):
        return "it holds numbers, and stands above the header"
    return None


def _is_a_row(cell: str, values: int) -> bool:
    """Whether one cell holds about as many numbers as a row does, with separators between."""
    text = re.sub(r"(?<= )\D?\d{1,3}(,\d{3})+\b", "0", cell)  # in a sentence, these are one number
    if re.search(r"[^\d\s][,;]\d+[,;]\S", text):
        return True
    for mark in ",;\t|":
        pieces = [x.strip(' "') for x in text.replace(":", mark, ": " in text[:40]).split(mark)]
        numbers = sum(map(is_number, pieces))
        if mark in text and len(pieces) >= values and numbers >= min(values, 2):
            return True
    words = [x for x in text.split() if not is_unit(x)][-values:]
    return len(words) == values > 1 and all(is_number(x) and x[-1] not in ".," for x in words)


def _without_size_line(
    rows: list[Row], separator: str, reading: Reading
) -> tuple[list[Row], list[Row]]:
    """The titles above a line `n m`, and the n rows of m values right below it."""
    at = next(k for k, row in enumerate(rows) if row.has_number)
    size, below = rows[at], rows[at + 1 :]
    if len(size.cells) != 2:
        return [], rows
    body = [count for row in below if (count := sum(map(is_number, row.cells)))]
    fitting = [[str(len(body)), str(count)] for count in set(body)]
    if len(fitting) != 1 or sorted(size.cells) != sorted(fitting[0]):
        return [], rows
    line = Line(f"line {size.line}")
    if body[0] == 2 and len(below[-1].cells) == 2:  # it looks like any other row
        if line.is_in(reading.keep) or reading.header or at or size.cells != fitting[0]:
            return [], rows
        if separator != " ":
            line.warn(f"is read as values; if it gives the size, use --skip {line.handle}")
            return [], rows
        line.warn(f"gives the size, and is skipped; --keep {line.handle} reads it as values")
    elif size.cells == fitting[0]:
        line.warn("gives the size, and is skipped")
    else:
        line.warn(
            "gives the size, and is skipped; if it starts with the agents, use --goods-in rows"
        )
    return rows[:at], below
