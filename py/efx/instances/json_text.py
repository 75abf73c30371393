"""JSON, and the dicts and lists that Python prints, as Python values."""

import ast
import json
import re
import warnings
from typing import Any

from efx.errors import InputError

_MAX_PYTHON_CHARACTERS = 1 << 20


def looks_like_json(text: str) -> bool:
    return bool(re.match(r"""\s*(//.*\n\s*)*(\{|\[\s*([][{"'\d-]|$))""", text))


def parse_json(text: str) -> Any:
    """Decimals stay text, so that no digit is lost to a float."""
    try:
        return json.loads(text, parse_float=str, parse_constant=str, object_pairs_hook=_unique_keys)
    except json.JSONDecodeError as error:
        if "'" in text and (data := _as_python(text)) is not None:
            return data
        place = f"line {error.lineno}, column {error.colno}"
        found = text[error.pos : error.pos + 20].partition("\n")[0]
        near = f" near {found!r}" if found else ""
        raise InputError(f"{place}: invalid JSON{near}: {error.msg}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except ValueError:
        raise InputError("a number in the JSON has too many digits") from None


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = {}
    for key, value in pairs:
        if key in result:
            raise InputError(f"the key {key!r} is repeated")
        result[key] = value
    return result


def _as_python(text: str) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text[:_MAX_PYTHON_CHARACTERS].strip(), mode="eval")
        for node in ast.walk(tree):
            if isinstance(node, ast.Dict):
                _unique_keys([(ast.literal_eval(key or ""), None) for key in node.keys])
        return ast.literal_eval(tree) if len(text) <= _MAX_PYTHON_CHARACTERS else None
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        return None
