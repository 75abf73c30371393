"""A notion as Lean text: plain definitions for people, and the same as a `Formula` for proofs.

Of the user's text only identifiers get here, in a form in which none is a keyword.
"""

from collections.abc import Sequence
from textwrap import fill

from efx.notions.parts import with_parts
from efx.notions.tree import Function, Node, Notion

_TYPES = {"agent": "Fin n", "good": "Fin m", "bundle": "Bundle m", "allocation": "Allocation n m"}
_ATOM = 100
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
    "union": ("∪", 65, 65, 66),
    "inter": ("∩", 70, 70, 71),
    "minus": ("\\", 70, 71, 71),
}
_TESTS = ("le", "lt", "eq", "sameAgent", "sameGood", "sameBundle", "mem", "subset")


def definition_name(name: str) -> str:
    return _identifier(f"is_{name}")


def definitions(notion: Notion) -> list[str]:
    """The notion's definition comes last."""
    return [definition(function) for function in (*notion.helpers.values(), notion.function)]


def definition(function: Function) -> str:
    allocation = _plain(function.parameter)
    names_agent = any(x.op == "named" for x in function.body.walk())
    return (
        f"def {definition_name(function.name)} {{n m : Nat}} {'[NeZero n] ' * names_agent}"
        "{α : Type} [LE α]\n"
        f"    (v : Fin n → Valuation m α) ({allocation} : Allocation n m) : Prop :=\n"
        + _wrapped(_plain(function.body))
    )


def formula(notion: Notion) -> str:
    """A term of type `Formula [.allocation]`."""
    return _wrapped(_term(with_parts(notion.function), [notion.function.parameter], "claim"))


def _wrapped(text: str) -> str:
    return fill(text, 100, initial_indent="  ", subsequent_indent="    ", break_long_words=False)


def _identifier(name: str) -> str:
    return name if name.isascii() else f"«{name}»"


def _plain(node: Node, needed: int = 0) -> str:
    text, precedence = _with_precedence(node)
    return f"({text})" if precedence < needed else text


def _with_precedence(node: Node) -> tuple[str, int]:
    if node.op in _INFIX:
        symbol, precedence, left, right = _INFIX[node.op]
        return f"{_plain(node.args[0], left)} {symbol} {_plain(node.args[1], right)}", precedence
    if node.op in ("all", "any"):
        variable, body = node.args
        symbol = "∀" if node.op == "all" else "∃"
        return f"{symbol} {_plain(variable)} : {_TYPES[variable.kind]}, {_plain(body)}", 0
    if node.op == "call":
        return f"{definition_name(node.name)} v {_plain(node.args[0])}", 90
    if node.op == "var":
        is_free = len(node.name) == 1 and node.name.isalpha() and node.name not in "nmvα"
        return _identifier(node.name if is_free else f"{node.name}'"), _ATOM
    form, precedence = {
        "atMost": ("v {0} {1} ≤ v {0} {2}", 50),
        "not": ("¬ {0}", 40),
        "share": ("{0}.bundle {1}", 90),
        "card": ("{0}.card", _ATOM),
        "index": ("{0}.val", _ATOM),
        "single": ("({{{0}}} : Bundle m)", _ATOM),
        "goods": ("(Bundle.univ : Bundle m)", _ATOM),
        "named": ("({number} : Fin n)", _ATOM),
        "number": ("({number} : Nat)", _ATOM),
        "agents": ("n", _ATOM),
    }[node.op]
    return form.format(*(_plain(x, _ATOM) for x in node.args), number=node.number), precedence


def _term(node: Node, context: Sequence[Node], above: str) -> str:
    """`context` holds the variables, the innermost first. `above` is the parent's kind."""
    if node in context:
        place = context.index(node)
        return f"(.var {'(.up ' * place}.here{')' * place})"
    if node.op == "call":
        return _term(node.args[1], context, above)
    if node.kind == "fact" and above == "claim":
        return f"(.fact {_term(node, context, 'fact')})"
    match node.op, node.args:
        case "all" | "any", (variable, body):
            return f"(.{node.op} .{variable.kind} {_term(body, [variable, *context], node.kind)})"
        case "part", (*arguments, body):
            terms = "".join(f"(.cons (k := .{x.kind}) {_term(x, context, '')} " for x in arguments)
            terms += f".nil{')' * len(arguments)}"
            return f"(.part {node.number} {terms} {_term(body, arguments, 'claim')})"
        case "named" | "number", _:
            return f"(.{node.op} {node.number})"
    text = " ".join([f".{node.op}", *(_term(x, context, node.kind) for x in node.args)])
    return f"(.test ({text}))" if node.op in _TESTS else f"({text})"
