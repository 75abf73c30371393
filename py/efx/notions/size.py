"""How much work a tree is at a size, found before any of it is done."""

from collections.abc import Callable
from math import ceil, prod

from efx.errors import InputError
from efx.notions.parts import with_parts
from efx.notions.tree import BINDERS, Node, Notion

MAX_SHARES = 20_000_000
"""The most bundles in all allocations together: n·n^m."""
MAX_MASK_GOODS = 62
"""A bundle is a machine word."""


def count_of(kind: str, agents: int, goods: int) -> int:
    """The codes of a kind are the numbers below this."""
    if kind in ("agent", "good"):
        return agents if kind == "agent" else goods
    return int({"bundle": 2, "allocation": agents, "partial": agents + 1}[kind] ** goods)


def needs_allocations(notion: Notion) -> bool:
    binders = (x for x in notion.function.body.walk() if x.op in BINDERS)
    return any(x.args[0].kind == "allocation" for x in binders)


def steps(notion: Notion, agents: int, goods: int, *, one_allocation: bool = False) -> float:
    """About how often a variable gets a value, for a notion that allows breaking ties."""
    if goods > MAX_MASK_GOODS or agents > MAX_SHARES:
        return float("inf")
    if (not one_allocation or needs_allocations(notion)) and agents ** (goods + 1) > MAX_SHARES:
        return float("inf")
    rows = 1.0 if one_allocation else float(agents**goods)
    return rows + tree_steps(with_parts(notion.function), agents, goods, rows)


def tree_steps(
    tree: Node,
    agents: int,
    goods: int,
    rows: float = 1.0,
    further: Callable[[Node], float] = lambda _: 0,
) -> float:
    """For a tree with parts, which is run for so many choices of its variables.

    `further` gives the steps that a node takes beyond those of its variables.
    """
    passing = {"mem": 0.5, "subset": 0.75**goods, "sameBundle": 0.5**goods}

    def cost(node: Node, rows: float) -> float:
        match node.op, node.args:
            case op, (variable, *inside) if op in BINDERS:
                rows *= count_of(variable.kind, agents, goods)
                share = passing.get(inside[0].op, 1)
                return rows + cost(inside[0], rows) + sum(cost(x, rows * share) for x in inside[1:])
            case "imp" | "and", (guard, body):
                return cost(guard, rows) + cost(body, rows * passing.get(guard.op, 1))
            case "part", (*arguments, body):
                counts = (count_of(x.kind, agents, goods) for x in arguments)
                return cost(body, min(rows, prod(counts)))
        return rows * further(node) + sum(cost(x, rows) for x in node.args)

    return cost(tree, rows)


def require_names(notion: Notion, agents: int, goods: int) -> None:
    """Refuse a size that lacks an agent or a good that the text names."""
    for kind, count in (("agent", agents), ("good", goods)):
        if count < (fewest := notion.fewest(kind)):
            raise InputError(
                f"{notion.name} names {kind} {fewest - 1}, so it needs at least "
                f"{fewest} {kind}s: they count from 0"
            )


def require_size(
    notion: Notion, agents: int, goods: int, limit: int, work: str, *, one_allocation: bool = False
) -> None:
    require_names(notion, agents, goods)
    needed = steps(notion, agents, goods, one_allocation=one_allocation)
    require_steps(needed, limit, f"{notion.name} is too large to {work}", agents, goods)


def require_steps(needed: float, limit: int, refusal: str, agents: int, goods: int) -> None:
    if needed > limit:
        cause = f"the limits are {MAX_MASK_GOODS} goods and n·n^m ≤ {MAX_SHARES:,}"
        if needed < float("inf"):
            about = f"{ceil(needed):,}" if needed < 1e15 else f"{needed:.1e}"
            cause = f"that takes about {about} steps, and the limit is {limit:,}"
        raise InputError(f"{refusal} for {agents} agents and {goods} goods: {cause}")
