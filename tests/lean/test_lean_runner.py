"""Running Lean."""

import sys
import time
from contextlib import suppress

import psutil
import pytest

from efx.errors import CheckFailed
from efx.lean.build import Lean
from solver_helpers import is_running, wait_until

pytestmark = pytest.mark.lean


def test_errors_name_the_file_and_line_and_only_imports_are_built(tmp_path):
    (tmp_path / "Good.lean").write_text("module\npublic theorem good : 1 + 1 = 2 := rfl\n")
    (tmp_path / "Bad.lean").write_text("module\nimport T.Good\nexample : 1 = 2 := by decide\n")
    lean = Lean(roots={"T": tmp_path})
    assert lean.build("T.Good") == []
    with pytest.raises(CheckFailed, match=r"Bad\.lean:3:\d+: error"):
        lean.build("T.Bad")


def test_the_cache_follows_included_files_and_imports(tmp_path, monkeypatch):
    (tmp_path / "data.txt").write_text("one")
    (tmp_path / "A.lean").write_text('module\npublic meta def text := include_str "data.txt"\n')
    (tmp_path / "B.lean").write_text("module\nmeta import T.A\n#eval IO.print text\n")
    lean = Lean(roots={"T": tmp_path})
    assert lean.build("T.B") == ["one"]
    (tmp_path / "data.txt").write_text("two")
    assert lean.build("T.B") == ["two"]
    monkeypatch.delattr(Lean, "_compile")  # an unchanged build starts no Lean
    assert lean.build("T.B") == ["two"]


def test_a_slow_reader_gets_all_of_a_programs_output():
    source = """module
public def main : IO Unit := do
  for k in List.range 3000 do IO.println s!"{k} {"".pushn 'x' 100}"
"""
    with Lean().run(source) as output:
        first = output.readline()
        time.sleep(1)  # the pipe fills up
        assert len([first, *output]) == 3000


def test_lean_does_not_outlive_a_killed_efx(tmp_path):
    def is_lean(child):
        with suppress(psutil.Error):
            return "./Scratch/Slow.lean" in child.cmdline()

    Lean()  # so that it is installed
    (tmp_path / "Slow.lean").write_text("module\n#eval IO.sleep 600000\n")
    with psutil.Popen([sys.executable, "-m", "efx.lean", tmp_path / "Slow.lean"]) as process:
        try:
            lean = wait_until(lambda: [c for c in process.children() if is_lean(c)])[0]
            time.sleep(1)
        finally:
            process.kill()
    wait_until(lambda: not is_running(lean.pid), 30)


def test_sorry_does_not_build():
    with pytest.raises(CheckFailed, match="sorry"):
        Lean().check("module\nexample : False := sorry\n")
