"""Instances from JSON, and from the Python values that JSON stands for."""

import json
import re
from collections.abc import Iterable, Mapping
from typing import Any

from efx.errors import InputError
from efx.instances.model import Instance
from efx.instances.write import VERSION

# fairpyx's constraints change which allocations exist, so ignoring them would mislead.
_CONSTRAINT = re.compile(r"(agent|item|category)_(capacities|conflicts|entitlements|categories)")


def looks_like_json(text: str) -> bool:
    return bool(re.match(r"""\s*(//.*\n\s*)*(\{|\[\s*([][{"'\d-]|$))""", text))


def parse_json(text: str) -> Any:
    """Decimals stay text, so that no digit is lost to a float."""
    try:
        return json.loads(text, parse_float=str, parse_constant=str, object_pairs_hook=_unique_keys)
    except json.JSONDecodeError as error:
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


def from_data(data: Any, arbitrary: bool = False) -> Instance:
    """Read the native form, or additive valuations: a matrix, a dict of lists or of dicts."""
    if not isinstance(data, Mapping) or not data.keys() & {"version", "tables", "valuations"}:
        return _additive(data, None, None, arbitrary)
    version = data.get("version", VERSION)
    if str(version) not in (f"{VERSION}", f"{VERSION}.0"):
        raise InputError(
            f"the format has version {version!r:.20}, and this efx reads version {VERSION} only; "
            "a newer efx may read it"
        )
    for key in data:
        if _CONSTRAINT.fullmatch(str(key)) and data[key] is not None:
            raise InputError(f"{key!r} is not supported: any agent can get any goods, each once")
    if ("tables" in data) == ("valuations" in data):
        raise InputError('exactly one of the keys "tables" and "valuations" is needed')
    agents, goods = data.get("agent_names"), data.get("good_names")
    if "valuations" in data:
        return _additive(data["valuations"], agents, goods, arbitrary)
    return Instance.from_tables(*_by_agent(data["tables"], agents), goods, arbitrary=arbitrary)


def _by_agent(rows: Any, agents: Any) -> tuple[Any, Any]:
    """Separate the rows from the agents' names, which a dict carries itself."""
    if not isinstance(rows, Mapping):
        return rows, agents
    if agents is not None:
        raise InputError('"agent_names" cannot be given when the valuations name the agents')
    return list(rows.values()), list(rows)


def _additive(valuations: Any, agents: Any, goods: Any, arbitrary: bool) -> Instance:
    if hasattr(valuations, "columns") and hasattr(valuations, "index"):  # a pandas DataFrame
        table = valuations.values, valuations.index, valuations.columns
        return Instance.from_weights(*table, arbitrary=arbitrary)
    rows, agents = _by_agent(valuations, agents)
    if isinstance(rows, list | tuple) and rows and all(isinstance(row, Mapping) for row in rows):
        if goods is not None:
            raise InputError('"good_names" cannot be given when the valuations name the goods')
        goods = list(dict.fromkeys(good for row in rows for good in row))
        labels: Iterable[object] = agents if isinstance(agents, list) else range(len(rows))
        for agent, row in zip(labels, rows, strict=False):
            for good in goods:
                if good not in row:
                    raise InputError(
                        f"agent {agent} has no value for good {good}; write 0 for none"
                    )
        rows = [[row.get(good) for good in goods] for row in rows]
    return Instance.from_weights(rows, agents, goods, arbitrary=arbitrary)
