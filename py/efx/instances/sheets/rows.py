"""A sheet as rows of cells, before anything is known of their meaning."""

from collections.abc import Sequence
from typing import NamedTuple

from efx.instances.names import first_names
from efx.instances.sheets.numbers import is_number
from efx.progress import warn


class Row(NamedTuple):
    line: int
    cells: list[str]
    """Without the empty cells at the end."""
    is_marked: bool = False
    """Whether a workbook sets it in bold."""

    @property
    def has_number(self) -> bool:
        return any(map(is_number, self.cells))


class Sum(str):
    """The result of a formula that adds up a range of cells."""


class Sheet(NamedTuple):
    rows: list[Row]
    """Those that hold anything."""
    separator: str = ","
    captions: Sequence[str] = ()
    """Its comments, or its name in a workbook."""


def as_row(line: int, raw: list[str]) -> Row:
    cells = [cell if cell.isalnum() else _tidy(cell) for cell in raw]
    while cells and not cells[-1]:
        cells.pop()
    return Row(line, cells)


def _tidy(cell: str) -> str:
    """Several tabs within a cell stay, since they show a row with the wrong separator."""
    return cell.strip() if cell.strip().count("\t") > 1 else " ".join(cell.split())


def warn_of_lines(rows: Sequence[Row], what: str) -> None:
    if len(rows) == 1:
        warn(f"Line {rows[0].line} is {what}, and is skipped.")
    elif rows:
        lines = first_names([str(row.line) for row in rows], 20)
        warn(f"Each of the lines {lines} is {what}, and is skipped.")
