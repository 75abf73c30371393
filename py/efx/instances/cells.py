"""Numbers as spreadsheets write them: `1234.5`, `1,234.5`, `1.234,5` or `1 234,5`."""

import re
from collections.abc import Iterable

from efx.errors import InputError
from efx.instances.values import Value, exact


def _pattern(decimal_mark: str, group_marks: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{group_marks}\u00a0\u202f'’]\d{{3}})+)"
    decimal = rf"({whole}([{decimal_mark}]\d*)?|[{decimal_mark}]\d+)([eE][-+]?\d+)?"
    return re.compile(rf"[-+−]?({decimal}|\d+ ?/ ?\d+)")


_BY_DECIMAL_MARK = {".": _pattern(".", ", "), ",": _pattern(",", ". ")}


def _readings(cell: str) -> list[str]:
    """The decimal marks under which the cell is a number."""
    return [mark for mark, pattern in _BY_DECIMAL_MARK.items() if pattern.fullmatch(cell)]


def is_number(cell: str) -> bool:
    return cell.isdecimal() or bool(_readings(cell))


def is_label(cell: str) -> bool:
    """Whether the cell is a name, as opposed to a number or a mistyped one such as `$5`."""
    has_letter = any(map(str.isalpha, cell))
    return bool(cell) and not is_number(cell) and (has_letter or not any(map(str.isdigit, cell)))


class NumberReader:
    """Reads `1,200` and `1.200` in the way that the file's other numbers show."""

    def __init__(self, cells: Iterable[str], separator: str, signed: bool = False) -> None:
        self._signed = signed
        shown = {marks[0] for cell in cells if len(marks := _readings(cell)) == 1}
        self._shown = shown.pop() if len(shown) == 1 else None
        self._usual = "," if separator == ";" else "."

    def __call__(self, cell: str) -> Value:
        marks = _readings(cell)
        if not marks or cell.isdecimal():
            return exact(cell, self._signed)
        if len(marks) == 1:
            mark = marks[0]
        elif self._shown:
            mark = self._shown
        elif self._usual in cell or not re.search("[.,]", cell):
            mark = self._usual
        else:
            plain = re.sub("[.,]", "", cell)
            decimal = re.sub("[.,]", self._usual, cell)
            raise InputError(f"{cell!r} is ambiguous; write {plain} or {decimal}")
        return exact(re.sub(rf"[^\d{mark}eE/+−-]", "", cell).replace(",", "."), self._signed)
