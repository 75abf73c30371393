"""A real Dask scheduler and real worker processes, all on the loopback interface."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

import solver_jobs as jobs
from efx import EfxError, InputError, solve
from efx.errors import LimitReached, WorkerDied
from efx.jobs import cluster as backend
from efx.jobs.workers import Workers
from helpers import efx
from solver_helpers import is_running, mock_solver, pigeonhole, wait_until, write_cnf

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class LocalCluster:
    def __init__(self, folder):
        self.folder = folder
        self.processes = []
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def _start(self, kind, *arguments):
        # Each process has its own working and temporary folder, as on a machine of its own.
        home = self.folder / f"machine{len(self.processes)}"
        home.mkdir()
        command = [sys.executable, "-m", f"distributed.cli.dask_{kind}", *arguments, *LOOPBACK]
        environment = {
            **os.environ,
            "TMPDIR": str(home),
            "PYTHONPATH": str(Path(__file__).parents[1]),
        }
        self.processes.append(subprocess.Popen(command, cwd=home, env=environment))
        return self.processes[-1]

    def workers(self):
        return [process for process in self.processes[1:] if process.poll() is None]

    def with_two_workers(self):
        for _ in range(2 - len(self.workers())):
            self._start("worker", self.address, "--nthreads", "1", "--no-nanny")
        with Workers(scheduler=self.address) as workers:
            wait_until(lambda: workers.size == 2)
        return self

    def busy_worker(self):
        """A worker whose supervisor is running a job, if there is one."""
        for worker in self.workers():
            for child in psutil.Process(worker.pid).children():
                with suppress(psutil.NoSuchProcess):  # short-lived helpers come and go
                    if child.children():
                        return worker
        return None

    def close(self):
        for process in self.processes:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    cluster = LocalCluster(tmp_path_factory.mktemp("cluster"))
    yield cluster
    cluster.close()


@pytest.fixture
def cluster(scheduler):
    return scheduler.with_two_workers()


def wait_until_gone(report):
    folder, _, pids = jobs.read_report(report)
    wait_until(lambda: not folder.exists() and not any(map(is_running, pids)))


@pytest.mark.slow
def test_values_errors_and_limits(cluster):
    with Workers(scheduler=cluster.address) as workers:
        assert workers.submit(bytes.upper, b"a" * 20_000_000).result() == b"A" * 20_000_000
        assert Path(workers.submit(os.getcwd).result()).name.startswith("machine")
        with pytest.raises(ValueError, match="invalid literal"):
            workers.submit(int, "x").result()
        with pytest.raises(WorkerDied):
            workers.submit(os._exit, 1).result()
        with pytest.raises(LimitReached, match="time"):
            workers.submit(time.sleep, 600, time_limit=0.2).result()
        with pytest.raises(LimitReached, match="memory"):
            workers.submit(jobs.hog, memory_limit=150).result()


def test_a_worker_with_another_version_refuses(cluster, monkeypatch):
    monkeypatch.setattr(backend, "__version__", "0.0.0")
    with Workers(scheduler=cluster.address) as workers, pytest.raises(EfxError, match=r"0\.0\.0"):
        workers.submit(pow, 2, 5).result()


def test_leaving_the_block_stops_the_job(cluster, tmp_path):
    with Workers(scheduler=cluster.address) as workers:
        workers.submit(jobs.hang, tmp_path / "report")
        wait_until((tmp_path / "report").exists)
    wait_until_gone(tmp_path / "report")


def test_killing_efx_stops_the_job(cluster, tmp_path):
    path = write_cnf(tmp_path / "f.cnf", pigeonhole(14))
    command = [sys.executable, "-m", "efx", "solve", path, "--scheduler", cluster.address]
    with subprocess.Popen(command) as process:
        try:
            wait_until(cluster.busy_worker)
        finally:
            process.kill()
    wait_until(lambda: not cluster.busy_worker())


def test_solve_spreads_cubes(cluster, tmp_path):
    cubes = [[1], [-1, 2], [-1, -2, 3]]
    path = write_cnf(tmp_path / "f.icnf", pigeonhole(5), cubes)
    assert efx("solve", path, "--scheduler", cluster.address).returncode == 20
    path = write_cnf(tmp_path / "f.icnf", pigeonhole(5)[1:], cubes)
    assert solve(path, scheduler=cluster.address).status == "sat"


def test_the_job_of_a_killed_worker_is_redone(cluster, tmp_path):
    with Workers(scheduler=cluster.address) as workers:
        future = workers.submit(jobs.hang_the_first_time, tmp_path / "report")
        wait_until((tmp_path / "report").exists)
        victim = cluster.busy_worker()
        victim.kill()
        victim.wait()
        assert future.result() == "redone"
    wait_until_gone(tmp_path / "report")


@pytest.mark.thorough
def test_prove_outlives_a_killed_worker(cluster, tmp_path):
    command = [sys.executable, "-m", "efx", "prove", "--agents", "3", "--goods", "6", "--json"]
    command += ["--encoding", "extremal", "--out", tmp_path, "--scheduler", cluster.address]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        victim = wait_until(cluster.busy_worker)
        victim.kill()
        victim.wait()
        result = json.loads(process.stdout.read())
    assert (process.returncode, result["result"]) == (0, "exists")
    assert "Fin 3 → Valuation 6" in result["theorem"]


@pytest.mark.lean
def test_prove_needs_the_solver_on_the_workers_alone(cluster, tmp_path):
    for machine in cluster.folder.glob("machine*"):
        mock_solver(machine, "print('s UNSATISFIABLE'); sys.exit(20)", "theirs")
    arguments = ("--solver", "./theirs", "--scheduler", cluster.address, "--json")
    done = efx("prove", "--agents", 3, "--goods", 4, *arguments, cwd=tmp_path)
    assert json.loads(done.stdout)["unchecked"], done.stderr


@pytest.mark.slow
def test_losing_the_scheduler_is_an_error(tmp_path):
    cluster = LocalCluster(tmp_path)
    path = write_cnf(tmp_path / "f.cnf", [[1]])
    command = [sys.executable, "-m", "efx", "solve", path, "--scheduler", cluster.address]
    try:
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
            assert "no workers yet" in process.stderr.readline()
            assert "Solving" in process.stderr.readline()
            time.sleep(0.5)  # lets the job reach the scheduler; the outcome is the same without
            cluster.scheduler.kill()
            errors = process.stderr.read()
    finally:
        cluster.close()
    assert process.returncode == 3 and "lost the connection" in errors
    assert "Traceback" not in errors


def test_an_unreachable_scheduler_is_an_error(monkeypatch):
    monkeypatch.setattr(backend, "CONNECT_SECONDS", 0.5)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        port = deaf.getsockname()[1]
        for address in (f"tcp://127.0.0.1:{port}", f"nonsense://127.0.0.1:{port}", ""):
            with pytest.raises(InputError, match="scheduler"):
                Workers(scheduler=address)
