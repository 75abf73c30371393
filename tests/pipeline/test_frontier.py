"""`frontier`: its grid, its folders, and what it builds before its clock starts."""

import json
import re
import signal
import subprocess
import sys
import time
from itertools import product

import pytest

import efx as api
from efx.encodings.question import ask
from efx.instances.model import Instance
from efx.instances.write import to_json
from efx.jobs.queue import Limits
from efx.jobs.workers import Workers
from efx.lean.build import Lean
from efx.methods.choosing import best_method
from efx.methods.library import library_result
from efx.pipeline.frontier import _library
from efx.pipeline.proving.together import open_cell, prove_together, solve_cell
from efx.proofs.folder import Run, case_file
from efx.proofs.found import found_modules
from efx.proofs.manifest import Manifest
from efx.proofs.result import lean_modules
from helpers import efx

pytestmark = pytest.mark.lean


def test_the_frontier_resumes_and_its_cells_verify(tmp_path):
    (tmp_path / "few.py").write_text("def few(X): return all(len(X[i]) <= 1 for i in agents)")
    command = "frontier", "--notion", "few.py", "--max-agents", 2, "--max-goods", 3
    first = efx(*command, "--time-limit", 0.01, "--json", cwd=tmp_path)
    assert first.returncode == 3
    assert [cell["result"] for cell in json.loads(first.stdout)["cells"]] == ["undecided"] * 3
    assert " 2 agents  E  E\n" in efx(*command[:-1], 2, cwd=tmp_path).stdout
    assert " 2 agents  E  E  C\n" in efx(*command, cwd=tmp_path).stdout
    names = [theorem.name.split(".", 2)[2] for theorem in api.verify(tmp_path / "frontier-few")]
    assert names == ["NotionFew2x1.always", "NotionFew2x2.always", "NotionFew2x3.not_always"]
    (tmp_path / "frontier-few/2x2/certificates/formula.lrat").write_text("")
    assert efx(*command, cwd=tmp_path).returncode == 1


def imports(texts, lean):
    """The library's modules that a cell needs. Its certificates are not there to be included."""
    lean.texts = {f"Cell.{name}": re.sub("include_str|#pack", "", x) for name, x in texts.items()}
    return lean.modules(*lean.texts).keys() - lean.texts.keys()


@pytest.mark.parametrize("notion", ["efx", "tefx", "efl", "efx-chores"])
@pytest.mark.parametrize(("agents", "goods"), [(2, 8), (4, 6), (4, 8)])
def test_no_cell_has_to_build_the_library(notion, agents, goods, tmp_path):
    imported, methods, lean = set(), [], Lean()
    for size in product(range(2, agents + 1), range(1, goods + 1)):
        methods.append(method := best_method(ask(*size, "monotone", notion)))
        run = Run(tmp_path, method)
        cases = tuple(run.leaves())[:1]
        for case, kind in product(cases, ("rules", "lrat")):
            run.write(case_file(case, kind), "")
        known = library_result(method.question)
        for kernel in (False, True):
            manifest = Manifest(method, known or "exists", cases)
            imported |= imports(lean_modules(manifest, tmp_path, kernel, "Cell"), lean)
        if not known:
            instance = api.Instance.from_weights([[1] * size[1]] * size[0])
            imported |= imports(
                found_modules(method.statement, instance, "found.json", "Cell"), lean
            )
    built = Lean().modules(*_library(methods))
    assert imported
    assert imported <= built.keys()


def test_small_cells_share_a_start_of_lean(tmp_path, monkeypatch):
    sizes = [(2, 1), (3, 1), (4, 1)]
    methods = {tmp_path / f"{n}x{m}": best_method(ask(n, m, "additive", "ef")) for n, m in sizes}
    built, build = [], Lean.build
    monkeypatch.setattr(Lean, "build", lambda lean, *x: built.append(x) or build(lean, *x))
    done = prove_together(methods, None, 1, "auto")
    names = [theorem.name.split(".", 2)[2] for _, theorem in done.values()]
    assert names == [f"AdditiveEF{n}x{m}.not_always" for n, m in sizes]
    assert len(built) == 1
    (tmp_path / "2x1/instance.json").write_text("[[0], [0]]")
    assert prove_together(methods, None, 1, "auto") == {}


def test_a_known_counterexample_needs_no_time_and_another_instance_is_passed_over(tmp_path):
    fair, unfair = (Instance.from_weights([[value], [value]]) for value in (0, 7))
    method, no_time = best_method(ask(2, 1, "additive", "ef")), Limits(None, None).within(-1)
    with open_cell(method, tmp_path) as run, Workers(1) as workers:
        assert solve_cell(run, workers, no_time, [fair]) is None
        solve_cell(run, workers, no_time, [fair, unfair])
    assert json.loads((tmp_path / "instance.json").read_text()) == json.loads(to_json(unfair))


def test_an_interruption_leaves_nothing_in_the_cache(own_cache, tmp_path):
    command = [sys.executable, "-m", "efx", "frontier", "--notion", "ef", "--max-goods", "3"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) as process:
        while not any(own_cache.glob("work/*/*/src/Cells")):
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(signal.SIGTERM)
        assert process.wait() == 130
    assert not list(own_cache.glob("work/*"))
