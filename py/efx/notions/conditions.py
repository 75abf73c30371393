"""A tree as the separate conditions that it asks for, to say which of them fail."""

import ast
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import islice

from efx.notions.interpreter import Codes, Compiled
from efx.notions.tree import Constant, Node, logic

Compiler = Callable[[Node, Sequence[Node]], Compiled]


@dataclass(frozen=True, eq=False)
class Condition:
    """A node, inside some loops and behind some guards."""

    node: Node
    context: tuple[Node, ...]
    """The innermost variable first."""
    compiler: Compiler
    count: Callable[[str], int]
    guards: tuple[Node, ...] = ()
    source: ast.expr | None = None
    """As the user wrote it, with the arguments of each call put in."""
    meanings: Mapping[str, ast.expr] | None = None
    """Of the names in the sources below it."""
    names: tuple[str, ...] = ()
    """Of the loops' variables, the outermost first."""

    @property
    def text(self) -> str:
        return ast.unparse(self.source) if self.source else "False"

    @cached_property
    def holds(self) -> Compiled:
        """Also where a guard does not."""
        tree = reduce(lambda body, x: logic("imp", x, body), reversed(self.guards), self.node)
        return self.compiler(tree, self.context)

    def failures(self, codes: Codes, most: int = 1) -> Iterator[tuple["Condition", Codes]]:
        """The smallest conditions that fail. A loop over bundles or allocations gives `most`."""
        if self.holds(codes):
            return
        if not self._parts:
            yield self, codes
        elif self.node.op == "all":
            kind, (body,) = self.node.args[0].kind, self._parts
            found = (x for k in range(self.count(kind)) for x in body.failures((k, *codes), most))
            yield from found if kind in ("agent", "good") else islice(found, most)
        else:
            for part in self._parts:
                yield from part.failures(codes, most)

    def sides(self, codes: Codes) -> tuple[Constant, Constant] | None:
        """For a weak comparison of values: the side that should be at most the other, and that."""
        return self._sides and (self._sides[0](codes), self._sides[1](codes))

    @cached_property
    def _sides(self) -> tuple[Compiled, Compiled] | None:
        if self.node.op == "atMost":
            agent, *bundles = self.node.args
            left, right = (Node("value", "value", (agent, bundle)) for bundle in bundles)
        elif (self.node.op, self.node.kind) == ("le", "claim"):
            left, right = self.node.args
        else:
            return None
        return self.compiler(left, self.context), self.compiler(right, self.context)

    @cached_property
    def _parts(self) -> list["Condition"]:
        node = self.node
        match node.op, node.args:
            case "and", both:
                return [*map(self._inner, both)]
            case "imp", (guard, body):
                return [replace(self, guards=(*self.guards, guard))._inner(body)]
            case "all", (variable, body):
                return [self._within(variable)._inner(body)]
            case "call", (*_, body):
                return [replace(self, meanings=self._arguments(node))._inner(body)]
            case "not", (inner,) if opposite := _opposite(inner):
                return [self._inner(opposite)]
        return []

    def _inner(self, node: Node) -> "Condition":
        source = self._put_in(node.source) if node.source else self.source
        return replace(self, node=node, source=source)

    def _within(self, variable: Node) -> "Condition":
        """A helper may use the name of an outer variable again."""
        name = variable.name
        while name in self.names:
            name += "'"
        meanings = {**(self.meanings or {}), variable.name: ast.Name(name)}
        context, names = (variable, *self.context), (*self.names, name)
        return replace(self, context=context, meanings=meanings, names=names)

    def _arguments(self, call: Node) -> dict[str, ast.expr]:
        source = call.source.operand if isinstance(call.source, ast.UnaryOp) else call.source
        if not (call.function and isinstance(source, ast.Call)):
            return {}
        pairs = zip(call.function.parameters, source.args, strict=False)
        return {parameter.name: self._put_in(argument) for parameter, argument in pairs}

    def _put_in(self, source: ast.expr) -> ast.expr:
        meanings = self.meanings or {}

        class Names(ast.NodeTransformer):
            def visit_Name(self, node: ast.Name) -> ast.expr:
                return meanings.get(node.id, node) if isinstance(node.ctx, ast.Load) else node

        changed: ast.expr = Names().visit(deepcopy(source))
        return changed


def _opposite(node: Node) -> Node | None:
    """The negation, where that is several conditions."""
    match node.op, node.args:
        case "any", (variable, body):
            return logic("all", variable, _negated(body))
        case "or", both:
            return logic("and", *map(_negated, both))
        case "call", (*arguments, body) if _opposite(body):
            return replace(node, args=(*arguments, _negated(body)), source=_negated(node).source)
    return None


def _negated(node: Node) -> Node:
    source = node.source and ast.UnaryOp(ast.Not(), node.source)
    return replace(logic("not", node), source=source)
