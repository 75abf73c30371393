"""Other people's machines: efx runs there, or says why not in one line."""

import gzip
import lzma
import os
import shlex
import subprocess
import sys
import tempfile
import threading

import pytest

import efx as api
from efx import cache, machine
from efx.jobs.workers import Workers
from efx.lean.build import Lean
from helpers import CAN_MOUNT, ROOT, efx, in_shell

RESULT = ROOT / "tests/released/v1/extremal"
SMALL = "module\n#eval 6 * 7\n"


def test_a_cache_behind_a_link_with_odd_letters(own_cache, tmp_path, monkeypatch):
    odd = own_cache.parent / "a: b"
    odd.mkdir()
    own_cache.rename(odd / own_cache.name)
    (tmp_path / "link").symlink_to(odd)
    # /proc/self/root makes the path start outside the folders that it ends in, as /home → var/home.
    monkeypatch.setenv("EFX_CACHE", f"/proc/self/root{tmp_path}/link")
    assert Lean().check(SMALL) == ["42"]


@pytest.mark.lean
def test_temporary_files_in_shared_memory(monkeypatch):
    with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
        monkeypatch.setattr(tempfile, "tempdir", folder)
        assert api.crosscheck(2, 2).clauses


def test_a_home_that_cannot_be_written(tmp_path, monkeypatch):
    (tmp_path / "home").write_text("a file, which not even root can make folders in")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home/.cache"))
    monkeypatch.delenv("EFX_CACHE")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert cache.cache_folder() == tmp_path / f"efx-user-{os.geteuid()}"


@pytest.mark.parametrize(
    ("own", "files"),
    [
        ("0::/pod/box", {"pod/cpu.max": "150000 100000", "pod/box/cpu.max": "max 100000"}),
        ("0::/", {"cpu.max": "200000 100000"}),
        (
            "3:cpu,cpuacct:/seen/from/the/host",
            {"cpu,cpuacct/cpu.cfs_quota_us": "200000", "cpu,cpuacct/cpu.cfs_period_us": "100000"},
        ),
    ],
)
@pytest.mark.parametrize("memory", ["memory.max", "memory/memory.limit_in_bytes"])
def test_a_containers_limits_count(own, files, memory, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: range(64))
    monkeypatch.setattr(machine, "_CGROUPS", tmp_path)
    monkeypatch.setattr(machine, "_OWN_CGROUPS", tmp_path / "own")
    assert machine.cores() == 64
    files = {**files, memory: str(3 << 30), "own": f"{own}\n4:memory:/\n0::/\n"}
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert (machine.cores(), machine.memory(), machine.room_for(2)) == (2, 3 << 30, 1)
    with Workers() as workers:
        assert workers.size == 2


@pytest.mark.lean
def test_jobs_limits_lean(tmp_path, monkeypatch):
    threads, compile_ = set(), Lean._compile

    def record(*arguments):
        threads.add(threading.get_ident())
        compile_(*arguments)

    monkeypatch.setattr(Lean, "_compile", record)
    lean = Lean(jobs=1)
    lean.texts |= {"One": "module\n", "Two": "module\n"}
    lean.build("One", "Two")
    assert (len(lean.checked), len(threads)) == (2, 1)


@pytest.mark.parametrize("command", [["verify"], ["prove", "--agents", "3", "--goods", "4"]])
def test_windows_is_pointed_to_wsl(command):
    code = "import os, signal, sys; del signal.SIGHUP, os.geteuid; sys.modules['fcntl'] = None\n"
    code += "import efx.cli; efx.cli.main()"
    done = subprocess.run([sys.executable, "-c", code, *command], capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n"), "WSL" in done.stderr) == (3, 1, True)


@pytest.mark.lean
def test_an_output_that_is_not_utf8():
    done = in_shell(f"PYTHONIOENCODING=latin-1 efx verify {shlex.quote(str(RESULT))}")
    assert (done.returncode, r"\u2200" in done.stdout) == (0, True), done.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("redirection", "code"),
    [(">&-", 10), ("2>&-", 10), ("<&- >&- 2>&-", 10), ("2>/dev/full", 10), (">/dev/full", 3)],
)
def test_closed_and_full_streams(redirection, code, tmp_path):
    (tmp_path / "f.cnf").write_text("p cnf 1 1\n1 0\n")
    done = in_shell(f"efx solve f.cnf {redirection}", tmp_path)
    assert (done.returncode, "Traceback" in done.stderr) == (code, False), done.stderr


def test_a_reader_that_leaves_is_no_failed_check(tmp_path):
    done = in_shell("efx generate --dimacs - | head -1; exit ${PIPESTATUS[0]}", tmp_path)
    assert (done.returncode, "Traceback" in done.stderr) == (141, False)


def test_a_fault_of_efx_is_no_failed_check():
    code = "import efx.cli, efx.pipeline.smt as s; s.SmtEncoding = None; efx.cli.main()"
    command = [sys.executable, "-c", code, "smt", "--agents", "2", "--goods", "2"]
    assert subprocess.run(command, capture_output=True).returncode == 70


@pytest.mark.slow
def test_report_under_jupyters_backend(tmp_path):
    backend = {"MPLBACKEND": "a backend of another environment"}
    done = efx("report", ROOT / "examples/inheritance.csv", "--out", tmp_path / "r", env=backend)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(("suffix", "unpack"), [("gz", gzip.decompress), ("xz", lzma.decompress)])
def test_a_formula_is_compressed_as_its_name_says(suffix, unpack, tmp_path):
    plain = api.generate(2, 3, out=tmp_path).dimacs
    packed = api.generate(2, 3, out=tmp_path, dimacs=tmp_path / f"f.cnf.{suffix}").dimacs
    assert unpack(packed.read_bytes()) == plain.read_bytes()


def test_a_formula_streams_from_a_read_only_folder(tmp_path):
    lock = "mount -t tmpfs -o ro tmpfs here" if CAN_MOUNT else "chmod a-w here"
    script = f"mkdir here; {lock}; cd here; efx generate --goods 4 --dimacs -"
    done = in_shell(script, tmp_path, mounts=CAN_MOUNT)
    assert (done.returncode, "p cnf 360 711" in done.stdout) == (0, True), done.stderr
