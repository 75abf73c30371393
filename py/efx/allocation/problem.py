"""What `allocate` accepts, checked and brought into one form."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from numbers import Integral
from typing import Any

from efx.allocation.valuations import SetFunction, Valuation, of_function, of_instance
from efx.errors import InputError
from efx.instances.model import Instance
from efx.instances.read import InstanceLike, as_instance
from efx.instances.reading import Room
from efx.instances.values import Value, exact

MAX_AGENTS = 300
MAX_ALLOCATED_GOODS = 3000
ROOM = Room(
    MAX_AGENTS,
    MAX_ALLOCATED_GOODS,
    f"allocate is limited to {MAX_AGENTS} agents and {MAX_ALLOCATED_GOODS} goods",
)

Source = InstanceLike | Iterable[SetFunction] | Mapping[Any, SetFunction]


@dataclass(frozen=True)
class Problem:
    valuations: Sequence[Valuation]
    goods: int
    agent_names: tuple[str, ...]
    instance: Instance | None = None
    """None for functions."""

    @property
    def good_names(self) -> tuple[str, ...]:
        return self.instance.good_names if self.instance else tuple(map(str, range(self.goods)))

    def worth(self, agent: int, bundle: int) -> Any:
        """In the user's own units; `valuations` may be scaled."""
        if self.instance:
            return self.instance.value(agent, bundle)
        return self.valuations[agent].value(bundle)

    def exact_worth(self, agent: int, bundle: int) -> Value:
        """As a number that can be multiplied. Infinity counts as 10^1000."""
        worth = self.worth(agent, bundle)
        return exact("1e1000" if worth == inf else worth)


def as_problem(source: Source, goods: int | None) -> Problem:
    if goods is not None and (
        not isinstance(goods, Integral) or isinstance(goods, bool) or goods < 0
    ):
        raise InputError(f"`goods` must be the number of goods, not {goods!r:.40}")
    if callable(source):
        raise InputError("give a list of functions, one for each agent")
    data: Any = list(source) if isinstance(source, Iterator) else source
    entries = list(data.values()) if isinstance(data, Mapping) else data
    if isinstance(entries, list | tuple) and any(map(callable, entries)):
        names = data if isinstance(data, Mapping) else range(len(entries))
        return _from_functions(entries, tuple(map(str, names)), goods)
    instance = as_instance(data, room=ROOM)
    if goods not in (None, instance.goods):
        raise InputError(f"`goods` is {goods}, but the instance has {instance.goods} goods")
    _require_size(instance.agents, instance.goods)
    return Problem(of_instance(instance), instance.goods, instance.agent_names, instance)


def _from_functions(
    functions: Sequence[SetFunction], names: tuple[str, ...], goods: int | None
) -> Problem:
    for agent, function in enumerate(functions):
        if not callable(function):
            raise InputError(f"the valuation of agent {agent} is not a function, but others are")
    if goods is None:
        raise InputError("functions need the number of goods: allocate(functions, goods=m)")
    _require_size(len(functions), goods)
    valuations = [of_function(f, agent, int(goods)) for agent, f in enumerate(functions)]
    return Problem(valuations, int(goods), names)


def _require_size(agents: int, goods: int) -> None:
    if agents > MAX_AGENTS or goods > MAX_ALLOCATED_GOODS:
        raise InputError(f"{ROOM.limits}; this has {agents} and {goods}")
