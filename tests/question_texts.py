"""Any text run as Python, on fractions or on Z3's terms, and random questions from the grammar."""

import ast
import operator
import random
from fractions import Fraction
from functools import reduce
from itertools import chain, combinations, product

import z3

from efx.instances.model import Instance
from efx.notions.catalogue import CLASS, from_text, named, names
from helpers import ROOT
from notion_texts import Grammar

FILES = ["built_in", "more_goods", "more_chores", "classes"]


class Exact(ast.NodeTransformer):
    """Decimals and quotients become fractions."""

    def visit_Constant(self, node):
        return (
            _call("_exact", ast.Constant(repr(node.value))) if type(node.value) is float else node
        )

    def visit_BinOp(self, node):
        self.generic_visit(node)
        return _call("_divide", node.left, node.right) if isinstance(node.op, ast.Div) else node


class Symbolic(Exact):
    """Logic, which Python cannot overload, becomes calls. A loop yields (condition, member)."""

    def visit_BoolOp(self, node):
        self.generic_visit(node)
        return _call(f"_{type(node.op).__name__}", *map(_later, node.values))

    def visit_UnaryOp(self, node):
        self.generic_visit(node)
        return _call("_Not", node.operand) if isinstance(node.op, ast.Not) else node

    def visit_Compare(self, node):
        self.generic_visit(node)
        links = zip([node.left, *node.comparators], node.ops, node.comparators, strict=False)
        return _call("_And", *(_later(ast.Compare(a, [op], [b])) for a, op, b in links))

    def visit_GeneratorExp(self, node):
        self.generic_visit(node)
        conditions = [_later(x) for loop in node.generators for x in loop.ifs]
        for loop in node.generators:
            loop.ifs = [_call("_possible", x) for x in loop.ifs]
        node.elt = ast.Tuple([_call("_And", *conditions), node.elt], ast.Load())
        return node


def _call(name, *arguments):
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


def _later(body):
    return ast.Lambda(ast.arguments([], [], None, [], [], None, []), body)


def _join(decisive, join):
    def joined(*parts):
        open_ = []
        for part in parts:
            if (value := part()) is decisive:
                return decisive
            open_ += [value] * z3.is_expr(value)
        return join(open_) if open_ else not decisive

    return joined


def _term(x):
    return x if z3.is_expr(x) else z3.RealVal(x)


def _if(condition, a, b):
    return z3.If(condition, _term(a), _term(b)) if z3.is_expr(condition) else a if condition else b


def _best(better):
    def best(*arguments, default=0):
        members = arguments[0] if len(arguments) == 1 else [(True, x) for x in arguments]
        found, value = False, default
        for condition, x in members:
            wins = AND(
                lambda c=condition: c,
                lambda f=found, x=x, v=value: OR(lambda: NOT(f), lambda: better(x, v)),
            )
            found, value = OR(lambda f=found: f, lambda c=condition: c), _if(wins, x, value)
        return value

    return best


AND, OR = _join(False, z3.And), _join(True, z3.Or)


def NOT(x):
    return z3.Not(x) if z3.is_expr(x) else not x


SYMBOLIC = {
    "_And": AND,
    "_Or": OR,
    "_Not": NOT,
    "_possible": lambda x: x is not False,
    "all": lambda xs: AND(*(lambda c=c, x=x: OR(lambda: NOT(c), lambda: x) for c, x in xs)),
    "any": lambda xs: OR(*(lambda c=c, x=x: AND(lambda: c, lambda: x) for c, x in xs)),
    "sum": lambda xs: reduce(operator.add, (_if(c, x, 0) for c, x in xs), 0),
    "min": _best(operator.lt),
    "max": _best(operator.gt),
}


def allocations(n, m, partial=False):
    """In the order of their codes."""
    return [
        tuple(frozenset(g for g in range(m) if owners[m - 1 - g] == i) for i in range(n))
        for owners in product(range(n + partial), repeat=m)
    ]


def function(notion, tables, settings=(), symbolic=False):
    """The notion's or the class's function, for these values of each bitmask."""
    n, m = len(tables), len(tables[0]).bit_length() - 1
    goods = frozenset(range(m))
    words = {
        "agents": range(n),
        "goods": goods,
        "allocations": allocations(n, m),
        "subsets": lambda bundle: map(
            frozenset, chain(*(combinations(bundle, k) for k in range(len(bundle) + 1)))
        ),
        "unallocated": lambda X: goods.difference(*X),
        "v": lambda i, bundle: tables[i][sum(1 << g for g in bundle)],
        "_exact": Fraction,
        "_divide": lambda a, b: a * (1 / Fraction(b)),
        **(SYMBOLIC if symbolic else {}),
    }
    texts = [(ROOT / f"py/efx/notions/{file}.txt").read_text("utf-8") for file in FILES]
    for text in [*texts, notion.text or ""]:
        tree = (Symbolic if symbolic else Exact)().visit(ast.parse(text))
        words = dict(words)  # each file has its own parameters
        exec(compile(ast.fix_missing_locations(tree), "text", "exec"), words)
        words |= dict(settings)
    return words[notion.key]


def refutes(question, tables, normalised, symbolic=False):
    """Whether the values are a counterexample: a Boolean, or Z3's formula for that."""
    n, m = question.agents, question.goods

    def run(text):
        return function(text, tables, question.settings, symbolic)

    parts = [table[0] == 0 for table in tables if normalised]
    parts += [
        a == b
        for table in tables
        if question.identical
        for a, b in zip(table, tables[0], strict=True)
    ]
    for i in range(n):
        in_class = question.texts.class_of(i)
        parts.append(run(in_class)(*[i] * len(in_class.function.parameters)))
    fair, every = run(question.notion), allocations(n, m, question.partial)
    if question.given:
        given = run(question.given)
        parts.append(OR(*(lambda X=X: AND(lambda: given(X), lambda: NOT(fair(X))) for X in every)))
    else:
        parts += [NOT(fair(X)) for X in every]
    return AND(*(lambda x=x: x for x in parts))


def z3_finds_counterexample(question, normalised):
    size = range(1 << question.goods)
    tables = [[z3.Real(f"v{i}_{a}") for a in size] for i in range(question.agents)]
    solver = z3.Solver()
    solver.set(timeout=60_000)
    solver.add(refutes(question, tables, normalised, symbolic=True))
    verdict = solver.check()
    assert verdict != z3.unknown
    return verdict == z3.sat


class Questions(Grammar):
    """Draws from the whole language, for two agents or more and two goods or more."""

    HEAD = """ratio = 2 / 3
shares = [1, 2.5, 2]
def rest(A, g): return A - {g}
def size(A): return 2 * len(A)
def top(i, A): return max((v(i, {g}) for g in A), default=0)
def envies(i, Z, j): return v(i, Z[j]) > v(i, Z[i])
"""

    def text(self):
        return f"{self.HEAD}def drawn(X):\n    return {self.quantified(3, True)}\n"

    def class_text(self):
        self.scope = [("k", "agent")]
        base = self.pick("additive(k) and ", "monotone(k) and ", "signed_additive(k) and ", " ")
        text = f"{self.HEAD}def drawn(k):\n    return {base}{self.quantified(2, True)}\n"
        self.scope = [("X", "allocation")]
        return text

    def bundle(self, depth=1):
        X, g = self.variable("allocation"), self.variable("good")
        if not X:
            return self.pick("goods", "set()", self.variable("bundle"), *[g and f"{{{g}}}"] * 4)
        if self.chance.random() < 0.85:
            return super().bundle(depth)
        return self.pick("{1}", "set()", f"unallocated({X})", g and f"rest({self.bundle(0)}, {g})")

    def scalar(self):
        return self.pick(
            *("ratio", "0.5", "2", "-1", "len(agents)", f"shares[{self.agent()}]"),
            f"(size({self.bundle()}) + 1)",
            f"min(len({self.bundle()}) + 1, 2)",
        )

    def value(self, depth=2):
        form = self.pick("v", "v", "v", "pair", "scale", "pick", "loop", "call") if depth else "v"
        if form == "pair":
            other = self.pick(self.value(depth - 1), self.value(depth - 1), self.scalar())
            return f"({self.value(depth - 1)} {self.pick('+', '-', '+ -')} {other})"
        if form == "scale":
            x, c = self.value(depth - 1), self.scalar()
            return self.pick(f"{c} * {x}", f"{x} * {c}", f"{x} / {c}", f"({x} * 0)")
        if form == "pick":
            return f"{self.pick('min', 'max')}({self.value(depth - 1)}, {self.value(depth - 1)})"
        if form == "call":
            return f"top({self.agent()}, {self.bundle()})"
        return self.aggregate(depth) if form == "loop" else f"v({self.agent()}, {self.bundle()})"

    def aggregate(self, depth):
        outer, loops = list(self.scope), ""
        for _ in range(self.pick(1, 1, 1, 2)):
            kind, bundle = self.pick("agent", "good", "good", "bundle"), self.bundle()
            over = {"good": bundle, "bundle": f"subsets({bundle})"}.get(kind, "agents")
            self.scope.append((name := f"x{len(self.scope)}", kind))
            guard = self.pick(" ", " ", f" if {self.test()}", f" if {self.compared(0)}")
            loops += f" for {name} in {over}{guard}"
        member, word = (
            self.pick(self.value(depth - 1), self.value(depth - 1), "1"),
            self.pick("sum", "min", "max"),
        )
        self.scope = outer
        if word == "sum":
            return f"sum({member}{loops})"
        return f"{word}(({member}{loops}), default={self.pick('0', self.value(0))})"

    def compared(self, depth=2):
        other = self.pick(*[self.value(depth)] * 4, self.scalar(), "0")
        return (
            f"{self.value(depth)} {self.pick('<=', '>=', '<=', '>=', '<', '>', '==', '!=')} {other}"
        )

    def formula(self, depth, values):
        X = self.variable("allocation")
        if values and self.chance.random() < (0.5 if depth else 0.85):
            envy = X and f"envies({self.agent()}, {X}, {self.agent()})"
            return self.pick(*[self.compared()] * 4, envy, envy and f"not {envy}")
        if depth and self.chance.random() < 0.2:
            return f"(not {self.quantified(depth, values)})"
        return super().formula(depth, values and bool(X))


def drawn(seed):
    """The arguments of `prove`."""
    chance = random.Random(seed)
    grammar, pick = Questions(chance), chance.choice
    agents, goods = pick([(2, 2), (2, 2), (2, 3), (3, 2)])
    own = from_text(grammar.class_text(), role=CLASS)
    mixed = [pick(names(CLASS)) for _ in range(agents)]
    return {
        "agents": agents,
        "goods": goods,
        "notion": pick(
            [from_text(grammar.text()), from_text(grammar.text()), named(pick(names()))]
        ),
        "valuations": pick(["additive", "monotone", pick(names(CLASS)), own, mixed]),
        "given": pick([None, None, from_text(grammar.text()), pick(names())]),
        "partial": chance.random() < 0.2,
        "identical": chance.random() < 0.15,
    }


def random_tables(chance, n, m):
    values = [0, 0, 1, 1, 2, 3, -1, Fraction(1, 2)]
    if chance.random() < 0.5:
        instance = Instance.from_weights(
            [chance.choices(values, k=m) for _ in range(n)], arbitrary=True
        )
        return [list(instance.table(i)) for i in range(n)]
    return [[0, *chance.choices(values, k=2**m - 1)] for _ in range(n)]
