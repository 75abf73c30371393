"""Which rows at the top of a table are headings, and what each column is then called."""

from collections import Counter
from itertools import accumulate

from efx.instances.reading import Reading
from efx.instances.sheets.doubts import TwoReadings, Way, row_may_be_names, row_may_be_values
from efx.instances.sheets.numbers import is_amount, is_gap, is_label, is_number
from efx.instances.sheets.rows import Row
from efx.instances.sheets.table import are_serial_numbers, counts_up
from efx.instances.sheets.words import is_corner, means, words_of
from efx.progress import note, warn

_MOST_TITLES_WITH_NUMBERS = 50
_EITHER = Way("header", True), Way("header", False)


def find_header(rows: list[Row], reading: Reading) -> tuple[list[Row], list[str], list[Row]]:
    """The titles, the headings if there are any, and the rows below."""
    numbers = [sum(map(is_number, row.cells)) for row in rows]
    width = max(len(row.cells) for row, count in zip(rows, numbers, strict=True) if count)
    top = next(k for k, row in enumerate(rows) if numbers[k] or len(row.cells) >= width)
    at = None if reading.header is False else _header_row(rows, numbers, width)
    if at is None and reading.header and top + 1 < len(rows):
        at = top
    if at is None:
        if reading.header is None and top + 1 < len(rows):
            _doubt_values(rows[top], rows[top + 1 :])
        return rows[:top], [], rows[top:]
    if reading.header is None and numbers[at]:
        _doubt_header(rows[at], rows[at + 1 :])
    start, end = at, at + 1
    while end + 1 < len(rows) and not numbers[end] and _continues(rows[end], rows[at]):
        end += 1
    if at and not numbers[at - 1] and _groups(rows[at - 1], rows[at]):
        start -= 1
    body = [row for row in rows[end:] if row.cells != rows[at].cells] or rows[end:]
    if len(body) < len(rows) - end:
        warn("The header is repeated further down, and is skipped there.")
    return rows[:start], _headings(rows[start:end]), body


def _header_row(rows: list[Row], numbers: list[int], width: int) -> int | None:
    # A column of remarks has gaps, so a full row is one that has all the numbers.
    most = max(numbers)
    first_full = next(
        k
        for k, count in enumerate(numbers)
        if count == most or (count and len(rows[k].cells) == width)
    )
    above = range(min(first_full + 1, len(rows) - 1))
    numeric = [k for k in above if numbers[k]][-_MOST_TITLES_WITH_NUMBERS:]
    candidates = [k for k in above if not numbers[k] and _is_header(rows[k], rows[k + 1], width)]
    candidates += [k for k in numeric if _has_numbers_as_names(rows[k], rows[k + 1 :], width)]
    # The widest wins. Between equals, a blank line below marks a title.
    return max(
        sorted(candidates),
        key=lambda k: (len(rows[k].cells), rows[k + 1].line == rows[k].line + 1),
        default=None,
    )


def _is_header(row: Row, next_row: Row, width: int) -> bool:
    if len(row.cells) > 1:
        lost = [cell for cell in row.cells[1:] if is_gap(cell) or is_amount(cell)]
        return len(set(lost)) == len(lost) and not all(map(is_gap, row.cells[1:]))
    return width == 1 or (width == 2 and is_label(next_row.cells[0]))


def _has_numbers_as_names(row: Row, below: list[Row], width: int) -> bool:
    corner, *rest = row.cells
    if is_corner(corner):
        return len(row.cells) >= width - 1 and len(row.cells) > min(2, width - 1)
    # Names among numbers, above nothing but numbers: goods such as `house` and `1984`.
    labels = [k for k, cell in enumerate(row.cells) if k and is_label(cell) and not is_gap(cell)]
    if len(labels) > 1 and all(
        is_number("".join(x.cells[k : k + 1])) for x in below for k in labels
    ):
        return True
    if corner:
        return False
    # Numbers as the goods' names under an empty corner, unless that is a missing value.
    first_column = [other.cells[0] for other in below]
    return all(map(is_label, first_column)) or (counts_up(rest) and counts_up(first_column))


def _doubt_values(row: Row, below: list[Row]) -> None:
    is_named = is_label(row.cells[0])
    if row.is_marked and not below[0].is_marked and (is_named or len(below) > 1):
        raise TwoReadings(f"line {row.line} holds numbers, but is set like a header", *_EITHER)
    if is_named and row_may_be_names(row.cells, [other.cells for other in below]):
        raise TwoReadings(f"the numbers in line {row.line} may be names, or values", *_EITHER)
    say = warn if are_serial_numbers([*filter(is_number, row.cells)]) else note
    say(f"Line {row.line} is read as values; --header reads it as the goods' names.")


def _doubt_header(row: Row, below: list[Row]) -> None:
    """`Spouse` may head the names, or be one."""
    corner, *rest = row.cells
    may_be_name = not corner or means(corner, "also a name")
    if may_be_name and not row.is_marked and row_may_be_values(rest, [x.cells[1:] for x in below]):
        raise TwoReadings(f"the numbers in line {row.line} may be names, or values", *_EITHER)
    note(f"Line {row.line} is read as names; --no-header reads it as values.")


def _continues(row: Row, header: Row) -> bool:
    """Whether a row of text right below the header is its next level, and no agent."""
    first = row.cells[0]
    is_same = not first or words_of(first) == words_of(header.cells[0])
    return (is_same or is_corner(first) or _is_import_id(first)) and not any(map(is_gap, row.cells))


def _groups(row: Row, header: Row) -> bool:
    """Whether the row above the header tells its repeated headings apart."""
    headings = [*filter(None, header.cells)]
    return len(set(headings)) < len(headings) and sum(map(bool, row.cells)) > 1


def _is_import_id(cell: str) -> bool:
    """Qualtrics writes a row of them below its headings."""
    return cell.startswith('{"ImportId"')


def _headings(levels: list[Row]) -> list[str]:
    """The lowest heading of each column, with those above it if it is not the only such."""
    if len(levels) == 1:
        return levels[0].cells
    width = max(len(row.cells) for row in levels)
    rows = [
        x.cells + [""] * (width - len(x.cells)) for x in levels if not _is_import_id(x.cells[0])
    ]
    lowest = [next(filter(None, reversed(column)), "") for column in zip(*rows, strict=True)]
    groups = [[*accumulate(row, _own_or_left)] for row in rows[:-1]]
    counts = Counter(lowest)
    return [
        " ".join(dict.fromkeys([*filter(None, (row[k] for row in groups)), name]))
        if name and counts[name] > 1
        else name
        for k, name in enumerate(lowest)
    ]


def _own_or_left(left: str, cell: str) -> str:
    """A heading over several columns stands in the first of them."""
    return cell or left
