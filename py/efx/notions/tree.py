"""A notion's tree. Its operators are the constructors of lean/EFX/Language/Syntax.lean.

| kind | operators and their arguments |
|---|---|
| agent, good, bundle, allocation | var; named; share X i; goods; single g; union, inter, minus |
| number | number; agents; index i; card A; add |
| fact, without values | le, lt, eq; sameAgent, sameGood, sameBundle; mem; subset; not |
| claim, with values | atMost i A B; part, of its arguments and then its body |
| fact or claim | and, or, imp; all and any, of a variable and a body; call X body |
"""

import ast
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

THINGS = ("agent", "good", "bundle", "allocation")
"""The kinds that a variable can have."""


@dataclass(frozen=True)
class Node:
    op: str
    kind: str
    args: tuple["Node", ...] = ()
    name: str = ""
    """Of a variable, or of the function that is called."""
    owner: str = ""
    """The function that binds a variable."""
    number: int = 0
    """Of a named agent, a constant or a part."""
    source: ast.expr | None = field(default=None, compare=False, repr=False)
    """A formula as the user wrote it."""

    def walk(self) -> Iterator["Node"]:
        yield self
        for argument in self.args:
            yield from argument.walk()

    def substitute(self, old: "Node", new: "Node") -> "Node":
        if self == old:
            return new
        return replace(self, args=tuple(x.substitute(old, new) for x in self.args))


def logic(op: str, *args: Node) -> Node:
    """A connective or a quantifier, which speaks of values if any argument does."""
    return Node(op, "claim" if any(x.kind == "claim" for x in args) else "fact", args)


@dataclass(frozen=True)
class Function:
    name: str
    parameter: Node
    body: Node
    """A call in it holds the body of the function that is called."""
    doc: str = field(default="", compare=False, repr=False)


@dataclass(frozen=True)
class Notion:
    function: Function
    helpers: Mapping[str, Function] = field(compare=False, repr=False)
    """The functions that it calls, each after those that this one calls."""
    text: str | None = field(default=None, compare=False, repr=False)
    """The user's file, or None for a built-in notion."""

    @property
    def key(self) -> str:
        """Its name in results, such as ef1_eefx."""
        return self.function.name

    @property
    def name(self) -> str:
        """Its name on the command line, such as ef1-eefx."""
        return self.key if self.text else self.key.replace("_", "-")

    @property
    def title(self) -> str:
        return self.key if self.text else self.function.doc.partition(":")[0]

    @property
    def fewest_agents(self) -> int:
        return 1 + max((x.number for x in self.function.body.walk() if x.op == "named"), default=0)

    @property
    def is_anonymous(self) -> bool:
        """Whether it treats all agents alike."""
        return all(x.op not in ("named", "index") for x in self.function.body.walk())
