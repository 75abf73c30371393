"""Reading an instance in any of its formats, which is recognised from the content."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from efx.errors import InputError, naming
from efx.instances.bundle_lists import looks_like_bundle_list, read_tables
from efx.instances.data import from_data, looks_like_json, parse_json
from efx.instances.model import Instance
from efx.instances.spliddit import from_spliddit, looks_like_spliddit
from efx.instances.spreadsheet import from_spreadsheet
from efx.instances.text import read_text
from efx.instances.values import Value

InstanceLike = Instance | str | os.PathLike[str] | Mapping[Any, Any] | Iterable[Iterable[Any]]
"""An instance, the path of one, or additive valuations: a matrix, a dict of lists or of dicts."""


def read_instance(
    *paths: str | os.PathLike[str], encoding: str | None = None, arbitrary: bool = False
) -> Instance:
    """Read JSON, CSV, TSV, Spliddit or the paper's formats; several files give an agent each.

    `encoding` names a legacy code page, such as "cp1251". UTF-8 and UTF-16 need none.
    With `arbitrary`, values may be negative and need not be monotone.
    """
    if not paths:
        raise InputError("no instance file was given")
    tables: list[list[Value]] = []
    for path in map(Path, paths):
        with naming(path):
            text = read_text(path, encoding)
            if looks_like_json(text) or not looks_like_bundle_list(text):
                if len(paths) > 1:
                    raise InputError(
                        "several files make one instance only if each has lines of `bitstring rank`"
                    )
                return _whole_instance(text, arbitrary)
            tables += read_tables(text, len(tables), arbitrary)
            if len(tables[-1]) != len(tables[0]):
                own, first = (len(tables[k]).bit_length() - 1 for k in (-1, 0))
                raise InputError(f"this file has {own} goods, but {paths[0]} has {first}")
    return Instance.from_tables(tables, arbitrary=arbitrary)


def as_instance(source: InstanceLike, arbitrary: bool = False) -> Instance:
    if isinstance(source, Instance):
        if not (source.monotone or arbitrary):
            raise InputError("this needs monotone valuations without negative values")
        return source
    if isinstance(source, str | os.PathLike):
        return read_instance(source, arbitrary=arbitrary)
    return from_data(source, arbitrary)


def _whole_instance(text: str, arbitrary: bool) -> Instance:
    if looks_like_json(text):
        return from_data(parse_json(text), arbitrary)
    if looks_like_spliddit(text):
        return from_spliddit(text, arbitrary)
    return from_spreadsheet(text, arbitrary)
