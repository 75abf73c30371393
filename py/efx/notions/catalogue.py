"""Finding a notion: a built-in one by its name, or the user's own in a file."""

import os
from functools import cache
from pathlib import Path

from efx.errors import InputError, naming
from efx.instances.text import read_text
from efx.notions.parse import MAX_CHARACTERS, parse_functions, parse_notion, with_helpers
from efx.notions.tree import Function, Notion

NotionLike = str | os.PathLike[str] | Notion
"""A built-in notion's name, the path of a text, or what `find_notion` made of either."""

FOLLOW_FROM_EFX = ("ef1", "efx", "tefx", "eefx", "ef1-eefx", "efl", "ef2x", "mxs", "ef1-mixed")
"""For monotone valuations. lean/EFX/Language/BuiltIn.lean has the proofs."""


@cache
def _functions() -> dict[str, Function]:
    return parse_functions(Path(__file__).with_name("built_in.txt").read_text("utf-8"), {})


@cache
def built_in() -> dict[str, Notion]:
    notions = (with_helpers(function, _functions(), None) for function in _functions().values())
    return {notion.name: notion for notion in notions}


def file_of(given: NotionLike | None) -> str | os.PathLike[str] | None:
    """The input file, if there is one, so that no output takes its place."""
    return None if isinstance(given, Notion) or given in built_in() else given


def from_text(text: str) -> Notion:
    return parse_notion(text, _functions())


def named(name: str) -> Notion:
    """Never reads a file, so a name from somebody else's folder is safe here."""
    if notion := built_in().get(name.replace("_", "-")):
        return notion
    raise InputError(f"unknown notion {name!r:.80}: choose {', '.join(built_in())}, or give a file")


def find_notion(given: NotionLike) -> Notion:
    if isinstance(given, Notion):
        return given
    is_file = given not in built_in() and (os.path.exists(given) or str(given).endswith(".py"))
    if isinstance(given, str) and not is_file:
        return named(given)
    with naming(path := Path(given)):
        if path.is_file() and path.stat().st_size > 4 * MAX_CHARACTERS:
            raise InputError(f"a notion is limited to {MAX_CHARACTERS:,} characters")
        return from_text(read_text(path, None))
