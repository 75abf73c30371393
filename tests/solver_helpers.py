"""Formulas, mock solvers and process checks for the tests of the solving layer."""

import sys
import time
from itertools import combinations, product

import psutil


def pigeonhole(holes):
    """Unsatisfiable, and out of every solver's reach from about 13 holes."""
    rows = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    apart = [[-a, -b] for column in zip(*rows, strict=True) for a, b in combinations(column, 2)]
    return rows + apart


def lines_of(rows, prefix=""):
    return "".join(prefix + " ".join(map(str, [*row, 0])) + "\n" for row in rows)


def write_cnf(path, clauses, cubes=None):
    variables = max((abs(x) for clause in clauses for x in clause), default=0)
    header = f"p cnf {variables} {len(clauses)}\n" if cubes is None else "p inccnf\n"
    path.write_text(header + lines_of(clauses) + lines_of(cubes or [], "a "))
    return path


def satisfies(model, clauses):
    return all(set(model).intersection(clause) for clause in clauses)


def brute_force(clauses, variables):
    models = product(*([v, -v] for v in range(1, variables + 1)))
    return any(satisfies(model, clauses) for model in models)


def mock_solver(folder, body, name="mock", lrat=False):
    """A solver program in Python. With `lrat` it offers that option, as CaDiCaL does."""
    usage = "--lrat=bool" if lrat else "no options"
    path = folder / name
    path.write_text(
        f"#!{sys.executable}\nimport os, subprocess, sys, time\n"
        f"if '--help' in sys.argv:\n    print({usage!r})\n    sys.exit()\n{body}\n"
    )
    path.chmod(0o755)
    return path


def lrat_solver(folder, form):
    """A program with real proofs. `unsigned` is the binary form of CaDiCaL 1.7, and `wrapped`
    refuses --help as CaDiCaL does behind a script that adds an option."""
    body = f"""
from efx.solving.dimacs import read_formula
from efx.solving.solvers import solve_clauses

if "--no-factor" in sys.argv:
    sys.exit("invalid option")
proof = solve_clauses(read_formula(sys.argv[-2]).clauses, proof=True).proof
if {form!r} in ("binary", "unsigned"):
    lines, proof = proof.splitlines(), bytearray()
    for line in lines:
        codes = [2 * abs(x) + (x < 0) for x in map(int, line.split())]
        codes[0] //= 2 if {form!r} == "unsigned" else 1
        proof += b"a"
        for code in codes:
            while code > 127:
                proof.append(code & 127 | 128)
                code >>= 7
            proof.append(code)
open(sys.argv[-1], "wb").write(proof)
print("s UNSATISFIABLE")
sys.exit(20)"""
    path = mock_solver(folder, body, lrat=True)
    if form == "wrapped":
        path.write_text(path.read_text().replace("print('--lrat=bool')", "sys.exit('invalid')"))
    return path


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
