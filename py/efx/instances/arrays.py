"""Valuations as NumPy tables, without losing exactness."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from efx.instances.model import Instance, require_table_size
from efx.instances.values import Value, as_integers

Array = NDArray[Any]

# Two of these add up within 64 bits. Larger values stay Python numbers in an object array.
_LARGEST_MACHINE_VALUE = 2**62 - 1
# The common denominator of more could be longer than all the fractions together.
_MOST_DENOMINATORS = 300


def subset_sums(weights: list[int]) -> Array:
    sums = np.zeros(1, np.int64 if sum(map(abs, weights)) <= _LARGEST_MACHINE_VALUE else object)
    for weight in weights:
        sums = np.concatenate([sums, sums + weight])
    return sums


def scaled_table(instance: Instance, agent: int) -> Array:
    """The agent's values for all bundles, times one positive factor."""
    require_table_size(instance.goods)
    if instance.weights is not None:
        return subset_sums(as_integers(instance.weights[agent]))
    table: tuple[Value, ...] = instance.table(agent)
    if len({value.denominator for value in table}) > _MOST_DENOMINATORS:
        return np.array(table, object)
    integers = as_integers(table)
    fits = min(integers) >= 0 and max(integers) <= _LARGEST_MACHINE_VALUE
    return np.array(integers, np.int64 if fits else object)


def ranks(table: Array) -> Array:
    """Small integers that compare as the values do, ties included."""
    return np.unique(table, return_inverse=True)[1].astype(np.int32)


def without_and_with(table: Array, good: int) -> tuple[Array, Array]:
    """Views of the entries for the bundles without the good, and for the same ones with it."""
    halves = table.reshape(-1, 2, 1 << good)
    return halves[:, 0], halves[:, 1]
