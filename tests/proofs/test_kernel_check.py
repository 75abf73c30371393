"""The check by the kernel alone: what it rejects, how it is spread, and when it is chosen."""

import json
import random
import shutil
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import efx as api
from efx.encodings.question import Question, ask
from efx.errors import CheckFailed
from efx.lean.build import Lean
from efx.methods.extremal import Extremal
from efx.proofs.case import Split
from efx.proofs.dimacs import kernel_modules
from efx.proofs.folder import Run
from efx.proofs.manifest import read_manifest
from efx.proofs.refutation import check_refutation
from efx.solving.formula import Clauses
from efx.solving.lrat import Proof
from helpers import efx
from result_helpers import STANDARD, alter, solve, without_the_conflict
from solver_helpers import pigeonhole, write_cnf

pytestmark = pytest.mark.lean


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    """Certificates for 3×5 that Lean has not seen yet. One shape is split into cubes."""
    run = Run(tmp_path_factory.mktemp("result"), Extremal(Question(3, 5)))
    run.record(run.unfinished()[0], Split([9]))
    solve(run)
    run.manifest("exists").write(run.folder)
    return run.folder


@pytest.fixture
def result(solved, tmp_path):
    return shutil.copytree(solved, tmp_path / "result")


def test_the_kernel_rejects_a_wrong_hint(result):
    name = alter(result, "lrat", without_the_conflict)
    line = len((result / "certificates" / name).read_text().splitlines())
    with pytest.raises(CheckFailed, match=f"{name}: line {line}: the kernel rejects this step"):
        api.verify(result, kernel=True)


def test_the_kernel_rejects_a_wrong_rule(result):
    # Three bundles of one good each leave two goods over, so they are no complete allocation.
    name = alter(result, "rules", lambda lines: [lines[0], "complete 1 2 4", *lines[2:]])
    with pytest.raises(CheckFailed, match=f"{name}: line 2: the kernel rejects this rule"):
        api.verify(result, kernel=True)


def test_the_kernel_rejects_a_missing_cube(result):
    manifest = read_manifest(result)
    assert manifest.cases[0].cube
    replace(manifest, cases=manifest.cases[1:]).write(result)
    with pytest.raises(CheckFailed, match="a shape or a cube is missing"):
        api.verify(result, kernel=True)


@pytest.mark.parametrize("other", [(3, 5, "monotone", "tefx"), (3, 5, "additive")])
def test_the_kernel_rejects_the_certificate_of_another_question(result, other):
    replace(read_manifest(result), method=Extremal(ask(*other))).write(result)
    with pytest.raises(CheckFailed, match="the kernel rejects this"):
        api.verify(result, kernel=True)


@pytest.mark.parametrize(
    ("kind", "change", "message"),
    [
        ("lrat", lambda lines: lines[:-1], r"line \d+: the proof ends before the empty clause"),
        ("lrat", lambda lines: [], "line 1: the proof ends before the empty clause"),
        ("lrat", lambda lines: [lines[0][:-2], *lines[1:]], "line 1: this is no step"),
        ("lrat", lambda lines: [f"{lines[0][:-2]} 99999 0"], "line 1: a hint is missing or"),
        ("rules", lambda lines: [lines[0], "sorry 1 2"], "line 2: this is no rule"),
        ("rules", lambda lines: [f"sorted 0 {10**30}", *lines[1:]], "line 1: the kernel rejects"),
        ("rules", lambda lines: ["acyclic 0 1 2 -4"], "line 1: this is not a word followed by"),
    ],
)
def test_a_malformed_certificate_is_named(result, kind, change, message):
    name = alter(result, kind, change)
    with pytest.raises(CheckFailed, match=f"{name}: {message}"):
        api.verify(result, kernel=True)


def test_the_kernel_does_not_believe_the_packed_numbers():
    """The clauses x and y, with x's code wrong in one way after another, must not be refuted."""
    source = """module
import EFX.Certificate.Kernel.Claim
open EFX Kernel
def codes (first second : Nat) : Codes :=
  ⟨30030, 8, fun x => if x = 0 then first else second, fun p => if p = first then 0 else 1⟩
example : (codes 10037 10039).knows 0 && (codes 10037 10039).knows 1 := by decide +kernel
-- Not prime; its complement not prime; too small; the larger of the two; another variable's.
example : [10019, 10061, 307, 19993].all fun p => !(codes p 10039).knows 0 := by
  decide +kernel
example : !(codes 10037 10037).knows 1 := by decide +kernel
-- The clauses x and ¬x give the empty clause. Neither x twice nor a clause itself does.
def clause (id : Nat) : Nat := [10037, 30030 - 10037, 1].getD id 0
example : follows 30030 clause 2 1 (0 * 2 + 1) := by decide +kernel
example : !follows 30030 clause 2 1 0 && !follows 30030 clause 2 0 2 := by decide +kernel
"""
    assert Lean().check(source) == []


def test_a_long_check_is_shared_and_resumes(result, monkeypatch):
    monkeypatch.setattr("efx.proofs.certificates.SHARE_SECONDS", 0.15)
    monkeypatch.setattr("efx.proofs.certificates.MOST_CASES", 2)
    checked, compile_ = [], Lean._compile

    def interrupted_once(lean, module, others):
        checked.append(module.name.rpartition(".")[2])
        if checked[-1] == "Theorem" and checked.count("Theorem") == 1:
            raise KeyboardInterrupt
        compile_(lean, module, others)

    monkeypatch.setattr(Lean, "_compile", interrupted_once)
    with pytest.raises(KeyboardInterrupt):
        api.prove(3, 5, out=result, kernel=True)
    assert api.prove(3, 5, out=result, kernel=True).theorem.axioms == STANDARD
    assert [checked.count(name) for name in ("Packed2", "Part3", "Theorem")] == [1, 1, 2]

    monkeypatch.undo()
    (result / "Part9.lean").write_text("-- the user's own")
    api.prove(3, 5, out=result, kernel=True)
    assert {x.stem for x in result.glob("*.lean")} == {"Theorem", "Statement", "Check", "Part9"}


def test_a_small_result_needs_no_compiler():
    done = efx("prove", "--agents", 3, "--goods", 4)
    assert done.stdout.endswith("axioms: propext, Classical.choice, Quot.sound\n"), done.stderr


def test_one_line_gives_the_command_that_does_without_the_compiler(tmp_path):
    size = "--agents", "3", "--goods", "6", "--out", "my run"
    note = "This trusts Lean's compiler. To check by the kernel alone, run: "
    done = efx("prove", *size, cwd=tmp_path)
    assert done.stdout.endswith(f"{note}efx prove --kernel --agents 3 --goods 6 --out 'my run'\n")
    assert f"{note}efx verify --kernel" in efx("verify", "my run", "--json", cwd=tmp_path).stderr
    done = efx("prove", "--kernel", *size, "--json", cwd=tmp_path)
    assert (tuple(json.loads(done.stdout)["axioms"]), note in done.stderr) == (STANDARD, False)


@pytest.mark.thorough
def test_a_step_with_thousands_of_hints():
    count = 2200
    chain = [[1], *([-x, x + 1] for x in range(1, count)), [-count]]
    hints = np.array([*range(1, count + 2), 0])
    assert check_refutation(
        Clauses.of(chain), [], [Proof(count + 1, np.array([0]), hints)], Lean(), True
    )
    hints[[1500, 1501]] = hints[[1501, 1500]]
    with pytest.raises(CheckFailed, match="Lean rejects its proof"):
        check_refutation(
            Clauses.of(chain), [], [Proof(count + 1, np.array([0]), hints)], Lean(), True
        )


def test_hints_after_the_conflict_do_no_harm():
    """The compiled checker ignores them, so the kernel's must too."""
    clauses, hints = Clauses.of([[1], [-1], [2, 3]]), np.array([1, 2, 3, 0])
    assert check_refutation(clauses, [], [Proof(3, np.array([0]), hints)], Lean(), True)


@pytest.mark.parametrize("seed", range(4))
def test_random_formulas_with_cubes_against_brute_force(seed, tmp_path):
    """Clauses may repeat a literal or hold both of a variable."""
    chance, variables = random.Random(seed), 7
    literals = [sign * x for x in range(1, variables + 1) for sign in (1, -1)]
    models, clauses = [*map(set, product(*((x, -x) for x in range(1, variables + 1))))], []
    while models:
        clauses.append(chance.choices(literals, k=3))
        models = [model for model in models if model.intersection(clauses[-1])]
    cubes = [["a", *chance.choices(literals, k=2)] for _ in range(seed)]
    lines = (" ".join(map(str, [*words, 0])) for words in clauses + cubes)
    (tmp_path / "f.icnf").write_text("\n".join(["p inccnf", *lines]))
    answer = api.solve(tmp_path / "f.icnf", kernel=True)
    assert (answer.status, answer.checked, answer.trusts_compiler) == ("unsat", True, False)


@pytest.fixture
def small_stages(monkeypatch):
    monkeypatch.setattr("efx.solving.stages.MOST_HINTS", 700)
    monkeypatch.setattr("efx.proofs.dimacs.TABLE_CLAUSES", 20)


@pytest.mark.parametrize(
    ("clauses", "cubes"),
    [
        (pigeonhole(3), [[1, 5]]),
        ([[1], *([-x, x + 1] for x in range(1, 30)), [-30]], None),
    ],
    ids=["cubes", "one propagation"],
)
def test_a_long_proof_is_checked_in_stages(clauses, cubes, small_stages, tmp_path, monkeypatch):
    texts = []
    monkeypatch.setattr(
        "efx.proofs.refutation.kernel_modules",
        lambda *arguments: texts.append(kernel_modules(*arguments)) or texts[-1],
    )
    answer = api.solve(write_cnf(tmp_path / "f.icnf", clauses, cubes), kernel=True)
    assert (answer.status, answer.checked, answer.trusts_compiler) == ("unsat", True, False)
    assert texts[0]["Theorem"].count("refutes_of_stage") >= 1


def test_a_stage_cannot_claim_a_goal_that_it_has_not_derived(small_stages, tmp_path, monkeypatch):
    def with_an_empty_goal(clauses, cubes, proofs, folder):
        modules = kernel_modules(clauses, cubes, proofs, folder)
        goals = max(folder.glob("table*.txt"), key=lambda path: int(path.stem[5:]))
        goals.write_text(goals.read_text() + "clause\n")
        return modules

    monkeypatch.setattr("efx.proofs.refutation.kernel_modules", with_an_empty_goal)
    with pytest.raises(CheckFailed, match="Lean rejects its proof"):
        api.solve(write_cnf(tmp_path / "f.cnf", pigeonhole(3)), kernel=True)
