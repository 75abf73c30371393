"""Solving one case. Each call is a job, so its arguments and its result are plain values."""

import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from efx.encodings import cheapest_chore
from efx.encodings.blocks import Block
from efx.encodings.direct import DirectEncoding
from efx.encodings.encoding import Encoding, Rules
from efx.encodings.extremal.nearby import nearest_first
from efx.encodings.extremal.rules import ExtremalEncoding
from efx.encodings.paper import PaperEncoding
from efx.encodings.theory import Theory
from efx.errors import CheckFailed, EfxError, InputError
from efx.instances.model import Instance
from efx.methods.method import ByRules, Method
from efx.methods.paper import Paper
from efx.proofs.case import Case, Certificate, Split
from efx.solving import DEFAULT_SOLVER
from efx.solving.lrat import Ints, Proof
from efx.solving.refuter import OutOfBudget, Refuter

SPLIT_VARIABLES = 2
MAX_HINTS = 25_000_000  # about 150 MB of LRAT, which Lean checks within 2 GB
FEWEST_GOODS_BY_DISTANCE = 9
LAZY_BATCH = 20_000  # the most rules of one family that a model adds


@dataclass(frozen=True)
class Settings:
    solver: str
    budget: float
    lazy: bool
    shrink: int
    """How often to solve a case again on the rules that it used, for a shorter proof."""
    nearest_first: bool = False
    """Try the rules near the best allocation before the others."""


def settings_for(
    method: Method, solver: str, budget: float, lazy: bool | None, shrink: int
) -> Settings:
    """Where `lazy` is None, the size of the question decides."""
    if not budget > 0:
        raise InputError(f"the budget must be a positive number, not {budget}")
    if lazy is not None:
        return Settings(solver, budget, lazy, shrink)
    is_large = isinstance(method, ByRules) and method.is_large
    by_distance = method.question.goods >= FEWEST_GOODS_BY_DISTANCE
    return Settings(solver, budget, is_large, shrink, by_distance)


@dataclass(frozen=True)
class Unchecked:
    """The solver says unsatisfiable, and has no proof."""


Outcome = Certificate | Split | Unchecked | Instance


@dataclass
class Stopwatch:
    seconds: Counter[str] = field(default_factory=Counter)

    @contextmanager
    def __call__(self, phase: str) -> Iterator[None]:
        start = time.process_time()
        yield
        self.seconds[phase] += time.process_time() - start  # type: ignore[assignment]


def solve_case(method: Method, case: Case, settings: Settings) -> tuple[Outcome, Counter[str]]:
    """The outcome, and the processor seconds of each phase."""
    timed = Stopwatch()
    if isinstance(method, Paper):
        return _solve_paper(method.encoding, case, settings, timed), timed.seconds
    assert isinstance(method, ByRules)
    return _solve_by_rules(method, case, settings, timed), timed.seconds


def _solve_paper(
    encoding: PaperEncoding, case: Case, settings: Settings, timed: Stopwatch
) -> Outcome:
    formula = encoding.formula()
    with Refuter(formula.variables, settings.solver, settings.budget) as refuter:
        with timed("generating"):
            for block in formula.blocks():
                refuter.add(block)
            refuter.add(_units(case))
        with timed("solving"):
            answer = refuter.solve()
        if isinstance(answer, OutOfBudget):
            return _split(case, answer.busiest)
        if answer:  # Lean has a counterexample for every size at which this could be right
            raise CheckFailed(
                f"the solver found a model of {encoding.lean_name}, against expectation"
            )
        with timed("trimming"):
            proof = refuter.proof()
            if proof is None:
                return Unchecked()
            return _too_long(case, proof) or Certificate(None, proof.text())


def _solve_by_rules(method: ByRules, case: Case, settings: Settings, timed: Stopwatch) -> Outcome:
    with timed("generating"):
        encoding = method.encoding(case.shape)
        theory = method.theory(encoding, case.cube)
    added: list[Rules] = []
    with Refuter(encoding.variables, settings.solver, settings.budget) as refuter:

        def add(batches: Iterable[Rules]) -> int:
            before = len(added)
            for rules, clauses in map(encoding.open_rules, batches):
                if len(rules):
                    added.append(rules)
                    refuter.add(clauses)
            return len(added) - before

        refuter.add(_units(case))
        stages = _stages(encoding, theory, settings)
        with timed("generating"):
            add(next(stages))
        while True:
            with timed("solving"):
                answer = refuter.solve()
            if isinstance(answer, OutOfBudget):
                return _split(case, encoding.splits(answer.busiest))
            if not answer:
                break
            with timed("generating"):
                if any(map(add, stages)):
                    continue
                values = refuter.model(theory.default_values)
                if add(map(_sample, theory.broken(values))):
                    continue
                with refuter.within_budget():
                    explanation = theory.explain(values)
                if isinstance(explanation, Instance):
                    return explanation
                add(explanation)
        with timed("trimming"):
            proof = refuter.proof()
    if proof is None:
        return Unchecked()
    with timed("trimming"):
        for _ in range(settings.shrink):
            needed = _select(added, np.sort(_used_rules(proof, case)))
            again = _solve_again(encoding, case, needed)
            if len(again.hints) < len(proof.hints):
                proof, added = again, needed
        return _too_long(case, proof, encoding) or _certificate(encoding, case, added, proof)


def _stages(encoding: Encoding, theory: Theory, settings: Settings) -> Iterator[Iterable[Rules]]:
    """Each is added when those before it have a model. Then come the rules that models break."""
    rest = () if settings.lazy else theory.all()
    if settings.nearest_first and isinstance(encoding, ExtremalEncoding):
        return nearest_first(encoding, rest)
    whole = encoding.first() if settings.lazy else rest
    if isinstance(encoding, DirectEncoding) and cheapest_chore.suits(encoding.question):
        return iter([cheapest_chore.rules_with_cheapest(encoding), whole])
    return iter([whole])


def _units(case: Case) -> Block:
    return np.array(case.cube, np.int64).reshape(-1, 1)


def _sample(rules: Rules) -> Rules:
    return rules[:: 1 + len(rules) // LAZY_BATCH]


def _split(case: Case, busiest: Iterable[int]) -> Split:
    decided = {abs(literal) for literal in case.cube}
    chosen: list[int] = []
    for variable in busiest:
        if len(chosen) == SPLIT_VARIABLES:
            break
        if variable not in (*decided, *chosen):
            chosen.append(variable)
    if not chosen:
        raise EfxError(f"{case.name} is over its budget, and has no variable to split on")
    return Split(chosen)


def _too_long(case: Case, proof: Proof, encoding: Encoding | None = None) -> Split | None:
    if len(proof.hints) <= MAX_HINTS:
        return None
    uses = np.bincount(abs(proof.literals))[1:]
    busiest = (np.argsort(-uses) + 1).tolist()
    return _split(case, encoding.splits(busiest) if encoding else busiest)


def _used_rules(proof: Proof, case: Case) -> Ints:
    """The positions of the rules in use, the most used first. The solver saw the cube first."""
    positions = proof.used() - len(case.cube)
    return positions[positions >= 0]


def _select(batches: list[Rules], positions: Ints) -> list[Rules]:
    """The rules at these sorted positions."""
    starts = np.cumsum([0, *map(len, batches)])
    parts = np.split(positions, np.searchsorted(positions, starts[1:-1]))
    return [rules[part - start] for rules, part, start in zip(batches, parts, starts, strict=False)]


def _solve_again(encoding: Encoding, case: Case, needed: list[Rules]) -> Proof:
    with Refuter(encoding.variables, DEFAULT_SOLVER, float("inf")) as refuter:
        for block in (_units(case), *map(encoding.clauses, needed)):
            refuter.add(block)
        if refuter.solve() is not False:
            raise CheckFailed(
                f"the solver's proof of {case.name} is wrong: the rules that it uses have a model"
            )
        proof = refuter.proof()
    assert proof
    return proof


def _certificate(encoding: Encoding, case: Case, added: list[Rules], proof: Proof) -> Certificate:
    """The most used rules come first, since their short ids make the proof smaller."""
    positions = _used_rules(proof, case)
    used = _select(added, np.sort(positions))
    text, numbers = encoding.declarations(used)
    lines = [line for rules in used for line in encoding.lines(rules, numbers)]
    if numbers is not None:
        proof = proof.with_variables(numbers)
    text += "".join(lines[rank] for rank in np.argsort(np.argsort(positions)))
    inputs = np.concatenate([positions + len(case.cube), np.arange(len(case.cube))])
    return Certificate(text.encode(), proof.on_inputs(inputs).text())
