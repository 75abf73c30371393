"""Reading an instance in any of its formats, which is recognised from the content."""

import os
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

from efx.errors import InputError, naming
from efx.instances.bundle_lists import looks_like_bundle_list, read_tables
from efx.instances.by_bundle import settle_bundle_names
from efx.instances.data import from_data
from efx.instances.json_text import looks_like_json, parse_json
from efx.instances.model import Instance
from efx.instances.reading import Reading
from efx.instances.sheets import from_rows
from efx.instances.sheets.rows import is_printed_matrix, split_rows
from efx.instances.spliddit import from_spliddit, looks_like_spliddit
from efx.instances.text import as_text, read_bytes
from efx.instances.values import Value

InstanceLike = Instance | str | os.PathLike[str] | Mapping[Any, Any] | Iterable[Iterable[Any]]
"""An instance, the path of one, or additive valuations: a matrix, a dict of lists or of dicts."""


def read_instance(
    *paths: str | os.PathLike[str],
    encoding: str | None = None,
    arbitrary: bool = False,
    header: bool | None = None,
    names: bool | None = None,
    goods_in: Literal["columns", "rows"] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    keep: Collection[str] = (),
    skip: Collection[str] = (),
    sheet: str | None = None,
    by_bundle: bool = False,
) -> Instance:
    """Read JSON, a sheet, Spliddit or the paper's formats; several files give an agent each.

    `encoding` names a legacy code page, such as "cp1251". UTF-8 and UTF-16 need none.
    With `arbitrary`, values may be negative and need not be monotone.
    docs/instances.md explains the others. What is skipped or guessed goes to the logger "efx".
    """
    if not paths:
        raise InputError("no instance file was given")
    reading = Reading(arbitrary, header, names, goods_in, decimal, keep, skip, sheet, by_bundle)
    tables: list[list[Value]] = []
    for path in map(instance_file, paths):
        with naming(path):
            data = read_bytes(path)
            text = None if data.startswith(b"PK\x03\x04") else as_text(data, encoding, path)
            if text is None or looks_like_json(text) or not looks_like_bundle_list(text):
                if len(paths) > 1:
                    raise InputError(
                        "several files make one instance only if each has lines of `bitstring rank`"
                    )
                return settle_bundle_names(
                    _whole_instance(data, text, reading), by_bundle, arbitrary
                )
            tables += read_tables(text, len(tables), arbitrary)
            if len(tables[-1]) != len(tables[0]):
                own, first = (len(tables[k]).bit_length() - 1 for k in (-1, 0))
                raise InputError(f"this file has {own} goods, but {paths[0]} has {first}")
    return Instance.from_tables(tables, arbitrary=arbitrary)


def instance_file(path: str | os.PathLike[str]) -> Path:
    """A result folder stands for the counterexample in it."""
    if not (folder := Path(path)).is_dir():
        return folder
    for name in ("instance.json", "counterexample.json"):
        if (folder / name).is_file():
            return folder / name
    raise InputError(f"{folder} is a folder, and holds no instance.json or counterexample.json")


def as_instance(source: InstanceLike, arbitrary: bool = False) -> Instance:
    if isinstance(source, Instance):
        if not (source.monotone or arbitrary):
            raise InputError("this needs monotone valuations without negative values")
        return source
    if isinstance(source, str | os.PathLike):
        return read_instance(source, arbitrary=arbitrary)
    return settle_bundle_names(from_data(source, Reading(arbitrary)), False, arbitrary)


def _whole_instance(data: bytes, text: str | None, reading: Reading) -> Instance:
    if text is None:
        from efx.instances.sheets.workbook import workbook_rows

        return from_rows(workbook_rows(data, reading.sheet), ",", reading)
    if looks_like_json(text) and not is_printed_matrix(text):
        instance = from_data(parse_json(text), reading)
    elif looks_like_spliddit(text):
        instance = from_spliddit(text, reading.arbitrary)
    else:
        return from_rows(*split_rows(text), reading)
    if reading.is_for_sheets:
        raise InputError("this is no sheet, so the options for sheets do not apply")
    return instance
