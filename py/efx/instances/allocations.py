"""An allocation as a user gives it: goods by name or number, in text, JSON or Python values."""

import os
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from pathlib import Path
from typing import Any
from unicodedata import normalize

from efx.errors import InputError, naming
from efx.instances.bundles import goods_in, show_bundle
from efx.instances.data import parse_json
from efx.instances.model import Instance
from efx.instances.text import read_text

AllocationLike = Iterable[Iterable[int | str]] | Mapping[Any, Iterable[int | str]]
"""Each agent's goods, in the agents' order or in a dict. Goods are numbers or names."""


def read_allocation(
    argument: str, instance: Instance, encoding: str | None = None
) -> list[list[int]]:
    """Read `0,3|1|2`, JSON, or a file that holds either. Return each agent's goods, by number."""
    path = Path(argument)
    is_file = os.path.exists(argument) and not path.is_dir()
    if not is_file and path.suffix.lower() in (".json", ".txt") and "|" not in argument:
        raise InputError(f"{argument}: No such file or directory")
    with naming(argument if is_file else "--allocation"):
        text = (read_text(path, encoding) if is_file else normalize("NFC", argument)).strip()
        bundles = as_bundles(_parse(text), instance)
    return [goods_in(bundle) for bundle in bundles]


def _parse(text: str) -> Any:
    if text.startswith(("[", "{")):
        data = parse_json(text)
        return data["bundles"] if isinstance(data, dict) and "bundles" in data else data
    bundles = text.split("|" if "|" in text else ";")
    return [[good.strip() for good in bundle.split(",") if good.strip()] for bundle in bundles]


def as_bundles(allocation: AllocationLike, instance: Instance) -> list[int]:
    """Bitmasks, once it is clear that every good goes to exactly one agent."""
    owners: dict[int, int] = {}
    bundles = [0] * instance.agents
    given = [
        (agent, label)
        for agent, goods in _by_agent(allocation, instance).items()
        for label in _items(goods, f"the bundle of agent {instance.agent_names[agent]}")
    ]
    goods = _find_all([label for _, label in given], instance.good_names, "good")
    for (agent, _), good in zip(given, goods, strict=True):
        if good in owners:
            first, second = (instance.agent_names[i] for i in (owners[good], agent))
            name = instance.good_names[good]
            raise InputError(f"good {name} is given twice: to agent {first} and to {second}")
        owners[good] = agent
        bundles[agent] |= 1 << good
    if left := (1 << instance.goods) - 1 - sum(bundles):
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
    texts = set(map(str, labels))
    if texts <= set(names) and not texts <= set(map(str, range(len(names)))):
        labels = [str(label) for label in labels]
    return [_find(label, names, kind) for label in labels]


def _find(label: object, names: Sequence[str], kind: str) -> int:
    """Text is a name if there is such a name, and otherwise a number. An integer is a number."""
    if isinstance(label, str):
        if label in names:
            return names.index(label)
        alike = [number for number, name in enumerate(names) if name.split() == label.split()]
        if len(alike) == 1:  # a name may hold a no-break space, which nobody types
            return alike[0]
    is_integer = isinstance(label, Integral) and not isinstance(label, bool)
    if is_integer or (isinstance(label, str) and label.isdecimal() and len(label) < 10):
        number = int(str(label))
        if 0 <= number < len(names):
            return number
    raise InputError(
        f"there is no {kind} {label!r:.40}; give its name, or its number from 0 to {len(names) - 1}"
    )
