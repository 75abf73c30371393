"""A tree with parts as a Lean term of the type `Formula`, of which the library's theorems speak."""

from collections.abc import Sequence

from efx.notions.parts import with_parts
from efx.notions.plain import Plain, wrapped
from efx.notions.tree import Node, Notion

_TESTS = ("sameAgent", "sameGood", "sameBundle", "mem", "subset")


def definitions(notion: Notion) -> list[str]:
    """For a notion that allows breaking ties. Its own definition comes last."""
    plain = Plain()
    return [plain.definition(function) for function in (*notion.helpers.values(), notion.function)]


def formula(notion: Notion) -> str:
    """A term of the type `Language.Formula [.allocation]`."""
    return wrapped(_term(with_parts(notion.function), [notion.function.parameter], "claim"))


def linear_formula(tree: Node, context: Sequence[Node], plain: Plain) -> str:
    """A term of the type `Linear.Formula`."""
    return wrapped(_Linear(plain).term(tree, context, "claim"))


def _variable(node: Node, context: Sequence[Node]) -> str:
    """`context` holds the variables, the innermost first."""
    place = context.index(node)
    return f"(.var {'(.up ' * place}.here{')' * place})"


def _term(node: Node, context: Sequence[Node], above: str) -> str:
    """`above` is the parent's kind."""
    if node in context:
        return _variable(node, context)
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
    return f"(.test ({text}))" if node.op in (*_TESTS, "le", "lt", "eq") else f"({text})"


def linear_kind(node: Node) -> str:
    if node.kind in ("allocation", "partial"):
        return f"(.allocation {_is_partial(node)})"
    return f".{node.kind}"


def _is_partial(node: Node) -> str:
    return str(node.kind == "partial").lower()


class _Linear:
    def __init__(self, plain: Plain) -> None:
        self._plain = plain

    def term(self, node: Node, context: Sequence[Node], above: str) -> str:
        if node in context:
            return _variable(node, context)
        if node.kind == "fact" and above in ("claim", "value"):
            return f"(.fact {self.term(node, context, 'fact')})"

        def of(x: Node, *bound: Node) -> str:
            return self.term(x, [*bound, *context], node.kind)

        match node.op, node.args:
            case "all" | "any", (x, body):
                words = [f".{node.op}", linear_kind(x), of(body, x)]
            case "sum", (x, _, body) if body.op == "part" and body.args[-1].op == "onlyIf":
                words = [".sum", linear_kind(x), of(body, x)]
            case "sum", (x, guard, body):
                words = [".sum", linear_kind(x), f"(.onlyIf {of(guard, x)} {of(body, x)})"]
            case "min" | "max", (x, guard, body, default):
                largest = str(node.op == "max").lower()
                words = [".best", largest, linear_kind(x), of(guard, x), of(body, x), of(default)]
            case "part", (*arguments, body):
                terms = "".join(f"(.cons {linear_kind(x)} {of(x)} " for x in arguments)
                inner = self.term(body, arguments, node.kind)
                words = [f".part {node.number}", f"{terms}.nil{')' * len(arguments)}", inner]
            case _:
                words = [self._head(node), *map(of, node.args)]
        text = f"({' '.join(words)})"
        if node.op in (*_TESTS, "true"):
            return f"(.test {text})"
        is_number = node.op in ("number", "parameter", "agents", "card", "index", "entry")
        return f"(.number {text})" if is_number else text

    def _head(self, node: Node) -> str:
        match node.op:
            case "named":
                return f".{node.kind} {node.number}"
            case "share" | "unallocated":
                return f".{node.op} {_is_partial(node.args[0])}"
            case "sameAgent" | "sameGood" | "sameBundle":
                return f".same {linear_kind(node.args[0])}"
            case "number" | "parameter" | "agents":
                return f".const {self._plain.text(node)}"
            case "entry":
                return f".entry {self._plain.constant(node)}"
        return _HEADS.get(node.op, f".{node.op}")


_HEADS = {
    "true": ".always",
    "value": ".worth",
    "cast": ".scalar",
    "undefined": ".zero",
    "lesser": ".pick false",
    "greater": ".pick true",
}
