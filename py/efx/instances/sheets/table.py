"""Finding the table among a sheet's rows: below the titles, with or without a header."""

import shlex
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from efx.errors import InputError
from efx.instances.model import require_goods
from efx.instances.names import show_name
from efx.instances.reading import Reading
from efx.instances.sheets.numbers import is_label, is_number
from efx.instances.sheets.rows import Row
from efx.instances.sheets.words import is_corner
from efx.progress import note, warn

_TRUTH = {"true": "1", "false": "0"}


class Line(NamedTuple):
    """A row or a column."""

    place: str
    """Such as `line 3` or `column 2`, counted in the file."""
    name: str | None = None

    def __str__(self) -> str:
        return f"{self.place} ({show_name(self.name[:40])})" if self.name else self.place

    @property
    def handle(self) -> str:
        """What --keep and --skip know it by, as a shell needs it."""
        return shlex.quote(self.name if self.name and self.name.isprintable() else self.place)

    def is_in(self, handles: Collection[str]) -> bool:
        return self.place in handles or self.name in handles

    def warn(self, text: str) -> None:
        warn(f"{str(self)[0].upper()}{str(self)[1:]} {text}.")


@dataclass(frozen=True)
class Table:
    rows: list[Line]
    columns: list[Line]
    cells: list[list[str]]

    def column(self, index: int) -> list[str]:
        return [row[index] for row in self.cells]

    def turned(self) -> "Table":
        return Table(self.columns, self.rows, [self.column(k) for k in range(len(self.columns))])

    def without_columns(self, indices: Iterable[int]) -> "Table":
        if not (gone := set(indices)):
            return self
        kept = [k for k in range(len(self.columns)) if k not in gone]
        cells = [[row[k] for k in kept] for row in self.cells]
        return replace(self, columns=[self.columns[k] for k in kept], cells=cells)


def find_table(rows: list[Row], separator: str, reading: Reading) -> Table:
    for row in rows:
        if f"line {row.line}" in reading.skip:
            note(f"Line {row.line} is skipped, as asked.")
    rows = [row for row in rows if f"line {row.line}" not in reading.skip]
    if not any(is_number(cell) for row in rows for cell in row.cells):
        rows = [Row(line, [_TRUTH.get(x.lower(), x) for x in cells]) for line, cells in rows]
    if not any(is_number(cell) for row in rows for cell in row.cells):
        raise InputError("found no values; expected a row of numbers for each agent")
    require_goods(max(len(row.cells) for row in rows) - 1)
    rows = _without_size_line(_without_footer(rows), separator, reading)
    margin = min(next(k for k, cell in enumerate(row.cells) if cell) for row in rows)
    header, rows = _find_header([Row(line, cells[margin:]) for line, cells in rows], reading)
    width = max(len(row.cells) for row in (*rows, header) if row)
    headings = [*header.cells] if header else []
    return Table(
        [Line(f"line {row.line}") for row in rows],
        [
            Line(f"column {margin + k + 1}", headings[k] if k < len(headings) else None)
            for k in range(width)
        ],
        [row.cells + [""] * (width - len(row.cells)) for row in rows],
    )


def _without_footer(rows: list[Row]) -> list[Row]:
    """One word right below the table may be an agent without values, which is an error."""
    end = len(rows)
    while not any(map(is_number, rows[end - 1].cells)):
        end -= 1
    footer = rows[end:]
    if footer and footer[0].line == rows[end - 1].line + 1 and footer[0].cells[0].count(" ") < 3:
        return rows if ":" not in footer[0].cells[0] else _skipped(rows[:end], footer)
    return _skipped(rows[:end], footer)


def _skipped(kept: list[Row], others: list[Row]) -> list[Row]:
    for row in others:
        warn(f"Line {row.line} is text beside the table, and is skipped.")
    return kept


def _without_size_line(rows: list[Row], separator: str, reading: Reading) -> list[Row]:
    """A line `n m` right above n rows of m values."""
    at = next(k for k, row in enumerate(rows) if any(map(is_number, row.cells)))
    size, below = rows[at], rows[at + 1 :]
    body = [count for row in below if (count := sum(map(is_number, row.cells)))]
    fitting = [[str(len(body)), str(count)] for count in set(body)]
    if len(fitting) != 1 or sorted(size.cells) != sorted(fitting[0]):
        return rows
    line = Line(f"line {size.line}")
    if body[0] == 2 and len(below[-1].cells) == 2:  # it looks like any other row
        if line.is_in(reading.keep) or reading.header or at or size.cells != fitting[0]:
            return rows
        if separator != " ":
            line.warn(f"is read as values; if it gives the size, use --skip {line.handle}")
            return rows
        line.warn(f"gives the size, and is skipped; --keep {line.handle} reads it as values")
    else:
        turn = (
            ""
            if size.cells == fitting[0]
            else "; if its first number is agents, use --goods-in rows"
        )
        line.warn(f"gives the size, and is skipped{turn}")
    return _skipped(below, rows[:at])


def _find_header(rows: list[Row], reading: Reading) -> tuple[Row | None, list[Row]]:
    """The header, if there is one, and the rows below. Titles above them are left out."""
    numeric = [index for index, row in enumerate(rows) if any(map(is_number, row.cells))]
    width = max(len(rows[index].cells) for index in numeric)
    # A column of remarks has gaps, so a full row is one that has all the numbers.
    most = max(sum(map(is_number, rows[index].cells)) for index in numeric)
    first_full = next(
        index
        for index in numeric
        if len(rows[index].cells) == width or sum(map(is_number, rows[index].cells)) == most
    )
    candidates = [
        index
        for index in range(min(first_full + 1, len(rows) - 1))
        if reading.header is not False and _is_header(rows[index], rows[index + 1 :], width)
    ]
    # The widest wins. Between equals, a blank line below marks a title.
    at = max(
        candidates,
        key=lambda i: (len(rows[i].cells), rows[i + 1].line == rows[i].line + 1),
        default=None,
    )
    top = next(i for i, row in enumerate(rows) if i in numeric or len(row.cells) >= width)
    if at is None and reading.header and top + 1 < len(rows):
        at = top
    rows = _skipped(rows[top if at is None else at :], rows[: top if at is None else at])
    if at is None:
        if reading.header is None and len(rows) > 1:
            say = warn if are_serial_numbers([*filter(is_number, rows[0].cells)]) else note
            say(f"Line {rows[0].line} is read as values; --header reads it as the goods' names.")
        return None, rows
    if reading.header is None and any(map(is_number, rows[0].cells)):
        note(f"Line {rows[0].line} is read as names; --no-header reads it as values.")
    return rows[0], rows[1:]


def _is_header(row: Row, below: list[Row], width: int) -> bool:
    corner, *rest = row.cells
    if not any(map(is_number, row.cells)):
        return len(row.cells) > 1 or width == 1 or (width == 2 and is_label(below[0].cells[0]))
    if is_corner(corner):
        return len(row.cells) >= width - 1 and len(row.cells) > min(2, width - 1)
    # Names among numbers, above nothing but numbers: goods such as `house` and `1984`.
    labels = [k for k, cell in enumerate(row.cells) if k and is_label(cell)]
    if len(labels) > 1 and all(
        is_number("".join(x.cells[k : k + 1])) for x in below for k in labels
    ):
        return True
    if corner:
        return False
    # Numbers as the goods' names under an empty corner, unless that is a missing value.
    first_column = [other.cells[0] for other in below]
    return all(map(is_label, first_column)) or (counts_up(rest) and counts_up(first_column))


def counts_up(cells: list[str]) -> bool:
    return any(cells == [str(start + k) for k in range(len(cells))] for start in (0, 1))


def are_serial_numbers(cells: list[str]) -> bool:
    whole = len(cells) > 1 and all(cell.isdecimal() and len(cell) < 19 for cell in cells)
    return whole and all(int(b) == int(a) + 1 for a, b in pairwise(cells))
