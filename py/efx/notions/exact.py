"""Any tree on one instance, in fractions: which allocations meet it, and why one does not."""

import ast
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from efx.instances.bundles import goods_in
from efx.instances.model import Instance
from efx.notions.catalogue import CLASS, named
from efx.notions.interpreter import Codes, Compiled, Interpreter
from efx.notions.judge import Witness
from efx.notions.linear_parts import with_linear_parts
from efx.notions.size import MAX_MASK_GOODS, MAX_SHARES, tree_steps
from efx.notions.tree import BINDERS, TRUE, Node

MAX_STEPS, QUICK_STEPS = 50_000_000, 1_000_000


class Judge:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._size = instance, (instance.agents, instance.goods)
        self._interpreter = Interpreter(instance.agents, instance.goods, cache(instance.value))

    def steps(self, tree: Node, allocation: Node | None = None) -> float:
        """For all values of the allocation, or else for one."""
        n, m = self._size
        (tree,) = with_linear_parts(self._size, (self._shortened(tree), False))
        kinds = {x.args[0].kind for x in tree.walk() if x.op in BINDERS}
        if (allocation or kinds - {"agent", "good"}) and (m > MAX_MASK_GOODS or n * n > MAX_SHARES):
            return float("inf")
        rows = float(self._interpreter.count(allocation.kind)) if allocation else 1.0
        return rows + tree_steps(tree, n, m, rows)

    def _shortened(self, node: Node) -> Node:
        """Without the built-in tests on all bundles that the instance is known to pass."""
        known = {"signed_additive": self._instance.weights is not None}
        known["monotone"] = self._instance.monotone
        if known.get(node.name) and node.function == named(node.name, role=CLASS).function:
            return TRUE
        return replace(node, args=tuple(map(self._shortened, node.args)))

    def holds(self, tree: Node) -> bool:
        """For a tree without variables."""
        return bool(self._run(self._shortened(tree), (), ()))

    def codes(self, tree: Node, allocation: Node) -> Iterator[int]:
        """Of the allocations that meet a tree with this one variable."""
        holds = self._compiled(self._shortened(tree), [allocation])
        return (code for code in range(self._interpreter.count(allocation.kind)) if holds((code,)))

    def bundles(self, allocation: Node, code: int) -> tuple[int, ...]:
        return self._interpreter.shares(allocation.kind, code)[:-1]

    def witness(
        self, tree: Node, context: Sequence[Node] = (), codes: Codes = ()
    ) -> Witness | None:
        """None if the tree holds."""
        given, node, condition = len(context), self._shortened(tree), tree.source
        if self._run(node, context, codes):
            return None
        while node.op in ("all", "and", "imp", "call"):
            first, rest = (node.args[0], node.args[-1])
            if node.op == "all":
                context = [first, *context]
                holds = self._compiled(rest, context)
                inner = ((k, *codes) for k in range(self._interpreter.count(first.kind)))
                codes = next(x for x in inner if not holds(x))
            node = first if node.op == "and" and not self._run(first, context, codes) else rest
            condition = node.source or condition
        values = None
        if node.kind == "claim" and node.op in ("atMost", "le"):
            (plain,) = with_linear_parts(self._size, (node, False))
            values = (
                self._run(plain.args[0], context, codes),
                self._run(plain.args[1], context, codes),
            )
        bound = [*zip(context, codes, strict=True)][: len(context) - given][::-1]
        variables = {x.name: self._decoded(x, code) for x, code in bound}
        return Witness(
            ast.unparse(condition) if condition else "False",
            variables,
            {x.name: x.kind for x, _ in bound},
            values,
        )

    def _run(self, node: Node, context: Sequence[Node], codes: Codes) -> Any:
        return self._compiled(node, context)(codes)

    def _compiled(self, node: Node, context: Sequence[Node]) -> Compiled:
        return self._interpreter.compile(with_linear_parts(self._size, (node, False))[0], context)

    def _decoded(self, variable: Node, code: int) -> Any:
        if variable.kind == "allocation":
            return tuple(tuple(goods_in(bundle)) for bundle in self.bundles(variable, code))
        return tuple(goods_in(code)) if variable.kind == "bundle" else code


def code_of(bundles: Sequence[int], goods: int, owners: int) -> int:
    """A good that is in no bundle belongs to the owner after the agents."""
    owner = {good: i for i, bundle in enumerate(bundles) for good in goods_in(bundle)}
    return sum(owner.get(good, len(bundles)) * int(owners**good) for good in range(goods))
