"""Cutting a tree into parts for lean/EFX/Linear/, as `parts.py` does for lean/EFX/Language/.

A part that is a claim is shared. One that is a value becomes an unknown. Stored certificates name
the parts by number, so this pass is part of their format.
"""

from dataclasses import replace
from itertools import count
from math import prod

from efx.notions.parts import arguments_of
from efx.notions.tree import BINDERS, TRUE, Node, count_of

COMPARISONS = ("le", "lt", "eq")
EXTREMES = ("min", "max", "lesser", "greater")
MOST_BRANCHES = 600
"""Of one comparison, before its values become unknowns. One minimum or maximum may have more."""
_MANY = 10**12  # past every limit, and far from an overflow
_LARGE = ("bundle", "allocation", "partial")

Size = tuple[int, int]
"""The numbers of agents and of goods."""


def is_linear(node: Node) -> bool:
    """Whether a value is a linear form of the unknowns."""
    if node.kind != "value" or node.op == "part":
        return True
    if node.op in (*EXTREMES, "onlyIf") or (node.op == "sum" and node.args[1].kind == "claim"):
        return False
    return all(map(is_linear, node.args))


def branches(node: Node, size: Size) -> float:
    """How many linear forms a value or a comparison falls into, at most."""
    if node.op not in COMPARISONS and is_linear(node):
        return 1
    members = min(count_of(node.args[0].kind, *size), _MANY) if node.op in BINDERS else 0
    inner = [min(branches(x, size), _MANY) for x in node.args if x.kind == "value"]
    match node.op:
        case "min" | "max":
            return members * inner[0] + inner[1]
        case "sum":  # past the limit, the exact power does not matter
            return float((inner[0] + (node.args[1].kind == "claim")) ** min(members, 10))
        case "lesser" | "greater" | "onlyIf":
            return sum(inner) + (node.op == "onlyIf")
    return prod(inner)


def with_linear_parts(size: Size, *formulas: tuple[Node, bool]) -> list[Node]:
    """Each formula comes with whether it is claimed to hold. Their parts are numbered in turn."""
    cutter = _Cutter(size)
    return [cutter.claim(tree.without_calls(), holds, "top") for tree, holds in formulas]


def needs_all(node: Node, holds: bool) -> bool:
    """Whether the claim that a connective holds, or fails, is one on all its branches."""
    return (node.op in ("and", "all")) == holds


class _Cutter:
    def __init__(self, size: Size) -> None:
        self._size, self._numbers = size, count()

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
            return replace(node, args=self._summands(node.args, MOST_BRANCHES))
        if not is_guarded:
            within = "all" if needs_all(node, holds) else "any"
        first, second = node.args
        first = self.claim(first, holds != (node.op == "imp"), within)
        return replace(node, args=(first, self.claim(second, holds, within)))

    def _summands(self, values: tuple[Node, ...], room: float) -> tuple[Node, ...]:
        """Their branches multiply."""
        cut = []
        for value in values:
            cut.append(self._value(value, room))
            room /= branches(cut[-1], self._size)
        return tuple(cut)

    def _value(self, node: Node, room: float) -> Node:
        """What would need more than `room` branches becomes an unknown."""
        if is_linear(node):
            return node
        fits = branches(node, self._size) <= room
        if node.op == "sum" and not fits:
            variable, guard, member = node.args
            if guard.kind == "fact":
                return replace(node, args=(variable, guard, self._value(member, 0)))
            summand = Node("onlyIf", "value", (guard, member))
            return replace(node, args=(variable, TRUE, self._unknown(summand)))
        if node.op == "sum":
            return self._inside(node, room)
        if node.op not in EXTREMES:
            return replace(node, args=self._summands(node.args, room))
        # A share, such as the maximin share, is one number for each agent.
        is_share = _is_large(node) and all(x.kind == "agent" for x in arguments_of(node))
        if is_share or not (fits or room == MOST_BRANCHES):
            return self._unknown(node)
        return self._inside(node, room)

    def _unknown(self, node: Node) -> Node:
        number = next(self._numbers)
        return self._part(node, number, arguments_of(node), self._inside(node, MOST_BRANCHES))

    def _inside(self, node: Node, room: float) -> Node:
        def cut(x: Node) -> Node:
            return self.claim(x, True, "any") if x.kind == "claim" else self._value(x, room)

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
