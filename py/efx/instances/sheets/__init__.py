"""Additive valuations from a sheet, in passes. Each says what it skips, and what it had to guess.

1. rows.py or workbook.py: split the file into rows of cells.
2. table.py: find the table among them, and its header.
3. layout.py: find the names, and turn the table so that its rows are agents.
4. roles.py: tell values from quantities, claims and totals. numbers.py reads the values.
"""

from efx.instances.model import Instance
from efx.instances.reading import Reading
from efx.instances.sheets.layout import agents_by_goods
from efx.instances.sheets.roles import as_instance
from efx.instances.sheets.rows import Row
from efx.instances.sheets.table import find_table


def from_rows(rows: list[Row], separator: str, reading: Reading) -> Instance:
    table = find_table(rows, separator, reading)
    return as_instance(agents_by_goods(table, reading), separator, reading)
