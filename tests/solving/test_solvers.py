import os
import random
import shutil

import numpy as np
import pytest

from efx.errors import CheckFailed, EfxError, InputError, LimitReached, WorkerDied
from efx.solving.lrat import trim
from efx.solving.solvers import _ALIASES, DEFAULT_SOLVER, check_solver, solve_clauses
from solver_helpers import brute_force, mock_solver, pigeonhole, satisfies

PROGRAMS = [path for name in ("cadical", "kissat") if (path := shutil.which(name))]


@pytest.mark.parametrize("solver", [*_ALIASES, *PROGRAMS])
def test_every_solver_agrees_with_brute_force(solver):
    rng = random.Random(3)
    literals = [x for x in range(-5, 6) if x]
    formulas = [[], [[]], [[1], []], [[1, -1]], [[5, 5]], [[1], [-1], [2]]] + [
        [rng.choices(literals, k=rng.randint(1, 3)) for _ in range(9)] for _ in range(25)
    ]
    for clauses in formulas:
        answer = solve_clauses(clauses, solver)
        assert answer.satisfiable == brute_force(clauses, 5)
        assert satisfies(answer.model, clauses) if answer.satisfiable else answer.model is None


def test_the_proof_numbers_the_clauses_in_the_order_given():
    # The units make CaDiCaL derive clauses while it still reads, which shifts its own ids.
    clauses = [[50], [-50, 51], [-51, 52, 53], *pigeonhole(3)]
    proof = trim(solve_clauses(clauses, proof=True).proof, len(clauses))
    assert sorted(proof.used()) == list(range(3, len(clauses)))


def test_a_solver_without_lrat_gives_no_proof(tmp_path):
    for solver in ("glucose4", str(mock_solver(tmp_path, "print('s UNSATISFIABLE')"))):
        answer = solve_clauses(pigeonhole(2), solver, proof=True)
        assert (answer.satisfiable, answer.proof) == (False, None)


def test_a_program_on_the_path_comes_before_python_sat(tmp_path, monkeypatch):
    for name in ("cadical", "kissat", "mine", "mc", DEFAULT_SOLVER):
        mock_solver(tmp_path, "print('s UNSATISFIABLE')", name)
    monkeypatch.setenv("PATH", str(tmp_path))
    for name in ("cadical", "kissat", "mine"):
        assert not solve_clauses([[1]], name).satisfiable
    for name in ("mc", DEFAULT_SOLVER):
        assert solve_clauses([[1]], name).satisfiable
    monkeypatch.setenv("PATH", os.devnull)
    assert solve_clauses([[1]], "kissat").satisfiable
    assert solve_clauses([[1], [-1]], "cadical", proof=True).proof


def test_unknown_solvers_are_refused(tmp_path):
    (tmp_path / "plain").touch()
    for name in ("no-such-solver", "", str(tmp_path), str(tmp_path / "plain")):
        with pytest.raises(InputError, match="glucose4"):
            check_solver(name)


def test_a_model_may_span_lines_and_leave_variables_out(tmp_path):
    body = r"print('c hello\ns SATISFIABLE\nv -1\nv 3 0'); sys.exit(10)"
    solver = mock_solver(tmp_path, body, "a solver; $(with) 'odd' name")
    assert solve_clauses([[-1, 2], [3]], str(solver)).model == [-1, -2, 3]


@pytest.mark.parametrize(
    ("body", "error", "message"),
    [
        (r"print('s SATISFIABLE\nv 1 -2 0')", CheckFailed, "does not satisfy clause 2"),
        (r"print('s SATISFIABLE\nv 1 -1 2 0')", CheckFailed, "both true and false"),
        ("print('s SATISFIABLE')", CheckFailed, "does not satisfy clause 1"),
        (r"print('s SATISFIABLE\nv one 0')", EfxError, "malformed"),
        (r"print('s SATISFIABLE\ns UNSATISFIABLE')", EfxError, "no clear answer"),
        ("print('s UNSATISFIABLE'); sys.exit(10)", EfxError, "no clear answer"),
        ("print('c s UNSATISFIABLE'); sys.exit(20)", EfxError, "no clear answer"),
        ("print('c UNKNOWN')", LimitReached, "gave up"),
        ("sys.exit('bad licence')", EfxError, "bad licence"),
        ("print('s UNKNOWN')", LimitReached, "gave up"),
        ("print('s UNSATISFIABLE', flush=True); os.kill(os.getpid(), 9)", WorkerDied, "Killed"),
    ],
)
def test_a_lying_or_broken_program_gives_no_answer(tmp_path, body, error, message):
    with pytest.raises(error, match=message):
        solve_clauses([[1], [-1, 2]], str(mock_solver(tmp_path, body)))


@pytest.mark.parametrize(
    "proof",
    [
        b"a\x06\x01\0\x02\0a\x08\0\x06\x04\0",  # the literal -0, which fuzzing found
        b"a\x06\x82\0\x02\0a\x08\0\x06\x04\0",  # a literal that runs into its closing zero
        b"a" + b"\xff" * 100_000 + b"\x01\0\x02\0",
        b"3 " + b"9" * 30 + b" 0 1 0\n4 0 3 2 0\n",
        b"3 7 0 1 0\n4 0 3 2 0\n",
    ],
    ids=range(5),
)
def test_a_malformed_proof_is_a_failed_check(proof):
    with pytest.raises(CheckFailed, match=r"malformed|formula lacks"):
        trim(proof, 2).with_variables(np.arange(3)).text()
