"""`efx verify --kernel`."""

import json
import shutil
from dataclasses import replace

import pytest
from efx.proofs.kernel import MAX_BYTES, check_suitable

from efx import verify
from efx.encodings.paper import PaperEncoding
from efx.encodings.question import Question
from efx.errors import CheckFailed, InputError
from efx.pipeline.proving.cases import Settings, solve_case
from efx.proofs.case import Case, Split
from efx.proofs.folder import Run
from efx.proofs.manifest import Manifest, Plan, read_manifest
from efx.solving import DEFAULT_SOLVER
from helpers import ROOT, efx

QUESTION = Question(3, 5)
PLAN = Plan(QUESTION, "extremal")


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    """Certificates for 3×5 that Lean has not seen yet. One shape is split into cubes."""
    run = Run(tmp_path_factory.mktemp("result"), PLAN)
    (run.folder / "certificates").mkdir()
    run.record(run.unfinished()[0], Split([9]))
    settings = Settings(DEFAULT_SOLVER, budget=60, lazy=False, shrink=0)
    for case in run.unfinished():
        run.record(case, solve_case(PLAN.rules, case, settings)[0])
    run.manifest("exists").write(run.folder)
    return run.folder


@pytest.fixture
def result(solved, tmp_path):
    return shutil.copytree(solved, tmp_path / "result")


def alter(folder, kind, change):
    """Change the lines of the largest file of a kind, and keep the manifest's hashes right."""
    file = max(folder.glob(f"certificates/*.{kind}"), key=lambda f: (f.stat().st_size, f))
    file.write_text("".join(f"{line}\n" for line in change(file.read_text().splitlines())))
    Run(folder, PLAN).manifest("exists").write(folder)
    return file.name


@pytest.mark.lean
def test_a_table_may_span_several_modules(solved, monkeypatch):
    monkeypatch.setattr("efx.proofs.kernel.SUBTABLES_PER_MODULE", 4)
    assert len(verify(solved, kernel=True)[0].axioms) == 3


def test_the_shipped_4x8_is_within_the_limits():
    folder = ROOT / "generated/EFX4x8"
    assert check_suitable(read_manifest(folder), folder) is None


@pytest.mark.lean
def test_the_kernel_accepts_3x5_on_the_standard_axioms(solved):
    done = efx("verify", solved, "--kernel", "--json")
    assert done.returncode == 0, done.stderr
    [theorem] = json.loads(done.stdout)["theorems"]
    assert theorem["axioms"] == ["propext", "Classical.choice", "Quot.sound"]
    assert "(v : Fin 3 → Valuation 5 α)" in theorem["statement"]
    assert theorem["statement"].endswith("IsMonotone (v i)) → ∃ X, IsEFX v X")


@pytest.mark.lean
def test_the_kernel_rejects_a_wrong_hint(result):
    def repeat_first_hint_as_the_conflict(lines):
        step, _, first, *others, _, _ = lines[-1].split()
        return [*lines[:-1], " ".join([step, "0", first, *others, first, "0"])]

    name = alter(result, "lrat", repeat_first_hint_as_the_conflict)
    with pytest.raises(CheckFailed, match=f"kernel rejects certificates/{name}: one of the steps"):
        verify(result, kernel=True)


@pytest.mark.lean
def test_the_kernel_rejects_an_invalid_rule(result):
    # Three bundles of one good each leave two goods over, so they are no complete allocation.
    name = alter(result, "rules", lambda lines: ["complete 1 2 4", *lines[1:]])
    with pytest.raises(CheckFailed, match=f"kernel rejects certificates/{name}: one of the rules"):
        verify(result, kernel=True)


@pytest.mark.lean
@pytest.mark.parametrize(
    ("kind", "change", "message"),
    [
        ("lrat", lambda lines: lines[:-1], "does not derive the empty clause"),
        ("lrat", lambda lines: lines[1:], "line 1: this is no RUP step"),
        ("lrat", lambda lines: [lines[0][:-2], *lines[1:]], "line 1: this is no RUP step"),
        ("lrat", lambda lines: [f"{lines[0][:-2]} 99999 0"], "line 1: this is no RUP step"),
        ("rules", lambda lines: [lines[0], "sorry 1 2"], "line 2: this is no rule"),
        ("rules", lambda lines: ["acyclic 0 1 2"], "line 1: this is no rule"),
        ("rules", lambda lines: ["acyclic 0 1 2 -4"], "line 1: this is no rule"),
        ("rules", lambda lines: ["complete 1 2 9999"], "line 1: this is no rule"),
        ("rules", lambda lines: ["balance"], "line 1: this is no rule"),
    ],
)
def test_a_malformed_certificate_is_named(result, kind, change, message):
    name = alter(result, kind, change)
    with pytest.raises(CheckFailed, match=f"{name}:? {message}"):
        verify(result, kernel=True)


def test_large_certificates_are_refused(result):
    alter(result, "lrat", lambda lines: [*lines, " " * MAX_BYTES])
    done = efx("verify", result, "--kernel")
    assert done.returncode == 2
    assert "too large for the kernel alone: it has 25.0 MB" in done.stderr


def test_many_variables_are_refused(tmp_path):
    Manifest(replace(PLAN, question=Question(3, 9)), "exists", (Case((1, 1, 1)),)).write(tmp_path)
    with pytest.raises(InputError, match="392,448 variables"):
        verify(tmp_path, kernel=True)


def test_the_papers_encoding_is_refused(tmp_path):
    plan = Plan(Question(3, 6), "paper", PaperEncoding(3, 6))
    Manifest(plan, "exists", (Case(()),)).write(tmp_path)
    with pytest.raises(InputError, match="extremal and pairs only"):
        verify(tmp_path, kernel=True)
