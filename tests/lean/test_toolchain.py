"""Which Lean efx takes. The scripts here only answer `--version`, or start the embedded Lean."""

import shlex

import pytest

from efx import CheckFailed, EfxError, InputError
from efx.lean import toolchain, wasm
from efx.lean.build import Lean
from efx.lean.toolchain import VERSIONS, find_toolchain
from helpers import ROOT


@pytest.fixture
def program(tmp_path, monkeypatch):
    """Puts a script on a PATH that holds nothing else."""
    wasm.install()
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("EFX_LEAN", raising=False)

    def write(name, script):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)

    return write


def test_the_pins_agree():
    assert (ROOT / "lean-toolchain").read_text() == f"leanprover/lean4:v{VERSIONS[0]}\n"
    assert f'mathlib4" @ "v{VERSIONS[0]}"' in (ROOT / "lakefile.lean").read_text("utf-8")
    assert f'"inputRev": "v{VERSIONS[0]}"' in (ROOT / "lake-manifest.json").read_text()


def test_a_lean_on_the_path_is_preferred(program, monkeypatch):
    script = f"""[ "$1" = --version ] && echo "Lean (version 4.28.0, in a script)" && exit
        export EFX_MOUNTS={shlex.quote(wasm.environment([])["EFX_MOUNTS"])}
        export LEAN_PATH={shlex.quote(str(wasm.home() / "lib"))}:"$LEAN_PATH"
        shift; exec {shlex.join(wasm.command())} "$@"
    """
    program("lean", script)
    lean = Lean()
    assert lean.toolchain.native
    assert lean.check("module\n#eval 6 * 7\n") == ["42"]
    assert find_toolchain("wasm").native is None
    monkeypatch.setenv("EFX_LEAN", "wasm")
    assert (find_toolchain().native, bool(find_toolchain("native").native)) == (None, True)


@pytest.mark.parametrize(
    ("version", "reason"),
    [("4.9.0", r"not on Lean 4\.9\.0;"), ("4.29.1", r"Lean 4\.29\.1, whose `native_decide`")],
)
def test_another_lean_is_refused_by_name(version, reason, program):
    program("lean", f'echo "Lean (version {version}, in a script)"')
    assert find_toolchain().native is None
    with pytest.raises(InputError, match=reason):
        find_toolchain("native")


def test_the_audit_refuses_lean_4_29():
    source = "module\nmeta import EFX.Audit\nrun_cmd EFX.Audit.requireKnownLean 4 29\n"
    with pytest.raises(CheckFailed, match=r"does not support Lean 4\.29"):
        Lean().check(source)


@pytest.mark.parametrize("version", VERSIONS)
def test_a_toolchain_that_elan_has_needs_no_download(version, program):
    program("elan", f'[ "$2" = leanprover/lean4:v{version} ] && echo "Lean (version {version}, …"')
    assert find_toolchain("native").native[2] == f"leanprover/lean4:v{version}"


def test_a_download_by_elan_is_seen_and_has_a_time_limit(program, capfd, monkeypatch):
    program("elan", '[ "$2" = --install ] && echo "error: no route to host" >&2; exit 1')
    with pytest.raises(EfxError, match="elan failed"):
        find_toolchain("native")
    assert "no route to host" in capfd.readouterr().err
    program("elan", '[ "$2" = --install ] && exec /bin/sleep 600')
    monkeypatch.setattr(toolchain, "DOWNLOAD_SECONDS", 0.2)
    assert find_toolchain().native is None


def test_a_folders_lean_toolchain_file_chooses_no_program(program, tmp_path, monkeypatch):
    program("lean", '[ -e lean-toolchain ] || echo "Lean (version 4.27.0, …"')
    (tmp_path / "lean-toolchain").write_text("somebody/elses:v4.27.0\n")
    monkeypatch.chdir(tmp_path)
    assert find_toolchain("native").native
