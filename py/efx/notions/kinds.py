"""Whether a function's argument is an agent, a good, a bundle or an allocation.

The first use that tells, in the function or in a call of it, decides. `Reader` finds any use that
disagrees.
"""

import ast
from collections.abc import Collection, Mapping, Sequence

from efx.notions.tree import THINGS, Function


class _Slot:
    """A kind that may be unknown so far. Joined slots share it."""

    def __init__(self, kind: str | None = None) -> None:
        self.kind = kind
        self._joined: _Slot | None = None

    @property
    def root(self) -> "_Slot":
        slot = self
        while slot._joined:
            slot = slot._joined
        return slot

    def join(self, other: "_Slot | str") -> None:
        first, second = self.root, (_Slot(other) if isinstance(other, str) else other.root)
        for unknown, known in ((first, second), (second, first)):
            if unknown.kind is None and unknown is not known and known.kind in (*THINGS, None):
                unknown._joined = known
                return


def argument_kinds(
    definitions: Sequence[ast.FunctionDef],
    known: Mapping[str, Function],
    lists: Collection[str],
    last: str | None,
) -> list[list[str]]:
    """For each function. The last takes the kind `last`. What nothing decides is an agent."""
    inference, found = _Inference(known, lists), []
    for definition in definitions:
        scope = {
            x.arg: _Slot(last if definition is definitions[-1] else None)
            for x in definition.args.args
        }
        found.append([scope[x.arg] for x in definition.args.args])
        result = getattr(definition.body[-1], "value", None)
        inference.own[definition.name] = found[-1], inference.slot(result, scope)
    return [[slot.root.kind or "agent" for slot in slots] for slots in found]


class _Inference:
    def __init__(self, known: Mapping[str, Function], lists: Collection[str]) -> None:
        self._known, self._lists = known, lists
        self.own: dict[str, tuple[list[_Slot], _Slot]] = {}

    def slot(self, e: ast.AST | None, scope: Mapping[str, _Slot]) -> _Slot:
        def expect(*pairs: tuple[ast.AST, _Slot | str]) -> None:
            for part, kind in pairs:
                self.slot(part, scope).join(kind)

        match e:
            case ast.Name(name) if name in scope:
                return scope[name]
            case ast.Name("goods"):
                return _Slot("bundle")
            case ast.Set(goods):
                expect(*((good, "good") for good in goods))
                return _Slot("bundle")
            case ast.Subscript(base, agent):
                expect((base, "allocation"), (agent, "agent"))
                name = getattr(base, "id", "")
                return _Slot("number" if name in self._lists and name not in scope else "bundle")
            case ast.BinOp(left, ast.BitOr() | ast.BitAnd(), right):
                expect((left, "bundle"), (right, "bundle"))
                return _Slot("bundle")
            case ast.BinOp(left, ast.Sub(), right):
                (difference := self.slot(left, scope)).join(other := self.slot(right, scope))
                return other if other.root.kind == "number" else difference
            case ast.Compare(left, ops, rights):
                slots = [self.slot(x, scope) for x in (left, *rights)]
                for first, op, second in zip(slots, ops, slots[1:], strict=False):
                    is_member = isinstance(op, ast.In | ast.NotIn)
                    first.join("good" if is_member else second)
                    second.join("bundle" if is_member else first)
            case ast.Call(ast.Name(name), arguments) if signature := self._signature(name):
                expect(*zip(arguments, signature[0], strict=False))
                return signature[1]
            case ast.GeneratorExp(body, loops) | ast.ListComp(body, loops):
                inner = dict(scope)
                for loop in loops:
                    inner[getattr(loop.target, "id", "")] = self._variable(loop.iter, inner)
                    for condition in loop.ifs:
                        self.slot(condition, inner)
                self.slot(body, inner)
            case ast.AST():
                for part in ast.iter_child_nodes(e):
                    self.slot(part, scope)
        return _Slot("number")

    def _variable(self, over: ast.expr, scope: Mapping[str, _Slot]) -> _Slot:
        if (plural := getattr(over, "id", "")) in ("agents", "allocations"):
            return _Slot(plural.removesuffix("s"))
        self.slot(over, scope).join("bundle")
        is_subsets = isinstance(over, ast.Call) and getattr(over.func, "id", "") == "subsets"
        return _Slot("bundle" if is_subsets else "good")

    def _signature(self, name: str) -> tuple[Sequence[_Slot | str], _Slot] | None:
        if name in self.own:
            return self.own[name]
        if name in _WORDS:
            return _WORDS[name][:-1], _Slot(_WORDS[name][-1])
        if name not in ("all", "any", "sum", "min", "max") and name in self._known:
            function = self._known[name]
            return [x.kind for x in function.parameters], _Slot(function.body.kind)
        return None


_WORDS = {
    "v": ("agent", "bundle", "number"),
    "len": ("bundle", "number"),
    "subsets": ("bundle", "number"),
    "unallocated": ("allocation", "bundle"),
    "set": ("bundle",),
}
