"""Putting trees together. Where it is equivalent, they get a form in which ties can be broken."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

from efx.notions.fragments import is_own_comparison
from efx.notions.tree import Constant, Node, logic

_DUAL = {"and": "or", "or": "and", "all": "any", "any": "all"}


def chain(op: str, formulas: Sequence[Node]) -> Node:
    """Nested to the right, as Lean reads it."""
    return reduce(lambda rest, first: logic(op, first, rest), reversed(formulas))


def constant(number: Constant, name: str = "") -> Node:
    """A parameter has a name."""
    if number.denominator == 1 and 0 <= number < 2**31:
        return Node("number", "number", (), name, "", int(number), number if name else None)
    return Node("parameter", "number", name=name, setting=number)


def as_value(node: Node) -> Node:
    if node.kind == "value":
        return node
    if node.op == "undefined":
        return replace(node, kind="value")
    return Node("zero", "value") if node == constant(0) else Node("cast", "value", (node,))


def alike(*quantities: Node) -> tuple[Node, ...]:
    """All numbers, or else all values."""
    if any(x.kind == "value" for x in quantities):
        return tuple(map(as_value, quantities))
    return quantities


def arithmetic(op: str, *operands: Node) -> Node:
    operands = alike(*operands)
    return Node(op, operands[0].kind, operands)


def comparison(op: str, left: Node, right: Node) -> Node:
    """Of two quantities."""
    plain = logic(op, *alike(left, right))
    if op == "le" and is_own_comparison(plain):
        return Node("atMost", "claim", (*left.args, right.args[1]))
    first, second = _summands(left), _summands(right)
    if not (first and second):
        return plain
    # lean/EFX/Language/ counts in ℕ, so what is subtracted on one side is added on the other.
    return Node(op, "fact", (_sum(first[0] + second[1]), _sum(second[0] + first[1])))


def negation(formula: Node) -> Node:
    return _weak_negation(formula) or logic("not", formula)


def implication(guard: Node, body: Node) -> Node:
    if guard.kind == "claim" and (opposite := _weak_negation(guard)):
        return logic("or", opposite, body)
    return logic("imp", guard, body)


def _weak_negation(node: Node) -> Node | None:
    """The opposite of a formula whose comparisons of values are strict, each for one agent."""
    if node.kind == "fact":
        return logic("not", node)
    match node.op, node.args:
        case "lt", (left, right) if is_own_comparison(node):
            return comparison("le", right, left)
        case "call", (*_, body):
            return _weak_negation(body)
        case "all" | "any", (variable, body) if opposite := _weak_negation(body):
            return logic(_DUAL[node.op], variable, opposite)
        case "and" | "imp", (guard, body) if guard.kind == "fact":
            opposite = _weak_negation(body)
            return opposite and logic("imp" if node.op == "and" else "and", guard, opposite)
        case "and" | "or", (left, right):
            first, second = _weak_negation(left), _weak_negation(right)
            return first and second and logic(_DUAL[node.op], first, second)
    return None


def _summands(node: Node) -> tuple[list[Node], list[Node]] | None:
    """What is added and what is subtracted, if the node is such a sum of natural numbers."""
    if node.op in ("number", "agents", "index", "card"):
        return [node], []
    if node.op not in ("add", "sub", "neg"):
        return None
    added, subtracted = list[Node](), list[Node]()
    for operand, sign in zip(reversed(node.args), (node.op == "add", True), strict=False):
        if not (found := _summands(operand)):
            return None
        plus, minus = found if sign else found[::-1]
        added, subtracted = plus + added, minus + subtracted
    return added, subtracted


def _sum(terms: Sequence[Node]) -> Node:
    return reduce(lambda a, b: Node("add", "number", (a, b)), terms or [constant(0)])
