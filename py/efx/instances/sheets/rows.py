"""Splitting text into rows of cells: CSV, TSV, Markdown, and matrices as programs print them."""

import csv
import io
import re
from typing import NamedTuple

from efx.errors import InputError
from efx.instances.model import require_goods
from efx.instances.sheets.numbers import is_label, is_number
from efx.instances.sheets.words import is_corner
from efx.progress import warn

_SAMPLE_CHARACTERS = 50_000
# `Ann: 40, 1` or `v1 = [40, 1]`, and no time of day.
_LABEL = re.compile(r"[ \t]*([^,;\t\"|:=\n]+?)[ \t]*(?:(?<!\d):|:(?!\d)|=)[ \t]*(?=[^\w\n]{0,3}\d)")
_BRACKETS = re.compile(r"\[([^][]*)\]")
_COMMENT = re.compile(r"(?m)^[ \t]*(#|//|% ).*")


class Row(NamedTuple):
    line: int
    cells: list[str]
    """Without the empty cells at the end."""


def as_row(line: int, raw: list[str]) -> Row:
    cells = [" ".join(cell.split()) for cell in raw]
    while cells and not cells[-1]:
        cells.pop()
    return Row(line, cells)


def is_printed_matrix(text: str) -> bool:
    """Numbers in brackets that are no JSON: a row on each line, or NumPy's or MATLAB's form."""
    inner = re.sub(r"^\s*(?:np\.)?(?:array|matrix|tensor)\((.*\]).*\)\s*$", r"\1", text, flags=re.S)
    if not re.fullmatch(r"\s*\[[][\s\d.,;eE+/-]*", inner):
        return False
    if inner != text or (re.search(r"[\d.]\s+[-\d]", text) and "," not in text):
        return True
    return not re.match(r"\s*\[\s*\[", text) and (text.count("[") > 1 or ";" in text)


def split_rows(text: str) -> tuple[list[Row], str]:
    """The rows that hold anything, and the separator: a space for any white space."""
    if re.search(r"(?m)^# (DATA TYPE|NUMBER ALTERNATIVES):", text[:_SAMPLE_CHARACTERS]):
        raise InputError(
            "this PrefLib file has rankings and no values; efx needs a value for each good"
        )
    for first in text.split("\n", 20)[:20]:
        require_goods(max(*map(first.count, ",;\t"), len(first.split()) // 2))
    text, labels = _without_labels(_one_row_a_line(text))
    separator, text = _find_separator(text)
    rows = []
    for line, cells in _split(text, separator):
        rows.append(Row(line, [labels[line], *cells] if line in labels else cells))
    return _without_comments(rows, separator), separator


def _one_row_a_line(text: str) -> str:
    if re.search(r"(?m)^[ \t]*\[1,\]", text):  # R numbers its rows and columns
        if len(re.findall(r"(?m)^[ \t]*\[1,\]", text)) > 1:
            raise InputError("R has wrapped this matrix; save it with write.csv")
        return re.sub(r"\[(\d+,|,\d+)\]", "", text)
    if is_printed_matrix(text):
        rows = (row for inner in _BRACKETS.findall(text) for row in inner.split(";"))
        return "\n".join(" ".join(row.split()) for row in rows)
    return text


def _without_labels(text: str) -> tuple[str, dict[int, str]]:
    """Take `Ann:` off the lines, if all lines from the first such one on have a label."""
    lines = text.split("\n")
    filled = [k for k, x in enumerate(lines) if x.strip().strip(",; \t") and not _COMMENT.match(x)]
    found = {k: label for k in filled if (label := _LABEL.match(lines[k][:200]))}
    above = filled[: len(filled) - len(found)]
    if not found or min(found) < max(above, default=0):
        return text, {}
    if above:  # a header that already fits the rows shows that the colons are parts of names
        head, first = (re.split("[,;\t]", lines[k]) for k in (above[-1], min(found)))
        if len(head) == len(first) > 1 and (is_corner(head[0]) or not head[0]):
            return text, {}
    for k, label in found.items():
        lines[k] = re.sub(r"^[\[({](.*)[\])}],?\s*$", r"\1", lines[k][label.end() :])
    return "\n".join(lines), {k + 1: label[1] for k, label in found.items()}


def _find_separator(text: str) -> tuple[str, str]:
    """The separator, and the text without a line that declares it."""
    if declared := re.match(r'"?sep=([,;|\t])"?(?=\n)', text):
        return declared[1], text[declared.end() :]
    sample = _COMMENT.sub("", text[:_SAMPLE_CHARACTERS]).strip() or text[:_SAMPLE_CHARACTERS]

    def numbers(separator: str) -> int:
        try:
            rows = _split(sample, separator)
        except InputError:
            return 0
        return sum(is_number(cell) for row in rows if len(row.cells) > 1 for cell in row.cells)

    if re.search(r"(?m)^[ \t|:]*-[-:+ ]*\|[-|:+ ]*$", sample):  # the rule below a Markdown header
        return "|", re.sub(r"(?m)^[-|:+= \t]+$|\*\*", "", text)
    best = max("\t;,|", key=numbers)
    if numbers(best):
        return best, text
    last_line = sample.rpartition("\n")[2]
    return next((separator for separator in "\t;," if separator in last_line), " "), text


def _split(text: str, separator: str) -> list[Row]:
    if separator == " ":
        text = re.sub(r"[^\S\n]+", " ", text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        rows = [as_row(reader.line_num, raw) for raw in reader]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None
    return [row for row in rows if row.cells]


def _without_comments(rows: list[Row], separator: str) -> list[Row]:
    """`#` may also be the heading above the names, and `#1` a name."""
    kept = []
    for row, below in zip(rows, [*rows[1:], None], strict=False):
        first, *rest = row.cells
        is_name = re.fullmatch(r"#\S+", first) and rest and all(map(is_number, rest))
        is_header = first == "#" and below and len(below.cells) == len(row.cells)
        if is_header and below and separator == " ":
            is_header = (
                is_label(below.cells[0])
                and below.cells[0][0] != "#"
                and not any(map(is_number, rest))
            )
        if (first == "%" or _COMMENT.match(first)) and not (is_name or is_header):
            warn(f"Line {row.line} is a comment, and is skipped.")
        else:
            kept.append(row)
    return kept
