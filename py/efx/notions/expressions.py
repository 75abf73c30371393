"""From Python's expressions to conditions and quantities."""

import ast
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial, reduce
from itertools import islice

from efx.notions.building import (
    alike,
    arithmetic,
    as_value,
    chain,
    comparison,
    constant,
    implication,
    negation,
)
from efx.notions.things import Refusal, Things
from efx.notions.tree import TRUE, Function, Node, logic

MAX_NODES, MAX_DEPTH, MAX_DIGITS = 2000, 60, 30
MOST_INLINED = 10 * MAX_NODES  # a call in a call's argument counts again

_ARITHMETIC = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "div"}
_TOO_LARGE = f"a notion is limited to {MAX_NODES:,} operators, nested {MAX_DEPTH} deep"
_NOT_LINEAR = "so a question with it is not linear, and efx decides only linear ones"


class Reader(Things):
    """Reads the body of one function."""

    _inlined = 0

    def whole(self, e: ast.expr, is_condition: bool = False) -> Node:
        try:
            kind = "condition" if is_condition else self._kind(e)
            if kind == "bundle":
                tree = self._thing(e, kind)
            else:
                tree = self._formula(e) if kind == "condition" else self._quantity(e)
            if _size(tree, MAX_NODES) <= MAX_NODES and _depth(tree) <= MAX_DEPTH:
                return tree
        except RecursionError:
            pass
        raise Refusal(e, _TOO_LARGE)

    def _call(self, e: ast.expr, function: Function) -> Node:
        """Each call copies a body, so the size is watched while the tree grows."""
        call = super()._call(e, function)
        self._inlined += _size(call, MOST_INLINED)
        if self._inlined > MOST_INLINED:
            raise Refusal(e, _TOO_LARGE)
        return call

    def _formula(self, e: ast.expr) -> Node:
        match e:
            case ast.Constant(bool(truth)):
                tree = TRUE if truth else negation(TRUE)
            case ast.BoolOp(op, values):
                word = "and" if isinstance(op, ast.And) else "or"
                tree = chain(word, [self._formula(value) for value in values])
            case ast.UnaryOp(ast.Not(), operand):
                tree = negation(self._formula(operand))
            case ast.Compare(left, ops, rights):
                links = zip([left, *rights], ops, rights, strict=False)
                tree = chain("and", [self._comparison(*link) for link in links])
            case ast.Call(ast.Name("all" | "any" as word), arguments, keywords):
                match arguments, keywords:
                    case [ast.GeneratorExp(body, loops) | ast.ListComp(body, loops)], []:
                        join = partial(_quantified, word)
                        tree = self._loops(loops, partial(self._formula, body), join)
                    case _:
                        raise Refusal(e, f"write {word}(… for … in …)")
            case _ if (function := self._called(e)) and self._kind(e) == "condition":
                tree = self._call(e, function)
            case _:
                raise Refusal(
                    e, "expected a condition: a comparison such as len(B) == 0, all(…) or any(…)"
                )
        return replace(tree, source=e)

    def _loops(
        self,
        loops: Sequence[ast.comprehension],
        body: Callable[[], Node],
        join: Callable[[Node, list[Node], Node], Node],
    ) -> Node:
        """`join` gets a loop's variable, its conditions, and what is inside it."""
        if not loops:
            return body()
        loop = loops[0]
        if not isinstance(loop.target, ast.Name) or loop.is_async:
            raise Refusal(loop.target, "a plain `for` with one variable is needed here")
        match loop.iter:
            case ast.Name("agents" | "allocations" as plural):
                kind, inside = plural.removesuffix("s"), None
            case ast.Call(ast.Name("subsets"), [bundle], []):
                kind, inside = "bundle", self._thing(bundle, "bundle")
            case bundle if self._word(bundle) != "range" and self._kind(bundle) == "bundle":
                kind, inside = "good", self._thing(bundle, "bundle")
            case other:
                raise Refusal(other, "`for` runs over agents, a bundle, subsets(B) or allocations")
        variable = self.bind(loop.target, loop.target.id, kind)
        guards = [self._formula(condition) for condition in loop.ifs]
        if inside and inside.op != "goods":
            guards.insert(0, logic("mem" if kind == "good" else "subset", variable, inside))
        inner = self._loops(loops[1:], body, join)
        del self._scope[variable.name]
        return join(variable, guards, inner)

    def _comparison(self, left: ast.expr, op: ast.cmpop, right: ast.expr) -> Node:
        tree = self._compared(left, op, right)
        return replace(tree, source=ast.Compare(left, [op], [right]))

    def _compared(self, left: ast.expr, op: ast.cmpop, right: ast.expr) -> Node:
        kinds = {self._kind(left), self._kind(right)}
        match op:
            case ast.Is() | ast.IsNot():
                raise Refusal(left, "write == or != for `is`")
            case ast.NotIn() | ast.NotEq():
                positive = ast.In() if isinstance(op, ast.NotIn) else ast.Eq()
                return logic("not", self._compared(left, positive, right))
            case ast.In():
                return logic("mem", self._thing(left, "good"), self._thing(right, "bundle"))
            case ast.GtE() | ast.Gt():
                return self._compared(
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
        else:
            return comparison(word, self._quantity(left), self._quantity(right))
        pair = self._thing(left, kind), self._thing(right, kind)
        same, subset = logic(f"same{kind.title()}", *pair), logic("subset", *pair)
        return {"eq": same, "le": subset, "lt": logic("and", subset, logic("not", same))}[word]

    def _quantity(self, e: ast.expr) -> Node:
        """A number, or else a value: whatever depends on `v`."""
        kind = self._kind(e)
        if kind == "agent":
            return Node("index", "number", (self._thing(e, kind),))
        if kind == "quantity" and (function := self._called(e)):
            return self._call(e, function)
        match e if kind == "quantity" else None:
            case ast.Constant(int() | float()):
                return constant(self._literal(e))
            case ast.Name(name) | ast.Subscript(ast.Name(name)) if name in self._source.parameters:
                return self._parameter(e, name)
            case ast.UnaryOp(ast.USub(), operand):
                return arithmetic("neg", self._quantity(operand))
            case ast.BinOp(left, op, right) if type(op) in _ARITHMETIC:
                return self._operation(e, _ARITHMETIC[type(op)], left, right)
            case ast.Call(ast.Name("v"), [agent, bundle], []):
                pair = self._thing(agent, "agent"), self._thing(bundle, "bundle")
                return Node("value", "value", pair)
            case ast.Call(ast.Name("v")):
                raise Refusal(e, "v takes an agent and a bundle, as in v(i, X[j])")
            case ast.Call(ast.Name("len"), [ast.Name("agents")], []):
                return Node("agents", "number")
            case ast.Call(ast.Name("len"), [bundle], []):
                return Node("card", "number", (self._thing(bundle, "bundle"),))
            case ast.Call(ast.Name("sum" | "min" | "max" as word)) as call:
                return self._aggregate(word, call)
        if kind == "condition":
            raise Refusal(e, "a condition is no number; to count, write sum(1 for … if …)")
        raise Refusal(e, "expected a number or a value, with +, -, *, /, sum, min and max")

    def _literal(self, e: ast.expr) -> Fraction:
        """A decimal is exactly what is written."""
        assert isinstance(e, ast.Constant)
        written = ast.get_source_segment(self._source.text, e) or ""
        if len(written) <= MAX_DIGITS:
            number = Decimal(e.value if isinstance(e.value, int) else written)
            if abs(number.adjusted()) < MAX_DIGITS:
                return Fraction(number)
        raise Refusal(e, f"a number is limited to {MAX_DIGITS} digits")

    def _parameter(self, e: ast.expr, name: str) -> Node:
        setting = self._source.parameters[name]
        if isinstance(setting, tuple) != isinstance(e, ast.Subscript):
            kind = f"list, so write {name}[i]" if isinstance(setting, tuple) else "number"
            raise Refusal(e, f"{name} is a {kind}")
        if isinstance(e, ast.Subscript):
            return self._entry(e, name, self._thing(e.slice, "agent"))
        assert not isinstance(setting, tuple)
        return constant(setting, name)

    def _entry(self, e: ast.expr, name: str, agent: Node) -> Node:
        setting = self._source.parameters[name]
        return Node("entry", "number", (agent,), name, setting=setting, place=self._place(e))

    def _operation(self, e: ast.expr, op: str, left: ast.expr, right: ast.expr) -> Node:
        first, second = self._quantity(left), self._quantity(right)
        if op == "mul" and first.kind == second.kind == "value":
            raise Refusal(e, f"both factors depend on values, {_NOT_LINEAR}")
        if op == "div" and second.kind == "value":
            raise Refusal(right, f"the divisor depends on values, {_NOT_LINEAR}")
        return replace(arithmetic(op, first, second), place=self._place(e))

    def _aggregate(self, word: str, e: ast.Call) -> Node:
        default = Node("undefined", "number", name=word, place=self._place(e))
        for keyword in e.keywords:
            if word == "sum" or keyword.arg != "default" or len(e.args) != 1:
                raise Refusal(keyword.value, "only min(… for …) and max(… for …) take default=")
            default = self._quantity(keyword.value)
        match e.args:
            case [ast.GeneratorExp(body, loops) | ast.ListComp(body, loops)]:
                return self._over_loops(word, e, loops, body, default)
            case [ast.List([_, *_] as listed) | ast.Tuple([_, *_] as listed)]:
                members = [*map(self._quantity, listed)]
            case [ast.Name(name)] if isinstance(
                entries := self._source.parameters.get(name), tuple
            ):
                agents = (Node("named", "agent", number=i) for i in range(len(entries)))
                members = [self._entry(e, name, agent) for agent in agents]
            case [_, _, *_] if word != "sum":
                members = [*map(self._quantity, e.args)]
            case _:
                raise Refusal(e, f"write {word}(… for … in …)")
        op = {"sum": "add", "min": "lesser", "max": "greater"}[word]
        return reduce(partial(arithmetic, op), members)

    def _over_loops(
        self,
        word: str,
        e: ast.Call,
        loops: Sequence[ast.comprehension],
        body: ast.expr,
        default: Node,
    ) -> Node:
        """A minimum over two loops is one of minima, over the inner loops that are not empty."""
        inner: list[Node] = []

        def join(variable: Node, guards: list[Node], member: Node) -> Node:
            guards = guards + inner[-1:] * (word != "sum")
            guard = chain("and", guards or [TRUE])
            inner.append(logic("any", variable, guard))
            if guard.kind == "claim":
                member = as_value(member)
            if word == "sum":
                return Node(word, member.kind, (variable, guard, member))
            if len(inner) == len(loops) and guard.kind == "claim" and default.op == "undefined":
                raise Refusal(e, f"the values may leave this {word} empty, so it needs default=")
            rest = alike(member, default if len(inner) == len(loops) else constant(0))
            return Node(word, rest[0].kind, (variable, guard, *rest))

        return self._loops(loops, partial(self._quantity, body), join)

    def _place(self, e: ast.expr) -> str:
        return f"{self._source.origin}: {self._source.place(e)}"


def _quantified(word: str, variable: Node, guards: list[Node], body: Node) -> Node:
    if word == "any":
        return logic(word, variable, chain("and", [*guards, body]))
    return logic(
        word, variable, reduce(lambda rest, x: implication(x, rest), reversed(guards), body)
    )


def _depth(tree: Node) -> int:
    return 1 + max(map(_depth, tree.args), default=0)


def _size(tree: Node, most: int) -> int:
    """It stops counting just past `most`."""
    return sum(1 for _ in islice(tree.walk(), most + 1))
