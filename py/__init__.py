"""Makes `python -m py.generate` work from a checkout. This package is never installed."""

from importlib import import_module
from types import ModuleType


def __getattr__(name: str) -> ModuleType:
    # pytest has a module called `py` too, and this folder hides it.
    if name in ("path", "error"):
        return import_module(f"_pytest._py.{name}")
    raise AttributeError(name)
