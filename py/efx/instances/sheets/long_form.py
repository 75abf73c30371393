"""A table with a row for each agent and good, and their value."""

from efx.errors import InputError
from efx.instances.names import show_name
from efx.instances.sheets.numbers import is_label, is_number, why_no_number
from efx.instances.sheets.table import Line, Table
from efx.instances.sheets.words import means
from efx.progress import note, warn


def from_long_form(table: Table) -> Table | None:
    """The same with a row for each agent, or None if it is no such table."""
    table = _three_columns(table)
    if not (roles := _agent_and_good(table)):
        return None
    agent, good = roles
    value = 3 - agent - good
    values: dict[tuple[str, str], str] = {}
    for line, row in zip(table.rows, table.cells, strict=True):
        if not (row[agent] and row[good]):
            raise InputError(f"{line.place}: the {'good' if row[agent] else 'agent'} is missing")
        if (row[agent], row[good]) in values:
            pair = f"agent {show_name(row[agent])} and good {show_name(row[good])}"
            raise InputError(f"{line.place}: {pair} have a value already")
        if not is_number(row[value]):
            raise InputError(f"{line.place}: {why_no_number(row[value])}")
        values[row[agent], row[good]] = row[value]
    agents, goods = (list(dict.fromkeys(table.column(k))) for k in (agent, good))
    if len(agents) * len(goods) > 100 * len(values):
        raise InputError("fewer than one in a hundred pairs of an agent and a good have a value")
    note(f"Each row is one value, of the agent in {table.columns[agent]}; --goods-in rows swaps.")
    if missing := len(agents) * len(goods) - len(values):
        _require_one_spelling(table, agent)
        _require_one_spelling(table, good)
        warn(f"{missing} pairs of an agent and a good have no row; their value is 0.")
    cells = [[values.get((a, g), "0") for g in goods] for a in agents]
    return Table([Line("agent", a) for a in agents], [Line("good", g) for g in goods], cells)


def _three_columns(table: Table) -> Table:
    """Of a wider table, those that are headed agent, good and value, if it has them."""
    headings = table.headings
    if not ((agents := _headed(table, "agent")) and (goods := _headed(table, "good"))):
        return table
    values = _headed(table, "value") or _headed(table, "cost") or _headed(table, "rank")
    kept = {*agents[:1], *goods[-1:], *values[-1:]}
    if len(kept) < 3 or len(set(table.column(agents[0]))) == len(table.rows):
        return table
    others = [k for k in range(len(headings)) if k not in kept]
    for k in others:
        if any(means(headings[k], kind) for kind in ("claim", "quantity")):
            raise InputError(f"{table.columns[k]} is not supported in a list of values")
        table.columns[k].warn("is skipped")
    return table.without_columns(others)


def _agent_and_good(table: Table) -> tuple[int, int] | None:
    if len(table.columns) != 3:
        return None
    agents, goods = (_headed(table, kind) for kind in ("agent", "good"))
    texts = [k for k in range(3) if all(map(is_label, table.column(k)))]
    if agents and goods and len({*agents, *goods}) == 2:
        (agent,) = {*agents, *goods} - {goods[-1]}
        # `heir, room, car` is a sheet with a room to give away.
        is_wide = goods[-1] not in texts and len(set(table.column(agent))) == len(table.rows)
        return None if is_wide else (agent, goods[-1])
    if len(texts) == 2 and all(len(set(table.column(k))) < len(table.rows) for k in texts):
        return (texts[1], texts[0]) if texts[0] in goods else (texts[0], texts[1])
    return None


def _headed(table: Table, kind: str) -> list[int]:
    return [k for k, heading in enumerate(table.headings) if means(heading, kind)]


def _require_one_spelling(table: Table, column: int) -> None:
    """With gaps allowed, a second spelling of a name would be one more agent or good."""
    spellings: dict[str, str] = {}
    for line, name in zip(table.rows, table.column(column), strict=True):
        if len(name) > 1 and (first := spellings.setdefault(name.casefold(), name)) != name:
            raise InputError(f"{line.place}: {name[:40]!r} is spelled {first[:40]!r} further up")
