"""What the repository ships: the theorems, the generated files, and the package."""

import json
import re
import subprocess
import sys

import pytest

from efx.lean.build import Lean
from efx.pipeline.proving.verify import main_theorems
from efx.pipeline.regenerate import shipped_modules
from helpers import ROOT, efx
from result_helpers import STANDARD

RESULTS = [ROOT / "generated" / name for name in ("EFX3x7", "EFX4x8")]


@pytest.mark.lean
def test_verify_rechecks_the_main_theorems():
    done = efx("verify", "--json")
    assert done.returncode == 0, done.stderr
    theorems = {theorem["name"]: theorem for theorem in json.loads(done.stdout)["theorems"]}
    assert theorems["EFX.three_agents_iff"]["statement"] == "∀ {m : Nat}, EFXExists 3 m ↔ m ≤ 7"
    assert theorems["EFX.four_agents_iff"]["statement"] == "∀ {m : Nat}, EFXExists 4 m ↔ m ≤ 8"
    assert {"EFX.counterexamples", "EFX.three_agents_relaxed"} < set(theorems)
    assert theorems["EFX.three_more_goods"]["statement"].endswith("m ≤ n + 3 → EFXExists n m")
    assert theorems["EFX.four_more_goods"]["statement"].endswith("= [2, 2, 2]")
    assert {tuple(theorem["lean_axioms"]) for theorem in theorems.values()} == {STANDARD}


@pytest.mark.lean
def test_every_module_that_needs_no_mathlib_builds():
    files = [path.relative_to(ROOT / "lean") for path in (ROOT / "lean/EFX").rglob("*.lean")]
    files += [path.relative_to(ROOT) for path in (ROOT / "generated").rglob("*.lean")]
    messages = Lean().build(*(".".join(path.with_suffix("").parts) for path in files))
    assert any("EFX.four_agents_iff" in message for message in messages)


@pytest.mark.lean
@pytest.mark.parametrize("folder", RESULTS, ids=lambda folder: folder.name)
def test_shipped_results_verify_as_folders(folder):
    done = efx("verify", folder)
    assert (done.returncode, "Warning" in done.stderr) == (0, False), done.stderr


def test_the_generated_lean_is_fresh():
    folder = ROOT / "generated"
    shipped = {
        str(path.relative_to(folder).with_suffix("")): path.read_text("utf-8")
        for path in folder.rglob("*.lean")
    }
    assert shipped == shipped_modules(), "run python -m efx.pipeline.regenerate"


@pytest.mark.thorough
def test_the_kernel_alone_accepts_the_shipped_result():
    done = efx("verify", "--kernel")
    assert "(v : Fin 3 → Valuation 7 α)" in done.stdout, done.stderr
    assert "axioms: propext, Classical.choice, Quot.sound\n" in done.stdout


def test_the_mathlib_layer_restates_and_audits_every_theorem():
    """Only the names are compared here. `lake build` checks the statements."""
    layer = {path.stem: path.read_text("utf-8") for path in ROOT.glob("lean/EFXMathlib/*.lean")}
    pages = layer["Main"] + layer["Reductions"] + layer["Results"] + layer["Arithmetic"]
    stated = set(re.findall(r"^(?:@\[simp\] )?theorem (\w+)", pages, re.M))
    assert stated == set(re.findall(r"^#audit EFXMathlib\.(\w+)", layer["Audit"], re.M))
    assert stated > {name.removeprefix("EFX.") for name in main_theorems()}


def test_no_message_or_doc_installs_efx_by_name():
    """That name is not ours on PyPI."""
    for path in [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("py/**/*.py")]:
        assert not re.search(r"install \W*efx|`efx\[", path.read_text("utf-8")), path


def test_the_certificates_stay_small():
    assert sum(p.stat().st_size for folder in RESULTS for p in folder.rglob("*")) < 9_000_000


def test_no_lean_file_escapes_the_kernel():
    forbidden = re.compile(r"\b(sorry|axiom|unsafe|implemented_by|extern|skipKernelTC)\b")
    for path in [*ROOT.glob("lean/**/*.lean"), *ROOT.glob("generated/**/*.lean")]:
        code = re.sub(
            r'/-.*?-/|--[^\n]*|"(?:[^"\n]|\\\n)*"|\.axiom', "", path.read_text("utf-8"), flags=re.S
        )
        assert not forbidden.search(code), path
        assert "native_decide" not in code or path.stem == "FourCompiled", path


def test_python_dash_m_works_from_the_checkout(tmp_path):
    for arguments in (["py.generate", "--goods", "4", "--out", tmp_path], ["pytest", "--version"]):
        subprocess.run([sys.executable, "-m", *arguments], cwd=ROOT, check=True)
    assert (tmp_path / "Paper3x4.cnf").exists()


@pytest.mark.lean
def test_the_installed_package_proves_in_any_folder(tmp_path):
    site, folder = tmp_path / "site packages", tmp_path / "my work"
    folder.mkdir()
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", site, ROOT]
    subprocess.run(pip, check=True)
    assert not (site / "py").exists()
    assert (site / "efx/project/generated/EFX4x8/manifest.json").exists()
    (site / "efx/__main__.py").write_text("import efx.cli\nprint(efx.__file__)\nefx.cli.main()\n")
    done = efx("prove", "--agents", 3, "--goods", 4, cwd=folder, env={"PYTHONPATH": str(site)})
    assert done.returncode == 0, done.stderr
    assert str(site) in done.stdout
    assert "Lean accepted" in done.stdout
