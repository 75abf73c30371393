"""CSV and TSV: a row for each agent and a column for each good, with or without names."""

import csv
import io
import re
from itertools import islice
from typing import NamedTuple

from efx.errors import InputError
from efx.instances.cells import NumberReader, is_label, is_number
from efx.instances.model import Instance
from efx.instances.values import Value
from efx.progress import note

# A heading over the agents' names. It shows that they are names even when they are numbers.
_CORNER = re.compile(
    r"(agent|player|person|participant|student|heir)s?([ _]?(name|id))?([ ]?[/\\].*)?|names?|id|#",
    re.IGNORECASE,
)
_TOTAL = re.compile(r"((grand )?totals?|sum|summe|gesamt):?", re.IGNORECASE)


class _Row(NamedTuple):
    line: int
    cells: list[str]
    """Without the empty cells at the end."""


def from_spreadsheet(text: str, arbitrary: bool) -> Instance:
    separator, text = _find_separator(text)
    rows = _split(text, separator)
    if not any(is_number(cell) for row in rows for cell in row.cells):
        raise InputError("found no values; expected a row of numbers for each agent")
    while not any(row.cells[0] for row in rows):  # the table need not start in column A
        rows = [_Row(row.line, row.cells[1:]) for row in rows]
    header, rows = _find_header(rows)
    if header and len(header.cells) > 1 and _CORNER.fullmatch(header.cells[-1]):
        header, *rows = (_Row(r.line, r.cells[-1:] + r.cells[:-1]) for r in (header, *rows))
    corner = header.cells[0] if header else None
    named = corner == "" or bool(corner and _CORNER.fullmatch(corner))
    named = named or all(is_label(row.cells[0]) for row in rows)

    width = max(len(row.cells) for row in rows)
    if header and len(header.cells) + (named and corner != "") >= width:
        width = max(width, len(header.cells))
        goods = header.cells[named and len(header.cells) == width :]  # R writes no corner cell
    elif header:
        long = next(row for row in rows if len(row.cells) == width)
        raise InputError(f"line {long.line}: there are more cells than in the header")
    else:
        goods = [str(good) for good in range(width - named)]
    goods = [name or str(good) for good, name in enumerate(goods)]
    agents = [row.cells[0] if named else str(agent) for agent, row in enumerate(rows)]

    cells = (cell for row in rows for cell in row.cells[named:])
    read_number = NumberReader(cells, separator, arbitrary)
    weights = [_values(row, named, goods, width, read_number) for row in rows]
    _drop_totals(weights, agents, goods, rows[-1].line)
    _require_names(agents, rows)
    return Instance.from_weights(weights, agents, goods, arbitrary=arbitrary)


def _find_separator(text: str) -> tuple[str, str]:
    """The separator (a space for any white space), and the text without a line that declares it."""
    if declared := re.match(r'"?sep=([,;|\t])"?(?=\n)', text):
        return declared[1], text[declared.end() :]
    last_line = text.strip().rpartition("\n")[2]

    def numbers(separator: str) -> int:
        rows = _split(text, separator, limit=200, strict=False)
        return sum(is_number(cell) for row in rows if len(row.cells) > 1 for cell in row.cells)

    best = max("\t;,", key=numbers)
    return best if numbers(best) or best in last_line else " ", text


def _split(text: str, separator: str, limit: int | None = None, strict: bool = True) -> list[_Row]:
    if separator == " ":
        text = re.sub(r"[^\S\n]+", " ", text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows = []
    try:
        for raw in islice(reader, limit):
            cells = [" ".join(cell.split()) for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append(_Row(reader.line_num, cells))
    except csv.Error as error:
        if strict:
            raise InputError(f"line {reader.line_num}: {error}") from None
    return rows


def _find_header(rows: list[_Row]) -> tuple[_Row | None, list[_Row]]:
    """The header, if there is one, and the agents' rows. Titles above them are left out."""
    numeric = [index for index, row in enumerate(rows) if any(map(is_number, row.cells))]
    width = max(len(rows[index].cells) for index in numeric)
    first_full = next(index for index in numeric if len(rows[index].cells) == width)
    candidates = [
        index
        for index in range(first_full + 1)
        if index + 1 < len(rows) and _is_header(rows[index], rows[index + 1 :], width)
    ]
    # The widest wins. Between equals, a blank line below marks a title.
    at = max(
        candidates,
        key=lambda i: (len(rows[i].cells), rows[i + 1].line == rows[i].line + 1),
        default=None,
    )
    if at is None:
        titles = next(i for i, row in enumerate(rows) if i in numeric or len(row.cells) >= width)
    else:
        titles = at
    for row in rows[:titles]:
        note(f"Line {row.line} is taken for a title and skipped.")
    return (None, rows[titles:]) if at is None else (rows[at], rows[at + 1 :])


def _is_header(row: _Row, below: list[_Row], width: int) -> bool:
    corner, *rest = row.cells
    if not any(map(is_number, row.cells)):
        return len(row.cells) > 1 or width == 1 or (width == 2 and is_label(below[0].cells[0]))
    if _CORNER.fullmatch(corner):
        return len(row.cells) == width
    if corner:
        return False
    # Numbers as the goods' names under an empty corner, unless that is a missing value.
    first_column = [other.cells[0] for other in below]
    return all(map(is_label, first_column)) or (_counts_up(rest) and _counts_up(first_column))


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(start + k) for k in range(len(cells))] for start in (0, 1))


def _values(
    row: _Row, named: bool, goods: list[str], width: int, read_number: NumberReader
) -> list[Value]:
    cells = row.cells + [""] * (width - len(row.cells))
    values = []
    for column in range(named, width):
        try:
            values.append(read_number(cells[column]))
        except InputError as error:
            place = f"line {row.line}, column {column + 1} (good {goods[column - named]})"
            raise InputError(f"{place}: {error}") from None
    return values


def _drop_totals(
    weights: list[list[Value]], agents: list[str], goods: list[str], line: int
) -> None:
    """Remove a last row or column of sums, which would pass for an agent or a good."""
    if len(agents) > 1 and _TOTAL.fullmatch(agents[-1] or "total"):
        if weights[-1] == [sum(column) for column in zip(*weights[:-1], strict=True)]:
            note(f"Line {line} holds the columns' sums and is skipped.")
            del weights[-1], agents[-1]
        elif agents[-1]:
            raise InputError(f"line {line}: delete the row {agents[-1]!r}, or rename that agent")
    if len(goods) > 1 and _TOTAL.fullmatch(goods[-1]):
        if any(row[-1] != sum(row[:-1]) for row in weights):
            raise InputError(f"delete the column {goods[-1]!r}, or rename that good")
        note("The last column holds the rows' sums and is skipped.")
        goods.pop()
        for row in weights:
            row.pop()


def _require_names(agents: list[str], rows: list[_Row]) -> None:
    lines: dict[str, int] = {}
    for name, row in zip(agents, rows, strict=False):
        if not name:
            raise InputError(f"line {row.line}: the agent's name is missing")
        if lines.setdefault(name, row.line) != row.line:
            raise InputError(f"line {row.line}: agent {name!r} is repeated from line {lines[name]}")
