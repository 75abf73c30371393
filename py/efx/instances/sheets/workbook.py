"""The rows of an .xlsx workbook."""

import io
import warnings
import zipfile
from importlib.util import find_spec

from efx.errors import InputError
from efx.instances.names import first_names, show_name
from efx.instances.sheets.rows import Row, as_row
from efx.instances.text import MAX_MEGABYTES
from efx.progress import warn


def workbook_rows(data: bytes, sheet: str | None) -> list[Row]:
    """Of the named sheet, or of the first visible one. A formula gives its saved result."""
    try:
        entries = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        entries = []
    if not any(entry.filename.startswith("xl/") for entry in entries):
        raise InputError("this archive is no .xlsx workbook; save the sheet as .xlsx or CSV")
    if sum(entry.file_size for entry in entries) > MAX_MEGABYTES << 20:
        raise InputError(f"a workbook is limited to {MAX_MEGABYTES} MB, unpacked")
    if not find_spec("openpyxl"):
        raise InputError("a workbook needs openpyxl: pip install openpyxl")
    try:
        with warnings.catch_warnings(action="ignore"):  # on styles and extensions
            return _rows(data, sheet)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"the workbook is damaged ({error!s:.100})") from None


def _rows(data: bytes, name: str | None) -> list[Row]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    if name is None:
        name, *others = [title for title, x in sheets.items() if x.sheet_state == "visible"]
        if others:
            warn(f"The sheet {show_name(name)} is read; --sheet chooses {first_names(others)}.")
    elif name not in sheets:
        raise InputError(f"there is no sheet {name!r}; choose from {first_names([*sheets], 20)}")
    sheets[name].reset_dimensions()  # some programs state too few
    lines = enumerate(sheets[name].iter_rows(values_only=True), 1)
    rows = (as_row(line, [_text(cell) for cell in cells]) for line, cells in lines)
    return [row for row in rows if row.cells]


def _text(cell: object) -> str:
    if not isinstance(cell, float):
        return "" if cell is None else str(cell)
    text = f"{cell:.15g}"  # as many digits as a spreadsheet shows
    return text + "0" if len(text.partition(".")[2]) == 3 else text  # so that none reads as 1,234
