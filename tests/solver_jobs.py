"""Jobs for the tests of Workers. Their processes import this module, so it stays light."""

import os
import subprocess
import tempfile
import time
from pathlib import Path


def hang(report):
    """Start a child and a detached orphan, write a temporary file, report them all, and wait."""
    child = subprocess.Popen(["sleep", "600"])
    detach = "sleep 600 >/dev/null 2>&1 & echo $!"
    orphan = subprocess.check_output(detach, shell=True, start_new_session=True, text=True)
    Path(tempfile.gettempdir(), "proof").write_text("large")
    pids = [os.getppid(), os.getpid(), child.pid, int(orphan)]
    Path(f"{report}.new").write_text("\n".join([tempfile.gettempdir(), *map(str, pids)]))
    os.rename(f"{report}.new", report)
    time.sleep(600)


def read_report(report):
    """The job's folder, its supervisor, and its processes."""
    folder, supervisor, *pids = Path(report).read_text().splitlines()
    return Path(folder), int(supervisor), [int(pid) for pid in pids]


def hog():
    memory = b"x" * (300 << 20)
    time.sleep(600)
    return memory


def hang_the_first_time(report):
    if not os.path.exists(report):
        hang(report)
    return "redone"


class Unpicklable(Exception):
    def __init__(self, first, second):
        super().__init__(f"{first} and {second}")


def raise_unpicklable():
    raise Unpicklable("this", "that")
