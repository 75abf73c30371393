import gzip
import io
from contextlib import nullcontext
from types import SimpleNamespace

import jinja2
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from efx import CheckFailed, InputError, crosscheck, generate, templates
from efx.encodings.paper import PaperEncoding
from efx.lean.audit import audit
from efx.lean.build import Lean
from efx.proofs.comparison import Printer, compare_with_lean
from helpers import efx

HEADER = "p cnf 360 711"
LINES = [" ".join(map(str, [*clause, 0])) for clause in PaperEncoding(3, 4).clauses()]


def dimacs(lines, header=None):
    return "\n".join([header or f"p cnf 360 {len(lines)}", *lines, ""])


@pytest.mark.thorough
def test_seven_goods():
    result = efx("crosscheck", "--agents", 3, "--goods", 7)
    assert result.returncode == 0, result.stderr
    assert "24,384 variables, 2,596,677 clauses" in result.stdout


@pytest.mark.lean
@pytest.mark.parametrize(
    "options",
    [
        {"agents": 3, "goods": 4},
        {"agents": 4, "goods": 5, "level": 3, "simplified_levels": True, "prune_singletons": True},
        {"agents": 2, "goods": 5, "level": 2, "item_order": False, "assume": ["{4} <1 {0,1}"]},
        {"agents": 3, "goods": 2},
        {"agents": 1, "goods": 0},
    ],
)
def test_what_generate_wrote_is_leans_formula(options, tmp_path):
    written = generate(out=tmp_path, **options)
    result = crosscheck(out=tmp_path, **options)
    assert (result.dimacs, result.clauses) == (written.dimacs, written.clauses)


@pytest.mark.lean
@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (
            [*LINES[:195], "-" + LINES[195], *LINES[196:]],
            [
                "line 197: clause 196 (transitivity)",
                "file: -1 -2 16 0\n        {0} <0 {} or {1} <0 {} or {0} <0 {1}",
                "Lean: 1 -2 16 0\n        {} <0 {0} or {1} <0 {} or {0} <0 {1}",
            ],
        ),
        ([*LINES[:669], *LINES[670:]], ["clause 670 (item_order)", "{0} <0 {2}", "{0} <0 {1}"]),
        ([*LINES, "-1 0"], ["clause 712", "{0} <0 {}", "Lean: nothing"]),
        ([*LINES[:-2], LINES[-1], LINES[-2]], ["clause 710 (no_efx)"]),
    ],
    ids=["flipped", "dropped", "added", "swapped"],
)
def test_a_difference_is_named(lines, expected, tmp_path):
    (tmp_path / "f.cnf").write_text(dimacs(lines))
    result = efx("crosscheck", "--goods", 4, "--dimacs", tmp_path / "f.cnf")
    assert result.returncode == 1
    assert [text for text in expected if text not in result.stderr] == [], result.stderr


@pytest.mark.lean
def test_a_changed_template_is_caught(monkeypatch):
    environment = templates.environment()
    source = environment.loader.get_source(environment, "paper.lean.j2")[0]
    changed = {"paper.lean.j2": source.replace("i own rest)", "i rest own)")}
    loader = jinja2.ChoiceLoader([jinja2.DictLoader(changed), environment.loader])
    monkeypatch.setattr(templates, "environment", lambda: environment.overlay(loader=loader))
    with pytest.raises(CheckFailed, match=r"Lean rejected generated\.Paper3x4"):
        crosscheck(3, 4)


def test_a_module_for_other_parameters_is_caught(tmp_path):
    other = PaperEncoding(3, 4, item_order=False)
    (tmp_path / "Paper3x4.lean").write_text(other.lean_module().replace("Unordered", ""), "utf-8")
    with pytest.raises(CheckFailed, match="is not the module that efx makes"):
        crosscheck(3, 4, out=tmp_path)


@pytest.mark.lean
def test_the_kernel_rejects_a_flipped_literal():
    source = PaperEncoding(2, 2).lean_modules()["Paper2x2Dimacs"]
    with pytest.raises(CheckFailed, match="decide"):
        Lean().check(source.replace("[[1],", "[[-1],"))


@pytest.mark.lean
def test_the_theorems_rest_on_the_kernel_alone():
    names = ["EFX.Paper.unsat_iff", "EFX.Generated.Paper3x8.unsat_iff"]
    theorems = audit(Lean(), "generated.Paper3x8", names)
    assert theorems[1].statement.endswith("EFXExists 3 8")


def test_options_that_lean_lacks_are_refused():
    with pytest.raises(InputError, match="--reduce"):
        crosscheck(3, 4, reduce=True)


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    """What the Lean program says, and the clauses that it writes."""
    path = tmp_path_factory.mktemp("lean") / "clauses"
    with Lean().run(PaperEncoding(3, 4).lean_printer(), [path]) as output:
        return output.read(), path.read_bytes()


@pytest.fixture(scope="module")
def compare(printed, tmp_path_factory):
    """Compares a file's content with what Lean printed once, to save starting it for each file."""
    path = tmp_path_factory.mktemp("files") / "f.cnf"

    def run(content, output=printed[0], clauses=printed[1]):
        def replay(program, files):
            files[0].write_bytes(clauses)
            return nullcontext(io.BytesIO(output))

        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return compare_with_lean(
            SimpleNamespace(run=replay), Printer("", {str(path): lambda *_: ("", "")})
        )

    return run


CLEAN = dimacs(LINES)
LAYOUTS = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "bom": lambda text: "\ufeff" + text,
    "utf16": lambda text: text.encode("utf-16"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "spacing": lambda text: text.replace(" ", " \t ").replace("\n", " \n\n  "),
    "comments": lambda text: "c p cnf 1 1\n" + text.replace(" 0\n", " 0 c 1 0\nc 2 0\nc\n"),
    "one line": lambda text: text.replace(" 0\n", " 0 "),
    "wrapped": lambda text: text.replace(" 0\n", "\n0\n").replace(" -", "\n-"),
    "no final newline": lambda text: text.rstrip(),
    "satlib": lambda text: text + "%\n0\n\n",
    "signs": lambda text: text.replace("\n1", "\n+01"),
}


@pytest.mark.lean
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout_is_no_difference(layout, compare):
    assert compare(LAYOUTS[layout](CLEAN)) == (360, 711)


@pytest.mark.lean
@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.sampled_from(list(LAYOUTS)), st.integers(0, 710), st.data())
def test_no_layout_hides_a_difference(compare, layout, at, data):
    first, *rest = LINES[at].split()
    change = data.draw(
        st.sampled_from(
            [
                [" ".join([str(-int(first)), *rest])],
                [" ".join([str(int(first) * 10), *rest])],
                [" ".join([first, first, *rest])],
                [" ".join(rest)],
                [LINES[at], LINES[at]],
                [],
            ]
        )
    )
    header = data.draw(st.sampled_from([HEADER, None]))
    with pytest.raises(CheckFailed, match="differs"):
        compare(LAYOUTS[layout](dimacs([*LINES[:at], *change, *LINES[at + 1 :]], header)))


@pytest.mark.lean
@pytest.mark.parametrize(
    ("content", "error", "message"),
    [
        (dimacs(LINES, "p cnf 361 711"), CheckFailed, "declares 361 variables; Lean has 360"),
        (dimacs(LINES, "p cnf 360 712"), CheckFailed, "declares 712 clauses"),
        (dimacs(LINES[:-1], HEADER), CheckFailed, "file: nothing: it ends after 710"),
        ("", InputError, "line 1: there is no header"),
        (dimacs(LINES, "p inccnf"), InputError, "line 1: expected 'p cnf"),
        (CLEAN + "1", InputError, "line 713: the last clause has no closing 0"),
        (CLEAN + "end\n", InputError, "line 713: expected a literal"),
        (CLEAN + HEADER, InputError, "line 713: expected a literal"),
        (CLEAN + "%\n1 0\n", InputError, "line 714: there is more after the end mark"),
    ],
    ids=range(9),
)
def test_headers_and_endings(content, error, message, compare):
    with pytest.raises(error, match=message):
        compare(content)


@pytest.mark.lean
@pytest.mark.parametrize("cut", [0, 14, 16, -4, -1])
def test_output_that_breaks_off_is_no_pass(cut, compare, printed):
    with pytest.raises(CheckFailed, match="stopped before"):
        compare(CLEAN, printed[0][:cut])
