"""A formula that grows until it is refuted, with a small proof at the end."""

import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from efx.solving.cadical import Cadical
from efx.solving.lrat import Ints, Proof, recent_literals, trim
from efx.solving.solvers import is_embedded_cadical, solve_clauses

# Measured on the extremal cases: most of their clauses are never used, so simplifying them is
# wasted, and the focused mode alone gives the shortest refutations.
OPTIONS = {"inprocessing": 0, "lucky": 0, "preprocesslight": 0, "stabilize": 0, "walk": 0}
# The conflicts that choose a split. A few hundred would show only the corner that the solver is in.
RECENT = 100_000
FEWEST = 200  # conflicts before the solver may give up


@dataclass(frozen=True)
class OutOfBudget:
    busiest: list[int]
    """The variables that the solver met most in its last conflicts: good ones to split on."""


class Refuter:
    """Takes clauses as rows of an array, in which 0 is no literal. Use it inside a job."""

    def __init__(self, variables: int, solver: str, budget: float) -> None:
        """The embedded solver gives up after `budget` seconds. Others run to the end."""
        self._solver, self._budget = solver, budget
        self._has_other_work = False
        self._exit = ExitStack()
        self._cadical = None
        if is_embedded_cadical(solver):
            self._cadical = self._exit.enter_context(Cadical(options=OPTIONS))
        # Few of the variables occur, and a solver pays for every number below the largest.
        self._number = np.zeros(variables + 1, np.int32)
        self._names = np.zeros(1, np.int64)
        self._blocks: list[NDArray[np.int32]] = []
        self._model: list[int] = []
        self._outside_proof: bytes | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._exit.close()

    def add(self, block: Ints) -> None:
        variables = abs(block)
        new = np.unique(variables[(self._number[variables] == 0) & (variables > 0)])
        self._number[new] = len(self._names) + np.arange(len(new))
        self._names = np.concatenate([self._names, new])
        self._blocks.append(np.sign(block).astype(np.int32) * self._number[variables])
        if self._cadical:
            self._cadical.add(_clauses(self._blocks[-1:]))

    @contextmanager
    def within_budget(self) -> Iterator[None]:
        """For other work on the formula, which uses up the budget as solving does."""
        start = time.process_time()
        yield
        self._budget -= time.process_time() - start
        self._has_other_work = True

    def solve(self) -> bool | OutOfBudget:
        """Whether the clauses so far are satisfiable."""
        if not self._cadical:
            answer = solve_clauses(_clauses(self._blocks), self._solver, proof=True)
            self._model, self._outside_proof = answer.model or [], answer.proof
            return answer.satisfiable
        # Many short calls must end too, but as one long call does, only after some progress.
        if self._has_other_work and self._budget <= 0 and self._cadical.conflicts() >= FEWEST:
            return self._out_of_budget(self._cadical)
        conflicts = FEWEST
        while True:
            start = time.process_time()
            satisfiable = self._cadical.solve(conflicts)
            seconds = time.process_time() - start
            self._budget -= seconds
            if satisfiable is not None:
                self._model = self._cadical.model() if satisfiable else []
                return satisfiable
            if self._budget <= 0:
                return self._out_of_budget(self._cadical)
            # CaDiCaL cannot be interrupted, so give it what should fit into half the time left.
            affordable = conflicts * self._budget / (2 * seconds + 1e-6)
            conflicts = int(max(FEWEST, min(8 * conflicts, affordable, 1 << 30)))

    def _out_of_budget(self, cadical: Cadical) -> OutOfBudget:
        uses = np.bincount(abs(recent_literals(cadical.proof(), RECENT)))[1:]
        order = np.argsort(-uses, kind="stable")[: np.count_nonzero(uses)]
        return OutOfBudget(self._names[order + 1].tolist())

    def model(self, defaults: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Each variable's value, at its number. Those in no clause keep their defaults."""
        values = defaults.copy()
        values[self._names[1:]] = False
        model = np.array(self._model, np.int64)
        values[self._names[model[model > 0]]] = True
        return values

    def proof(self) -> Proof | None:
        """The refutation, or None if the solver writes no LRAT."""
        filled = np.concatenate([np.count_nonzero(block, axis=1) for block in self._blocks])
        count = len(filled)
        if not filled.all():  # CaDiCaL writes no step when it is given the empty clause
            return Proof(count, np.array([0]), np.array([filled.argmin() + 1, 0]))
        if self._cadical:
            return trim(self._cadical.proof(), count, shared_ids=True).with_variables(self._names)
        if self._outside_proof is None:
            return None
        return trim(self._outside_proof, count).with_variables(self._names)


def _clauses(blocks: Iterable[NDArray[np.int32]]) -> Iterator[list[int]]:
    for block in blocks:
        lengths = np.count_nonzero(block, axis=1)
        literals = block[block != 0].tolist()
        start = 0
        for end in np.cumsum(lengths).tolist():
            yield literals[start:end]
            start = end
