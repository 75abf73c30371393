import os
import signal
import subprocess
import sys
import time
from concurrent.futures import CancelledError
from pathlib import Path

import pytest

import solver_jobs as jobs
from efx.errors import InputError, LimitReached, WorkerDied
from efx.jobs.workers import Workers
from solver_helpers import is_running, wait_until

TESTS = str(Path(__file__).parents[1])


def is_gone(report):
    folder, _, pids = jobs.read_report(report)
    return not folder.exists() and not any(map(is_running, pids))


def test_each_job_has_its_own_process():
    with Workers(2) as workers:
        pids = [job.result() for job in [workers.submit(os.getpid) for _ in range(20)]]
        assert workers.size == 2
    assert len({*pids, os.getpid()}) == 21


def test_large_values_travel_both_ways():
    data = os.urandom(1 << 20) * 20
    with Workers(1) as workers:
        assert workers.submit(bytes.upper, data).result() == data.upper()


def test_failures_reach_the_caller_and_the_next_job_runs():
    with Workers(1) as workers:
        with pytest.raises(ValueError, match="invalid literal"):
            workers.submit(int, "x").result()
        with pytest.raises(RuntimeError, match="Unpicklable: this and that"):
            workers.submit(jobs.raise_unpicklable).result()
        with pytest.raises(WorkerDied, match="exit code 7"):
            workers.submit(os._exit, 7).result()
        with pytest.raises(WorkerDied, match="Killed"):
            workers.submit(signal.raise_signal, signal.SIGKILL).result()
        assert workers.submit(pow, 2, 5).result() == 32


def test_no_jobs_at_once_is_refused():
    with pytest.raises(InputError):
        Workers(0)


@pytest.mark.slow
def test_time_limit_kills_all_that_the_job_started(tmp_path):
    with Workers(1) as workers:
        with pytest.raises(LimitReached, match="time"):
            workers.submit(jobs.hang, tmp_path / "report", time_limit=2).result()
        assert is_gone(tmp_path / "report")


def test_memory_limit_counts_the_job_and_its_children():
    command = [sys.executable, "-c", f"import sys; sys.path += [{TESTS!r}]\n"]
    command[-1] += "import solver_jobs; solver_jobs.hog()"
    with Workers(1) as workers:
        for call in ([jobs.hog], [subprocess.run, command]):
            with pytest.raises(LimitReached, match="150 MB"):
                workers.submit(*call, memory_limit=150).result()
        assert workers.submit(time.sleep, 0.3, memory_limit=150).result() is None


def test_leaving_the_block_kills_running_jobs_and_drops_waiting_ones(tmp_path):
    with Workers(1) as workers:
        futures = [workers.submit(jobs.hang, tmp_path / name) for name in ("first", "second")]
        wait_until((tmp_path / "first").exists)
    assert is_gone(tmp_path / "first") and not (tmp_path / "second").exists()
    for future in futures:
        with pytest.raises(CancelledError):
            future.result()


def test_a_killed_supervisor_takes_its_job_along(tmp_path):
    with Workers(1) as workers:
        future = workers.submit(jobs.hang, tmp_path / "report")
        wait_until((tmp_path / "report").exists)
        folder, supervisor, (job, child, orphan) = jobs.read_report(tmp_path / "report")
        os.kill(supervisor, signal.SIGKILL)
        os.kill(orphan, signal.SIGKILL)  # only the supervisor could have found this one
        with pytest.raises(WorkerDied):
            future.result()
        wait_until(lambda: not (is_running(job) or is_running(child) or folder.exists()))
        assert workers.submit(pow, 2, 5).result() == 32


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_nothing_outlives_a_script_without_a_main_guard(tmp_path, number):
    script = tmp_path / "script.py"
    script.write_text(
        f"import signal, sys; sys.path.append({TESTS!r})\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "import solver_jobs\n"
        "from efx.jobs.workers import Workers\n"
        "print('started', flush=True)\n"
        "with Workers() as workers:\n"
        "    workers.submit(solver_jobs.hang, 'report').result()\n"
    )
    with subprocess.Popen(
        [sys.executable, script], cwd=tmp_path, stdout=subprocess.PIPE, start_new_session=True
    ) as process:
        wait_until((tmp_path / "report").exists)
        os.killpg(process.pid, number)
        assert process.stdout.read() == b"started\n"
    supervisor = jobs.read_report(tmp_path / "report")[1]
    wait_until(lambda: is_gone(tmp_path / "report") and not is_running(supervisor))
