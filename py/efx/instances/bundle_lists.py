"""The paper's files, with a line for each bundle: `set bitstring rank` or `bitstring rank`."""

import re
from collections import Counter
from typing import NamedTuple

from efx.errors import InputError
from efx.instances.bundles import goods_in
from efx.instances.model import first_decrease, require_table_size
from efx.instances.values import IF_MEANT, Value, exact


class _Entry(NamedTuple):
    line: int
    bundle: int
    value: Value


def looks_like_bundle_list(text: str) -> bool:
    """No matrix has a value such as `0010`, or lists 0, 1, 2, 3 beside their binary digits."""
    if re.search(r"(?m)^[ \t]*(\d+[ \t]+)?0[01]+[ \t]+[-\d]\S*[ \t]*$", text):
        return True
    return all(
        re.search(rf"(?m)^[ \t]*{number}([ \t,;])[ \t]*0*{number:b}\1[ \t]*[^\s,;]+[ \t]*$", text)
        for number in range(4)
    )


def read_tables(text: str, first_agent: int, arbitrary: bool) -> list[list[Value]]:
    """The table of each agent in the file."""
    rows = _rows(text)
    columns = 3 if Counter(len(fields) for _, fields in rows).most_common(1)[0][0] > 2 else 2
    goods = _count_goods([fields[-2] for _, fields in rows if len(fields) == columns])
    entries = [_entry(line, fields, columns, goods, arbitrary) for line, fields in rows]
    tables = []
    for agent, block in enumerate(_blocks(entries, goods, several=columns == 3), first_agent):
        full = (1 << goods) - 1
        # The authors leave out the bundle of all goods, which has the top rank.
        if columns == 2 and full not in block and not arbitrary:
            block[full] = _Entry(0, full, max(entry.value for entry in block.values()) + 1)
        tables.append(_table(block, goods, agent, arbitrary))
    return tables


def _rows(text: str) -> list[tuple[int, list[str]]]:
    """The numbered lines, without blank ones, comments and headings above the first bundle."""
    rows: list[tuple[int, list[str]]] = []
    for line, content in enumerate(text.split("\n"), 1):
        fields = re.findall(r"[^\s,;]+", content.partition("#")[0])
        if fields and (rows or fields[0].isdecimal()):
            rows.append((line, fields))
    if not rows:
        raise InputError("there is no line of the form `bitstring rank`")
    return rows


def _count_goods(bitstrings: list[str]) -> int:
    # The usual length, so that one mistyped line is the one reported. If a spreadsheet has
    # dropped the leading zeros, half of the bitstrings still have the full length.
    lengths = Counter(map(len, bitstrings))
    goods = max(lengths, key=lambda length: (lengths[length], length), default=0)
    require_table_size(goods)
    return goods


def _entry(line: int, fields: list[str], columns: int, goods: int, signed: bool) -> _Entry:
    try:
        if len(fields) != columns:
            form = "set bitstring rank" if columns == 3 else "bitstring rank"
            raise InputError(f"expected `{form}`, found {' '.join(fields)[:40]!r}")
        bits = fields[-2]
        if bits.strip("01") or len(bits) > goods or (columns == 2 and len(bits) < goods):
            raise InputError(f"{bits[:40]!r} is not a string of {goods} bits")
        bundle = int(bits, 2)
        if columns == 3 and fields[0].lstrip("0") != str(bundle).lstrip("0"):
            raise InputError(f"the bitstring {bits} is set {bundle}, not {fields[0][:20]}")
        return _Entry(line, bundle, exact(fields[-1], signed))
    except InputError as error:
        raise InputError(f"line {line}: {error}") from None


def _blocks(entries: list[_Entry], goods: int, several: bool) -> list[dict[int, _Entry]]:
    """Split the lines among agents: the next one starts when every bundle has had its line."""
    size = 1 << goods
    blocks: list[dict[int, _Entry]] = [{}]
    for previous, entry in zip([None, *entries], entries, strict=False):
        block = blocks[-1]
        is_doubled = previous and previous.bundle == entry.bundle and len(entries) % size
        if several and len(block) == size and not is_doubled:
            blocks.append(block := {})
        if entry.bundle in block:
            message = (
                f"line {entry.line}: bundle {_show(entry.bundle, goods)} is repeated "
                f"from line {block[entry.bundle].line}"
            )
            if several and len(block) < size and not is_doubled:
                missing = next(bundle for bundle in range(size) if bundle not in block)
                message += f", while bundle {_show(missing, goods)} is missing for this agent"
            raise InputError(message)
        block[entry.bundle] = entry
    return blocks


def _table(block: dict[int, _Entry], goods: int, agent: int, arbitrary: bool) -> list[Value]:
    for bundle in range(1 << goods):
        if bundle not in block:
            start = next(iter(block.values())).line
            raise InputError(
                f"bundle {_show(bundle, goods)} is missing for agent {agent}, "
                f"whose values start on line {start}"
            )
    table = [block[bundle].value for bundle in range(1 << goods)]
    if not arbitrary and (pair := first_decrease(table)):
        small, large = block[pair[0]], block[pair[1]]
        raise InputError(
            f"line {large.line}: agent {agent} is not monotone: bundle "
            f"{_show(large.bundle, goods)} is worth {large.value}, but its subset "
            f"{_show(small.bundle, goods)} on line {small.line} is worth {small.value}; {IF_MEANT}"
        )
    return table


def _show(bundle: int, goods: int) -> str:
    return f"{bundle:0{goods}b} = {{{', '.join(map(str, goods_in(bundle)))}}}"
