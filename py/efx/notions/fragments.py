"""The parts of the language that allow a quicker method, or a more general theorem."""

from efx.notions.tree import Node, Notion

_WITHOUT_TIES = {
    *("var", "named", "share", "goods", "single", "union", "inter", "minus"),
    *("number", "agents", "index", "card", "add", "atMost", "call"),
    *("le", "lt", "eq", "sameAgent", "sameGood", "sameBundle", "mem", "subset"),
    *("not", "and", "or", "imp", "all", "any"),
}


def can_break_ties(notion: Notion) -> bool:
    """Whether lean/EFX/Language/ can state it: then a ranking is as hard as any valuation."""

    def fits(node: Node) -> bool:
        if node.op in ("not", "imp"):
            return node.args[0].kind == "fact"
        if (node.op, node.kind) in (("named", "good"), ("call", "number")):
            return False
        return node.op in _WITHOUT_TIES and node.kind != "value"

    return all(map(fits, notion.function.body.walk()))


def only_compares(tree: Node) -> bool:
    """Whether values are only compared, each with another of the same agent."""
    return is_own_comparison(tree) or (tree.kind != "value" and all(map(only_compares, tree.args)))


def is_own_comparison(node: Node) -> bool:
    if node.op not in ("le", "lt", "eq") or any(x.op != "value" for x in node.args):
        return False
    return node.args[0].args[0] == node.args[1].args[0]
