"""Splitting text into rows of cells: CSV, TSV, Markdown, and matrices as programs print them."""

import re

from efx.errors import InputError
from efx.instances.model import require_goods
from efx.instances.reading import Reading
from efx.instances.sheets.numbers import failure, is_amount, is_gap, is_label, is_number
from efx.instances.sheets.rows import Row, Sheet, warn_of_lines
from efx.instances.sheets.separators import COMMENT, SAMPLE_CHARACTERS, find_separator, split
from efx.instances.sheets.table import counts_up
from efx.instances.sheets.words import is_corner

# `Ann: 40, 1` or `v1 = [40, 1]`, and no time of day.
_LABEL = re.compile(
    r"[ \t]*([^,;\t\"|:=\n]+?)[ \t]*(?:(?<!\d):|:(?!\d)|=)[ \t]*(?=(?:[A-Z]{0,3}[^\w\n]{1,3})?\d)"
)
_BRACKETS = re.compile(r"\[([^][]*)\]")


def is_printed_matrix(text: str) -> bool:
    """Numbers in brackets that are no JSON: a row on each line, or NumPy's or MATLAB's form."""
    call = re.match(r"\s*(?:np\.)?(?:array|matrix|tensor)\(", text)
    is_call = bool(call and text.rstrip().endswith(")"))
    inner = text[call.end() : text.rfind("]") + 1] if call and is_call else text
    if not re.fullmatch(r"\s*\[[][\s\d.,;eE+/-]*", inner):
        return False
    if is_call or ("," not in text and re.search(r"[\d.]\s+[-\d]", text)):
        return True
    return not re.match(r"\s*\[\s*\[", text) and (text.count("[") > 1 or ";" in text)


def split_text(text: str, reading: Reading) -> Sheet:
    _refuse_rankings(text[:SAMPLE_CHARACTERS])
    for first in text.split("\n", 20)[:20]:
        require_goods(max(*map(first.count, ",;\t"), len(first.split()) // 2))
    text, labels = _without_labels(_one_row_a_line(text))
    separator, text = find_separator(text, reading)
    rows = [
        Row(row.line, [labels[row.line], *row.cells]) if row.line in labels else row
        for row in split(text, separator)
    ]
    return _without_comments(rows, separator)


def _refuse_rankings(text: str) -> None:
    """PrefLib's files declare their type. Older ones number the choices and count the votes."""
    count, *lines = [line.strip(" \t,") for line in text.split("\n") if line.strip(" \t,")] or [""]
    size = int(count) if count.isdecimal() and len(count) < 6 else 0
    numbers = [line.partition(",")[0].strip() for line in lines[:size] if "," in line]
    is_old = 1 < size < len(lines) and counts_up(numbers) and len(numbers) == size
    is_old = is_old and bool(re.fullmatch(r"\d+, ?\d+, ?\d+", lines[size]))
    if is_old or re.search(r"(?m)^# ?(DATA TYPE|NUMBER ALTERNATIVES):", text):
        raise InputError(
            "this PrefLib file has rankings and no values; efx needs a value for each good"
        )


def _one_row_a_line(text: str) -> str:
    if firsts := re.findall(r"(?m)^[ \t]*\[1,\]", text):  # R numbers its rows and columns
        if len(firsts) > 1:
            raise InputError("R has wrapped this matrix; save it with write.csv")
        return re.sub(r"\[(\d+,|,\d+)\]", "", text)
    if is_printed_matrix(text):
        if text.count("[") != text.count("]") or re.search(r"\d[^][]*\[", _BRACKETS.sub("", text)):
            raise InputError("the brackets of this matrix do not match")
        rows = (row for inner in _BRACKETS.findall(text) for row in inner.split(";"))
        return "\n".join(" ".join(row.split()) for row in rows)
    return text


def _without_labels(text: str) -> tuple[str, dict[int, str]]:
    """Take `Ann:` off the lines, if all lines from the first such one on have a label."""
    if ":" not in text and "=" not in text:
        return text, {}
    lines = text.split("\n")
    filled = [k for k, x in enumerate(lines) if x.strip().strip(",; \t") and not COMMENT.match(x)]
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


def _without_comments(rows: list[Row], separator: str) -> Sheet:
    kept: list[Row] = []
    comments: list[Row] = []
    for row, below in zip(rows, [*rows[1:], None], strict=False):
        (comments if _is_comment(row, below, separator) else kept).append(row)
    warn_of_lines(comments, "a comment")
    return Sheet(kept, separator, [" ".join(row.cells) for row in comments[:20]])


def _is_comment(row: Row, below: Row | None, separator: str) -> bool:
    """`#` may also be the heading above the names, `#a` a name, and `#REF!` an error."""
    first = row.cells[0]
    if first != "%" and not COMMENT.match(first):
        return False
    rest = row.cells[1:]
    if failure(first) and first.strip("#"):
        return False
    are_values = [is_number(x) or is_gap(x) or is_amount(x) for x in rest]
    is_row = all(are_values) if separator == " " else any(are_values)
    if rest and is_row and re.fullmatch(r"#\S+", first):
        return False
    if first != "#" or not below or len(below.cells) != len(row.cells):
        return True
    is_above_names = is_label(below.cells[0]) and below.cells[0][0] != "#"
    return separator == " " and not (is_above_names and not row.has_number)
