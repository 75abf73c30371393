"""From a tree to literals, where each value is a sum of numbers with few possible values."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache

from efx.encodings.linear.forms import Form, add_multiple
from efx.encodings.whole.numbers import FALSE, TRUE, Number, Numbers, constant
from efx.notions.interpreter import Codes, Interpreter, refuse
from efx.notions.linear_parts import COMPARISONS, needs_all
from efx.notions.tree import Constant, Node

Context = Sequence[Node]
Terms = tuple[tuple[int, Constant], ...]
"""A form, in order."""


class Claims:
    """A form's unknown is the position of a number. The methods turn a node into a function of its
    context's codes.
    """

    def __init__(
        self, numbers: Numbers, interpreter: Interpreter, worth: Callable[[int, int], Form]
    ) -> None:
        self._numbers, self._interpreter, self._worth = numbers, interpreter, worth
        self._unknowns = [constant(1)]
        self._total, self._positive = cache(self._new_total), cache(self._new_positive)

    def form_of(self, number: Number) -> Form:
        if len(number.values) == 1:
            return add_multiple(number.values[0], {0: 1}, {})
        self._unknowns.append(number)
        return {len(self._unknowns) - 1: 1}

    def number(self, form: Form) -> Number:
        return self._total(_terms(form))

    def at_most(self, left: Form, right: Form, strictly: bool = False) -> int:
        return self._positive(_terms(add_multiple(-1, left, right)), strictly)

    def claim(self, node: Node, holds: bool, context: Context) -> Callable[[Codes], int]:
        """A literal that implies that the node holds, or else that it fails."""
        if node.kind == "fact":
            fact = self._interpreter.compile(node, context)
            return lambda codes: TRUE if fact(codes) == holds else FALSE
        if node.op in COMPARISONS:
            return self._comparison(node, holds, context)
        implying, every = self._numbers.implying, needs_all(node, holds)
        match node.op, node.args:
            case "not", (inner,):
                return self.claim(inner, not holds, context)
            case "part", (*arguments, body):
                terms = self._interpreter.compile_all(arguments, context)
                shared = cache(self.claim(body, holds, arguments))
                return lambda codes: shared(terms(codes))
            case "all" | "any", (variable, body):
                each = self.claim(body, holds, [variable, *context])
                count = range(self._interpreter.count(variable.kind))
                return lambda codes: implying(every, (each((k, *codes)) for k in count))
        first = self.claim(node.args[0], holds != (node.op == "imp"), context)
        second = self.claim(node.args[1], holds, context)
        return lambda codes: implying(every, (side(codes) for side in (first, second)))

    def _comparison(self, node: Node, holds: bool, context: Context) -> Callable[[Codes], int]:
        left, right = (self._value(x, context) for x in node.args)
        strictly = holds == (node.op == "lt")

        def literal(codes: Codes) -> int:
            a, b = (left(codes), right(codes))[:: 1 if holds else -1]
            if node.op != "eq":
                return self.at_most(a, b, strictly)
            both = self.at_most(a, b, strictly), self.at_most(b, a, strictly)
            return self._numbers.implying(holds, both)

        return literal

    def _condition(self, node: Node, context: Context) -> Callable[[Codes], int]:
        """A literal that holds exactly if the node does."""
        holds, fails = (self.claim(node, x, context) for x in (True, False))

        def literal(codes: Codes) -> int:
            self._numbers.add(true := holds(codes), fails(codes))
            return true

        return literal

    def _value(self, node: Node, context: Context) -> Callable[[Codes], Form]:
        compile_ = self._interpreter.compile
        match node.op, node.args:
            case "zero" | "undefined", _:
                return lambda _: {}
            case "cast", (number,):
                fixed = compile_(number, context)
                return lambda codes: self.form_of(constant(fixed(codes)))
            case "value", (agent, bundle):
                i, a = compile_(agent, context), compile_(bundle, context)
                return lambda codes: self._worth(i(codes), a(codes))
            case "part", (*arguments, body):
                terms = self._interpreter.compile_all(arguments, context)
                shared = cache(self._value(body, arguments))
                return lambda codes: shared(terms(codes))
            case "sum" | "min" | "max", _:
                return self._loop(node, context)
            case "onlyIf", (guard, body):
                passes, member = self._condition(guard, context), self._value(body, context)
                return lambda codes: self._only_if(passes(codes), member(codes))
        operands = [self._value(x, context) for x in node.args]
        return lambda codes: self._operation(node, *(x(codes) for x in operands))

    def _operation(self, node: Node, a: Form, b: Form | None = None) -> Form:
        """Of a product's two sides, one is a constant."""
        if b is None:
            return add_multiple(-1, a, {})
        match node.op:
            case "add" | "sub":
                return add_multiple(1 if node.op == "add" else -1, b, a)
            case "mul":
                factor, form = (a, b) if a.keys() <= {0} else (b, a)
                return add_multiple(factor.get(0, 0), form, {})
            case "div":
                return add_multiple(Fraction(1, b.get(0) or refuse(node)), a, {})
        return self._best(node.op == "greater", [(TRUE, a), (TRUE, b)], {})

    def _loop(self, node: Node, context: Context) -> Callable[[Codes], Form]:
        variable, guard, body, *default = node.args
        inside, count = [variable, *context], self._interpreter.count(variable.kind)
        passes, member = self._condition(guard, inside), self._value(body, inside)
        otherwise = [self._value(x, context) for x in default]

        def value(codes: Codes) -> Form:
            guards = ((passes(inner), inner) for inner in ((k, *codes) for k in range(count)))
            members = [(literal, member(inner)) for literal, inner in guards if literal != FALSE]
            if otherwise:
                return self._best(node.op == "max", members, otherwise[0](codes))
            total: Form = {}
            for literal, form in members:
                total = add_multiple(1, self._only_if(literal, form), total)
            return total

        return value

    def _only_if(self, literal: int, form: Form) -> Form:
        if literal == TRUE:
            return form
        return self.form_of(self._numbers.choice(literal, self.number(form), constant(0)))

    def _best(self, largest: bool, members: Sequence[tuple[int, Form]], default: Form) -> Form:
        """Of the members whose literal holds."""
        if not members:
            return default
        numbers, sign = self._numbers, 1 if largest else -1
        signed = {(literal, self.number(x).times(sign)) for literal, x in members}
        lowest = constant(min(number.values[0] for _, number in signed))
        best = numbers.greatest([numbers.choice(literal, x, lowest) for literal, x in signed])
        exists = numbers.some(literal for literal, _ in signed)
        return self.form_of(numbers.choice(exists, best.times(sign), self.number(default)))

    def _new_total(self, terms: Terms) -> Number:
        if not terms:
            return constant(0)
        unknown, factor = terms[-1]
        return self._numbers.sum(self._total(terms[:-1]), self._unknowns[unknown].times(factor))

    def _new_positive(self, terms: Terms, strictly: bool) -> int:
        losses = self._total(tuple((u, -c) for u, c in terms if c < 0))
        gains = self._total(tuple((u, c) for u, c in terms if c > 0))
        return self._numbers.below(losses, gains, strictly)


def _terms(form: Form) -> Terms:
    return tuple(sorted(form.items()))
