"""Valuations as the algorithms see them: one question at a time, about a bitmask."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import lru_cache
from math import isclose
from numbers import Real
from typing import Any

from efx.errors import InputError
from efx.instances.bundles import goods_in
from efx.instances.model import Instance
from efx.instances.values import as_integers

SetFunction = Callable[[frozenset[int]], Any]
"""A user's valuation: it takes a set of goods, numbered from 0, and returns a number."""

_REMEMBERED = 1 << 17
"""The most answers kept for one function."""


@lru_cache(maxsize=1024)
def members(bundle: int) -> tuple[int, ...]:
    """`goods_in`, remembered: every agent asks about the same few bundles."""
    return tuple(goods_in(bundle))


class Valuation:
    """A monotone valuation. Its values are only ever compared with each other."""

    def __init__(self, value: Callable[[int], Any]) -> None:
        self.value = value

    def adding(self, bundle: int, good: int) -> Any:
        """The value of `bundle` with a good."""
        return self.value(bundle | 1 << good)

    def without(self, bundle: int, good: int) -> Any:
        """The value of `bundle` without a good that it holds."""
        return self.value(bundle ^ 1 << good)

    def ranking(self) -> "Valuation":
        """Break ties by bitmask. A bundle then ranks strictly above its proper subsets."""
        return Valuation(lambda bundle: (self.value(bundle), bundle))


class Additive(Valuation):
    """A bundle that differs by one good from a recent one is valued in constant time."""

    def __init__(self, weights: Sequence[int]) -> None:
        @lru_cache(maxsize=1024)
        def total(bundle: int) -> int:
            return sum(map(weights.__getitem__, members(bundle)))

        super().__init__(total)
        self.weights = weights

    def adding(self, bundle: int, good: int) -> Any:
        return self.value(bundle) + (0 if bundle >> good & 1 else self.weights[good])

    def without(self, bundle: int, good: int) -> Any:
        return self.value(bundle) - self.weights[good]

    def ranking(self) -> "Additive":
        # The low bits of a sum are the bundle's bitmask.
        shift = len(self.weights)
        return Additive([weight << shift | 1 << good for good, weight in enumerate(self.weights)])


def of_instance(instance: Instance) -> list[Valuation]:
    if instance.weights is not None:
        return [Additive(as_integers(row)) for row in instance.weights]
    return [Valuation(instance.table(agent).__getitem__) for agent in range(instance.agents)]


def of_function(function: SetFunction, agent: int, goods: int) -> Valuation:
    """Remember the function's answers, and check each against those one good away.

    That is as much of monotonicity as can be checked without asking about every bundle.
    """
    known: dict[int, Any] = {}
    bits = [1 << good for good in range(goods)]

    def value(bundle: int) -> Any:
        if bundle not in known:
            if len(known) >= _REMEMBERED:
                known.clear()
            known[bundle] = _number(function(frozenset(members(bundle))), agent, bundle)
            for other in known.keys() & map(bundle.__xor__, bits):
                small, large = sorted((bundle, other))
                if known[small] > known[large]:
                    raise _not_monotone(agent, small, large, known)
        return known[bundle]

    return Valuation(value)


def _number(answer: Any, agent: int, bundle: int) -> Any:
    if not isinstance(answer, Real | Decimal) or answer != answer or answer < 0:
        raise InputError(
            f"agent {agent} values {_shown(bundle)} at {answer!r:.40}; "
            "a valuation must return a number that is not negative"
        )
    return answer


def _not_monotone(agent: int, small: int, large: int, known: dict[int, Any]) -> InputError:
    rounded = isinstance(known[small], float) and isclose(known[small], known[large])
    return InputError(
        f"agent {agent} is not monotone: {_shown(small)} is worth {known[small]}, "
        f"but {_shown(large)}, which contains it, only {known[large]}"
        + ("; to avoid rounding errors, add with math.fsum or use fractions" if rounded else "")
    )


def _shown(bundle: int) -> str:
    return "{" + ", ".join(map(str, members(bundle))) + "}"
