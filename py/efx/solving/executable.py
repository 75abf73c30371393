"""Running a solver program that follows the SAT competition's conventions."""

import signal
import subprocess
import tempfile
from pathlib import Path

from efx.errors import EfxError, InputError, LimitReached, WorkerDied
from efx.files import require_space
from efx.solving.formula import Clauses

_EXIT_CODES = {"SATISFIABLE": 10, "UNSATISFIABLE": 20, "UNKNOWN": 0}
# Factoring brings new variables, which Lean's checker refuses.
_LRAT_NO_FACTOR, _LRAT = ["--lrat", "--no-factor"], ["--lrat"]


def run_executable(
    program: str, clauses: Clauses, proof: bool
) -> tuple[list[int] | None, bytes | None]:
    """Return the claimed model, None if there is none, and an LRAT proof if one was written."""
    with tempfile.TemporaryDirectory() as folder:
        formula_file, proof_file = Path(folder, "formula.cnf"), Path(folder, "proof.lrat")
        with formula_file.open("wb") as stream:
            stream.write(b"p cnf %d %d\n" % (clauses.largest_variable(), len(clauses)))
            stream.writelines(clauses.text())
        options = _lrat_options(program, folder) if proof else []
        files = [formula_file, proof_file] if options else [formula_file]
        run = _run([program, *options, *map(str, files)], folder)
        if options:
            require_space(folder)
        model = _read_answer(program, run)
        if model is not None or not options:
            return model, None
        return None, proof_file.read_bytes() if proof_file.exists() else b""


def _lrat_options(program: str, folder: str) -> list[str]:
    """The options that make the program write LRAT, as CaDiCaL does; none if it cannot."""
    usage = _run([program, "--help"], folder)
    if "--lrat" in usage.stdout:
        return _LRAT_NO_FACTOR if "--factor=" in usage.stdout else _LRAT
    if usage.returncode:  # CaDiCaL refuses --help beside a wrapper script's options, so try them
        formula, proof = Path(folder, "trial.cnf"), Path(folder, "trial.lrat")
        formula.write_text("p cnf 1 2\n1 0\n-1 0\n")
        for options in (_LRAT_NO_FACTOR, _LRAT):
            trial = _run([program, *options, str(formula), str(proof)], folder)
            if trial.returncode == _EXIT_CODES["UNSATISFIABLE"] and proof.exists():
                return options
    return []


def _run(command: list[str], folder: str) -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
    except OSError as error:
        raise InputError(f"cannot run the solver {command[0]}: {error.strerror}") from None


def _read_answer(program: str, run: subprocess.CompletedProcess[str]) -> list[int] | None:
    if run.returncode < 0:
        raise WorkerDied(f"{program} ended without an answer ({signal.strsignal(-run.returncode)})")
    lines = [line.split() for line in run.stdout.splitlines()]
    answers = {" ".join(words[1:]) for words in lines if words[:1] == ["s"]}
    if not answers and ["c", "UNKNOWN"] in lines:  # as CaDiCaL gives up
        answers = {"UNKNOWN"}
    answer = answers.pop() if len(answers) == 1 else None
    if answer not in _EXIT_CODES or run.returncode not in (0, _EXIT_CODES[answer]):
        last_words = (run.stderr.strip() or run.stdout.strip())[-300:]
        raise EfxError(
            f"{program} gave no clear answer (one 's' line and its exit code); "
            f"it exited with {run.returncode} after: {last_words!r}"
        )
    if answer == "UNKNOWN":
        raise LimitReached(f"{program} gave up")
    if answer == "UNSATISFIABLE":
        return None
    try:
        return [int(word) for words in lines if words[:1] == ["v"] for word in words[1:]]
    except ValueError:
        raise EfxError(f"{program} printed a malformed 'v' line") from None
