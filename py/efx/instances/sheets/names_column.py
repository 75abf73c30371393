"""Which column of a table holds the names of its rows."""

import re

from efx.errors import InputError
from efx.instances.reading import Reading
from efx.instances.sheets.doubts import TwoReadings, Way, are_alike, column_may_be_names
from efx.instances.sheets.numbers import is_gap, is_label, is_moment, is_number, is_scaled
from efx.instances.sheets.table import Table, are_serial_numbers
from efx.instances.sheets.words import is_corner, is_id, means, mentions, words_of

_ADDRESS = re.compile(r"[^@\s]+@[^@\s.]+\.[^@\s]+")


def find_names(table: Table, reading: Reading) -> int | None:
    if reading.names is not None or not table.columns:
        return 0 if reading.names and table.columns else None
    headings, first = table.headings, table.columns[0].name
    named = [k for k in range(len(headings)) if _are_names(table, k)]
    texts = [k for k in named if not means(headings[k], "remark")]
    headed = [k for k in texts if is_corner(headings[k])]
    first_is_headed = first == "" or is_corner(headings[0])
    if texts and (headed or texts[0] == 0 or not first_is_headed or first == ""):
        # Of a first name and a family name, take one that tells all rows apart.
        at = min(headed or texts, key=lambda k: -len(set(table.column(k))))
        return at + 1 if at + 1 in texts and is_group(table, at) else at
    if first_is_headed and not (means(headings[0], "good") and _is_good(table)):
        return 0
    if len(headings) > 1 and any(means(headings[-1], kind) for kind in ("agent", "id")):
        return len(headings) - 1
    if addresses := [k for k in named if _are_addresses(table.column(k))]:
        return addresses[0]
    _doubt_values(table, reading)
    return None


def is_group(table: Table, k: int) -> bool:
    """Whether the column is the upper of two levels of names, under one heading."""
    has_heading = bool(table.columns[k].name) and table.columns[k + 1].name == ""
    return has_heading and _are_names(table, k) and bool(_repeat(table.column(k)))


def require_one_answer_each(table: Table, names_at: int | None) -> None:
    """Somebody who answers a form twice has two rows, which may differ in their ids."""
    heading = "" if names_at is None else table.headings[names_at]
    if mentions(heading, "good"):
        return
    are_people = names_at is not None and (not is_id(heading) or mentions(heading, "agent"))
    for k, line in enumerate(table.columns):
        name, cells = line.name or "", table.column(k)
        is_personal = means(name, "id") or means(name, "agent") or "name" in words_of(name)
        is_telling = is_form(table) if is_personal and k == names_at else not are_people
        if not ((is_personal and is_telling) or _are_addresses(cells)):
            continue
        if repeat := _repeat([cell.casefold() for cell in cells]):
            first, again = (table.rows[x].place for x in repeat)
            raise InputError(
                f"{again}: {cells[repeat[1]][:60]!r} in {line} is repeated from {first}; "
                f"--skip '{first}' drops the first answer, "
                f"and --skip {line.handle} reads them as two people"
            )


def is_form(table: Table) -> bool:
    """Whether it has the time or the number of each answer."""
    has_times = any(map(is_moment, table.cells[0] if table.cells else ()))
    return has_times or any(map(is_id, table.headings))


def _doubt_values(table: Table, reading: Reading) -> None:
    if len(table.columns) < 2:
        return
    first, cells = table.columns[0], table.column(0)
    is_open = first.name and not are_alike(table.headings) and not first.is_in(reading.keep)
    if is_open and not (is_id(first.name or "") or means(first.name or "", "remark")):
        others = [table.column(k) for k in range(1, min(len(table.columns), 51))]
        if column_may_be_names(cells, others):
            ways = Way("names", True), Way("names", False)
            raise TwoReadings(f"the numbers in {first} may be names, or values", *ways)
    if are_serial_numbers(cells):
        first.warn("is read as values; --names reads it as names")


def _is_good(table: Table) -> bool:
    """Whether a first column of numbers, below a word such as `room`, holds values for it."""
    return all(map(is_number, table.column(0))) and not are_serial_numbers(table.column(0))


def _are_names(table: Table, k: int) -> bool:
    """A last row of totals may lack its name."""
    if not is_label(table.cells[0][k]):
        return False
    cells = table.column(k)
    named = cells[:-1] if len(cells) > 2 and not cells[-1] else cells
    if not is_corner(table.headings[k]) and all(is_scaled(x) or is_gap(x) for x in named):
        return False
    return all(is_label(cell) and not is_moment(cell) for cell in named)


def _are_addresses(cells: list[str]) -> bool:
    return any(cells) and all(_ADDRESS.fullmatch(cell[:200]) for cell in cells if cell)


def _repeat(cells: list[str]) -> tuple[int, int] | None:
    """The positions of the first cell that comes twice."""
    seen: dict[str, int] = {}
    for k, cell in enumerate(cells):
        if cell and seen.setdefault(cell, k) != k:
            return seen[cell], k
    return None
