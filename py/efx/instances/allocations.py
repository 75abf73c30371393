"""An allocation as a user gives it: goods by name or number, in text, JSON or Python values."""

import json
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from typing import Any
from unicodedata import normalize

from efx.errors import InputError, naming
from efx.instances.bundles import goods_in, show_bundle
from efx.instances.json_text import parse_json
from efx.instances.model import Instance
from efx.instances.names import show_name
from efx.instances.text import read_text
from efx.progress import warn

AllocationLike = Iterable[Iterable[int | str]] | Mapping[Any, Iterable[int | str]]
"""Each agent's goods, in the agents' order or in a dict. Goods are numbers or names.

Text such as `0,3|1|2` serves too, for the whole or for a bundle, and so does `allocate`'s result.
"""

_QUOTED = r'"(?:[^"\\]|\\.)*"'


def read_allocation(
    argument: str, instance: Instance, encoding: str | None = None, partial: bool = False
) -> list[list[str]]:
    """Read `0,3|1|2`, JSON, or a file that holds either. Return each agent's goods, by name."""
    path = Path(argument)
    is_file = os.path.exists(argument) and not path.is_dir()
    if not is_file and path.suffix.lower() in (".json", ".txt") and "|" not in argument:
        raise InputError(f"{argument}: No such file or directory")
    with naming(argument if is_file else "--allocation"):
        text = (read_text(path, encoding) if is_file else normalize("NFC", argument)).strip()
        bundles = as_bundles(_parse(text), instance, partial)
    return [[instance.good_names[good] for good in goods_in(bundle)] for bundle in bundles]


def _parse(text: str) -> Any:
    if text.startswith(("[", "{")):
        data = parse_json(text)
        return data["bundles"] if isinstance(data, dict) and "bundles" in data else data
    return _split(text, "|" if "|" in re.sub(_QUOTED, "", text) else ";")


def _split(text: str, mark: str) -> list[str]:
    """At each mark that is not inside quotes."""
    pieces = [""]
    for token in re.findall(rf"{_QUOTED}|.", text, re.DOTALL):
        if token == mark:
            pieces.append("")
        else:
            pieces[-1] += token
    return pieces


def _goods_of(bundle: object, instance: Instance, what: str) -> list[object]:
    if not isinstance(bundle, str):
        return _items(bundle, what)
    if bundle.strip() in instance.good_names:
        return [bundle.strip()]
    words = [word.strip() for word in _split(re.sub(r"^\s*\{(.*)\}\s*$", r"\1", bundle), ",")]
    try:
        return [json.loads(x) if re.fullmatch(_QUOTED, x) else x for x in words if x]
    except ValueError:
        raise InputError(f"{what} has a quoted name with a stray backslash") from None


def as_bundles(allocation: AllocationLike, instance: Instance, partial: bool = False) -> list[int]:
    """Bitmasks, once it is clear that every good goes to one agent, or if `partial` to none."""
    if isinstance(allocation, str):
        allocation = _parse(allocation.strip())
    if hasattr(allocation, "guarantee"):
        allocation = getattr(allocation, "bundles", allocation)
        names = [str(good) for good in range(instance.goods)]
        instance = replace(instance, good_names=tuple(names))  # these are numbers for certain
    agent_names = [show_name(name) for name in instance.agent_names]
    owners: dict[int, int] = {}
    bundles = [0] * instance.agents
    given = [
        (agent, label)
        for agent, goods in _by_agent(allocation, instance).items()
        for label in _goods_of(goods, instance, f"the bundle of agent {agent_names[agent]}")
    ]
    goods = _find_all([label for _, label in given], instance.good_names, "good")
    for (agent, _), good in zip(given, goods, strict=True):
        if good in owners:
            first, second = (agent_names[i] for i in (owners[good], agent))
            name = show_name(instance.good_names[good])
            raise InputError(f"good {name} is given twice: to agent {first} and to {second}")
        owners[good] = agent
        bundles[agent] |= 1 << good
    if not partial and (left := (1 << instance.goods) - 1 - sum(bundles)):
        raise InputError(
            f"nobody gets {show_bundle(left, instance.good_names)}; every good needs an owner"
        )
    return bundles


def _by_agent(allocation: AllocationLike, instance: Instance) -> dict[int, object]:
    if isinstance(allocation, Mapping):
        agents = _find_all(list(allocation), instance.agent_names, "agent")
        if len(set(agents)) < len(allocation):
            raise InputError("an agent is listed twice, by name and by number")
        return dict(zip(agents, allocation.values(), strict=True))
    bundles = _items(allocation, "an allocation")
    if len(bundles) != instance.agents:
        raise InputError(
            f"{instance.agents} agents need {instance.agents} bundles, as in `0,3|1|2`; "
            f"found {len(bundles)}"
        )
    return dict(enumerate(bundles))


def _items(collection: object, what: str) -> list[object]:
    if isinstance(collection, str | bytes | Mapping) or not isinstance(collection, Iterable):
        raise InputError(f"{what} must be a list, not {collection!r:.40}")
    return list(collection)


def _find_all(labels: list[object], names: Sequence[str], kind: str) -> list[int]:
    """Integers stand for names if they cannot all be numbers, as with goods named 1 to m."""
    texts, known = set(map(str, labels)), set(names)
    numbers = {str(number) for number in range(len(names))}
    # Not every agent need be listed, so there 1 may be a name although it could be a number.
    if texts <= known and (not texts <= numbers or (kind == "agent" and known != numbers)):
        labels = [str(label) for label in labels]
    elif texts == {str(number + 1) for number in range(len(names))} and texts.isdisjoint(
        known - numbers
    ):
        if known != numbers:
            warn(f"The {kind}s are read as numbered from 1.")
            return [int(str(label)) - 1 for label in labels]
    elif known == numbers and list(names) != sorted(names, key=int) and int in map(type, labels):
        warn(f"Integers are read as the {kind}s' positions; quote them to mean the names.")
    position = {name: number for number, name in enumerate(names)}
    return [
        position[x] if isinstance(x, str) and x in position else _find(x, names, kind)
        for x in labels
    ]


def _find(label: object, names: Sequence[str], kind: str) -> int:
    """Text is a name if there is such a name, and otherwise a number. An integer is a number."""
    if isinstance(label, str):
        alike = [number for number, name in enumerate(names) if name.split() == label.split()]
        if len(alike) == 1:  # a name may hold a no-break space, which nobody types
            return alike[0]
    is_integer = isinstance(label, Integral) and not isinstance(label, bool)
    if is_integer or (isinstance(label, str) and label.isdecimal() and len(label) < 10):
        number = int(str(label))
        if 0 <= number < len(names):
            return number
    hint = "; you may have numbered from 1" * (str(label) == str(len(names)))
    raise InputError(
        f"there is no {kind} {label!r:.40}; "
        f"give its name, or its number from 0 to {len(names) - 1}{hint}"
    )
