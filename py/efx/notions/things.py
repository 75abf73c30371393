"""Reading agents, goods, bundles and allocations. What is outside the language is a `Refusal`."""

import ast
from collections.abc import Container, Mapping
from dataclasses import dataclass
from functools import reduce

from efx.notions.tree import Function, Node, Setting

RESERVED = ("v", "agents", "goods", "allocations", "subsets", "len", "all", "any")
"""The other words, such as `sum`, give way to a text's own names."""
MAX_NAMED = 1000

_SET_OPERATORS = {ast.BitOr: "union", ast.BitAnd: "inter", ast.Sub: "minus"}
_FORMS = {
    "agent": "an agent: a variable over agents, or a number such as 0",
    "good": "a good: a variable over a bundle, or a number such as 0",
    "bundle": "a bundle: X[i], goods, {g}, set(), or bundles joined by |, & and -",
    "allocation": "an allocation: the function's argument, or a variable over allocations",
}


class Refusal(Exception):
    """Its arguments are the place, as a node of `ast`, and the reason."""


@dataclass(frozen=True)
class Source:
    """A text, and what it has defined so far."""

    text: str
    origin: str
    """Its file, for messages."""
    functions: Mapping[str, Function]
    own: Container[str]
    """The names of its own functions, the later ones too."""
    parameters: Mapping[str, Setting]

    def place(self, e: ast.expr | ast.stmt | ast.arg) -> str:
        before = self.text.split("\n")[e.lineno - 1].encode()[: e.col_offset]
        return f"line {e.lineno}, column {len(before.decode(errors='ignore')) + 1}"


class Things:
    """The variables of one function, and the terms that they make."""

    def __init__(self, owner: str, source: Source) -> None:
        self._owner, self._source = owner, source
        self._scope: dict[str, Node] = {}

    def bind(self, place: ast.AST, name: str, kind: str) -> Node:
        is_function = name in self._source.own and name in self._source.functions
        if is_function or name in (*RESERVED, *self._scope, *self._source.parameters):
            raise Refusal(place, f"the name {name} is already in use here")
        self._scope[name] = Node("var", kind, name=name, owner=self._owner)
        return self._scope[name]

    def _word(self, e: ast.expr) -> str | None:
        """The name that a call has, unless the text has given it another meaning."""
        name = getattr(getattr(e, "func", None), "id", None)
        return None if name in self._scope or name in self._source.own else name

    def _called(self, e: ast.expr) -> Function | None:
        """The function of a call, unless that is a word of the language."""
        match e:
            case ast.Call(ast.Name(name)) if self._word(e) not in (*RESERVED, *_WORDS):
                if name in self._scope or name not in self._source.functions:
                    raise Refusal(e, f"{name} is no built-in notion, and no earlier function")
                return self._source.functions[name]
        return None

    def _call(self, e: ast.expr, function: Function) -> Node:
        assert isinstance(e, ast.Call)
        kinds = [x.kind for x in function.parameters]
        if len(e.args) != len(kinds) or e.keywords:
            wanted = " and ".join(_FORMS[kind].partition(":")[0] for kind in kinds)
            raise Refusal(e, f"{function.name} takes {wanted or 'no argument'}")
        return function.call(*map(self._thing, e.args, kinds))

    def _kind(self, e: ast.expr) -> str:
        """What an expression looks like: a thing, a condition or a quantity."""
        if function := self._called(e):
            return _LOOKS.get(function.body.kind, function.body.kind)
        match e:
            case ast.Call(ast.Subscript(ast.Name("v"))) | ast.Subscript(
                ast.Subscript(ast.Name("v"))
            ):
                raise Refusal(e, "an agent's value for a bundle is written v(i, B)")
            case ast.Name(name) if name in self._scope:
                return self._scope[name].kind
            case ast.Name(name) if name not in (*RESERVED, *self._source.parameters):
                raise Refusal(e, f"{name} is not defined")
            case ast.Subscript(ast.Name(name)) if name in self._source.parameters:
                return "quantity"
            case ast.Name("goods") | ast.Subscript() | ast.Set() | ast.Dict():
                return "bundle"
            case ast.Call():
                return _WORDS.get(self._word(e) or "", "quantity")
            case ast.BinOp(left, _, right) if "bundle" in (self._kind(left), self._kind(right)):
                return "bundle"
            case ast.BoolOp() | ast.Compare() | ast.UnaryOp(ast.Not()) | ast.Constant(bool()):
                return "condition"
        return "quantity"

    def _thing(self, e: ast.expr, kind: str) -> Node:
        found = self._kind(e)
        match e, kind:
            case ast.Name(name), _ if name in self._scope and found == kind:
                return self._scope[name]
            case ast.Constant(number), "agent" | "good":
                if type(number) is not int or number > MAX_NAMED:
                    raise Refusal(e, f"expected a whole number up to {MAX_NAMED:,}")
                return Node("named", kind, number=number)
            case _, "bundle" if found == kind and (bundle := self._bundle(e)):
                return bundle
        raise Refusal(e, f"expected {_FORMS[kind]}")

    def _bundle(self, e: ast.expr) -> Node | None:
        if function := self._called(e):
            return self._call(e, function)
        match e:
            case ast.Name("goods"):
                return Node("goods", "bundle")
            case ast.Call(ast.Name("set"), [], []):
                return Node("empty", "bundle")
            case ast.Call(ast.Name("unallocated"), [allocation], []):
                return Node("unallocated", "bundle", (self._thing(allocation, "allocation"),))
            case ast.Subscript(allocation, agent):
                pair = self._thing(allocation, "allocation"), self._thing(agent, "agent")
                return Node("share", "bundle", pair)
            case ast.Set(goods):
                singles = (Node("single", "bundle", (self._thing(g, "good"),)) for g in goods)
                return reduce(lambda a, b: Node("union", "bundle", (a, b)), singles)
            case ast.BinOp(left, op, right) if type(op) in _SET_OPERATORS:
                pair = self._thing(left, "bundle"), self._thing(right, "bundle")
                return Node(_SET_OPERATORS[type(op)], "bundle", pair)
        return None


_WORDS = {
    **dict.fromkeys(("all", "any"), "condition"),
    **dict.fromkeys(("sum", "min", "max"), "quantity"),
    **dict.fromkeys(("set", "unallocated"), "bundle"),
}
_LOOKS = {"fact": "condition", "claim": "condition", "number": "quantity", "value": "quantity"}
