"""The rows of an .xlsx workbook, with what it knows of merged and hidden cells."""

import re
import zlib
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from lzma import LZMAError
from xml.etree.ElementTree import Element, ParseError
from zipfile import BadZipFile

from openpyxl.utils.cell import column_index_from_string, range_boundaries

from efx.errors import InputError
from efx.instances.names import first_names, show_name
from efx.instances.reading import QUICK_VALUES, Reading
from efx.instances.sheets.cells import Cells
from efx.instances.sheets.rows import Row, Sheet
from efx.instances.sheets.size import require_room
from efx.instances.sheets.table import Line, require_few_gaps
from efx.instances.sheets.xlsx import Archive, is_set, tag
from efx.progress import warn

MAX_MERGED = 2_000_000
_COUNTED_BYTES = 64 << 20
_LAST_COLUMN, _MOST_NAMED = 16_384, 20
# What a damaged archive, its XML and the numbers in it give rise to.
_DAMAGE = (
    *(BadZipFile, zlib.error, LZMAError, EOFError, OSError, RuntimeError),
    *(ParseError, ValueError, LookupError, ArithmeticError, TypeError),
)


@dataclass
class _Grid:
    """The filled cells of a sheet, by row and column, both counted from 1."""

    rows: dict[int, dict[int, str]] = field(default_factory=dict)
    bold: set[int] = field(default_factory=set)
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: int = 0
    """A bit for each."""
    merged: list[str] = field(default_factory=list)

    def as_rows(self) -> list[Row]:
        reaches = {line: max(cells) for line, cells in self.rows.items()}
        require_few_gaps(reaches, sum(map(len, self.rows.values())))
        return [
            Row(line, [cells.get(k + 1, "") for k in range(max(cells))], line in self.bold)
            for line, cells in sorted(self.rows.items())
        ]


def workbook_sheet(data: bytes, reading: Reading) -> Sheet:
    """The named sheet, or the first visible one. A formula gives its saved result."""
    if reading.separator:
        raise InputError("a workbook has no separator")
    try:
        archive = Archive(data)
        name = _chosen(archive, reading.sheet)
        grid = _read(archive, archive.sheets[name].path, reading)
        _fill_merged(grid)
    except _DAMAGE as error:
        raise InputError(f"the workbook is damaged ({error!s:.100})") from None
    _name_hidden(grid, reading)
    return Sheet(grid.as_rows(), captions=[name])


def _chosen(archive: Archive, name: str | None) -> str:
    sheets = archive.sheets
    if name in sheets:
        return name
    if name is not None:
        raise InputError(f"there is no sheet {name!r}; choose from {first_names([*sheets], 20)}")
    if not (visible := [title for title, sheet in sheets.items() if sheet.is_visible]):
        raise InputError("the workbook has no visible sheet of cells")
    if others := visible[1:]:
        warn(f"The sheet {show_name(visible[0])} is read; --sheet chooses {first_names(others)}.")
    return visible[0]


def _read(archive: Archive, path: str, reading: Reading) -> _Grid:
    grid, cells, line, filled, seen = _Grid(), Cells(archive), 0, 0, 0
    for element in archive.elements(path, "row", "col", "mergeCell"):
        if tag(element) == "mergeCell":
            grid.merged.append(element.get("ref", "A1"))
        elif tag(element) == "col" and _is_hidden(element, "width"):
            first, last = (min(int(element.attrib[x]), _LAST_COLUMN) for x in ("min", "max"))
            grid.hidden_columns |= (2 << max(first, last)) - (1 << first)
        elif tag(element) == "row":
            line, seen = int(element.get("r") or line + 1), seen + 1
            before, filled = filled, filled + _read_row(element, line, cells, grid)
            if before < QUICK_VALUES <= filled and len(grid.rows) < 4:
                filled = before  # too few rows to show the layout
            elif before < QUICK_VALUES <= filled:
                further = islice(_values_by_row(archive, path), seen, None)
                require_room(Sheet(grid.as_rows()), further, reading)
    calculation = archive.setting("calcPr")
    is_manual = calculation is not None and calculation.get("calcMode") == "manual"
    if cells.results and (is_manual or not any(cells.results)):
        cause = "the workbook does not recalculate by itself" if is_manual else "all of them are 0"
        warn(f"Warning: the formulas' saved results may be out of date, since {cause}.")
    return grid


def _read_row(row: Element, line: int, cells: Cells, grid: _Grid) -> int:
    """It returns how many cells are filled."""
    found, column, is_bold = {}, 0, True
    for cell in row:
        letters = cell.get("r", "").rstrip("0123456789")
        column = column_index_from_string(letters) if letters else column + 1
        if len(cell) and (text := cells.text(cell)):
            found[column], is_bold = text, is_bold and cells.style(cell).is_bold
    if found:
        if line in grid.rows:
            raise ValueError(f"it has two rows {line}")
        grid.rows[line] = found
        grid.bold |= {line} if is_bold else set()
        grid.hidden_rows += [line] * _is_hidden(row, "ht")
    return len(found)


def _is_hidden(element: Element, size: str) -> bool:
    return is_set(element, "hidden") or element.get(size) in ("0", "0.0")


def _values_by_row(archive: Archive, path: str) -> Iterator[int]:
    """A count in the bare XML, which is many times as quick as parsing it."""
    with archive.open(path) as stream:
        text = stream.read(_COUNTED_BYTES)
    start = 0
    for end in re.finditer(rb"<(\w+:)?row\b", text):
        if start:
            yield text.count(b"v>", start, end.start()) // 2
        start = end.end()


def _fill_merged(grid: _Grid) -> None:
    """A cell that is merged downwards stands in each of its rows that holds anything else."""
    lines, filled = sorted(grid.rows), 0
    for column, top, _, bottom in map(range_boundaries, grid.merged):
        if text := grid.rows.get(top, {}).get(column):
            below = lines[bisect_right(lines, top) : bisect_right(lines, bottom)]
            if (filled := filled + len(below)) > MAX_MERGED:
                raise InputError(f"a sheet is limited to {MAX_MERGED:,} merged cells")
            for line in below:
                grid.rows[line].setdefault(column, text)


def _name_hidden(grid: _Grid, reading: Reading) -> None:
    hidden = {f"line {k}": grid.rows[k][min(grid.rows[k])] for k in grid.hidden_rows}
    if grid.hidden_columns:
        rows = (cells for _, cells in sorted(grid.rows.items(), reverse=True))
        tops = {column: text for cells in rows for column, text in cells.items()}
        hidden |= {f"column {k}": tops[k] for k in sorted(tops) if grid.hidden_columns >> k & 1}
    kept = [x for x in (Line(*pair) for pair in hidden.items()) if not x.is_in(reading.skip)]
    for line in kept[:_MOST_NAMED]:
        warn(
            f"Warning: {line} is hidden, and is treated like any other; "
            f"--skip '{line.place}' leaves it out."
        )
    if len(kept) > _MOST_NAMED:
        warn(f"Warning: {len(kept) - _MOST_NAMED:,} more rows or columns are hidden.")
