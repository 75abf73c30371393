"""A question as formulas: what is assumed of the valuations, and what is claimed of them."""

from collections.abc import Iterator
from functools import cached_property

from efx.encodings.question import Question
from efx.notions.building import chain
from efx.notions.catalogue import CLASS, named
from efx.notions.fragments import only_compares
from efx.notions.linear_parts import COMPARISONS, branches, with_linear_parts
from efx.notions.size import tree_steps
from efx.notions.tree import BINDERS, TRUE, Node, logic

_I, _J = (Node("var", "agent", name=name) for name in "ij")
_A = Node("var", "bundle", name="A")


def _value(agent: Node, bundle: Node) -> Node:
    return Node("value", "value", (agent, bundle))


_EMPTY = logic("all", _I, logic("eq", _value(_I, Node("empty", "bundle")), Node("zero", "value")))
_SAME = logic(
    "all", _I, logic("all", _J, logic("all", _A, logic("eq", _value(_I, _A), _value(_J, _A))))
)


class Problem:
    def __init__(self, question: Question) -> None:
        self.question, texts = question, question.texts
        self.size = question.agents, question.goods
        self.allocation = x = texts.allocation
        self.fair = question.notion.function.call(x)
        self.given = question.given.function.call(x) if question.given else None
        self.goal = (
            logic("all", x, logic("imp", self.given, self.fair))
            if self.given
            else logic("any", x, self.fair)
        )
        in_class = texts.in_class()
        self.is_ordinal = only_compares(in_class) and only_compares(self.goal)
        """Then the theorem is for any linear order."""
        wanted = not self.is_ordinal, question.identical, not question.arbitrary
        pairs = zip(("empty", "same", "inClass"), (_EMPTY, _SAME, in_class), strict=True)
        self.hypotheses = dict(
            pair for pair, is_wanted in zip(pairs, wanted, strict=True) if is_wanted
        )
        """By their names in the theorem."""

    @cached_property
    def with_parts(self) -> list[Node]:
        """The assumption and the goal."""
        assumed = chain("and", [*self.hypotheses.values()] or [TRUE])
        return with_linear_parts(self.size, (assumed, True), (self.goal, False))

    @property
    def steps(self) -> float:
        def further(node: Node) -> float:
            return branches(node, self.size) - 1 if node.op in COMPARISONS else 0

        return sum(tree_steps(tree, *self.size, further=further) for tree in self.with_parts)

    @cached_property
    def additive(self) -> dict[int, str]:
        """The agents whom the class plainly makes additive, each with the Lean proof of that."""
        in_class = self.hypotheses.get("inClass", TRUE).without_calls()
        proofs = {
            i: next(_additivity(in_class, i, "inClass"), "") for i in range(self.question.agents)
        }
        return {agent: proof for agent, proof in proofs.items() if proof}


def _additivity(node: Node, agent: int, proof: str) -> Iterator[str]:
    """Proofs that the agent is additive, from one of the node. Each variable stands for her."""
    match node.op, node.args:
        case "and", (left, right):
            yield from _additivity(left, agent, f"(And.left {proof})")
            yield from _additivity(right, agent, f"(And.right {proof})")
        case "all", (variable, body) if variable.kind == "agent":
            body = body.substitute({variable: Node("named", "agent", number=agent)})
            yield from _additivity(body, agent, f"({proof} {agent})")
        case "all", _:
            sums = named("signed-additive", role=CLASS).function
            pattern = sums.call(Node("named", "agent", number=agent)).without_calls()
            if _nameless(node) == _nameless(pattern):
                yield proof


def _nameless(tree: Node) -> Node:
    binders = (x.args[0] for x in tree.walk() if x.op in BINDERS)
    return tree.substitute({x: Node("var", x.kind, number=k) for k, x in enumerate(binders)})
