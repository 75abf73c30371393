"""From one counterexample to larger ones. The proofs are in lean/EFX/Counterexample/."""

from collections.abc import Sequence
from itertools import count, islice

from efx.instances.model import Instance
from efx.instances.values import Value, as_integers


def enlarged(instance: Instance, agents: int, goods: int, submodular: bool = False) -> Instance:
    """A larger instance, which has no EFX allocation if the given one has none.

    The last agent gets copies, and for each copy there is a prize: a good that she and her copies
    prefer to all old goods together, and that is worthless to the others. Any goods beyond the
    prizes are worthless to all.
    """
    copies = agents - instance.agents
    spare = goods - instance.goods - copies
    names = _more_names(instance.agent_names, agents), _more_names(instance.good_names, goods)
    if instance.weights is not None:
        *others, last = instance.weights
        weights = [[*(_positive_weights(row) if copies else row), *[0] * copies] for row in others]
        weights += [[*last, *[sum(last) + 1] * copies]] * (copies + 1)
        return Instance.from_weights((row + [0] * spare for row in weights), *names)

    old = [instance.table(agent) for agent in range(instance.agents)]
    *others, last = map(submodular_form, old) if submodular else old
    tables = [list(_positive_table(table) if copies else table) * 2**copies for table in others]
    prize = last[-1] + 1
    twin = [value + won.bit_count() * prize for won in range(2**copies) for value in last]
    tables += [twin] * (copies + 1)
    return Instance.from_tables((table * 2**spare for table in tables), *names)


def ranking(table: Sequence[Value]) -> list[int]:
    """Each bundle's place from 0, with ties broken by bitmask. No strict preference is lost."""
    ranks = [0] * len(table)
    for rank, bundle in enumerate(sorted(range(len(table)), key=table.__getitem__)):
        ranks[bundle] = rank
    return ranks


def submodular_form(table: Sequence[Value]) -> tuple[Value, ...]:
    """Values in the order of `ranking`, each step up gaining half as much as the one before."""
    top = len(table) - 1
    return tuple(2**top - 2 ** (top - rank) for rank in ranking(table))


# An agent who saw no value in the old goods might be content with a prize. These two make each
# good worth something and keep every strict preference, so a counterexample remains one.


def _positive_table(table: Sequence[Value]) -> Sequence[Value]:
    goods = len(table).bit_length() - 1
    if all(table[1 << good] > table[0] for good in range(goods)):
        return table
    return [table[0], *(value + 1 for value in table[1:])]


def _positive_weights(row: Sequence[Value]) -> Sequence[Value]:
    return row if all(row) else [weight * (len(row) + 1) + 1 for weight in as_integers(row)]


def _more_names(names: Sequence[str], size: int) -> list[str]:
    unused = (name for name in map(str, count(len(names))) if name not in names)
    return [*names, *islice(unused, size - len(names))]
