"""Spliddit's files: `n m`, then n rows of m values, then a row with each good's multiplicity."""

import re

from efx.errors import InputError
from efx.instances.copies import with_copies
from efx.instances.model import Instance
from efx.instances.values import Value, exact


def looks_like_spliddit(text: str) -> bool:
    start = re.match(r"\s*\d{1,9}(?: +| *\t *)(\d{1,9})[ \t]*\n(\s*\n)?[ \t]*([-\d].*)", text)
    if not start:
        return False
    goods, gap, width = int(start[1]), start[2], len(start[3].split())
    last_gap = re.search(r"\n[ \t]*\n.*\Z", text.rstrip()[start.end() :])
    if width == 2:  # it may be a matrix for two goods: only the blank lines tell
        return bool(gap and goods == 2 and last_gap)
    rows = sum(bool(line.strip()) for line in text.split("\n")) - 1
    if rows == int(text.split(maxsplit=1)[0]) and not last_gap:  # a matrix below its size
        return False
    return bool(gap) or width == goods


def from_spliddit(text: str, arbitrary: bool) -> Instance:
    lines = [(line, row.split()) for line, row in enumerate(text.split("\n"), 1) if row.strip()]
    (first, sizes), *rows = lines
    agents, goods = map(int, sizes)
    if len(rows) != agents + 1:
        raise InputError(
            f"line {first}: a Spliddit file for {agents} agents needs {agents} rows of values "
            f"and one of multiplicities, but {len(rows)} rows follow"
        )
    *weights, copies = (_values(line, fields, goods, arbitrary) for line, fields in rows)
    names, what = list(map(str, range(goods))), f"line {rows[-1][0]}: multiplicities"
    copied, names = with_copies(weights, names, copies, what)
    return Instance.from_weights(copied, None, names, arbitrary=arbitrary)


def _values(line: int, fields: list[str], goods: int, signed: bool) -> list[Value]:
    try:
        if len(fields) != goods:
            raise InputError(f"this Spliddit file has {goods} goods, but the row has {len(fields)}")
        return [exact(field, signed) for field in fields]
    except InputError as error:
        raise InputError(f"line {line}: {error}") from None
