"""From any table to one with a row for each agent and a column for each good."""

import re
from dataclasses import replace

from efx.errors import InputError
from efx.instances.reading import Reading
from efx.instances.sheets.doubts import TwoReadings, Way, are_budgets
from efx.instances.sheets.long_form import from_long_form
from efx.instances.sheets.names_column import find_names, is_form, is_group, require_one_answer_each
from efx.instances.sheets.numbers import (
    failure,
    is_amount,
    is_gap,
    is_label,
    is_moment,
    is_number,
    why_no_number,
)
from efx.instances.sheets.table import Line, Table, counts_up
from efx.instances.sheets.totals import has_sums_last
from efx.instances.sheets.words import is_aside, is_corner, is_id, means, mentions, words_of
from efx.progress import note, warn


def require_handles(table: Table, reading: Reading) -> None:
    unused = {x for x in (*reading.keep, *reading.skip) if not re.fullmatch(r"line \d+", x)}
    for line in table.columns if unused else ():
        unused -= {line.name, line.place}
    if unused and (unused := unused.difference(*table.cells)):
        raise InputError(f"no row or column is called {min(unused)!r}")


def agents_by_goods(table: Table, reading: Reading) -> Table:
    table = _without_asked(_with_corner(table, reading), reading)
    if wide := from_long_form(table):
        return wide.turned() if reading.goods_in == "rows" else wide
    at = find_names(table, reading)
    corner = "" if at is None else table.headings[at]
    if at and not corner and is_group(table, at - 1):
        corner = _corner_of_groups(table.headings[at - 1], reading)
    if at is not None:
        rows = [Line(x.place, name) for x, name in zip(table.rows, table.column(at), strict=True)]
        table = replace(table, rows=rows)
    table = table.without_rows(_skipped_rows(table, at, reading))
    beside = _skipped_columns(table, at, reading)
    values = table.without_columns(beside)
    if _has_goods_in_rows(values, corner, reading):
        return values.turned()
    require_one_answer_each(table, at)
    return values


def _corner_of_groups(heading: str, reading: Reading) -> str:
    """Where rows are grouped, a heading such as `Name` may as well speak of the row beside it."""
    if not (reading.goods_in or means(heading, "good")):
        ways = Way("goods_in", "columns"), Way("goods_in", "rows")
        raise TwoReadings("the rows are in groups, and may be agents or goods", *ways)
    return heading


def _with_corner(table: Table, reading: Reading) -> Table:
    """R writes no cell above the names, so its header is one short."""
    names = [column.name for column in table.columns]
    if names[0] is None or names.count(None) != 1 or not names[0] or is_corner(names[0]):
        return table
    last = table.columns[-1]
    is_full = all(map(is_number, table.column(-1))) and all(map(is_label, table.column(0)))
    if not is_full or last.is_in(reading.skip):
        return table
    if has_sums_last(table) and not last.is_in(reading.keep):
        doubt = f"the header is one cell short, and {last} may hold sums, or values"
        raise TwoReadings(doubt, Way("skip", last), Way("keep", last))
    note("The header is one cell short, so it is read as starting above the first values.")
    shifted = zip(table.columns, ["", *names], strict=False)
    return replace(table, columns=[Line(column.place, name) for column, name in shifted])


def _without_asked(table: Table, reading: Reading) -> Table:
    return table.without_columns(_asked(table.columns, reading))


def _asked(lines: list[Line], reading: Reading) -> list[int]:
    asked = [k for k, line in enumerate(lines) if line.is_in(reading.skip)] if reading.skip else []
    for k in asked:
        note(f"Skipped, as asked: {lines[k]}.")
    return asked


def _skipped_rows(table: Table, names_at: int | None, reading: Reading) -> set[int]:
    skipped = set(_asked(table.rows, reading))
    for k, (row, cells) in enumerate(zip(table.rows, table.cells, strict=True)):
        if names_at is None or any(map(is_number, cells)) or k in skipped:
            continue
        if is_aside(row.name or cells[0]):
            row.warn("holds no numbers, and is skipped")
            skipped.add(k)
    return skipped


def _skipped_columns(table: Table, names_at: int | None, reading: Reading) -> list[int]:
    """Those that hold no values, the names among them."""
    beside = {k for k in range(len(table.columns)) if _is_no_value(table, k, names_at, reading)}
    lines = [(k, x) for k, x in enumerate(table.columns) if k not in beside]
    unheaded = [k for k, line in lines if line.name is None and not line.is_in(reading.keep)]
    if unheaded and table.columns[0].name is not None and not has_sums_last(table):
        row = next(x for x, cell in zip(table.rows, table.column(unheaded[0]), strict=True) if cell)
        raise InputError(f"{row.place}: there are more cells than in the header")
    added = [x for _, x in lines if mentions(x.name or "", "survey") and not x.is_in(reading.keep)]
    if added and is_form(table):
        doubt = f"{added[0]} may have been added by a survey tool"
        raise TwoReadings(doubt, Way("skip", added[0]), Way("keep", added[0]))
    if names_at is None:
        return sorted(beside)
    corner = table.headings[names_at]
    for k in sorted(beside) if is_corner(corner) else ():
        if table.columns[k].name == corner and table.column(k) != table.column(names_at):
            raise InputError(f"{table.columns[k]} starts a second table, with other names")
    if (is_corner(corner) or is_id(corner)) and lines and lines[-1][0] > names_at:
        for k, line in lines:
            if k < names_at and not (line.is_in(reading.keep) or is_aside(line.name or "")):
                doubt = f"{line} stands before the names, apart from the other values"
                raise TwoReadings(doubt, Way("skip", line), Way("keep", line))
    return sorted(beside)


def _is_no_value(table: Table, k: int, names_at: int | None, reading: Reading) -> bool:
    line = table.columns[k]
    heading = line.name or ""
    if k == names_at or line.is_in(reading.keep):
        return k == names_at
    is_remark = is_id(heading) or means(heading, "remark")
    is_first = (k, names_at) == (0, 1)
    if table.cells and is_number(table.cells[0][k]) and not (is_remark or is_first):
        return False
    filled = [*filter(None, cells := table.column(k))]
    if not filled and (not heading or is_corner(heading)):
        return True
    if filled and all(is_label(x) or is_moment(x) for x in filled):
        is_explained = is_remark or is_aside(heading) or is_corner(heading)
        are_sums = not heading and all(x.upper().startswith("=SUM(") for x in filled)
        lost = [*filter(failure, filled)] or filled * all(is_gap(x) or is_amount(x) for x in filled)
        if lost and not (is_explained or are_sums):
            raise InputError(
                f"{table.rows[cells.index(lost[0])].place}, {line}: {why_no_number(lost[0])}; "
                f"--skip {line.handle} leaves the column out"
            )
        line.warn("holds text, and is skipped")
        return True
    is_index = is_first and (not heading or is_corner(heading) or counts_up(cells))
    if is_index or is_remark:
        line.warn(f"is skipped, as an id or a remark; --keep {line.handle} reads it as values")
    return is_index or is_remark


def _has_goods_in_rows(table: Table, corner: str, reading: Reading) -> bool:
    if reading.goods_in:
        return reading.goods_in == "rows"
    headings = table.headings
    says_agents = means(corner, "agent") and not means(corner, "good")
    # `lot` beside numbers names those, and not the rows below it.
    says_goods = means(corner, "good") and not all(map(is_number, headings))
    if says_goods or (not says_agents and any(means(x, "quantity") for x in headings)):
        warn("Each row is read as a good; --goods-in columns reads each as an agent.")
        return True
    is_open = not says_agents or words_of(corner) == ["name"]  # goods have names too
    if is_open and all(headings) and (sign := _sign_of_goods_in_rows(table)):
        ways = Way("goods_in", "columns"), Way("goods_in", "rows")
        raise TwoReadings(f"the goods may be in the rows, since {sign}", *ways)
    if any(headings) and not says_agents:
        note("Each row is read as an agent; --goods-in rows reads each as a good.")
    return False


def _sign_of_goods_in_rows(table: Table) -> str | None:
    names = [row.name or "" for row in table.rows]
    if len(names) < 2 or len(table.columns) < 2:
        return None
    if all(mentions(x, "agent") for x in table.headings) and not mentions(names[0], "agent"):
        return "the columns are headed like agents"
    if all(mentions(x, "good") for x in names) and not mentions(table.headings[0], "good"):
        return "the rows are named like goods"
    if not (all(names) and 2 < len(names) < 1000):
        return None
    columns = [table.column(k) for k in range(min(len(table.columns), 50))]
    has_budgets = are_budgets(columns) and not are_budgets(table.cells)
    return "each column has the same round sum" if has_budgets else None
