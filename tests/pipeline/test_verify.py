"""`verify` trusts nothing in a folder."""

import hashlib
import json
import shutil

import pytest

from helpers import efx

HARD, OTHER = "certificates/shape-1-2-2", "certificates/shape-2-2-1"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a result")
    done = efx("prove", "--agents", 3, "--goods", 6, "--out", folder)
    assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture
def result(original, tmp_path):
    return shutil.copytree(original, tmp_path / "moved here")


def edit_manifest(folder, change=lambda manifest: None):
    """Apply a change and, as a forger would, bring the hashes up to date."""
    manifest = json.loads((folder / "manifest.json").read_text())
    for name in manifest["sha256"]:
        manifest["sha256"][name] = hashlib.sha256((folder / name).read_bytes()).hexdigest()
    change(manifest)
    (folder / "manifest.json").write_text(json.dumps(manifest))


def refusal(folder, code=1):
    done = efx("verify", folder)
    assert (done.returncode, done.stdout) == (code, ""), done.stderr
    assert "Traceback" not in done.stderr
    return done.stderr


@pytest.mark.lean
def test_the_statement_is_leans_not_the_folders(result):
    for module in result.glob("*.lean"):
        module.write_text("module\npublic axiom EFX.Generated.EFX3x6.always : False\n")
        module.with_suffix(".olean").write_text("not compiled")
    manifest = result / "manifest.json"
    manifest.write_text(manifest.read_text(), "utf-16", newline="\r\n")  # as PowerShell saves it
    done = efx("verify", result, "--json")
    assert done.returncode == 0, done.stderr
    (theorem,) = json.loads(done.stdout)["theorems"]
    assert theorem["statement"].endswith("IsMonotone (v i)) → ∃ X, IsEFX v X")
    assert "(v : Fin 3 → Valuation 6 α)" in theorem["statement"]
    assert "Lean.ofReduceBool" in theorem["axioms"]


@pytest.mark.lean
def test_damaged_certificates_are_refused_by_their_hash_and_then_by_lean(result):
    truncated, altered = result / f"{HARD}.lrat", result / "certificates/shape-2-1-2.lrat"
    truncated.write_text("".join(truncated.read_text().splitlines(True)[:-1]))
    *steps, last = altered.read_text().splitlines()
    altered.write_text("\n".join([*steps, " ".join([*last.split()[:-2], "0\n"])]))  # one hint less
    shutil.copy(result / "certificates/shape-1-1-3.lrat", result / f"{OTHER}.lrat")
    shutil.copy(result / "certificates/shape-1-1-3.rules", result / f"{OTHER}.rules")
    assert "not the file that the manifest lists" in refusal(result)
    edit_manifest(result)
    message = refusal(result)
    assert all(f"shape-{shape}.lrat" in message for shape in ("1-2-2", "2-1-2", "2-2-1"))
    assert "shape-1-1-3" not in message


@pytest.mark.lean
def test_a_missing_shape_is_refused(result):
    edit_manifest(result, lambda manifest: manifest["cases"].pop())
    assert "a shape or a cube is missing" in refusal(result)


@pytest.mark.lean
def test_a_missing_file_is_refused(result):
    (result / f"{HARD}.lrat").unlink()
    assert "is missing" in refusal(result)


@pytest.mark.lean
@pytest.mark.parametrize(
    "change",
    [
        {"goods": 8},
        {"goods": 5},
        {"agents": 4},
        {"method": "library", "goods": 7},
        {"method": "library", "result": "counterexample"},
    ],
)
def test_a_changed_claim_is_refused(result, change):
    edit_manifest(result, lambda manifest: manifest.update(change))
    refusal(result)


@pytest.mark.lean
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 99}, "version 99"),
        ({"goods": "6) := sorry --"}, '"goods"'),
        ({"notion": "efx, false⟩"}, "unknown notion"),
        ({"cases": [{"shape": ["../x"], "cube": []}]}, "non-zero integers"),
    ],
)
def test_a_malformed_manifest_is_bad_input(result, change, message):
    edit_manifest(result, lambda manifest: manifest.update(change))
    assert message in refusal(result, 2)


def test_a_folder_without_a_result_is_bad_input(tmp_path):
    assert "no manifest.json" in refusal(tmp_path, 2)
    (tmp_path / "manifest.json").write_text('{\n"version": 1,,')
    assert "line 2" in refusal(tmp_path, 2)
