"""Cutting a long proof into stages, each of which one Lean process can hold."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from efx.solving.formula import Clauses
from efx.solving.lrat import Ints, Proof

MOST_HINTS = 8_000_000
HINTS_A_LITERAL = 20  # a literal of a rule takes Lean as much memory as so many hints


@dataclass(frozen=True)
class Stage:
    given: Ints
    """The ids of the inputs and of the earlier steps that it uses, in order."""
    steps: range
    """The ids of its own steps."""
    literals: Ints
    hints: Ints
    goals: Ints
    """The ids of those of its steps that later stages use."""

    def goal_clauses(self) -> Clauses:
        return Clauses(self.literals.astype(np.int32)).select(self.goals - self.steps.start)


def stages(proof: Proof, inputs: Clauses) -> Iterator[Stage]:
    """The proof may have more inputs than these. The others count as short."""
    hint_at, literal_at = _starts(proof.hints), _starts(proof.literals)
    first, count = proof.inputs + 1, len(hint_at) - 1
    lengths = np.ones(first + count, np.int64)
    lengths[1 : len(inputs) + 1] = np.diff(_starts(inputs.literals))
    lengths[first:] = np.diff(literal_at)
    last_use = np.zeros(first + count, np.int64)
    for start in range(0, len(proof.hints), MOST_HINTS):
        some = proof.hints[start : start + MOST_HINTS]
        np.maximum.at(last_use, some, start + np.arange(len(some)))

    def stage(low: int, high: int) -> Stage:
        hints = proof.hints[hint_at[low] : hint_at[high]]
        steps = range(first + low, first + high)
        goals = steps.start + np.flatnonzero(last_use[steps.start : steps.stop] >= hint_at[high])
        given = np.unique(hints[(hints > 0) & (hints < steps.start)])
        return Stage(given, steps, proof.literals[literal_at[low] : literal_at[high]], hints, goals)

    def size(x: Stage) -> int:
        literals = lengths[x.given].sum() + 3 * lengths[x.goals].sum()
        return len(x.hints) + HINTS_A_LITERAL * int(literals)

    low = 0
    while low < count:
        fitting = int(np.searchsorted(hint_at, hint_at[low] + MOST_HINTS, "right")) - 1
        found = stage(low, max(low + 1, fitting))
        while size(found) > MOST_HINTS and len(found.steps) > 1:
            found = stage(low, low + 2 * len(found.steps) // 3)
        yield found
        low += len(found.steps)


def _starts(numbers: NDArray[np.integer]) -> Ints:
    """Where each list starts, and then where the last ends."""
    return np.concatenate([[0], np.flatnonzero(numbers == 0) + 1])
