"""From Python's expressions to a notion's tree. Anything outside the language is a `Refusal`."""

import ast
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce

from efx.notions.tree import Function, Node, logic

RESERVED = ("v", "agents", "goods", "allocations", "subsets", "len", "all", "any")
MAX_NODES, MAX_DEPTH, MAX_NUMBER = 2000, 60, 1000

_SET_OPERATORS = {ast.BitOr: "union", ast.BitAnd: "inter", ast.Sub: "minus"}
_A = {"agent": "an agent", "allocation": "an allocation", "good": "a good", "bundle": "a bundle"}
_NEVER_NEGATED = "a comparison of values is never negated, so it cannot stand in `not` or `if`"
_ONLY_COMPARED = "a value is only compared with another of the same agent: v(i, A) <= v(i, B)"
_TOO_LARGE = f"a notion is limited to {MAX_NODES:,} operators, nested {MAX_DEPTH} deep"


class Refusal(Exception):
    """Its arguments are the place, as a node of `ast`, and the reason."""


class Reader:
    """Reads the body of one function, which may call the `known` ones."""

    def __init__(self, owner: str, known: Mapping[str, Function]) -> None:
        self._owner, self._known = owner, known
        self._scope: dict[str, Node] = {}

    def bind(self, place: ast.AST, name: str, kind: str) -> Node:
        if name in (*RESERVED, *self._scope, *self._known):
            raise Refusal(place, f"the name {name} is already in use here")
        self._scope[name] = Node("var", kind, name=name, owner=self._owner)
        return self._scope[name]

    def whole(self, e: ast.expr) -> Node:
        try:
            tree = self._formula(e)
            if _depth(tree) <= MAX_DEPTH and sum(1 for _ in tree.walk()) <= MAX_NODES:
                return tree
        except RecursionError:
            pass
        raise Refusal(e, _TOO_LARGE)

    def _formula(self, e: ast.expr) -> Node:
        match e:
            case ast.BoolOp(op, values):
                word = "and" if isinstance(op, ast.And) else "or"
                tree = _chain(word, [self._formula(value) for value in values])
            case ast.UnaryOp(ast.Not(), operand):
                tree = logic("not", self._fact(operand))
            case ast.Compare(left, ops, rights):
                links = zip([left, *rights], ops, rights, strict=False)
                tree = _chain("and", [self._comparison(*link) for link in links])
            case ast.Call(ast.Name("all" | "any" as word), arguments, keywords):
                match arguments, keywords:
                    case [ast.GeneratorExp(body, loops) | ast.ListComp(body, loops)], []:
                        tree = self._quantified(word, loops, body)
                    case _:
                        raise Refusal(e, f"write {word}(… for … in …)")
            case ast.Call(ast.Name(name), arguments, keywords) if name not in RESERVED:
                if name not in self._known:
                    raise Refusal(e, f"{name} is no built-in notion, and no earlier function")
                if len(arguments) != 1 or keywords:
                    raise Refusal(e, f"{name} takes one argument, an allocation")
                called, allocation = self._known[name], self._thing(arguments[0], "allocation")
                inlined = called.body.substitute(called.parameter, allocation)
                tree = replace(logic("call", allocation, inlined), name=name)
            case _:
                raise Refusal(
                    e, "expected a condition: a comparison such as len(B) == 0, all(…) or any(…)"
                )
        return replace(tree, source=e)

    def _fact(self, e: ast.expr) -> Node:
        if (tree := self._formula(e)).kind != "fact":
            raise Refusal(e, _NEVER_NEGATED)
        return tree

    def _quantified(self, word: str, loops: Sequence[ast.comprehension], e: ast.expr) -> Node:
        if not loops:
            return self._formula(e)
        loop = loops[0]
        if not isinstance(loop.target, ast.Name) or loop.is_async:
            raise Refusal(loop.target, "a plain `for` with one variable is needed here")
        match loop.iter:
            case ast.Name("agents" | "allocations" as plural):
                kind, inside = plural.removesuffix("s"), None
            case ast.Call(ast.Name("subsets"), [bundle], []):
                kind, inside = "bundle", self._thing(bundle, "bundle")
            case bundle if self._kind(bundle) == "bundle":
                kind, inside = "good", self._thing(bundle, "bundle")
            case other:
                raise Refusal(other, "`for` runs over agents, a bundle, subsets(B) or allocations")
        variable = self.bind(loop.target, loop.target.id, kind)
        guards = [self._fact(condition) for condition in loop.ifs]
        if inside and inside.op != "goods":
            guards.insert(
                0, Node("mem" if kind == "good" else "subset", "fact", (variable, inside))
            )
        body = self._quantified(word, loops[1:], e)
        del self._scope[variable.name]
        return logic(word, variable, _chain("imp" if word == "all" else "and", [*guards, body]))

    def _comparison(self, left: ast.expr, op: ast.cmpop, right: ast.expr) -> Node:
        kinds = {self._kind(left), self._kind(right)}
        if "value" in kinds:
            return self._values(left, op, right)
        match op:
            case ast.Is() | ast.IsNot():
                raise Refusal(left, "write == or != for `is`")
            case ast.NotIn() | ast.NotEq():
                positive = ast.In() if isinstance(op, ast.NotIn) else ast.Eq()
                return logic("not", self._comparison(left, positive, right))
            case ast.In():
                return Node(
                    "mem", "fact", (self._thing(left, "good"), self._thing(right, "bundle"))
                )
            case ast.GtE() | ast.Gt():
                return self._comparison(
                    right, ast.Lt() if isinstance(op, ast.Gt) else ast.LtE(), left
                )
        word = {ast.Eq: "eq", ast.LtE: "le", ast.Lt: "lt"}[type(op)]
        if "allocation" in kinds:
            raise Refusal(left, "allocations are compared bundle by bundle, as in Y[i] == X[i]")
        if "good" in kinds and word != "eq":
            raise Refusal(left, "goods have no order: compare them with == or !=")
        if kinds == {"agent"} and word == "eq":
            kind = "agent"
        elif kinds & {"good", "bundle"}:
            kind = min(kinds & {"good", "bundle"})
        else:  # Lean counts in ℕ, so what is subtracted on one side is added on the other
            (a, b), (c, d) = self._summands(left), self._summands(right)
            return Node(word, "fact", (_sum(a + d), _sum(c + b)))
        pair = self._thing(left, kind), self._thing(right, kind)
        same, subset = Node(f"same{kind.title()}", "fact", pair), Node("subset", "fact", pair)
        return {"eq": same, "le": subset, "lt": logic("and", subset, logic("not", same))}[word]

    def _values(self, left: ast.expr, op: ast.cmpop, right: ast.expr) -> Node:
        (i, a), (j, b) = self._value(left), self._value(right)
        if not isinstance(op, ast.LtE | ast.GtE):
            raise Refusal(left, "a comparison of values is weak: write <= or >=")
        if i != j:
            raise Refusal(right, "both sides need the same agent: values of two have no order")
        claim = Node("atMost", "claim", (i, a, b) if isinstance(op, ast.LtE) else (i, b, a))
        return replace(claim, source=ast.Compare(left, [op], [right]))

    def _value(self, e: ast.expr) -> tuple[Node, Node]:
        match e:
            case ast.Call(ast.Name("v"), [agent, bundle], []):
                return self._thing(agent, "agent"), self._thing(bundle, "bundle")
            case ast.Call(ast.Name("v")):
                raise Refusal(e, "v takes an agent and a bundle, as in v(i, X[j])")
        raise Refusal(e, _ONLY_COMPARED)

    def _kind(self, e: ast.expr) -> str:
        """What an expression looks like. Reading it as that may still fail."""
        match e:
            case ast.Name(name) if name in self._scope:
                return self._scope[name].kind
            case ast.Name(name) if name not in RESERVED:
                raise Refusal(e, f"{name} is not defined")
            case ast.Name("goods") | ast.Subscript() | ast.Set():
                return "bundle"
            case ast.Call(ast.Name("v")):
                return "value"
            case ast.BinOp(left, _, right):
                kinds = self._kind(left), self._kind(right)
                return next((kind for kind in ("value", "bundle") if kind in kinds), "number")
        return "number"

    def _thing(self, e: ast.expr, kind: str) -> Node:
        found = self._kind(e)
        match e, kind:
            case ast.Name(name), _ if name in self._scope and found == kind:
                return self._scope[name]
            case ast.Constant(), "agent":
                return Node("named", kind, number=_constant(e))
            case ast.Name("goods"), "bundle":
                return Node("goods", kind)
            case ast.Subscript(allocation, agent), "bundle":
                pair = self._thing(allocation, "allocation"), self._thing(agent, "agent")
                return Node("share", kind, pair)
            case ast.Set(goods), "bundle":
                singles = (Node("single", kind, (self._thing(g, "good"),)) for g in goods)
                return reduce(lambda a, b: Node("union", kind, (a, b)), singles)
            case ast.BinOp(left, op, right), "bundle" if type(op) in _SET_OPERATORS:
                pair = self._thing(left, kind), self._thing(right, kind)
                return Node(_SET_OPERATORS[type(op)], kind, pair)
        forms = {
            "agent": "a variable over agents, or a number such as 0",
            "good": "a variable over a bundle, since a notion cannot name a good",
            "bundle": "X[i], goods, {g}, or bundles joined by |, & and -",
            "allocation": "the function's argument, or a variable over allocations",
        }
        raise Refusal(e, f"expected {_A[kind]}: {forms[kind]}")

    def _summands(self, e: ast.expr) -> tuple[list[Node], list[Node]]:
        """What is added, and what is subtracted."""
        match e:
            case ast.BinOp(left, ast.Add() | ast.Sub() as op, right):
                (a, b), (c, d) = self._summands(left), self._summands(right)
                return (a + c, b + d) if isinstance(op, ast.Add) else (a + d, b + c)
            case ast.UnaryOp(ast.USub(), operand):
                return self._summands(operand)[::-1]
            case ast.Constant():
                return [Node("number", "number", number=_constant(e))], []
            case ast.Call(ast.Name("len"), [ast.Name("agents")], []):
                return [Node("agents", "number")], []
            case ast.Call(ast.Name("len"), [bundle], []):
                return [Node("card", "number", (self._thing(bundle, "bundle"),))], []
            case ast.Name() if self._kind(e) == "agent":
                return [Node("index", "number", (self._thing(e, "agent"),))], []
        raise Refusal(e, "expected a number: len(B), an agent or a whole number, with + and -")


def _constant(e: ast.expr) -> int:
    number = getattr(e, "value", None)
    if type(number) is not int or number > MAX_NUMBER:
        raise Refusal(e, f"expected a whole number up to {MAX_NUMBER:,}")
    return number


def _sum(terms: Sequence[Node]) -> Node:
    return reduce(lambda a, b: Node("add", "number", (a, b)), terms or [Node("number", "number")])


def _chain(op: str, formulas: Sequence[Node]) -> Node:
    """Nested to the right, as Lean reads it."""
    return reduce(lambda rest, first: logic(op, first, rest), reversed(formulas))


def _depth(tree: Node) -> int:
    return 1 + max(map(_depth, tree.args), default=0)
