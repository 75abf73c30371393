"""A notion on one instance: counting its fair allocations, and saying why one is not."""

import ast
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from efx.instances.arrays import ranks, scaled_table
from efx.instances.bundles import goods_in
from efx.instances.model import Instance
from efx.instances.values import Value, as_integers
from efx.notions.budget import Budget
from efx.notions.evaluate import BLOCK, Array, Evaluator, Rows, Values
from efx.notions.parts import with_parts
from efx.notions.size import needs_allocations, require_size
from efx.notions.tree import Function, Node, Notion
from efx.progress import steps_with_progress

MAX_STEPS = 2_000_000_000
QUICK_STEPS = MAX_STEPS // 10
_MOST_RANKED_GOODS = 16


@dataclass(frozen=True)
class Witness:
    """A condition of the text that fails."""

    condition: str
    variables: dict[str, Any]
    """An agent or a good as its number, a bundle as a tuple of goods, an allocation as bundles."""
    kinds: dict[str, str]
    """For each variable: agent, good, bundle or allocation."""
    values: tuple[Value, Value] | None = None
    """For a weak comparison of values: the side that should be at most the other, and the other."""


def count_fair(notion: Notion, instance: Instance) -> tuple[int, tuple[int, ...] | None]:
    """The number of fair allocations, and the bundles of the first."""
    count, example = 0, None
    for shares in _fair_shares(notion, instance, True):
        count, example = count + shares.shape[1], example or tuple(shares[:, 0].tolist())
    return count, example


def first_fair(notion: Notion, instance: Instance) -> tuple[int, ...] | None:
    shares = next(_fair_shares(notion, instance, False), None)
    return None if shares is None else tuple(shares[:, 0].tolist())


def _fair_shares(notion: Notion, instance: Instance, with_progress: bool) -> Iterator[Array]:
    """Some fair allocations at a time, a column each."""
    n, m = instance.agents, instance.goods
    require_size(notion, n, m, MAX_STEPS, "count")
    evaluator, tree = _evaluator(notion, instance), with_parts(notion.function)
    blocks = -(-(n**m) // BLOCK)
    for block in steps_with_progress(
        blocks, f"Counting {notion.name}", with_progress and blocks > 4
    ):
        codes = np.arange(block * BLOCK, min(n**m, (block + 1) * BLOCK))
        fair = codes[evaluator.holds(tree, Rows(len(codes), {notion.function.parameter: codes}))]
        if len(fair):
            yield evaluator.shares[:, fair]


def find_witness(notion: Notion, instance: Instance, bundles: Sequence[int]) -> Witness | None:
    """None if the allocation is fair."""
    n, m = instance.agents, instance.goods
    require_size(notion, n, m, MAX_STEPS, "judge an allocation", one_allocation=True)
    evaluator = _evaluator(notion, instance)
    if needs_allocations(notion):
        code = sum(i * n**good for i, bundle in enumerate(bundles) for good in goods_in(bundle))
    else:  # there may be too many to list
        code, evaluator.shares = 0, np.array(bundles, np.int64)[:, None]
    parameter, node = notion.function.parameter, notion.function.body
    rows = Rows(1, {parameter: np.array([code])})
    if evaluator.holds(with_parts(notion.function), rows)[0]:
        return None
    condition = node.source
    assert condition
    while node.op in ("all", "and", "imp", "call"):
        first, rest = node.args[0], node.args[-1]
        if node.op == "all":
            shared = with_parts(Function("", (parameter,), rest))
            rows = rows.expand(first, evaluator.first_code(first, shared, rows, False))
        node = first if node.op == "and" and not evaluator.holds(first, rows)[0] else rest
        condition = node.source or condition
    values = None
    if node.op == "atMost":
        i, a, b = (int(evaluator.term(term, rows)[0]) for term in node.args)
        values = instance.value(i, a), instance.value(i, b)
    bound = {x: int(codes[0]) for x, codes in rows.columns.items() if x != parameter}
    variables = {x.name: _decode(x, code, evaluator) for x, code in bound.items()}
    return Witness(ast.unparse(condition), variables, {x.name: x.kind for x in bound}, values)


def _evaluator(notion: Notion, instance: Instance) -> Evaluator:
    evaluator = Evaluator(instance.agents, instance.goods, _values(instance))
    evaluator.budget = Budget(MAX_STEPS, notion.name)
    return evaluator


def _decode(variable: Node, code: int, evaluator: Evaluator) -> Any:
    if variable.kind == "allocation":
        return tuple(tuple(goods_in(bundle)) for bundle in evaluator.shares[:, code].tolist())
    return tuple(goods_in(code)) if variable.kind == "bundle" else code


def _values(instance: Instance) -> Values:
    if instance.weights is None or instance.goods <= _MOST_RANKED_GOODS:
        table = np.array([ranks(scaled_table(instance, i)) for i in range(instance.agents)])
        return lambda agents, bundles: table[agents, bundles]
    rows = [as_integers(row) for row in instance.weights]
    fits = all(sum(map(abs, row)) < 2**63 for row in rows)
    weights = np.array(rows, np.int64 if fits else object)

    def sums(agents: Array, bundles: Array) -> Array:
        terms = (weights[agents, good] * (bundles >> good & 1) for good in range(instance.goods))
        return np.asarray(sum(terms))

    return sums
