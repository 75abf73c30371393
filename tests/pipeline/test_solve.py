import gzip
import random
import signal
import subprocess
import sys

import psutil
import pytest

from efx import CheckFailed, InputError, solve
from efx.lean.build import Lean
from efx.proofs.refutation import check_refutation
from efx.solving.formula import Clauses
from efx.solving.parts import solve_part
from helpers import efx
from solver_helpers import (
    brute_force,
    is_running,
    mock_solver,
    pigeonhole,
    satisfies,
    wait_until,
    write_cnf,
)

SQUARE = [[1, 2], [-1, 2], [1, -2], [-1, -2]]
SQUARE_PROOF = "5 2 0 1 2 0\n6 0 5 3 4 0\n"


def printed(run):
    """The exit code, the `s` lines and the literals of the `v` lines."""
    lines = run.stdout.splitlines()
    assert all(line[:2] in ("c ", "s ", "v ") for line in lines) and "Traceback" not in run.stderr
    values = [int(word) for line in lines if line[0] == "v" for word in line.split()[1:]]
    return run.returncode, [line[2:] for line in lines if line[0] == "s"], values


def claiming_unsat(folder, proof):
    body = f"open(sys.argv[-1], 'wb').write({proof!r}); print('s UNSATISFIABLE'); sys.exit(20)"
    return str(mock_solver(folder, body, lrat=True))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("p cnf 1 1/1 0/%/0", (10, ["SATISFIABLE"], [1, 0])),
        ("c p cnf 1 1/p cnf 0 0", (10, ["SATISFIABLE"], [0])),
        ("p cnf 12 1/11 0", (10, ["SATISFIABLE"], [*range(-1, -11, -1), 11, -12, 0])),
        ("p cnf 1 2/1 0/-1 0//", (20, ["UNSATISFIABLE"], [])),
        ("p cnf 1 2/1 0", (2, [], [])),
    ],
)
def test_answers_and_exit_codes(tmp_path, text, expected):
    (tmp_path / "f.cnf").write_text(text.replace("/", "\n"))
    run = efx("solve", tmp_path / "f.cnf")
    assert printed(run) == expected
    assert ("unchecked" in run.stdout) == (run.returncode == 20)


def test_compressed_standard_input():
    data = gzip.compress(b"p cnf 1 1\n-1 0\n")
    run = subprocess.run([sys.executable, "-m", "efx", "solve", "-"], input=data, stdout=-1)
    assert run.returncode == 10 and run.stdout.endswith(b"v -1 0\n")


def test_bad_arguments(tmp_path):
    path = write_cnf(tmp_path / "f.cnf", SQUARE)
    for settings in ({"time_limit": float("nan")}, {"memory_limit": 0}, {"solver": "?"}):
        with pytest.raises(InputError):
            solve(path, **settings)
    for missing in (tmp_path / "missing.cnf", tmp_path):
        with pytest.raises(InputError, match=missing.name):
            solve(missing)


def test_cubes_never_change_the_answer(tmp_path):
    rng = random.Random(4)
    answers = set()
    literals = [-9, -5, -4, -2, 2, 4, 5, 9]
    for _ in range(8):
        clauses, cubes = ([rng.choices(literals, k=2) for _ in range(n)] for n in (9, 3))
        result = solve(write_cnf(tmp_path / "f.icnf", clauses, cubes), jobs=1)
        assert result.status == ("sat" if brute_force(clauses, 9) else "unsat")
        assert result.status == "unsat" or satisfies(result.model, clauses)
        answers.add(result.status)
    assert answers == {"sat", "unsat"}


def test_refuted_cubes_that_do_not_cover_prove_nothing(tmp_path):
    result = solve(write_cnf(tmp_path / "f.icnf", [[1], [2]], [[-1], [1, -2]]))
    assert (result.status, result.model) == ("sat", [1, 2]) and "outside" in result.remark


def test_an_easy_cube_answers_while_a_hard_one_runs(tmp_path):
    clauses = [[*clause, 999] for clause in pigeonhole(14)]
    assert 999 in solve(write_cnf(tmp_path / "f.icnf", clauses, [[-999], [999]]), jobs=2).model


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["cadical300", "kissat404", "cadical"])
def test_a_time_limit_ends_in_unknown_and_leaves_no_process(tmp_path, solver):
    before = set(psutil.Process().children(recursive=True))
    result = solve(write_cnf(tmp_path / "f.cnf", pigeonhole(14)), solver=solver, time_limit=1)
    assert (result.status, result.checked) == ("unknown", False)
    assert set(psutil.Process().children(recursive=True)) <= before


@pytest.mark.slow
def test_limits_on_the_command_line(tmp_path):
    path = write_cnf(tmp_path / "f.cnf", pigeonhole(14))
    for option, cause in (("--time-limit", "time limit"), ("--memory-limit", "memory limit")):
        run = efx("solve", path, option, 1)
        assert printed(run) == (0, ["UNKNOWN"], []) and cause in run.stdout


def test_limits_hold_while_reading(tmp_path):
    path = tmp_path / "f.cnf.gz"
    path.write_bytes(gzip.compress(b"p cnf 1 1\n" + b"1\n" * 2_000_000 + b"never reached"))
    assert "memory limit" in solve(path, memory_limit=1).remark
    assert "time limit" in solve(path, time_limit=1e-6).remark


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_solver_program_does_not_outlive_efx(tmp_path, number):
    report, scratch = tmp_path / "pid", tmp_path / "scratch"
    scratch.mkdir()
    body = f"os.symlink(str(os.getpid()), {str(report)!r}); time.sleep(600)"
    arguments = [write_cnf(tmp_path / "f.cnf", SQUARE), "--solver", mock_solver(tmp_path, body)]
    command = [sys.executable, "-m", "efx", "solve", *arguments]
    with subprocess.Popen(command, env={"TMPDIR": str(scratch)}) as process:
        wait_until(report.is_symlink)
        assert any(scratch.iterdir())
        process.send_signal(number)
    wait_until(lambda: not is_running(int(report.readlink().name)) and not any(scratch.iterdir()))


@pytest.mark.lean
def test_lean_certifies_awkward_clauses_and_cubes(tmp_path):
    doubled = [[*clause, clause[0], -70] for clause in pigeonhole(4)]
    clauses = [[1, -1], [70], [70], [90, 91], *doubled]
    cubes = [[1, 2], [-1], [3, -3], [-70], [5, 5, 99]]
    run = efx("solve", write_cnf(tmp_path / "f.icnf", clauses, cubes), "--certify")
    assert printed(run) == (20, ["UNSATISFIABLE"], [])
    assert "Lean" in run.stdout and "unchecked" not in run.stdout


@pytest.fixture(params=["compiled", "kernel"])
def either_check(request, monkeypatch):
    if request.param == "compiled":
        monkeypatch.setattr("efx.proofs.refutation.CHEAP_SECONDS", 0)


@pytest.mark.lean
def test_a_larger_proof_trusts_the_compiler_unless_asked_not_to(tmp_path):
    path = write_cnf(tmp_path / "f.cnf", pigeonhole(7))
    assert "c This trusts Lean's compiler" in efx("solve", path, "--certify").stdout
    run = efx("solve", path, "--kernel")
    assert run.stdout.endswith("by the kernel alone\ns UNSATISFIABLE\n"), run.stderr


@pytest.mark.lean
def test_lean_certifies_an_empty_clause_and_an_empty_cube(tmp_path, either_check):
    assert solve(write_cnf(tmp_path / "f.cnf", [[1], []]), certify=True).checked
    assert solve(write_cnf(tmp_path / "f.icnf", SQUARE, [[]]), certify=True).checked


@pytest.mark.lean
def test_lean_certifies_the_proof_of_a_program(tmp_path):
    solver = claiming_unsat(tmp_path, SQUARE_PROOF.encode())
    assert solve(write_cnf(tmp_path / "f.cnf", SQUARE), solver=solver, certify=True).checked


def test_a_solver_without_lrat_stays_unchecked(tmp_path):
    result = solve(write_cnf(tmp_path / "f.cnf", SQUARE), solver="glucose4", certify=True)
    assert (result.status, result.checked) == ("unsat", False) and "unchecked" in result.remark


@pytest.mark.lean
@pytest.mark.parametrize(
    ("clauses", "proof"),
    [
        ([[1]], b"99999999 0 0\n"),
        ([[1]], b"2 0 2 0\n"),
        (SQUARE, SQUARE_PROOF.replace("3 4 0", "3 1 0").encode()),
        (SQUARE, SQUARE_PROOF.replace("3 4 0", "3 44 0").encode()),
        (SQUARE, SQUARE_PROOF[:12].encode()),
        (SQUARE, SQUARE_PROOF[:-4].encode()),
        (SQUARE, b"a\x0a\x04\0\x02\x04\0a\x0c\0\x0a"),
        (SQUARE, b""),
        (SQUARE, b"\xff\xfenonsense"),
    ],
)
def test_a_wrong_proof_is_rejected(tmp_path, clauses, proof, either_check):
    path = write_cnf(tmp_path / "f.cnf", clauses)
    with pytest.raises(CheckFailed, match="proof"):
        solve(path, solver=claiming_unsat(tmp_path, proof), certify=True)


def test_a_wrong_model_fails_the_command(tmp_path):
    solver = mock_solver(tmp_path, r"print('s SATISFIABLE\nv 1 2 0')")
    run = efx("solve", write_cnf(tmp_path / "f.cnf", SQUARE), "--solver", solver)
    assert printed(run) == (1, [], []) and "clause 4" in run.stderr


@pytest.mark.lean
def test_lean_wants_the_part_outside_the_cubes_refuted(either_check):
    clauses = Clauses.of([[1]])
    in_cube = solve_part(clauses, [[-1]], "cadical300", True).proof
    with pytest.raises(CheckFailed, match="Lean rejects"):
        check_refutation(clauses, [[-1]], [in_cube, in_cube], Lean())


def test_cubes_only_has_cadicals_meaning(tmp_path):
    path = write_cnf(tmp_path / "f.icnf", [[2], [1, -2]], [[-1]])
    assert efx("solve", path).returncode == 10
    assert efx("solve", path, "--cubes-only").returncode == 20
    assert efx("solve", path, "--cubes-only", "--certify").returncode == 2
    assert solve(write_cnf(path, [[2], [1, -2]], [[-1], [1]]), cubes_only=True).model == [1, 2]
