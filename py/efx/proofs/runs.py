"""Proving a formula of one instance, by having the kernel run it as in EFX/Linear/Found.lean."""

from collections.abc import Sequence
from functools import reduce
from math import ceil

from efx.errors import EfxError
from efx.instances.model import Instance
from efx.methods.linear_statement import LinearStatement
from efx.notions.catalogue import CLASS, is_built_in
from efx.notions.lean import linear_kind
from efx.notions.linear_parts import with_linear_parts
from efx.notions.size import tree_steps
from efx.notions.tree import Node, count_of, logic

# They decide the files of a result folder, so they are part of its format.
KERNEL_STEPS, MOST_KERNEL_PARTS = 200_000, 200
LINEAR_WEIGHT = 10  # a step with fractions takes the kernel as long as so many without

_SMALL = ("agent", "good")
_LEMMAS = ("signed-additive", "monotone", "submodular")
_BY_KERNEL = "(by decide +kernel)"


def ranges_of(count: int, work: float, subject: object) -> list[range]:
    """The codes below `count`, in as many parts as the kernel needs modules for the `work`."""
    if work > MOST_KERNEL_PARTS * KERNEL_STEPS:
        raise EfxError(f"{subject}: a counterexample is too large for Lean's kernel")
    length = ceil(count / max(1, ceil(work / KERNEL_STEPS)))
    return [range(start, min(count, start + length)) for start in range(0, count, length)]


class Runs:
    """Builds proof terms, and gathers the formulas that they run.

    A loop over all bundles or all allocations is cut into ranges, so that none takes much memory.
    """

    def __init__(self, statement: LinearStatement, instance: Instance, code: int | None) -> None:
        """`code` is that of the allocation X, if the claims speak of one."""
        self._statement, self._instance, self._code = statement, instance, code
        self._size = statement.problem.size
        self._outer = [] if code is None else [statement.problem.allocation]
        self.formulas: list[tuple[str, list[str], str]] = []
        """Each one's name, the kinds of its variables, and its Lean term."""
        self.ranges: dict[str, list[range]] = {}
        self.work = 0.0

    def proof(self, node: Node, bound: Sequence[Node] = ()) -> str:
        """For a tree that holds, for all values of the `bound` agents and goods."""
        if not node.args:  # it is `True`
            return "trivial"
        first, last = node.args[0], node.args[-1]
        if lemma := self._lemma(node, bound):
            return lemma
        if node.op == "call":
            return self.proof(last, bound)
        if node.op == "and" and _has_long_loop(node):
            return f"⟨{self.proof(first, bound)},\n    {self.proof(last, bound)}⟩"
        if node.op == "all" and first.kind in _SMALL and _has_long_loop(node):
            return f"fun x{len(bound)} => {self.proof(last, [*bound, first])}"
        arguments = "".join(f" x{k}" for k in range(len(bound)))
        if node.op == "all" and first.kind not in _SMALL:
            never = self._never(first, logic("not", _for_all(bound, last)))
            return f"fun y => Classical.not_not.mp ({never} y){arguments}"
        if node.op == "not" and not bound and (inner := first.without_calls()).op == "any":
            return f"fun ⟨y, h⟩ => {self._never(*inner.args)} y h"
        name, _ = self._formula(_for_all(bound, node), True)
        run = f"(by unfold_run {name}; decide +kernel)"
        return f"unfolding% {name}.holds_at α same {self._coded} {run}{arguments}"

    @property
    def _coded(self) -> str:
        """With `env` left open, Lean would try for long to guess it from the plain text."""
        return "(env := ()) (codes := []) rfl" if self._code is None else "(env := (X, ())) coded"

    def _lemma(self, node: Node, bound: Sequence[Node]) -> str | None:
        """The usual classes have proofs that spare their long loops."""
        if not (name := next((x for x in _LEMMAS if is_built_in(node, x, CLASS)), None)):
            return None
        agent = node.args[0]
        index = f"x{bound.index(agent)}" if agent in bound else self._statement.text(agent)
        if name == "signed-additive":
            proof = f"Linear.Table.ofWeights_sums α same (by decide +kernel) {index}"
            return None if self._instance.weights is None else proof
        checked, (n, m) = _BY_KERNEL, self._size
        if agent in bound:  # a theorem for each, since the kernel frees memory only between them
            each = f"List.forall_mem_cons.mpr <| .intro {_BY_KERNEL} <|\n      " * n
            test = f"table.check{name.title()} i {m} = true"
            every = f"show ∀ i ∈ {[*range(n)]}, {test} from\n      {each}List.forall_mem_nil _"
            checked = f"(({every}) {index} (List.mem_range.mpr {index}.isLt))"
        proof = f"Linear.Table.{name} α same {index} {checked}"
        if name == "monotone":
            return f"fun B A => {proof} A B"
        return f"⟨{self.proof(node.args[-1].args[0], bound)},\n    {proof}⟩"

    def _never(self, variable: Node, tree: Node) -> str:
        """A proof that the tree fails for every value of the variable."""
        name, work = self._formula(tree, False, variable)
        count = count_of(variable.kind, *self._size)
        ranges = self.ranges[name] = ranges_of(count, work, self._statement.question)
        whole = f"{name}_from0"
        for codes in ranges[1:]:
            add = f"Linear.Formula.Fails.add (a := {codes.start}) (b := {len(codes)})"
            whole = f"({add} {whole}\n    {name}_from{codes.start})"
        return f"Linear.Formula.Fails.never_at α (f := {name}) same {self._coded} {whole}"

    def _formula(self, tree: Node, holds: bool, *variables: Node) -> tuple[str, float]:
        """Its name, and the kernel's steps for all values of the variables."""
        (tree,) = with_linear_parts(self._size, (tree, holds))
        name, context = f"formula{len(self.formulas) + 1}", [*variables, *self._outer]
        term = self._statement.formula(tree, *context)
        self.formulas.append((name, [*map(linear_kind, context)], term))
        rows = count_of(variables[0].kind, *self._size) if variables else 1
        work = LINEAR_WEIGHT * (rows + tree_steps(tree, *self._size, rows))
        self.work += work
        return name, work


def _for_all(variables: Sequence[Node], tree: Node) -> Node:
    return reduce(lambda body, x: logic("all", x, body), reversed(variables), tree)


def _has_long_loop(tree: Node) -> bool:
    return any(x.op in ("all", "any") and x.args[0].kind not in _SMALL for x in tree.walk())
