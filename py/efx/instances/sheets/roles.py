"""Telling a table's values from its quantities, claims, averages and totals."""

import re

from efx.errors import InputError, naming
from efx.instances.copies import with_copies
from efx.instances.model import Instance
from efx.instances.reading import QUICK_VALUES, Reading
from efx.instances.sheets.numbers import NumberReader, failure, is_gap, require_one_unit
from efx.instances.sheets.table import Line, Table
from efx.instances.sheets.totals import fewest_without_total, find_total, refuse_other_totals
from efx.instances.sheets.words import means
from efx.instances.values import Value


def as_instance(table: Table, separator: str, reading: Reading) -> Instance:
    """From a table with a row for each agent and a column for each good."""
    table = _without_asides(_without_asides(table, reading).turned(), reading).turned()
    counted = [k for k, row in enumerate(table.rows) if _is(row, "quantity", reading)][:1]
    quantities = [(table.rows[k], table.cells[k]) for k in counted]
    table = table.without_rows(counted)
    if not table.rows or not table.columns:
        raise InputError("found no values; expected a row of numbers for each agent")
    if len(table.rows) * len(table.columns) > QUICK_VALUES:
        reading.room.require(*map(fewest_without_total, (table.turned(), table)))
    read = NumberReader((cell for row in table.cells for cell in row), separator, reading)
    weights = [
        _values(*row, table.columns, read) for row in zip(table.rows, table.cells, strict=True)
    ]
    kept = list(range(len(table.columns)))
    if (total := find_total(table, weights, reading)) is not None:
        del kept[total]
        table, weights = table.without_columns([total]), [[x[k] for k in kept] for x in weights]
    if (total := find_total(table.turned(), [*zip(*weights, strict=True)], reading)) is not None:
        table = table.without_rows([total])
        del weights[total]
    agents, goods = table.rows, table.columns
    refuse_other_totals([*agents, *goods], reading)
    for line in (*agents, *goods):
        if cause := failure(line.name or ""):
            raise InputError(f"{line.place}: in place of its name, {cause}")
    names = [good.name or str(number) for number, good in enumerate(goods)]
    for row, cells in quantities:
        copies = _values(row, [cells[k] or "1" for k in kept], goods, read)
        row.warn(f"is read as numbers of copies; --keep {row.handle} reads it as values")
        weights, names = with_copies(weights, names, copies, f"{row.place}: quantities")
    return Instance.from_weights(weights, _names(agents), names, arbitrary=reading.arbitrary)


def _is(line: Line, kind: str, reading: Reading) -> bool:
    return means(line.name or "", kind) and not line.is_in(reading.keep)


def _without_asides(table: Table, reading: Reading) -> Table:
    """Drop the columns of averages, and of claims that are all equal. Others are refused."""
    dropped = []
    for k, line in enumerate(table.columns):
        if _is(line, "claim", reading) and len(set(table.column(k)) - {""}) > 1:
            raise InputError(
                f"{line}: efx gives all agents the same claim, and no limits; "
                f"--skip {line.handle} ignores this, and --keep {line.handle} reads it as values"
            )
        if _is(line, "average", reading) or _is(line, "claim", reading):
            line.warn(f"is skipped; --keep {line.handle} reads it as values")
            dropped.append(k)
        elif _is(line, "share", reading):
            line.warn(f"is read as values; if it holds claims, --skip {line.handle} ignores them")
    return table.without_columns(dropped)


def _values(row: Line, cells: list[str], columns: list[Line], read: NumberReader) -> list[Value]:
    if all(map(str.isdecimal, cells)) and max(map(len, cells)) < 19:
        return [*map(int, cells)]
    values = []
    for column, cell in zip(columns, cells, strict=True):
        try:
            values.append(read(cell))
        except InputError as error:
            is_total = any(means(line.name or "", "total") for line in (row, column))
            if is_total and (not cell or is_gap(cell)):
                values.append(sum(values))  # where the two totals meet, a sheet may have nothing
                continue
            first, second = sorted((row, column), key=lambda x: not x.place.startswith("line"))
            raise InputError(f"{first.place}, {second}: {error}") from None
    with naming(str(row)):
        require_one_unit(cells)
    return values


def _names(agents: list[Line]) -> list[str] | None:
    if all(agent.name is None for agent in agents):
        return None
    if all(re.search(r"\D[:=] ?[\d.,]+$", (agent.name or "")[-40:]) for agent in agents):
        agents[0].warn("has a number in its name; if that is a value, give it a cell of its own")
    places: dict[str, str] = {}
    for agent in agents:
        if not agent.name:
            raise InputError(f"{agent.place}: the agent's name is missing")
        if agent.name in places:
            first = places[agent.name]
            raise InputError(f"{agent.place}: agent {agent.name!r} is repeated from {first}")
        places[agent.name] = agent.place
    return list(places)
