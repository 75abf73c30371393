"""From any table to one with a row for each agent and a column for each good."""

import re
from dataclasses import replace

from efx.errors import InputError
from efx.instances.names import show_name
from efx.instances.reading import Reading
from efx.instances.sheets.numbers import is_label, is_number
from efx.instances.sheets.table import Line, Table, are_serial_numbers, counts_up
from efx.instances.sheets.totals import has_sums_last
from efx.instances.sheets.words import is_corner, is_id, means
from efx.progress import note, warn

_MOMENT = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\b.*|\d\d?:\d\d\b.*")


def agents_by_goods(table: Table, reading: Reading) -> Table:
    table = _with_corner(table)
    unused = {x for x in (*reading.keep, *reading.skip) if not re.fullmatch(r"line \d+", x)}
    for line in table.columns:
        unused -= {line.name, line.place}
    if unused := unused.difference(*table.cells):
        raise InputError(f"no row or column is called {min(unused)!r}")
    table = _without_asked(table, reading)
    if wide := _from_long(_three_columns(table)):
        return wide.turned() if reading.goods_in == "rows" else wide
    at = _names_column(table, reading)
    corner = "" if at is None else table.columns[at].name or ""
    if at is not None:
        rows = [
            Line(row.place, name) for row, name in zip(table.rows, table.column(at), strict=True)
        ]
        table = replace(table, rows=rows)
    beside = [
        k for k in range(len(table.columns)) if k == at or _is_no_value(table, k, at, reading)
    ]
    table = table.without_columns(beside).turned()
    table = _without_asked(table, reading)
    return table if _has_goods_in_rows(table.rows, corner, reading) else table.turned()


def _with_corner(table: Table) -> Table:
    """R writes no cell above the names, so its header is one short."""
    names = [column.name for column in table.columns]
    if names[0] is None or names.count(None) != 1 or not names[0] or is_corner(names[0]):
        return table
    has_last = all(map(is_number, table.column(-1))) and not has_sums_last(table)
    if not (has_last and all(map(is_label, table.column(0)))):
        return table
    note("The header is one cell short, so it is read as starting above the first values.")
    shifted = zip(table.columns, ["", *names], strict=False)
    return replace(table, columns=[Line(column.place, name) for column, name in shifted])


def _without_asked(table: Table, reading: Reading) -> Table:
    asked = [k for k, line in enumerate(table.columns) if line.is_in(reading.skip)]
    for k in asked:
        note(f"Skipped, as asked: {table.columns[k]}.")
    return table.without_columns(asked)


def _three_columns(table: Table) -> Table:
    """Of a wider table, those that are headed agent, good and value, if it has them."""
    headings = [column.name or "" for column in table.columns]
    agents, goods, values = (
        [k for k, heading in enumerate(headings) if means(heading, kind)]
        for kind in ("agent", "good", "value")
    )
    kept = {*agents[:1], *goods[-1:], *values[-1:]}
    if len(kept) < 3 or len(set(table.column(agents[0]))) == len(table.rows):
        return table
    others = [k for k in range(len(headings)) if k not in kept]
    for k in others:
        if any(means(headings[k], kind) for kind in ("claim", "quantity")):
            raise InputError(f"{table.columns[k]} is not supported in a list of values")
        table.columns[k].warn("is skipped")
    return table.without_columns(others)


def _from_long(table: Table) -> Table | None:
    """A table with a row for each agent and good, and their value."""
    if len(table.columns) != 3:
        return None
    headings = [column.name or "" for column in table.columns]
    found = {
        kind: [k for k, heading in enumerate(headings) if means(heading, kind)]
        for kind in ("agent", "good")
    }
    texts = [k for k in range(3) if all(map(is_label, table.column(k)))]
    if found["agent"] and found["good"] and len({*found["agent"], *found["good"]}) == 2:
        good = found["good"][-1]
        (agent,) = {*found["agent"], *found["good"]} - {good}
        # `heir, room, car` is a sheet with a room to give away.
        if good not in texts and len(set(table.column(agent))) == len(table.rows):
            return None
    elif len(texts) == 2 and all(len(set(table.column(k))) < len(table.rows) for k in texts):
        agent, good = texts[::-1] if texts[0] in found["good"] else texts
    else:
        return None
    value = 3 - agent - good
    values: dict[tuple[str, str], str] = {}
    for line, row in zip(table.rows, table.cells, strict=True):
        if (row[agent], row[good]) in values:
            pair = f"agent {show_name(row[agent])} and good {show_name(row[good])}"
            raise InputError(f"{line.place}: {pair} have a value already")
        if not is_number(row[value]):
            raise InputError(f"{line.place}: {row[value][:40]!r} is not a number")
        values[row[agent], row[good]] = row[value]
    agents, goods = (list(dict.fromkeys(table.column(k))) for k in (agent, good))
    if len(agents) * len(goods) > 100 * len(values):
        raise InputError("fewer than one in a hundred pairs of an agent and a good have a value")
    note(f"Each row is one value, of the agent in {table.columns[agent]}; --goods-in rows swaps.")
    if missing := len(agents) * len(goods) - len(values):
        warn(f"{missing} pairs of an agent and a good have no row; their value is 0.")
    cells = [[values.get((a, g), "0") for g in goods] for a in agents]
    return Table([Line("agent", a) for a in agents], [Line("good", g) for g in goods], cells)


def _names_column(table: Table, reading: Reading) -> int | None:
    if reading.names is not None or not table.columns:
        return 0 if reading.names and table.columns else None
    headings = [column.name for column in table.columns]
    texts = [k for k in range(len(headings)) if _are_names(table.column(k))]
    texts = [k for k in texts if not means(headings[k] or "", "remark")]
    headed = [k for k in texts if is_corner(headings[k] or "")]
    first_is_headed = headings[0] == "" or is_corner(headings[0] or "")
    if texts and (headed or texts[0] == 0 or not first_is_headed or headings[0] == ""):
        # Of a first name and a family name, take one that tells all rows apart.
        return min(headed or texts, key=lambda k: -len(set(table.column(k))))
    if first_is_headed and not (means(headings[0] or "", "good") and _is_good(table)):
        return 0
    if len(headings) > 1 and any(means(headings[-1] or "", kind) for kind in ("agent", "id")):
        return len(headings) - 1
    if len(headings) > 1 and are_serial_numbers(table.column(0)):
        table.columns[0].warn("is read as values; --names reads it as names")
    return None


def _is_good(table: Table) -> bool:
    """Whether a first column of numbers, below a word such as `room`, holds values for it."""
    return all(map(is_number, table.column(0))) and not are_serial_numbers(table.column(0))


def _are_names(cells: list[str]) -> bool:
    """A last row of totals may lack its name."""
    named = cells[:-1] if len(cells) > 2 and not cells[-1] else cells
    return all(is_label(cell) and not _MOMENT.fullmatch(cell) for cell in named)


def _is_no_value(table: Table, k: int, names_at: int | None, reading: Reading) -> bool:
    line, cells = table.columns[k], table.column(k)
    heading = line.name or ""
    if line.is_in(reading.keep):
        return False
    if not any(cells) and not heading:
        return True
    if any(cells) and all(not x or is_label(x) or _MOMENT.fullmatch(x) for x in cells):
        line.warn("holds text, and is skipped")
        return True
    is_index = (k, names_at) == (0, 1) and (not heading or is_corner(heading) or counts_up(cells))
    if is_index or is_id(heading) or means(heading, "remark"):
        line.warn(f"is skipped, as an id or a remark; --keep {line.handle} reads it as values")
        return True
    if line.name is None and table.columns[0].name is not None and not has_sums_last(table):
        row = next(row for row, cell in zip(table.rows, cells, strict=True) if cell)
        raise InputError(f"{row.place}: there are more cells than in the header")
    return False


def _has_goods_in_rows(columns: list[Line], corner: str, reading: Reading) -> bool:
    if reading.goods_in:
        return reading.goods_in == "rows"
    headings = [column.name or "" for column in columns]
    if means(corner, "agent") and not means(corner, "good"):
        return False
    # `lot` beside numbers names those, and not the rows below it.
    in_rows = means(corner, "good") and not all(map(is_number, headings))
    if in_rows or any(means(heading, "quantity") for heading in headings):
        warn("Each row is read as a good; --goods-in columns reads each as an agent.")
        return True
    if any(headings):
        note("Each row is read as an agent; --goods-in rows reads each as a good.")
    return False
