"""`generate` and `crosscheck` for the extremal encoding."""

import json
import shutil

import pytest

from helpers import efx

SIZE = ("--encoding", "extremal", "--agents", 3, "--goods", 5)
SHAPE = (*SIZE, "--shape", "1,2,1")


@pytest.fixture(scope="module")
def generated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("extremal")
    assert efx("generate", *SIZE, "--out", folder).returncode == 0
    return folder


@pytest.mark.lean
def test_every_shape_equals_leans_list(generated):
    shapes = json.loads((generated / "ExtremalEFX3x5.json").read_text())["shapes"]
    assert len(shapes) == 4
    done = efx("crosscheck", *SIZE, "--out", generated)
    assert done.returncode == 0, done.stderr
    assert f"{sum(shape['clauses'] for shape in shapes.values()):,} clauses" in done.stdout


@pytest.mark.lean
@pytest.mark.parametrize(
    "variant", [("--notion", "tefx", "--valuations", "additive"), ("--notion", "ef1-eefx")]
)
def test_other_questions_equal_leans_list(variant):
    done = efx("crosscheck", *SHAPE, *variant)
    assert done.returncode == 0, done.stderr


@pytest.mark.lean
def test_a_flipped_literal_is_named(generated, tmp_path):
    lines = (generated / "ExtremalEFX3x5/shape-1-2-1.cnf").read_text().splitlines()
    first, rest = lines[-1].split(" ", 1)
    (tmp_path / "f.cnf").write_text("\n".join([*lines[:-1], f"{-int(first)} {rest}\n"]))
    done = efx("crosscheck", *SHAPE, "--dimacs", tmp_path / "f.cnf")
    assert done.returncode == 1
    assert "(acyclic) differs" in done.stderr
    assert "} <2 {" in done.stderr


@pytest.mark.lean
def test_an_invalid_rule_is_caught(generated, tmp_path):
    shutil.copytree(generated, tmp_path / "copy")
    with (tmp_path / "copy/ExtremalEFX3x5/shape-1-2-1.rules").open("a") as rules:
        rules.write("complete 1 2 4\n")
    done = efx("crosscheck", *SHAPE, "--out", tmp_path / "copy")
    assert done.returncode == 1
    assert "is not valid" in done.stderr


def test_one_shape_streams_to_standard_output(generated, tmp_path):
    done = efx("generate", *SHAPE, "--dimacs", "-", "--out", tmp_path)
    assert done.stdout == (generated / "ExtremalEFX3x5/shape-1-2-1.cnf").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((*SIZE, "--dimacs", "-"), "add --shape"),
        ((*SIZE, "--shape", "2,2,1"), "add up to less than 5"),
        ((*SIZE, "--level", 3), "belongs to the paper's encoding"),
        (("--encoding", "paper", "--notion", "tefx"), "monotone valuations alone"),
        (("--encoding", "extremal", "--goods", 14), "254,135,700 allocation clauses"),
    ],
)
def test_refusals(arguments, message, tmp_path):
    done = efx("generate", *arguments, "--out", tmp_path)
    assert done.returncode == 2
    assert message in done.stderr
    assert not list(tmp_path.iterdir())
