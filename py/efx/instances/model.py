"""An instance: agents, goods, and an exact valuation for each agent."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import cast

from efx.document import Block, Shown
from efx.errors import InputError, TooLarge
from efx.instances.bundles import goods_in, show_bundle
from efx.instances.names import show_name
from efx.instances.show import brief_blocks
from efx.instances.values import IF_MEANT, Value, exact

MAX_TABLE_GOODS = 20
"""A table has 2^m values, so none is read or built for more goods than this."""

MAX_GOODS = 100_000

Rows = tuple[tuple[Value, ...], ...]


@dataclass(frozen=True)
class Instance(Shown):
    """Some agents' valuations for some goods.

    Build one with `from_tables`, `from_weights` or `read_instance`, which check the values.

    A bundle is a bitmask: good g is bit g. Exactly one of `tables` and `weights` is set.
    With `arbitrary`, values may be negative and need not be monotone.
    """

    agent_names: tuple[str, ...]
    good_names: tuple[str, ...]
    tables: Rows | None = None
    weights: Rows | None = None
    monotone: bool = True
    """False if a value is negative, or falls when a good is added. Only `check` takes those."""

    @classmethod
    def from_tables(
        cls,
        tables: Iterable[Iterable[object]],
        agent_names: Iterable[object] | None = None,
        good_names: Iterable[object] | None = None,
        *,
        arbitrary: bool = False,
    ) -> "Instance":
        """Each agent's values for all 2^m bundles, indexed by bitmask."""
        rows, agents = _rectangle(tables, agent_names)
        goods = len(rows[0]).bit_length() - 1
        if goods < 0 or len(rows[0]) != 1 << goods:
            raise InputError(
                f"a table needs 2^m values, one for each bundle, but these have {len(rows[0])}"
            )
        require_table_size(goods)
        names = _names(good_names, goods, "good")
        values = _exact_rows(rows, agents, "bundle", range(1 << goods), arbitrary)
        if arbitrary:
            monotone = all(table[0] >= 0 and not first_decrease(table) for table in values)
            return cls(agents, names, tables=values, monotone=monotone)
        for agent, table in zip(agents, values, strict=True):
            _require_monotone(agent, table, names)
        return cls(agents, names, tables=values)

    @classmethod
    def from_weights(
        cls,
        weights: Iterable[Iterable[object]],
        agent_names: Iterable[object] | None = None,
        good_names: Iterable[object] | None = None,
        *,
        arbitrary: bool = False,
    ) -> "Instance":
        """Additive valuations: a row for each agent, with the value of each good."""
        rows, agents = _rectangle(weights, agent_names)
        require_goods(len(rows[0]))
        names = _names(good_names, len(rows[0]), "good")
        values = _exact_rows(rows, agents, "good", names, arbitrary)
        monotone = not arbitrary or all(weight >= 0 for row in values for weight in row)
        return cls(agents, names, weights=values, monotone=monotone)

    @property
    def agents(self) -> int:
        return len(self.agent_names)

    @property
    def goods(self) -> int:
        return len(self.good_names)

    @property
    def rows(self) -> Rows:
        """The tables or the weights, whichever are set."""
        return self.tables or self.weights or ()

    def value(self, agent: int, bundle: int) -> Value:
        if self.weights is None:
            return self.table(agent)[bundle]
        row = self.weights[agent]
        return sum(row[good] for good in goods_in(bundle))

    def table(self, agent: int) -> tuple[Value, ...]:
        """The agent's values for all bundles. For additive valuations each call builds it."""
        if self.tables is not None:
            return self.tables[agent]
        assert self.weights is not None
        require_table_size(self.goods)
        table: list[Value] = [0]
        for weight in self.weights[agent]:
            table += [value + weight for value in table]
        return tuple(table)

    def __repr__(self) -> str:
        kind = "tables" if self.weights is None else "additive"
        return f"<Instance: {self.agents} agents, {self.goods} goods, {kind}>"

    def _blocks(self) -> list[Block]:
        return brief_blocks(self)


def with_rows(instance: Instance, rows: Iterable[Iterable[object]]) -> Instance:
    """The same form and the same names, with other values of any kind."""
    build = Instance.from_tables if instance.weights is None else Instance.from_weights
    return build(rows, instance.agent_names, instance.good_names, arbitrary=True)


def require_goods(goods: int) -> None:
    if goods > MAX_GOODS:
        raise TooLarge(f"an instance is limited to {MAX_GOODS:,} goods; this has about {goods:,}")


def require_table_size(goods: int) -> None:
    if goods > MAX_TABLE_GOODS:
        raise TooLarge(
            f"a table of all bundles is limited to {MAX_TABLE_GOODS} goods; this has {goods}"
        )


def _listed(items: object, what: str) -> list[object]:
    if isinstance(items, str | bytes | Mapping | set) or not isinstance(items, Iterable):
        raise InputError(f"{what} must be a list, not {items!r:.40}")
    return list(items)


def _rectangle(
    rows: Iterable[Iterable[object]], agent_names: Iterable[object] | None
) -> tuple[list[list[object]], tuple[str, ...]]:
    outer = _listed(getattr(rows, "A", rows), "the valuations")  # a row of np.matrix is no list
    if not outer:
        raise InputError("an instance needs at least one agent")
    agents = _names(agent_names, len(outer), "agent")
    shown = list(map(show_name, agents))
    table = [_listed(row, f"the values of agent {a}") for a, row in zip(shown, outer, strict=True)]
    for agent, row in zip(shown, table, strict=True):
        if len(row) != len(table[0]):
            raise InputError(
                f"agent {agent} has {len(row)} values, but agent {shown[0]} has {len(table[0])}"
            )
    return table, agents


def _names(given: Iterable[object] | None, count: int, kind: str) -> tuple[str, ...]:
    if given is None:
        return tuple(map(str, range(count)))
    names = tuple(map(str, _listed(given, f"the names of the {kind}s")))
    if len(names) != count:
        raise InputError(f"there are {count} {kind}s but {len(names)} {kind} names")
    seen = set()
    for name in names:
        if name in seen:
            raise InputError(f"two {kind}s are named {name!r}")
        seen.add(name)
    return names


def _exact_rows(
    rows: list[list[object]],
    agents: Sequence[str],
    kind: str,
    columns: Sequence[object],
    signed: bool,
) -> Rows:
    result = []
    for agent, row in zip(agents, rows, strict=True):
        if {*map(type, row)} == {int} and (signed or min(cast(list[int], row)) >= 0):
            result.append(tuple(cast(list[Value], row)))
            continue
        values = []
        for column, raw in zip(columns, row, strict=True):
            try:
                values.append(exact(raw, signed))
            except InputError as error:
                place = f"agent {show_name(agent)}, {kind} {show_name(str(column))}"
                raise InputError(f"{place}: {error}") from None
        result.append(tuple(values))
    return tuple(result)


def first_decrease(table: Sequence[Value]) -> tuple[int, int] | None:
    """A bundle and one with a good more that is worth less, unless the table is monotone."""
    for good in range(len(table).bit_length() - 1):
        bit = 1 << good
        for block in range(0, len(table), 2 * bit):
            for small in range(block, block + bit):
                if table[small] > table[small + bit]:
                    return small, small + bit
    return None


def _require_monotone(agent: str, table: Sequence[Value], goods: Sequence[str]) -> None:
    if pair := first_decrease(table):
        small, large = pair
        raise InputError(
            f"agent {show_name(agent)} is not monotone: "
            f"bundle {large} = {show_bundle(large, goods)} is worth {table[large]}, "
            f"but its subset {small} = {show_bundle(small, goods)} is worth {table[small]}; "
            f"{IF_MEANT}"
        )
