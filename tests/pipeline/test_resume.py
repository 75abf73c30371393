"""A run loses nothing. Each interruption here is the real thing."""

import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from helpers import CAN_MOUNT, efx, in_shell
from solver_helpers import is_running, wait_until

pytestmark = pytest.mark.lean

ARGUMENTS = ["prove", "--agents", "3", "--goods", "7", "--encoding", "extremal", "--jobs", "1"]
COMMAND = [sys.executable, "-m", "efx", *ARGUMENTS]


def finished(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("certificates/*.lrat")}


@pytest.fixture
def running(tmp_path):
    """A run that has finished some of its cases."""
    with subprocess.Popen(
        [*COMMAND, "--out", tmp_path],
        stderr=subprocess.PIPE,
        text=True,
        # A shell makes its background jobs, and so their children, ignore Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        try:
            wait_until(lambda: finished(tmp_path))
            yield run
        finally:
            run.kill()


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_the_same_command_resumes(running, tmp_path, how):
    family = psutil.Process(running.pid).children(recursive=True)
    running.send_signal(how)
    assert running.wait() != 0
    wait_until(lambda: not any(is_running(child.pid) for child in family))
    assert family
    assert "Traceback" not in running.stderr.read()
    before = finished(tmp_path)
    assert 0 < len(before) < 20
    done = efx(*ARGUMENTS, "--out", tmp_path)
    assert done.returncode == 0, done.stderr
    assert f"Solving {20 - len(before)} case" in done.stderr
    assert before.items() < finished(tmp_path).items()


def test_a_dead_worker_costs_one_attempt(running, tmp_path):
    def kill_a_solver():
        for child in psutil.Process(running.pid).children(recursive=True):
            try:
                if not child.children() and any("deleted" in f for f in open_files(child)):
                    child.kill()
                    return True
            except (psutil.NoSuchProcess, OSError):
                continue
        return False

    def open_files(process):  # only a solver holds a nameless proof file
        return [str(link.readlink()) for link in Path(f"/proc/{process.pid}/fd").iterdir()]

    wait_until(kill_a_solver)
    assert running.wait() == 0, running.stderr.read()
    assert len(finished(tmp_path)) == 20


def test_a_folder_in_use_or_of_another_problem_is_refused(running, tmp_path):
    running.send_signal(signal.SIGSTOP)
    busy = efx(*ARGUMENTS, "--out", tmp_path)
    assert (busy.returncode, "in use" in busy.stderr) == (2, True)
    running.kill()
    other = efx(*ARGUMENTS, "--notion", "tefx", "--out", tmp_path)
    assert (other.returncode, "another problem" in other.stderr) == (2, True)


def test_a_users_files_are_not_overwritten(tmp_path):
    (tmp_path / "Theorem.lean").write_text("mine")
    assert efx(*ARGUMENTS, "--out", tmp_path).returncode == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_full_disk_loses_nothing(tmp_path):
    prove = "efx prove --agents 3 --goods 6 --jobs 1 --out disk/run"
    fill = "mount -t tmpfs -o size=40k tmpfs disk" if CAN_MOUNT else "ulimit -Sf 40"
    free = "mount -o remount,size=20m disk" if CAN_MOUNT else "ulimit -Sf hard"
    script = f"""mkdir disk; {fill}
        {prove}; echo "first: $?"; ls -A disk/run/certificates
        {free}; {prove}; echo "second: $?"
    """
    done = in_shell(script, tmp_path, mounts=CAN_MOUNT)
    assert "first: 3" in done.stdout
    assert ("No space left on device" if CAN_MOUNT else "File too large") in done.stderr
    assert ".partial" not in done.stdout
    assert "Resuming" in done.stderr
    assert "second: 0" in done.stdout
