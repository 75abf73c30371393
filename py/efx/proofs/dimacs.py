"""The files and modules by which the kernel refutes any formula. See lean/EFX/Dimacs/."""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import chain, islice
from pathlib import Path

import numpy as np

from efx.proofs.certificates import Claim, Script, case_term, cube_term, proof_modules
from efx.solving.formula import Clauses
from efx.solving.lrat import Ints, Proof
from efx.solving.stages import Stage, stages
from efx.templates import macro

ROOT = "Refutation"
THEOREM = f"EFX.{ROOT}.unsat"
TABLE_CLAUSES = 100_000


def kernel_modules(
    clauses: Clauses, cubes: list[list[int]], proofs: Sequence[Proof], folder: Path
) -> dict[str, str]:
    """Write the certificates into the folder, and return the modules that read them."""
    writer = _Writer(clauses, cubes, folder)
    parts = [writer.part(cube, proof) for cube, proof in zip([*cubes, None], proofs, strict=True)]
    # Where there are several tables, each has a module, and so a process, of its own.
    apart = writer.tables if len(writer.tables) > 1 else []
    script = Script(
        title="A formula has no model",
        origin="`efx solve`.",
        namespace=f"EFX.{ROOT}",
        imports=["EFX.Dimacs.Stages", *(f"{ROOT}.{name.title()}" for name in apart)],
        opening=macro("dimacs.j2", "opening", map(cube_term, cubes), writer.whole, bool(apart)),
        certificates=writer.claims,
        closing=macro("dimacs.j2", "closing", parts),
    )
    tables = {name.title(): macro("dimacs.j2", "table_module", name) for name in apart}
    return tables | proof_modules(script, folder, ROOT, kernel=True)


class _Writer:
    def __init__(self, clauses: Clauses, cubes: list[list[int]], folder: Path) -> None:
        self._clauses, self._folder = clauses, folder
        self._largest = clauses.plus(cubes).largest_variable()
        self.tables: list[str] = []
        self.claims: list[Claim] = []
        rest = iter(clauses)
        pieces = range(0, max(1, len(clauses)), TABLE_CLAUSES)
        self.whole = reduce(_join, [self._table(islice(rest, TABLE_CLAUSES)) for _ in pieces])
        """The term for the table of all clauses."""

    def part(self, cube: list[int] | None, proof: Proof) -> str:
        """The term that refutes the cube, or the outside of all cubes."""
        case = case_term([1], ()) if cube is None else case_term((), cube)
        count = len(self._clauses)
        # A cube's own literals come after the rules, and need none.
        units = np.arange(count + 1, count + 1 + len(cube or ()))
        table, names, fresh = "table", [], self._variables(proof)
        pieces = [(np.arange(1, count + 1), self._clauses)]
        for stage in stages(proof, self._clauses):
            listed = [*_clause_rules(stage.given, pieces)]
            if cube is None:
                outside = stage.given[(stage.given > count) & (stage.given <= proof.inputs)]
                listed += [(k, f"outside {k - count - 1}") for k in outside.tolist()]
            encoding, packing = f"(Dimacs.encoding {table} cubes)", "(Dimacs.withoutTable cubes)"
            goals = stage.goal_clauses()
            if len(goals):
                name = self._table(goals)
                encoding = f"(Dimacs.stage {table} {name} cubes {fresh})"
                packing, table = f"(Dimacs.stageWithoutTable cubes {fresh})", _join(table, name)
                pieces.append((stage.goals, goals))
            names.append(f"part{len(self.claims) + 1}")
            rules, steps = f"{names[-1]}.rules", f"{names[-1]}.lrat"
            _write(self._folder / rules, chain((x for _, x in listed), _goal_rules(goals)))
            text = _steps(stage, goals, [k for k, _ in listed], units, fresh)
            (self._folder / steps).write_bytes(text)
            self.claims.append(Claim(names[-1], encoding, case, rules, steps, packing=packing))
        return reduce(lambda rest, x: f"(Dimacs.refutes_of_stage {x} {rest})", reversed(names))

    def _table(self, clauses: Iterable[list[int]]) -> str:
        self.tables.append(name := f"table{len(self.tables) + 1}")
        _write(self._folder / f"{name}.txt", (f"clause{_numbers(x)}" for x in clauses))
        return name

    def _variables(self, proof: Proof) -> int:
        return int(max(self._largest, proof.literals.max(), -proof.literals.min()))


def _join(first: str, second: str) -> str:
    return f"(Dimacs.join {first} {second})"


def _numbers(clause: Iterable[int]) -> str:
    return "".join(f" {2 * (abs(x) - 1) + (x > 0)}" for x in clause)


def _clause_rules(ids: Ints, pieces: Sequence[tuple[Ints, Clauses]]) -> Iterator[tuple[int, str]]:
    """A rule for each of these ids that the table has. Each piece of it comes with its own ids."""
    offset = 0
    for own, clauses in pieces:
        places = np.flatnonzero(np.isin(own, ids))
        for place, clause in zip(places.tolist(), clauses.select(places), strict=True):
            yield int(own[place]), f"clause {offset + place}{_numbers(clause)}"
        offset += len(own)


def _goal_rules(goals: Clauses) -> Iterator[str]:
    if len(goals):
        yield "first"
        yield from (f"next {j}{_numbers([x])}" for j, goal in enumerate(goals) for x in goal)
        yield f"last {len(goals)}"


def _steps(stage: Stage, goals: Clauses, listed: Sequence[int], units: Ints, fresh: int) -> bytes:
    """The stage's own steps, and then one for each goal: all goals up to that one are true."""
    rules = len(listed) + (int(np.count_nonzero(goals.literals)) + 2 if len(goals) else 0)
    inputs = rules + len(units)
    ids = np.zeros(stage.steps.stop, np.int64)
    ids[listed] = 1 + np.arange(len(listed))
    ids[units] = rules + 1 + np.arange(len(units))
    ids[stage.steps.start :] = inputs + 1 + np.arange(len(stage.steps))
    literals: list[int] = []
    hints: list[int] = []
    known = rule = len(listed) + 1
    for j, (goal, own) in enumerate(zip(goals, ids[stage.goals].tolist(), strict=True), 1):
        literals += [fresh + j + 1, 0]
        hints += [known, *range(rule + 1, rule + 1 + len(goal)), own, 0]
        known, rule = inputs + len(stage.steps) + j, rule + len(goal)
    if len(goals):
        literals.append(0)
        hints += [known, rules, 0]
    pairs = (stage.literals, literals), (ids[stage.hints], hints)
    return Proof(inputs, *(np.append(own, np.array(x, np.int64)) for own, x in pairs)).text()


def _write(path: Path, lines: Iterable[str]) -> None:
    with path.open("w") as stream:
        stream.writelines(f"{line}\n" for line in lines)
