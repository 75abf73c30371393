"""Lean source files and the imports between them."""

import hashlib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from efx.errors import CheckFailed

_IMPORT = re.compile(r"^(?:public )?(?:meta )?import (?:all )?([\w.]+)", re.MULTILINE)
_INCLUDE = re.compile(r'include_str\s+"([^"]+)"')


@dataclass(frozen=True)
class Module:
    name: str
    path: Path
    imports: tuple[str, ...]
    """The modules of ours that it imports directly."""
    includes: tuple[Path, ...]
    """The files beside it that it reads with `include_str`."""
    key: str
    """A hash of all that its compiled form depends on, included files too."""


def load_modules(names: Iterable[str], roots: Mapping[str, Path], salt: str) -> dict[str, Module]:
    """The named modules and all they import, each after its imports.

    `roots` maps the start of a module's name to its folder. Other imports are Lean's own.
    """
    modules: dict[str, Module] = {}

    def visit(name: str, importers: tuple[str, ...]) -> Module:
        if name in modules:
            return modules[name]
        if name in importers:
            raise CheckFailed(f"import cycle: {' → '.join([*importers, name])}")
        path = source_of(name, roots)
        assert path, f"{name} is under none of the roots"
        source = _read(path).decode()
        imports = [i for i in dict.fromkeys(_IMPORT.findall(source)) if source_of(i, roots)]
        digest = hashlib.sha256(f"{salt}\0{name}\0{source}\0".encode())
        includes = tuple(path.parent / file for file in _INCLUDE.findall(source))
        for included in includes:
            digest.update(hashlib.sha256(_read(included)).digest())
        for imported in imports:
            digest.update(visit(imported, (*importers, name)).key.encode())
        modules[name] = Module(name, path, tuple(imports), includes, digest.hexdigest()[:32])
        return modules[name]

    for name in names:
        visit(name, ())
    return modules


def source_of(name: str, roots: Mapping[str, Path]) -> Path | None:
    """The longest root that the name starts with decides."""
    parts = name.split(".")
    for length in range(len(parts), 0, -1):
        if folder := roots.get(".".join(parts[:length])):
            return Path(f"{folder.joinpath(*parts[length:])}.lean")
    return None


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise CheckFailed(f"{path} is missing") from None
