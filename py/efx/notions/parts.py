"""Cutting a tree into parts, which see only their arguments and so are shared among allocations.

A part and the codes of its arguments get one variable in a formula, and one evaluation in a count.
Stored certificates name the parts by number, so this pass is part of their format.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from efx.notions.tree import BINDERS, THINGS, Function, Node


def with_parts(function: Function) -> Node:
    """The body without calls. Each `or` and `any` of claims below an `and` or `all` is a part."""
    numbers = count()

    def cut(node: Node, in_clause: bool, is_top: bool = False) -> Node:
        if node.kind != "claim" or node.op == "atMost":
            return node
        if not is_top and _deserves_part(node, in_clause):
            number = next(numbers)
            return Node(
                "part", "claim", (*arguments_of(node), cut(node, False, True)), number=number
            )
        in_clause = in_clause or not is_choice(node)
        return replace(node, args=tuple(cut(x, in_clause) for x in node.args))

    return cut(function.body.without_calls(), False)


def arguments_of(node: Node) -> list[Node]:
    """What a part with this body sees."""
    return [*dict.fromkeys(_outer_terms(node, set()))]


def is_choice(node: Node) -> bool:
    """Whether a claim that fails gives several clauses, or is a guard in front of such claims."""
    guards = node.op == "and" and node.args[0].kind == "fact"
    return node.kind == "claim" and (node.op in ("or", "any") or guards)


def _deserves_part(node: Node, in_clause: bool) -> bool:
    over = node.args[0].kind if node.op in ("all", "any") else None
    if over in ("bundle", "allocation"):
        return True
    return in_clause and (node.op in ("or", "any") or over == "good")


def _outer_terms(node: Node, bound: set[Node]) -> Iterator[Node]:
    """The largest terms that depend on variables from outside alone."""
    if node.kind in THINGS:
        variables = {x for x in node.walk() if x.op == "var"}
        if variables and variables.isdisjoint(bound):
            yield node
            return
    if node.op in BINDERS:
        bound = bound | {node.args[0]}
    for argument in node.args:
        yield from _outer_terms(argument, bound)
