"""How much work a tree is at a size, found before any of it is done."""

from collections.abc import Callable
from functools import lru_cache
from math import ceil, prod
from random import Random

from efx.errors import InputError
from efx.notions.interpreter import Interpreter
from efx.notions.parts import with_parts
from efx.notions.tree import BINDERS, Node, Notion, count_of

MAX_SHARES = 20_000_000
"""The most bundles in all allocations together: n·n^m."""
MAX_MASK_GOODS = 62
"""A bundle is a machine word."""
_TRIALS, _MOST_TRIED, _FAR_MORE = 100, 100, 8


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
    tries_guards: bool = True,
) -> float:
    """For a tree with parts, which is run for so many choices of its variables.

    `further` gives the steps that a node takes beyond those of its variables. Without
    `tries_guards`, each kind of guard is taken to pass its usual share of the rows.
    """
    usual = {"mem": 0.5, "subset": 0.75**goods, "sameBundle": 0.5**goods}

    def passing(guard: Node, passed: tuple[Node, ...]) -> float:
        share = usual.get(guard.op, 1)
        is_tried = tries_guards and share < 1
        return _passing(guard, passed, share, agents, goods) if is_tried else share

    def cost(node: Node, rows: float, passed: tuple[Node, ...] = ()) -> float:
        match node.op, node.args:
            case op, (variable, guard, *inside) if op in BINDERS:
                rows *= count_of(variable.kind, agents, goods)
                further_rows = rows * passing(guard, passed) if inside else 0
                inner = sum(cost(x, further_rows, (*passed, guard)) for x in inside)
                return rows + cost(guard, rows, passed) + inner
            case "imp" | "and", (guard, body):
                inner = cost(body, rows * passing(guard, passed), (*passed, guard))
                return cost(guard, rows, passed) + inner
            case "part", (*arguments, body):
                counts = (count_of(x.kind, agents, goods) for x in arguments)
                return cost(body, min(rows, prod(counts)), passed)
        return rows * further(node) + sum(cost(x, rows, passed) for x in node.args)

    return cost(tree, rows)


@lru_cache(4096)
def _passing(guard: Node, passed: tuple[Node, ...], usual: float, agents: int, goods: int) -> float:
    """The usual share of the rows that pass such a guard, unless a trial shows many more."""
    if guard in passed:
        return 1
    variables = [*dict.fromkeys(x for x in guard.walk() if x.op == "var")]
    if agents > _MOST_TRIED or goods > _MOST_TRIED or not (agents and goods):
        return usual
    holds, chance, hits = Interpreter(agents, goods).compile(guard, variables), Random(0), 0
    for trial in range(_TRIALS):
        hits += holds(tuple(chance.randrange(count_of(x.kind, agents, goods)) for x in variables))
        if trial > hits + 1 and _FAR_MORE * usual >= 1:  # only passing every time would count
            return usual
    return (
        hits / _TRIALS if hits == _TRIALS or hits >= max(10, _FAR_MORE * usual * _TRIALS) else usual
    )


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
