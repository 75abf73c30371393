"""Fair-division existence questions, settled with machine-checked proofs.

The names in `__all__` are the public interface; submodules are internal. Each name is imported
on first use, which keeps the command line quick to start.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from efx.errors import CheckFailed as CheckFailed
    from efx.errors import EfxError as EfxError
    from efx.errors import InputError as InputError

__version__ = "0.1.0"

_HOME = {
    "CheckFailed": "errors",
    "EfxError": "errors",
    "InputError": "errors",
}

__all__ = list(_HOME)


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        raise AttributeError(f"module 'efx' has no attribute {name!r}")
    return getattr(import_module(f"efx.{_HOME[name]}"), name)
