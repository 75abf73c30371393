import bz2
import gzip
import lzma
import random
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from efx.errors import InputError
from efx.solving import dimacs
from efx.solving.formula import Clauses
from solver_helpers import lines_of

CLEAN = "c a comment\np cnf 3 2\n1 -2 0\n2 3 0\n"
CLAUSES = [[1, -2], [2, 3]]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Reads with the usual blocks and with tiny ones, which take numpy's path. Both must agree."""
    path = tmp_path_factory.mktemp("dimacs") / "input.cnf"

    def outcome(block):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(dimacs, "BLOCK", block)
            try:
                formula = dimacs.read_formula(str(path))
            except InputError as error:
                assert str(error).startswith(f"{path}: ")
                return str(error).removeprefix(f"{path}: ")
        return formula.variables, list(formula.clauses), formula.cubes

    def read(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        usual = outcome(dimacs.BLOCK)
        assert outcome(1) == outcome(12) == usual
        return usual

    return read


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.rstrip(),
        CLEAN + "\n",
        CLEAN + " \t\n\n",
        "\n\n" + CLEAN,
        *(CLEAN + end for end in ("%\n0\n", "%\n0\n\n", "%", " %\n0", "%\nc done\n", "\x1a")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(" ", " \t "),
        "c p cnf 1 1\n" + CLEAN,
        "c\ncomment 5 0\n  c indented\n" + CLEAN + "c p cnf 9 9\nc 1 0",
        "p cnf 3 2\n1 -2 0 2 3 0",
        "p cnf 3 2\n1\n-2\nc inside a clause\n0\n2 3\n0\n",
        "p cnf 3 2 c sizes\n+1 -2 0 c first\n02 3 0\n",
        "c Gödel\n".encode("cp1252") + CLEAN.encode(),
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-32")),
        ("\ufeff" + CLEAN).encode("utf-16-be"),
        *(module.compress(CLEAN.encode("utf-8-sig")) for module in (bz2, lzma)),
        gzip.compress(CLEAN[:20].encode(), mtime=0) + gzip.compress(CLEAN[20:].encode(), mtime=0),
        lzma.compress(CLEAN.encode(), lzma.FORMAT_ALONE),
    ],
    ids=lambda content: "",
)
def test_files_as_tools_write_them(read, content):
    assert read(content) == (3, CLAUSES, [])


def test_empty_formula_and_empty_clause(read):
    assert read("c p cnf 1 1\np cnf 0 0") == (0, [], [])
    assert read("p cnf 0 1\n0") == (0, [[]], [])


def test_cubes(read):
    assert read("p inccnf\n1 -2 0\na 1 0\n2 3 0\na -1 4 0\na 0\n") == (
        (4, CLAUSES, [[1], [-1, 4], []])
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p cnf 1 2/1 0", "line 1: the header declares 2 clauses, but the file has 1"),
        ("c/p cnf 1 1/1 0/-1 0", "line 2: the header declares 1 clause, but the file has 2"),
        ("p cnf 1 2/1 0/%/0", "line 1: the header declares 2 clauses, but the file has 1"),
        ("p cnf 1 0/0", "line 1: the header declares 0 clauses, but the file has 1"),
        ("", "line 1: there is no header"),
        ("c p cnf 1 1/1 0", "line 2: expected 'p cnf"),
        ("p cnf 1/1 0", "line 1: expected 'p cnf"),
        ("p cnf -1 1", "line 1: expected 'p cnf"),
        ("p wcnf 1 1 9/3 1 0", "line 1: expected 'p cnf"),
        ("p cnf 1 1/p cnf 1 1/1 0", "line 2: a second header"),
        ("p cnf 2 2/1 0/-3 0", "line 3: variable 3 is past the header's count of 2"),
        (f"p cnf 2 1/{2**32 + 1} 0", f"line 2: variable {2**32 + 1} is past"),
        (f"p cnf 2 1/{2**64 + 1} 0", f"line 2: variable {2**64 + 1} is past"),
        (f"p cnf 2 1/-{2**63} 0", f"line 2: variable {2**63} is past"),
        ("p cnf 2 1/" + "9" * 5000 + " 0", "line 2: "),
        ("p cnf 2000000000 1/1 0", "line 1: a formula is limited to 50,000,000 variables"),
        ("p inccnf/2000000000 0", "line 2: variable 2000000000 is past the limit"),
        ("p cnf 2 2/1 0/1 2/c end/", "line 3: the last clause has no closing 0"),
        ("p cnf 1 1/1 0/%/-1 0", "line 4: there is more after the end mark"),
        *(
            (f"p cnf 20 1//{word} 0", f"line 3: expected a literal, found {word!r}")
            for word in ("x", "1-2", "-", "--1", "-0", "1.0", "1_0", "1e1", "١", "1,2", "\0")
        ),
        ("p cnf 1 1/1 0/a 1 0", "line 3: a cube ('a' line) needs the header 'p inccnf'"),
        ("p inccnf/a 1", "line 2: a cube is one line"),
        ("p inccnf/a 1 0 2 0", "line 2: a cube is one line"),
        ("p inccnf/1/a 1 0", "line 3: the clause before this cube has no closing 0"),
    ],
    ids=lambda text: text[:30].replace("\0", ""),
)
def test_malformed_files_are_refused_with_their_line(read, text, message):
    assert read(text.replace("/", "\n")).startswith(message)


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_a_cut_compressed_file_is_refused(read, module):
    assert "damaged" in read(module.compress(CLEAN.encode())[:-6])


def test_other_archives_are_named(read):
    assert "zstd" in read(b"\x28\xb5\x2f\xfd\0\0")


def test_stated_limits(read, monkeypatch):
    monkeypatch.setattr(dimacs, "MAX_LINE", 1000)
    assert read("p cnf 1 1\n" + "1 " * 100_000).startswith("line 2: a line is limited")
    monkeypatch.setattr(dimacs, "MAX_LITERALS", 5)
    assert "limited to 5 literals" in read(CLEAN)


literals = st.integers(-300, 300).filter(bool)


@settings(derandomize=True, deadline=None, max_examples=100)
@given(st.lists(st.lists(literals, max_size=5), max_size=12), st.randoms(use_true_random=False))
def test_any_layout_reads_back(read, clauses, rng):
    gap = partial(rng.choice, [" ", "  ", "\t", "\n", "\r\n", "\n\n", "\nc 1 0\n"])
    body = "".join(gap() + word for word in lines_of(clauses).split())
    assert read(f"p cnf 300 {len(clauses)}\n{body}") == (300, clauses, [])


def test_mutated_files_are_read_or_refused(read):
    rng = random.Random(1)
    originals = [
        b"p cnf 12 4\n1 -2 0\nc x\n10 -12 3 0\n-4 0\n5 6 0\n",
        b"p inccnf\n1 -2 0\na 2 0\n",
    ]
    outcomes = set()
    for _ in range(1500):
        data = bytearray(rng.choice(originals))
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data))
            new = rng.choices(b"0019-- \n\n\r\t\f\0\xffacp%+.", k=rng.randint(0, 2))
            data[at : at + rng.randint(0, 2)] = new
        outcome = read(bytes(data))
        assert not isinstance(outcome, str) or outcome.startswith("line ")
        outcomes.add(type(outcome))
    assert outcomes == {str, tuple}


def test_a_long_formula_survives_storing_and_printing():
    rng = random.Random(2)
    clauses = [rng.choices([-100, -1, 7, 10], k=rng.randint(0, 9)) for _ in range(40_000)]
    stored = Clauses.of(clauses)
    assert list(stored) == clauses
    assert b"".join(stored.text()).decode() == lines_of(clauses)
