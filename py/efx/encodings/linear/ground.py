"""From a tree and codes for its variables to a claim. Mirrors lean/EFX/Linear/Ground.lean."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple, Protocol

from efx.encodings.linear.forms import Form, add_multiple
from efx.notions.interpreter import Codes, Interpreter, refuse
from efx.notions.linear_parts import COMPARISONS, is_linear, needs_all
from efx.notions.parts import arguments_of
from efx.notions.tree import Constant, Node


class Join(NamedTuple):
    """All of so many branches hold, or else some does."""

    all: bool
    size: int
    branch: Callable[[int], "Claim"]


Claim = bool | int | Join
"""A number is a literal."""
Context = Sequence[Node]
Large = Callable[[Form], Claim]
"""The claim that a form is large enough."""
Bound = Callable[[Codes, Constant, Large], Large]
"""From codes, `c` and such a test to the one that adds `c * value` to its form first."""


class Names(Protocol):
    def worth(self, agent: int, bundle: int) -> Form: ...

    def unknown(self, part: int, codes: Codes) -> int: ...

    def shared(self, holds: bool, part: int, codes: Codes) -> int:
        """The variable of a part's claim."""

    def atom(self, form: Form) -> int:
        """The variable that says that the form is positive."""


def pair(both: bool, first: Claim, second: Callable[[], Claim]) -> Claim:
    if isinstance(first, bool):
        return second() if first == both else first
    return Join(both, 2, lambda k: second() if k else first)


def either(fails: Claim, holds: Callable[[], Claim], yes: Large, no: Large, rest: Form) -> Claim:
    if fails is False:
        return yes(rest)
    first = pair(False, fails, lambda: yes(rest))
    return pair(True, first, lambda: pair(False, holds(), lambda: no(rest)))


class Ground:
    """Each method turns a node into a function of its context's codes."""

    def __init__(self, interpreter: Interpreter, names: Names) -> None:
        self._interpreter, self._names = interpreter, names

    def positive(self, strictly: bool, form: Form) -> Claim:
        if form.keys() <= {0}:
            return form.get(0, 0) > 0 if strictly else form.get(0, 0) >= 0
        return self._names.atom(form) if strictly else -self._names.atom(add_multiple(-1, form, {}))

    def claim(self, node: Node, holds: bool, context: Context) -> Callable[[Codes], Claim]:
        if node.kind == "fact":
            fact = self._interpreter.compile(node, context)
            return lambda codes: fact(codes) == holds
        if node.op in COMPARISONS:
            arguments = arguments_of(node)
            terms = self._interpreter.compile_all(arguments, context)
            compared = cache(self._comparison(node, holds, arguments))
            return lambda codes: compared(terms(codes))
        match node.op, node.args:
            case "not", (inner,):
                return self.claim(inner, not holds, context)
            case "part", (*arguments, _):
                terms = self._interpreter.compile_all(arguments, context)
                return lambda codes: self._names.shared(holds, node.number, terms(codes))
            case "all" | "any", (variable, body):
                each = self.claim(body, holds, [variable, *context])
                every, count = needs_all(node, holds), self._interpreter.count(variable.kind)
                return lambda codes: Join(every, count, lambda k: each((k, *codes)))
        first = self.claim(node.args[0], holds != (node.op == "imp"), context)
        second, both = self.claim(node.args[1], holds, context), needs_all(node, holds)
        return lambda codes: pair(both, first(codes), lambda: second(codes))

    def _comparison(self, node: Node, holds: bool, context: Context) -> Callable[[Codes], Claim]:
        difference = self.bound(Node("sub", "value", node.args), context)
        positive = partial(self.positive, holds == (node.op == "lt"))
        if node.op == "eq":
            return lambda codes: pair(
                holds,
                difference(codes, 1, positive)({}),
                lambda: difference(codes, -1, positive)({}),
            )
        return lambda codes: difference(codes, -1 if holds else 1, positive)({})

    def bound(self, node: Node, context: Context) -> Bound:
        if is_linear(node):
            form = self._form(node, context)
            return lambda codes, c, large: lambda rest: large(add_multiple(c, form(codes), rest))
        match node.op, node.args:
            case "min" | "max", _:
                return self._best(node, context)
            case "onlyIf", (guard, value):
                return self._only_if(guard, value, context)
            case "sum", _:
                return self._branching_sum(node, context)
            case "mul" | "div" | "neg", _:
                scaled, factor = self._scaling(node, context)
                inner = self.bound(scaled, context)
                return lambda codes, c, large: (
                    lambda rest: inner(codes, c * factor(codes), large)(rest)
                )
        first, second = (self.bound(x, context) for x in node.args)
        if node.op in ("add", "sub"):
            sign = -1 if node.op == "sub" else 1
            return lambda codes, c, large: first(codes, c, second(codes, sign * c, large))
        return lambda codes, c, large: (
            lambda rest: pair(
                (node.op == "greater") == (c < 0),
                first(codes, c, large)(rest),
                lambda: second(codes, c, large)(rest),
            )
        )

    def _only_if(self, guard: Node, value: Node, context: Context) -> Bound:
        fails, holds = (self.claim(guard, x, context) for x in (False, True))
        inner = self.bound(value, context)
        return lambda codes, c, large: (
            lambda rest: either(
                fails(codes), lambda: holds(codes), inner(codes, c, large), large, rest
            )
        )

    def _branching_sum(self, node: Node, context: Context) -> Bound:
        variable, guard, body = node.args
        member = self._only_if(guard, body, [variable, *context])

        def bound(codes: Codes, c: Constant, large: Large) -> Large:
            for k in reversed(range(self._interpreter.count(variable.kind))):
                large = member((k, *codes), c, large)
            return large

        return bound

    def _best(self, node: Node, context: Context) -> Bound:
        variable, guard, body, default = node.args
        count, inside = self._interpreter.count(variable.kind), [variable, *context]
        guards = [self.claim(guard, holds, inside) for holds in (False, True)]
        member, otherwise = self.bound(body, inside), self.bound(default, context)

        def claim(codes: Codes, c: Constant, large: Large, rest: Form) -> Claim:
            if default.op == "undefined" and not any(guards[1]((k, *codes)) for k in range(count)):
                refuse(default)
            every = (node.op == "max") == (c < 0)

            def each(k: int) -> Claim:
                passes = guards[not every](inner := (k, *codes))
                return pair(not every, passes, lambda: member(inner, c, large)(rest))

            none = Join(not every, count, lambda k: guards[every]((k, *codes)))
            return pair(
                every,
                Join(every, count, each),
                lambda: pair(not every, none, lambda: otherwise(codes, c, large)(rest)),
            )

        return lambda codes, c, large: partial(claim, codes, c, large)

    def _scaling(self, node: Node, context: Context) -> tuple[Node, Callable[[Codes], Constant]]:
        """The value and the factor of a product, a quotient or a negation."""
        if node.op == "neg":
            return node.args[0], lambda _: -1
        is_first = node.op == "mul" and node.args[0].op in ("cast", "zero")
        number, value = node.args if is_first else node.args[::-1]
        factor = self._interpreter.compile(number, context)
        if node.op == "mul":
            return value, factor
        return value, lambda codes: Fraction(1, factor(codes) or refuse(node))

    def _form(self, node: Node, context: Context) -> Callable[[Codes], Form]:
        compile_ = self._interpreter.compile
        match node.op, node.args:
            case "zero" | "undefined", _:
                return lambda _: {}
            case "cast", (number,):
                constant = compile_(number, context)
                return lambda codes: add_multiple(constant(codes), {0: 1}, {})
            case "value", (agent, bundle):
                i, a = compile_(agent, context), compile_(bundle, context)
                return lambda codes: self._names.worth(i(codes), a(codes))
            case "part", (*arguments, _):
                terms = self._interpreter.compile_all(arguments, context)
                return lambda codes: {self._names.unknown(node.number, terms(codes)): 1}
            case "add" | "sub", (left, right):
                first, second = self._form(left, context), self._form(right, context)
                sign = -1 if node.op == "sub" else 1
                return lambda codes: add_multiple(sign, second(codes), first(codes))
            case "sum", _:
                return self._sum(node, context)
        scaled, factor = self._scaling(node, context)
        form = self._form(scaled, context)
        return lambda codes: add_multiple(factor(codes), form(codes), {})

    def _sum(self, node: Node, context: Context) -> Callable[[Codes], Form]:
        variable, guard, body = node.args
        passes = self._interpreter.compile(guard, [variable, *context])
        member = self._form(body, [variable, *context])

        def total(codes: Codes) -> Form:
            form: Form = {}
            for k in range(self._interpreter.count(variable.kind)):
                if passes(inner := (k, *codes)):
                    form = add_multiple(1, member(inner), form)
            return form

        return total
