"""A run is broken at each phase. It ends in the right theorem or a true error, never in exit 1,
and the same command then gives the right theorem. Seeds choose the moments and the sizes."""

import json
import random
import shlex
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

from caches import replace
from efx import CheckFailed
from efx.encodings.question import Question
from efx.lean.build import Lean
from efx.methods.extremal import Extremal
from efx.pipeline.proving import prove as proving
from efx.proofs.case import Case, Split
from efx.proofs.folder import open_run
from efx.proofs.result import lean_modules
from efx.solving import DEFAULT_SOLVER
from helpers import CAN_MOUNT, efx, in_shell
from result_helpers import solve
from solver_helpers import is_running, wait_until

pytestmark = pytest.mark.lean

PROVE = ["prove", "--agents", "3", "--goods", "6", "--jobs", "1", "--json"]
STATEMENT = "(v : Fin 3 → Valuation 6 α), (∀ (i : Fin 3), IsMonotone (v i)) → ∃ X, IsEFX v X"


def assert_proved(code, output, errors):
    assert code == 0, errors
    assert json.loads(output)["theorems"][0]["statement"].endswith(STATEMENT)


def assert_proves(*arguments):
    done = efx(*PROVE, *arguments)
    assert_proved(done.returncode, done.stdout, done.stderr)
    return done.stderr


def child_with(process, word):
    for child in psutil.Process(process.pid).children(recursive=True):
        with suppress(psutil.Error):
            if any(word in argument for argument in child.cmdline()):
                return child
    return None


@pytest.mark.parametrize("victim", ["child", "efx"])
def test_kills(victim, own_cache):
    """Each run gets one phase further than the one before."""
    for phase in ("supervisor", "Theorem.lean"):
        command = [sys.executable, "-m", "efx", *PROVE]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        with subprocess.Popen(command, text=True, **pipes) as run:
            child = wait_until(lambda: child_with(run, phase))  # noqa: B023
            if phase == "supervisor":  # efx gets over this, so end the run as well
                (child if victim == "child" else run).kill()
                run.terminate()
            else:
                with suppress(psutil.TimeoutExpired):
                    child.wait(random.Random(victim + phase).uniform(0, 0.2))
                (child if victim == "child" else run).kill()
            output, errors = run.communicate()
        wait_until(lambda: not is_running(child.pid))  # noqa: B023
        assert (output, "Traceback" in errors, "reject" in errors) == ("", False, False), errors
        if victim == "child" and phase != "supervisor":
            assert (run.returncode, "it was killed" in errors) == (3, True), errors
    assert_proves()


# Each disk with the kilobytes at which it may fill up: in solving, in Lean's output, in the seal.
DISKS = [("out", 4, 30), ("tmp", 4, 8), ("cache", 8, 60), ("cache", 70, 160)]


@pytest.mark.parametrize(("disk", "least", "most"), DISKS)
def test_full_disks(disk, least, most, own_cache, tmp_path):
    free = random.Random(f"{disk} {least}").randrange(least, most)
    prove = f"efx {shlex.join(PROVE)} --out out/run"
    fill = f"head -c {free}k /dev/zero > {disk}/room; cat /dev/zero > {disk}/filler; rm {disk}/room"
    script = f"""mkdir out tmp cache; export TMPDIR=$PWD/tmp
        {f"mount -t tmpfs -o size={600 if disk == 'cache' else 20}m tmpfs {disk}" * CAN_MOUNT}
        {'cp -a "$EFX_CACHE"/. cache; export EFX_CACHE=$PWD/cache' * (disk == "cache")}
        {fill * CAN_MOUNT}
        ({f"ulimit -f {least // 4};" * (not CAN_MOUNT)} {prove}) 2>&1 | cat > first
        echo "${{PIPESTATUS[0]}}" > code
        find out -name '*.partial' > partial
        rm -f {disk}/filler; {prove}
    """
    done = in_shell(script, tmp_path, mounts=CAN_MOUNT)
    first, code = (tmp_path / "first").read_text(), int((tmp_path / "code").read_text())
    assert code == 3, first
    assert ("No space left on device" if CAN_MOUNT else "File too large") in first
    assert ((tmp_path / "partial").read_text(), "Traceback" in first) == ("", False)
    assert_proved(done.returncode, done.stdout, done.stderr)


def test_each_file_of_a_compiled_module_cut_short_or_missing(own_cache):
    assert_proves()
    chance = random.Random(0)
    (entry,) = (x for x in own_cache.glob("modules/*") if "3x6" in x.name)
    harms = [(file.name, cut) for file in sorted(entry.iterdir()) for cut in (True, False)]
    assert len(harms) == 14
    for name, cut in chance.sample(harms, 5):
        whole = (entry / name).read_bytes()
        replace(entry / name, whole[: chance.randrange(len(whole))] if cut else None)
        assert "Lean: checking 1 module" in assert_proves()


@pytest.mark.parametrize("module", ["EFX.Defs", "EFX.Sat"])
def test_a_damaged_module_of_the_library_costs_no_certificate(module, own_cache, tmp_path):
    lean = Lean()
    replace(lean.entry(lean.modules(module)[module]) / "module.olean", b"cut short")
    done = efx("prove", "--agents", 3, "--goods", 6, "--json", "--out", tmp_path)
    assert_proved(done.returncode, done.stdout, done.stderr)
    assert "Lean: checking 2 modules" in done.stderr


def test_an_error_that_is_no_verdict_on_a_certificate_deletes_none(tmp_path, monkeypatch):
    def misspelt(*arguments):
        modules = lean_modules(*arguments)
        return {"Theorem": modules["Theorem"].replace("#replay case1", "#replay unknown")}

    monkeypatch.setattr("efx.proofs.result.lean_modules", misspelt)
    with pytest.raises(CheckFailed, match=r"Lean rejected generated\.EFX3x4\.Theorem"):
        proving.prove(3, 4, out=tmp_path)
    assert len(list(tmp_path.glob("certificates/*.lrat"))) == 1


@pytest.mark.parametrize("cut", [True, False])
def test_each_file_of_a_cached_run_cut_short_or_missing(cut, own_cache):
    question = Question(3, 6)
    with open_run(Extremal(question), None, DEFAULT_SOLVER) as run:
        run.record(Case((1, 1, 2)), Split([9]))
        solve(run)
    chance = random.Random(1)
    names = ("shape-1-1-2.split", "shape-1-2-1.rules", "shape-2-1-1.lrat", "../manifest.json")
    for file in (run.folder / "certificates" / name for name in names):
        whole = file.read_bytes()
        replace(file, whole[: chance.randrange(len(whole) // 2)] if cut else None)
    assert_proves()


def test_too_little_memory(own_cache):
    done = in_shell(f"ulimit -v 1000000; efx {shlex.join(PROVE)}")
    assert (done.returncode, done.stdout) == (3, ""), done.stderr
    assert "too little memory" in done.stderr.splitlines()[-1]
    done = in_shell(f"ulimit -v 4000000; efx {shlex.join(PROVE)}")
    assert_proved(done.returncode, done.stdout, done.stderr)


def test_a_lean_program_that_is_killed_is_no_difference(own_cache):
    command = [sys.executable, "-m", "efx", "crosscheck", "--goods", "3", "--encoding", "extremal"]
    with subprocess.Popen([*command, "--agents", "2"], stderr=subprocess.PIPE, text=True) as run:
        wait_until(lambda: child_with(run, "--run")).kill()
        assert "it was killed" in run.communicate()[1]
    assert run.returncode == 3
