"""The formulas and theorems for any number of agents."""

import json
from itertools import product
from random import Random

import numpy as np
import pytest
from pysat.solvers import Solver

import efx as api
from allocation_helpers import random_table
from efx.encodings.core import Core, cores
from efx.encodings.question import ask
from efx.files import write_atomically
from efx.instances.bundles import bundle_of, goods_in
from efx.lean.build import Lean
from efx.methods.extremal import Extremal
from efx.proofs.cores import THREE_PAIRS, core_module, refute
from efx.proofs.folder import open_run
from efx.proofs.manifest import read_manifest
from efx.solving import DEFAULT_SOLVER
from helpers import efx


def test_the_shapes():
    assert [len(cores(extra)) for extra in (1, 2, 3, 4)] == [0, 1, 3, 7]
    assert THREE_PAIRS in cores(4)


@pytest.mark.slow
def test_three_pairs_are_not_refuted():
    """The control: the same rules do not prove too much. Triangles come as models break them."""
    core, size = THREE_PAIRS, 1 << THREE_PAIRS.goods
    masks = np.arange(size)
    inside = (masks[:, None] & masks == masks[:, None]) & (masks[:, None] != masks)
    with Solver("cadical153", [core.clause(rule) for rule in core.rules()]) as solver:
        for _ in range(500):
            assert solver.solve()
            values = np.zeros(core.variables, bool)
            values[[x - 1 for x in solver.get_model() if x > 0]] = True
            broken = []
            for s, table in enumerate(values.reshape(-1, size, size)):
                less = (np.triu(table, 1) | np.triu(~table, 1).T | inside) & ~inside.T
                cycles = np.argwhere(less[:, :, None] & less[None] & less.T[:, None])
                broken += [(s, c, b, a) for a, b, c in cycles.tolist() if a < min(b, c)][::5]
            if not broken:
                return
            solver.append_formula(core.clause(("acyclic", numbers)) for numbers in broken)
    pytest.fail("no model without cycles was found")


@pytest.mark.lean
def test_lean_builds_the_same_clauses():
    core = Core(3, (2, 2))
    rules = [*core.rules(), *[*core.triangles()][::211]]
    terms = [
        f".move {x[0]} {x[1]} {[*x[2:]]}" if kind == "move" else f".{kind} {' '.join(map(str, x))}"
        for kind, x in rules
    ]
    prints = (f"#eval show_ [{', '.join(terms[k : k + 50])}]" for k in range(0, len(terms), 50))
    messages = Lean().check(
        "module\nimport EFX.ManyAgents.Rules\nmeta import EFX.ManyAgents.Rules\n"
        f"open EFX.ManyAgents\nmeta def S : Shape := ⟨2, {core.owners}⟩\n"
        "meta def show_ (rules : List Rule) := IO.println <| rules.map fun r =>\n"
        "  if r.valid S then (r.clause S).map fun (x, b) => if b then (x + 1 : Int) else -x - 1\n"
        "  else [0]\n" + "\n".join(prints)
    )
    assert [x for text in messages for x in json.loads(text)] == [*map(core.clause, rules)]


@pytest.mark.lean
@pytest.mark.parametrize("kernel", [False, True])
def test_lean_takes_a_fresh_proof_and_no_other(kernel, tmp_path):
    *refuted, left = cores(3)
    for core in refuted:
        for name, content in refute(core).items():
            write_atomically(tmp_path / name, content)

    def check(left):
        lean = Lean(roots={"Fresh": tmp_path})
        lean.texts["Fresh.Cores"] = core_module(refuted, left, kernel)
        return lean.build("Fresh.Cores")

    assert check(left) == []
    with pytest.raises(api.CheckFailed, match="is false"):  # a shape is missing
        check(None)
    rules = tmp_path / f"certificates/{refuted[1].name}.rules"
    rules.write_text("".join(rules.read_text().splitlines(keepends=True)[::-1]))
    with pytest.raises(api.CheckFailed, match="the kernel rejects" if kernel else "is false"):
        check(left)


def best_partial(tables, goods):
    def is_stable(bundles):
        return all(bundles) and all(
            table[other ^ 1 << good] <= table[own]
            for table, own in zip(tables, bundles, strict=True)
            for other in bundles
            for good in goods_in(other)
        )

    agents = range(len(tables))
    partial = (
        [bundle_of(g for g in range(goods) if owners[g] == agent) for agent in agents]
        for owners in product(range(len(tables) + 1), repeat=goods)
    )
    return max(filter(is_stable, partial), key=lambda x: [t[x[i]] for i, t in enumerate(tables)])


@pytest.mark.parametrize(("agents", "goods"), [(2, 5), (2, 6), (3, 6)])
def test_by_brute_force_the_best_partial_allocation_is_complete(agents, goods):
    for seed in range(25):
        random = Random(seed)
        tables = [
            [*zip(random_table(random, goods), range(1 << goods), strict=True)]
            for _ in range(agents)
        ]
        assert sum(best_partial(tables, goods)) == (1 << goods) - 1


@pytest.mark.lean
def test_forty_agents(tmp_path):
    done = efx("prove", "--agents", 40, "--goods", 43, "--out", tmp_path)
    assert "(v : Fin 40 → Valuation 43 α)" in done.stdout, done.stderr
    (theorem,) = api.verify(tmp_path)
    assert set(theorem.axioms) == {"propext", "Classical.choice", "Quot.sound"}
    assert efx("prove", "--agents", 40, "--goods", 44).returncode == 2


@pytest.mark.lean
def test_a_text_takes_the_theorem_where_solving_is_slow():
    answer = api.prove(4, 7, notion="efl")
    assert answer.theorem.statement.endswith("is_efl v X")
    assert set(answer.theorem.axioms) == {"propext", "Classical.choice", "Quot.sound"}


@pytest.mark.lean
def test_a_run_that_began_by_solving_goes_on_so(tmp_path):
    with open_run(Extremal(ask(5, 8)), tmp_path, DEFAULT_SOLVER):
        pass
    assert api.prove(5, 8, out=tmp_path, time_limit=0.01).result == "unknown"
    assert read_manifest(tmp_path).method.name == "extremal"
