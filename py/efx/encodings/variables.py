"""The paper's variables: one for each agent and pair of bundles. Mirrors lean/EFX/Variables.lean.

Bundles are bitmasks. For a < b the variable says that the agent values a below b. Numbers are
DIMACS numbers, from 1; Lean's are one lower.
"""

from math import isqrt
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from efx.instances.bundles import goods_in

MAX_ENCODED_GOODS = 10
"""Each good more makes four times as many variables."""

Masks = TypeVar("Masks", int, NDArray[np.int64])


def variable_count(agents: int, goods: int) -> int:
    bundles = 1 << goods
    return agents * (bundles * (bundles - 1) // 2)


def variable(goods: int, agent: int, a: Masks, b: Masks) -> Masks:
    """The variable of the pair a < b. Pairs are numbered in lexicographic order."""
    number: Masks = variable_count(agent, goods) + (a << goods) - a * (a + 1) // 2 + (b - a)
    return number


def less(goods: int, agent: int, a: int, b: int) -> int:
    """The literal "the agent values a below b", for a ≠ b."""
    return variable(goods, agent, a, b) if a < b else -variable(goods, agent, b, a)


def less_table(goods: int, agent: int) -> NDArray[np.int64]:
    """`less` for all pairs at once, with 0 on the diagonal."""
    masks = np.arange(1 << goods, dtype=np.int64)
    upper: NDArray[np.int64] = np.triu(variable(goods, agent, masks[:, None], masks[None, :]), 1)
    return upper - upper.T


def comparison(goods: int, literal: int) -> tuple[int, int, int]:
    """The inverse of `less`: (agent, a, b)."""
    agent, index = divmod(abs(literal) - 1, variable_count(1, goods))
    from_end = variable_count(1, goods) - 1 - index
    a = (1 << goods) - 2 - (isqrt(8 * from_end + 1) - 1) // 2
    b = abs(literal) - variable(goods, agent, a, a) + a
    return (agent, a, b) if literal > 0 else (agent, b, a)


def show_bundle(mask: int) -> str:
    return "{" + ",".join(map(str, goods_in(mask))) + "}"


def show_literal(goods: int, literal: int) -> str:
    agent, a, b = comparison(goods, literal)
    return f"{show_bundle(a)} <{agent} {show_bundle(b)}"
