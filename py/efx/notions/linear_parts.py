"""Cutting a tree into parts for lean/EFX/Linear/, as `parts.py` does for lean/EFX/Language/.

A part that is a claim is shared. One that is a value becomes an unknown. Stored certificates name
the parts by number, so this pass is part of their format.
"""

from dataclasses import replace
from itertools import count

from efx.notions.parts import arguments_of
from efx.notions.tree import BINDERS, TRUE, Node

COMPARISONS = ("le", "lt", "eq")
EXTREMES = ("min", "max", "lesser", "greater")
_LARGE = ("bundle", "allocation", "partial")


def is_linear(node: Node) -> bool:
    """Whether a value is a linear form of the unknowns."""
    if node.kind != "value" or node.op == "part":
        return True
    if node.op in (*EXTREMES, "onlyIf") or (node.op == "sum" and node.args[1].kind == "claim"):
        return False
    return all(map(is_linear, node.args))


def with_linear_parts(*formulas: tuple[Node, bool]) -> list[Node]:
    """Each formula comes with whether it is claimed to hold. Their parts are numbered in turn."""
    cutter = _Cutter()
    return [cutter.claim(tree.without_calls(), holds, "top") for tree, holds in formulas]


def needs_all(node: Node, holds: bool) -> bool:
    """Whether the claim that a connective holds, or fails, is one on all its branches."""
    return (node.op in ("and", "all")) == holds


class _Cutter:
    def __init__(self) -> None:
        self._numbers = count()

    def claim(self, node: Node, holds: bool, within: str) -> Node:
        """`within` is "top" for a part's body, and else "all" or "any"."""
        if node.kind != "claim":
            return node
        if node.op == "atMost":
            agent, *bundles = node.args
            values = tuple(Node("value", "value", (agent, bundle)) for bundle in bundles)
            return replace(node, op="le", args=values)
        if node.op == "not":
            return replace(node, args=(self.claim(node.args[0], not holds, within),))
        is_guarded = node.op in ("and", "or", "imp") and node.args[0].kind == "fact"
        if within != "top" and not is_guarded and _is_worth_sharing(node, holds, within):
            arguments = arguments_of(node)
            return self._part(node, next(self._numbers), arguments, self.claim(node, holds, "top"))
        if node.op in COMPARISONS:
            return replace(node, args=self._summands(node.args))
        if not is_guarded:
            within = "all" if needs_all(node, holds) else "any"
        first, second = node.args
        first = self.claim(first, holds != (node.op == "imp"), within)
        return replace(node, args=(first, self.claim(second, holds, within)))

    def _summands(self, values: tuple[Node, ...], may_branch: bool = True) -> tuple[Node, ...]:
        """At most one keeps a minimum or maximum. The others' become unknowns."""
        cut = []
        for value in values:
            cut.append(self._value(value, may_branch))
            may_branch = may_branch and is_linear(cut[-1])
        return tuple(cut)

    def _value(self, node: Node, may_branch: bool) -> Node:
        if is_linear(node):
            return node
        if node.op == "sum":
            variable, guard, member = node.args
            if guard.kind == "fact":
                return replace(node, args=(variable, guard, self._value(member, False)))
            summand = Node("onlyIf", "value", (guard, member))
            return replace(node, args=(variable, TRUE, self._unknown(summand)))
        if node.op not in EXTREMES:
            return replace(node, args=self._summands(node.args, may_branch))
        # A share, such as the maximin share, is one number for each agent.
        is_share = _is_large(node) and all(x.kind == "agent" for x in arguments_of(node))
        return self._branches(node) if may_branch and not is_share else self._unknown(node)

    def _unknown(self, node: Node) -> Node:
        return self._part(node, next(self._numbers), arguments_of(node), self._branches(node))

    def _branches(self, node: Node) -> Node:
        def cut(x: Node) -> Node:
            return self.claim(x, True, "any") if x.kind == "claim" else self._value(x, True)

        return replace(node, args=tuple(map(cut, node.args)))

    @staticmethod
    def _part(node: Node, number: int, arguments: list[Node], body: Node) -> Node:
        return Node("part", node.kind, (*arguments, body), number=number, source=node.source)


def _is_large(node: Node) -> bool:
    return node.op in BINDERS and node.args[0].kind in _LARGE


def _is_worth_sharing(node: Node, holds: bool, within: str) -> bool:
    if node.op in COMPARISONS:
        return not all(map(is_linear, node.args))
    if _is_large(node) and within == "any":
        return True
    is_over_goods = node.op in BINDERS and node.args[0].kind == "good"
    return within == "any" and (needs_all(node, holds) or is_over_goods)
