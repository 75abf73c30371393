"""The clauses that say "these allocations are unfair". Mirrors lean/EFX/Language/Complaints.lean.

Their entries are atoms, which an encoding turns into its own literals. 0 is no atom, and from 1 on
they say "agent i values a below b" in the order of (i, a, b). Then come the gates: a gate is a part
with codes for its arguments, and says that the part fails.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from efx.errors import InputError
from efx.notions.budget import Budget
from efx.notions.evaluate import Array, Evaluator, Rows
from efx.notions.parts import is_choice, with_parts
from efx.notions.tree import Function, Node

MAX_STEPS = 20_000_000
ALWAYS = -1


@dataclass(frozen=True)
class Complaints:
    """Clauses, each of which holds where a formula fails at one of the given rows."""

    rows: Array
    paths: Array
    """For each clause, the side taken at each `or` and the code taken at each `any`."""
    atoms: Array


@dataclass(frozen=True)
class Gates:
    """Those of one part. Their atoms are consecutive, and they are the rows of its complaints."""

    first: int
    keys: Array
    """The part's number and its arguments' codes, in lexicographic order."""
    complaints: list[Complaints]


class Circuit:
    def __init__(self, agents: int, goods: int) -> None:
        self.evaluator = Evaluator(agents, goods)
        self.evaluator.budget = Budget(50 * MAX_STEPS, "the notion")  # facts make no literals
        self.first_gate = self.size = 1 + (agents << 2 * goods)
        self.gates: list[Gates] = []
        """In the order of their atoms."""

    def unfair(self, function: Function, allocations: Array) -> list[Complaints]:
        """Call this once: a part's gates are all made when it is first met."""
        rows = Rows(len(allocations), {function.parameter: allocations})
        complaints = self.complaints(with_parts(function), rows)
        self.gates.sort(key=lambda gates: gates.first)
        return complaints

    def complaints(self, node: Node, rows: Rows) -> list[Complaints]:
        """Those that hold anyway are left out."""
        found = []
        start = np.arange(rows.size)[:, None]
        for claim, chosen, trail in self._choices(node, rows, start):
            atoms = self._atoms(claim, chosen)
            needed = (atoms != ALWAYS).all(axis=1)
            found.append(Complaints(trail[needed, 0], trail[needed, 1:], atoms[needed]))
        return found

    def comparisons(self, atoms: Array) -> tuple[Array, Array, Array]:
        """The agent, a and b of each atom. No atom reads as ∅ below ∅, which never holds."""
        goods, index = self.evaluator.goods, np.maximum(atoms - 1, 0)
        return index >> 2 * goods, (index >> goods) % 2**goods, index % 2**goods

    def _choices(self, node: Node, rows: Rows, trail: Array) -> Iterator[tuple[Node, Rows, Array]]:
        """The claims that all fail if this one does. A trail is the first row, then the path."""
        if not is_choice(node):
            yield node, rows, trail
        elif node.op == "or":
            for side, claim in enumerate(node.args):
                sides = np.full(rows.size, side)
                yield from self._choices(claim, rows, np.column_stack([trail, sides]))
        elif node.op == "any":
            variable, body = node.args
            rows, count = self._expand(variable, rows)
            trail = np.column_stack([trail.repeat(count, axis=0), rows.columns[variable]])
            yield from self._choices(body, rows, trail)
        else:
            passed = np.flatnonzero(self.evaluator.holds(node.args[0], rows))
            yield from self._choices(node.args[1], rows.take(passed), trail[passed])

    def _atoms(self, node: Node, rows: Rows) -> Array:
        """For each row, atoms of which one holds if the formula fails."""
        if node.kind == "fact":
            return np.where(self.evaluator.holds(node, rows), 0, ALWAYS)[:, None]
        match node.op, node.args:
            case "atMost", terms:
                i, a, b = (self.evaluator.term(term, rows) for term in terms)
                bundles = self.evaluator.count("bundle")
                return np.asarray(1 + (i * bundles + b) * bundles + a)[:, None]
            case "imp", (guard, body):
                passed = np.flatnonzero(self.evaluator.holds(guard, rows))
                some = self._atoms(body, rows.take(passed))
                _require_room(rows.size * some.shape[1])
                atoms = np.zeros((rows.size, some.shape[1]), np.int64)
                atoms[passed] = some
                return atoms
            case "and", both:
                return np.hstack([self._atoms(claim, rows) for claim in both])
            case "all", (variable, body):
                expanded, count = self._expand(variable, rows)
                atoms = self._atoms(body, expanded)
                return _compact(atoms.reshape(rows.size, count * atoms.shape[1]))
        *arguments, body = node.args
        distinct, _, place = self.evaluator.distinct(arguments, rows)
        first, self.size = self.size, self.size + distinct.size
        keys = np.column_stack([np.full(distinct.size, node.number), *distinct.columns.values()])
        self.gates.append(Gates(first, keys, self.complaints(body, distinct)))
        return first + place[:, None]

    def _expand(self, variable: Node, rows: Rows) -> tuple[Rows, int]:
        count = self.evaluator.count(variable.kind)
        _require_room(rows.size * count)
        return rows.expand(variable, np.arange(count)), count


def _require_room(entries: int) -> None:
    """The estimate of `size.steps` guesses how often a guard holds, so it may be too low."""
    if entries > 3 * MAX_STEPS:
        raise InputError(f"the notion is too large at this size: it needs {entries:,} literals")


def _compact(atoms: Array) -> Array:
    """The same atoms in the same order, moved to the left."""
    counts = np.count_nonzero(atoms, axis=1)
    compact = np.zeros((len(atoms), counts.max(initial=0)), np.int64)
    compact[np.arange(compact.shape[1]) < counts[:, None]] = atoms[atoms != 0]
    return compact
