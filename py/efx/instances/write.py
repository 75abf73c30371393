"""Writing instances."""

import json

from efx.instances.model import Instance
from efx.instances.values import Value, as_fraction

VERSION = 1
"""The version of the native JSON format."""

# Many JSON readers round larger integers, so those are written as strings.
_LARGEST_SAFE_INTEGER = 2**53


def to_json(instance: Instance) -> str:
    """The native JSON form, one line for each agent. Default names are left out."""
    fields = [f'"version": {VERSION}']
    for key, names in (("agent_names", instance.agent_names), ("good_names", instance.good_names)):
        if names != tuple(map(str, range(len(names)))):
            fields.append(f'"{key}": {json.dumps(names)}')
    key, rows = ("tables", instance.tables) if instance.tables else ("valuations", instance.weights)
    lines = ",\n".join("    " + json.dumps([json_value(v) for v in row]) for row in rows or ())
    fields.append(f'"{key}": [\n{lines}\n  ]')
    return "{\n  " + ",\n  ".join(fields) + "\n}\n"


def json_value(value: Value) -> int | str:
    is_safe = value.denominator == 1 and abs(value.numerator) <= _LARGEST_SAFE_INTEGER
    return value.numerator if is_safe else as_fraction(value)


def to_three_column(instance: Instance) -> str:
    """The paper's format: `set bitstring value`, agent after agent, each in order of value."""
    lines = []
    for agent in range(instance.agents):
        table = instance.table(agent)
        for bundle in sorted(range(len(table)), key=table.__getitem__):
            lines.append(f"{bundle} {bundle:0{instance.goods}b} {table[bundle]}\n")
    return "".join(lines)
