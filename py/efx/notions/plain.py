"""A text as plain Lean definitions, which people read and theorems speak of.

Of the user's text only identifiers get here, in a form in which none is a keyword.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from textwrap import fill

from efx.notions.fragments import only_compares
from efx.notions.tree import BINDERS, TRUE, Function, Node, Setting, called_in

_ATOM, _APPLIED = 100, 90
# Each symbol, its precedence, and the precedences that its two sides need.
_INFIX = {
    "imp": ("→", 25, 26, 0),
    "or": ("∨", 30, 31, 30),
    "and": ("∧", 35, 36, 35),
    "le": ("≤", 50, 51, 51),
    "lt": ("<", 50, 51, 51),
    "mem": ("∈", 50, 51, 51),
    "subset": ("⊆", 50, 51, 51),
    **dict.fromkeys(("eq", "sameAgent", "sameGood", "sameBundle"), ("=", 50, 51, 51)),
    "add": ("+", 65, 65, 66),
    "sub": ("-", 65, 65, 66),
    "mul": ("*", 70, 70, 71),
    "div": ("/", 70, 70, 71),
    "union": ("∪", 65, 65, 66),
    "inter": ("∩", 70, 70, 71),
    "minus": ("\\", 70, 71, 71),
}
_FORMS = {
    "atMost": ("v {0} {1} ≤ v {0} {2}", 50),
    "not": ("¬ {0}", 40),
    "share": ("{0}.bundle {1}", _APPLIED),
    "card": ("{0}.card", _ATOM),
    "index": ("{0}.val", _ATOM),
    "single": ("({{{0}}} : Bundle {m})", _ATOM),
    "goods": ("(Bundle.univ : Bundle {m})", _ATOM),
    "named": ("({number} : {type})", _ATOM),
    "number": ("({number} : Nat)", _ATOM),
    "agents": ("{n}", _ATOM),
}
_LINEAR_FORMS = _FORMS | {
    "true": ("True", _ATOM),
    "share": ("{0} {1}", _APPLIED),
    "unallocated": ("unallocated {0}", _APPLIED),
    "empty": ("(∅ : Bundle {m})", _ATOM),
    "card": ("(({0}.card : Nat) : Rat)", _ATOM),
    "index": ("(({0}.val : Nat) : Rat)", _ATOM),
    "number": ("({number} : Rat)", _ATOM),
    "agents": ("(({n} : Nat) : Rat)", _ATOM),
    "value": ("v {0} {1}", _APPLIED),
    "cast": ("(ofRat {0} : {type})", _ATOM),
    "neg": ("-{0}", 64),
    **dict.fromkeys(("zero", "undefined"), ("(0 : {type})", _ATOM)),
    **{op: (op + " {0} {1}", _APPLIED) for op in ("lesser", "greater")},
}


def definition_name(name: str) -> str:
    return _identifier(f"is_{name}")


def wrapped(text: str) -> str:
    return fill(text, 100, initial_indent="  ", subsequent_indent="    ", break_long_words=False)


def literal(setting: Setting) -> str:
    if isinstance(setting, tuple):
        return f"[{', '.join(map(literal, setting))}]"
    return str(setting).replace("/", " / ")


@dataclass
class Plain:
    """For lean/EFX/Linear/, numbers are fractions, and a function takes the agents' bundles."""

    is_linear: bool = False
    n: str = "n"
    m: str = "m"
    values: str = "α"
    _names: dict[object, str] = field(default_factory=dict)
    _arguments: tuple[Node, ...] = ()
    """Those of the function that is being defined."""
    _renamed: Mapping[Node, str] = field(default_factory=dict)
    """The variables that would hide another under their own name."""

    def at_size(self, agents: int, goods: int) -> "Plain":
        return replace(self, n=str(agents), m=str(goods))

    def definitions(self, trees: Iterable[Node]) -> list[str]:
        """All that the trees use, each after what it uses."""
        whole = Node("and", "claim", tuple(trees))
        parameters = {(x.name, x.setting): x for x in whole.walk() if _is_parameter(x)}
        return [
            *map(self._parameter, parameters.values()),
            *map(self.definition, dict.fromkeys(f for x in whole.args for f in called_in(x))),
        ]

    def definition(self, function: Function) -> str:
        body, inside = function.body, replace(self, _arguments=function.parameters)
        ops = {(x.op, x.kind) for x in body.walk()}
        needed = ["[NeZero n]"] * (("named", "agent") in ops or self._sums_allocations(body))
        needed += ["[NeZero m]"] * (("named", "good") in ops)
        needed += ["{α : Type}", *["[Lean.Grind.Field α]"] * (not only_compares(body)), "[LE α]"]
        arguments = "".join(f" ({inside.text(x)} : {inside.type(x)})" for x in function.parameters)
        is_quantity = body.kind in ("number", "value")
        return (
            f"{'noncomputable ' * is_quantity}def {self._function(function)} "
            f"{{n m : Nat}} {' '.join(needed)}{' [LT α]' * self.is_linear}\n"
            f"    (v : Fin n → Valuation m α){arguments} : {self.type(body)} :=\n"
            + wrapped(inside.text(body))
        )

    def function_names(self) -> list[str]:
        """Of those that have been defined."""
        return [name for meaning, name in self._names.items() if isinstance(meaning, Function)]

    def type(self, node: Node) -> str:
        n, m = self.n, self.m
        if self.is_linear and node.kind == "allocation" and node in self._arguments:
            return f"Fin {n} → Bundle {m}"
        return {
            "agent": f"Fin {n}",
            "good": f"Fin {m}",
            "bundle": f"Bundle {m}",
            "allocation": f"Allocation {n} {m}",
            "partial": f"PartialAllocation {n} {m}",
            "number": "Rat",
            "value": self.values,
        }.get(node.kind, "Prop")

    def text(self, node: Node, needed: int = 0) -> str:
        text, precedence = self._with_precedence(node)
        return f"({text})" if precedence < needed else text

    def constant(self, node: Node) -> str:
        """A fraction, or a parameter's list."""
        assert node.setting is not None
        if node.name:
            return self._name((node.name, node.setting), f"{node.name}'")
        return f"({literal(node.setting)} : Rat)"

    def _with_precedence(self, node: Node) -> tuple[str, int]:
        match node.op, node.args:
            case op, (left, right) if op in _INFIX:
                symbol, precedence, first, second = _INFIX[op]
                return f"{self.text(left, first)} {symbol} {self.text(right, second)}", precedence
            case "all" | "any", (variable, body):
                symbol = "∀" if node.op == "all" else "∃"
                inside = self._within(variable, body)
                return f"{symbol} {inside._binder(variable)}, {inside.text(body)}", 0
            case "sum" | "min" | "max", (variable, guard, body, *default):
                inside = self._within(variable, guard, body)
                binder = inside._binder(variable)
                condition = f"_ : {self.type(variable)}" if guard == TRUE else binder
                parts = [f"(fun {condition} => {inside.text(guard)})"]
                parts += [f"(fun {binder} => {inside.text(body)})"]
                parts += [self.text(x, _ATOM) for x in default]
                return f"{node.op}Over {' '.join(parts)}", _APPLIED
            case "call", (*arguments, _):
                assert node.function
                words = [
                    self._function(node.function),
                    "v",
                    *(self.text(x, _ATOM) for x in arguments),
                ]
                return " ".join(words), _APPLIED
            case "var", _:
                is_owners = node.kind in ("allocation", "partial") and node not in self._arguments
                ending = ".share" if node.kind == "partial" else ".bundle"
                return self._variable(node) + ending * (self.is_linear and is_owners), _ATOM
            case "parameter", _:
                return self.constant(node), _ATOM
            case "entry", (agent,):
                return f"{self.constant(node)}.getD {self.text(agent, _ATOM)}.val 0", _APPLIED
        form, precedence = (_LINEAR_FORMS if self.is_linear else _FORMS)[node.op]
        names = {"number": node.number, "type": self.type(node), "n": self.n, "m": self.m}
        return form.format(*(self.text(x, _ATOM) for x in node.args), **names), precedence

    def _binder(self, variable: Node) -> str:
        return f"{self._variable(variable)} : {self.type(variable)}"

    def _variable(self, node: Node) -> str:
        is_free = len(node.name) == 1 and node.name.isalpha() and node.name not in "nmvα"
        return _identifier(self._renamed.get(node) or node.name + "'" * (not is_free))

    def _within(self, variable: Node, *scope: Node) -> "Plain":
        """A helper under a negation is written out, and its variables then meet its caller's."""
        taken = {self._variable(x) for tree in scope for x in _free(tree) if x != variable}
        inside, name = self, f"{variable.name}'"
        while inside._variable(variable) in taken:
            name += "'"
            inside = replace(self, _renamed={**self._renamed, variable: name})
        return inside

    def _parameter(self, node: Node) -> str:
        assert node.setting is not None
        kind = "List Rat" if node.op == "entry" else "Rat"
        return f"def {self.constant(node)} : {kind} := {literal(node.setting)}"

    def _function(self, function: Function) -> str:
        is_condition = function.body.kind in ("fact", "claim")
        return self._name(function, f"is_{function.name}" if is_condition else f"{function.name}'")

    def _name(self, meaning: object, wish: str) -> str:
        """Two texts of a question may give one name two meanings."""
        if meaning not in self._names:
            while _identifier(wish) in self._names.values():
                wish += "'"
            self._names[meaning] = _identifier(wish)
        return self._names[meaning]

    @staticmethod
    def _sums_allocations(tree: Node) -> bool:
        return any(x.op == "sum" and x.args[0].kind == "allocation" for x in tree.walk())


def _is_parameter(node: Node) -> bool:
    return node.op in ("parameter", "entry") and bool(node.name)


def _free(node: Node) -> set[Node]:
    """The variables that are bound outside it."""
    if node.op == "var":
        return {node}
    found = set[Node]().union(*map(_free, node.args[:-1] if node.op == "call" else node.args))
    return found - {node.args[0]} if node.op in BINDERS else found


def _identifier(name: str) -> str:
    return name if name.isascii() else f"«{name}»"
