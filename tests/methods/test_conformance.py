"""What every registered method must be able to do. A new method gets these tests by its name."""

import shutil
from dataclasses import replace

import pytest

import efx as api
from efx.encodings.question import ask
from efx.encodings.variables import less
from efx.methods import METHODS, method_class
from efx.proofs.case import Split
from efx.proofs.folder import open_run
from efx.proofs.manifest import read_manifest
from efx.solving import DEFAULT_SOLVER
from result_helpers import STANDARD, alter, solve, without_the_conflict

QUESTIONS = [(2, 4, "monotone", "efx"), (3, 7, "additive", "efx")]
"""A method gets the first that it applies to."""
OR_EFX = "def f(X): return len(X[0]) == 9 or (efx(X) or len(X[0]) == 8) or len(X[1]) == 9"
VARIANTS = {
    "a text with shapes": ((2, 4, "monotone", "efl"), "extremal", {}),
    "a user's text with shapes": ((2, 4, "monotone", OR_EFX), "extremal", {}),
    "arithmetic": ((2, 4, "additive", "prop1"), "linear", {}),
    "skipping": ((3, 5, "additive", "tefx"), "extremal", {"skipped": ((2, 1, 1),)}),
}

pytestmark = pytest.mark.lean


def method_for(name):
    if name in VARIANTS:
        question, name, fields = VARIANTS[name]
        return method_class(name)(ask(*question), **fields)
    kind = method_class(name)
    return kind.usual(next(filter(kind.applies, (ask(*question) for question in QUESTIONS))))


def arguments(method):
    question = method.question
    keys = "agents", "goods", "valuations", "notion"
    return {key: getattr(question, key) for key in keys}


@pytest.fixture(autouse=True)
def no_kernel_unasked(monkeypatch):
    monkeypatch.setattr("efx.proofs.result.CHEAP_SECONDS", 0)


def begin(method, folder):
    """A run that has split its first case in two, and has solved one half."""
    with open_run(method, folder, DEFAULT_SOLVER) as run:
        run.record(run.unfinished()[0], Split([less(method.question.goods, 1, 1, 2)]))
        solve(run, run.unfinished()[:1])


@pytest.mark.parametrize("name", [*METHODS, *VARIANTS])
def test_from_a_begun_run_to_a_damaged_result(name, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("efx.progress.enabled", True)
    method, folder = method_for(name), tmp_path / "run"
    begin(method, folder)
    finished = {path: path.stat().st_mtime_ns for path in folder.glob("certificates/*")}

    proved = api.prove(**arguments(method), out=folder).theorem
    assert "Resuming: 1 of" in capsys.readouterr().err
    assert {path: path.stat().st_mtime_ns for path in finished} == finished
    assert read_manifest(folder).method == method
    assert "Lean.trustCompiler" in proved.axioms
    assert api.verify(folder) == [proved]

    assert api.verify(folder, kernel=True) == [replace(proved, axioms=STANDARD)]
    assert api.prove(**arguments(method), out=folder, kernel=True).theorem.axioms == STANDARD
    assert not any("native_decide" in path.read_text() for path in folder.glob("*.lean"))
    assert api.verify(folder) == [proved]
    assert "Warning" not in capsys.readouterr().err

    damaged = shutil.copytree(folder, tmp_path / "damaged")
    file = alter(damaged, "lrat", without_the_conflict)
    for kernel in (False, True):
        with pytest.raises(api.CheckFailed, match=f"rejects the certificate certificates/{file}"):
            api.verify(damaged, kernel=kernel)


@pytest.mark.parametrize("name", [*METHODS, "a text with shapes", "arithmetic"])
def test_lean_has_the_formula_that_generate_writes(name, tmp_path):
    method = method_for(name)
    settings = arguments(method) | {"encoding": method.name, "out": tmp_path}
    written = api.generate(**settings)
    assert api.crosscheck(**settings).clauses == written.clauses > 0
    file = next(tmp_path.rglob("*.cnf"))
    *lines, last = file.read_text().splitlines(keepends=True)
    file.write_text("".join([*lines, f"1 {last}"]))
    with pytest.raises(api.CheckFailed, match="differs"):
        api.crosscheck(**settings)
