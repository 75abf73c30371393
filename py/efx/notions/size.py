"""How much work a notion is at a size, found before any of it is done."""

from math import prod

from efx.errors import InputError
from efx.notions.parts import with_parts
from efx.notions.tree import Node, Notion

MAX_SHARES = 20_000_000
"""The most bundles in all allocations together: n·n^m."""
MAX_MASK_GOODS = 62
"""A bundle is a machine word."""


def count_of(kind: str, agents: int, goods: int) -> int:
    """The codes of a kind are the numbers below this."""
    if kind in ("agent", "good"):
        return agents if kind == "agent" else goods
    return int((2 if kind == "bundle" else agents) ** goods)


def needs_allocations(notion: Notion) -> bool:
    quantifiers = (x for x in notion.function.body.walk() if x.op in ("all", "any"))
    return any(x.args[0].kind == "allocation" for x in quantifiers)


def steps(notion: Notion, agents: int, goods: int, *, one_allocation: bool = False) -> float:
    """About how often a variable gets a value, over all allocations or for one."""
    if goods > MAX_MASK_GOODS or agents > MAX_SHARES:
        return float("inf")
    if (not one_allocation or needs_allocations(notion)) and agents ** (goods + 1) > MAX_SHARES:
        return float("inf")
    passing = {"mem": 0.5, "subset": 0.75**goods, "sameBundle": 0.5**goods}

    def cost(node: Node, rows: float) -> float:
        match node.op, node.args:
            case "all" | "any", (variable, body):
                rows *= count_of(variable.kind, agents, goods)
                return rows + cost(body, rows)
            case "imp" | "and", (guard, body):
                return cost(guard, rows) + cost(body, rows * passing.get(guard.op, 1))
            case "part", (*arguments, body):
                return cost(
                    body, min(rows, prod(count_of(x.kind, agents, goods) for x in arguments))
                )
        return sum(cost(x, rows) for x in node.args)

    rows = 1.0 if one_allocation else float(agents**goods)
    return rows + cost(with_parts(notion.function), rows)


def require_agents(notion: Notion, agents: int) -> None:
    if agents < notion.fewest_agents:
        raise InputError(
            f"{notion.name} names agent {notion.fewest_agents - 1}, so it needs at least "
            f"{notion.fewest_agents} agents: they count from 0"
        )


def require_size(
    notion: Notion, agents: int, goods: int, limit: int, work: str, *, one_allocation: bool = False
) -> None:
    require_agents(notion, agents)
    needed = steps(notion, agents, goods, one_allocation=one_allocation)
    if needed > limit:
        cause = f"that takes about {needed:.1e} steps, and the limit is {limit:.0e}"
        if needed == float("inf"):
            cause = f"the limits are {MAX_MASK_GOODS} goods and n·n^m ≤ {MAX_SHARES:,}"
        raise InputError(
            f"{notion.name} is too large to {work} for {agents} agents and {goods} goods: {cause}"
        )
