"""Extending a counterexample, once brute force has confirmed it."""

from efx.errors import InputError
from efx.fairness.census import can_count, take_census, why_not_counted
from efx.instances.bundles import show_bundle
from efx.instances.extension import enlarged
from efx.instances.model import MAX_TABLE_GOODS, Instance
from efx.instances.read import InstanceLike, as_instance

MAX_VALUES = 1 << 21
"""The most values in a result: n·2^m for tables, n·m for additive valuations."""
MAX_SUBMODULAR_BITS = 1 << 29
"""The most bits in a submodular result, whose values have 2^m₀ bits for m₀ given goods."""


def extend(
    instance: InstanceLike, agents: int, goods: int, *, submodular: bool = False
) -> Instance:
    """A larger instance without an EFX allocation, from one that has none.

    Each further agent needs a further good. Additive valuations stay additive. With `submodular`,
    the result's valuations are submodular integers, and the empty bundle is worth 0.
    """
    instance = as_instance(instance)
    _check_sizes(instance, agents, goods, submodular)
    if (bundles := take_census(instance).examples["efx"]) is not None:
        allocation = " | ".join(show_bundle(bundle, instance.good_names) for bundle in bundles)
        raise InputError(f"the instance is no counterexample: {allocation} is EFX")
    return enlarged(instance, agents, goods, submodular)


def _check_sizes(instance: Instance, agents: int, goods: int, submodular: bool) -> None:
    n, m = instance.agents, instance.goods
    if agents < n:
        raise InputError(f"the instance has {n} agents, so it cannot be extended to {agents}")
    if goods < m + agents - n:
        raise InputError(
            f"the instance has {n} agents and {m} goods, and each further agent needs a further "
            f"good: {agents} agents need at least {m + agents - n} goods, not {goods}"
        )
    if instance.weights is not None:
        fits, limit = agents * goods <= MAX_VALUES, f"n·m ≤ {MAX_VALUES:,}"
    elif goods > MAX_TABLE_GOODS or agents << goods > MAX_VALUES:
        fits, limit = False, f"n·2^m ≤ {MAX_VALUES:,}"
    else:
        fits = not submodular or agents << goods + m <= MAX_SUBMODULAR_BITS
        limit = f"n·2^m ≤ {MAX_SUBMODULAR_BITS >> m:,} for submodular values of 2^{m} bits"
    if not fits:
        raise InputError(f"{agents} agents and {goods} goods are too many: the limit is {limit}")
    if not can_count(instance):
        raise InputError(f"cannot confirm the counterexample: {why_not_counted(instance)}")
