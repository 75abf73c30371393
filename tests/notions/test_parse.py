"""Reading a notion's file, and refusing what is outside the language."""

import pytest

from efx import InputError, prove
from efx.notions.catalogue import find_notion, from_text, named
from helpers import efx

CLEAN = "def fair(X):\n    return all(v(i, X[j]) <= v(i, X[i]) for i in agents for j in agents)\n"


@pytest.mark.parametrize(
    ("marked", "reason"),
    [
        ("^v(0, X[0]) * v(1, X[1]) >= 1", "both factors depend on values"),
        ("v(0, X[0]) / ^v(0, goods) >= 0.5", "the divisor depends on values"),
        ("^sum(1 for g in goods if v(0, {g}) > 0) * v(0, goods) > 1", "not linear"),
        ("^min(v(0, {g}) for g in goods if v(0, {g}) > 0) > 1", "needs default="),
        ("sum(^v(0, {g}) > 0 for g in goods) > 1", "to count, write"),
        ("max(1, 2, default=^0) > 1", "take default="),
        ("^v(0, goods) ** 2 > 1", "expected a number or a value"),
        ("v(0, goods) > ^1e99", "limited to 30 digits"),
        ("v(0, ^{}) > 1", "set()"),
        ("^additive(0, 1)", "additive takes an agent"),
        ("^v(0, goods)", "expected a condition"),
        ("^v(X[0]) <= v(X[1])", "takes an agent and a bundle"),
        ("all(^g < h for g in goods for h in goods)", "goods have no order"),
        ("all(g == ^i for g in goods for i in agents)", "expected a good"),
        ("any(^Y == X for Y in allocations)", "bundle by bundle"),
        ("all(len(X[^i + 1]) == 0 for i in agents)", "expected an agent"),
        ("len(X[^-1]) == 0", "expected an agent"),
        ("all(^X[i] for i in agents)", "expected a condition"),
        ("^abs(len(X[0]) - len(X[1])) <= 1", "abs is no built-in"),
        ("len(X[^0.5]) == 0", "whole number"),
        ("len(X[0]) <= ^True", "a condition is no number"),
        ("all(ef(X) for i in ^range(2))", "runs over agents"),
        ("all(ef(X) for g in X[^i] for i in agents)", "i is not defined"),
        ("all(ef(X) for i in agents for ^i in agents)", "already in use"),
        ("all(ef(X) for ^v in agents)", "already in use"),
        ("all(ef(X) for ^i, j in agents)", "one variable"),
        ("all(é == é for é in agents) and ^fair(X)", "no earlier function"),
        ("^__import__('os').system('touch ran')", "expected a condition"),
        ("^all(agents)", "write all("),
        ("ef(X) and ^)", "unmatched"),
        ("^" + " and ".join(["efx(X)"] * 150), "limited to 2,000 operators"),
    ],
)
def test_an_expression_is_refused_at_its_place(marked, reason):
    with pytest.raises(InputError) as refusal:
        from_text(f"def fair(X):\n    return {marked.replace('^', '')}\n")
    assert str(refusal.value).startswith(f"line 2, column {12 + marked.index('^')}: ")
    assert reason in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# nothing\n", "line 1, column 1: there is no function"),
        ("import os\n" + CLEAN, "line 1, column 1: a notion's file holds only functions"),
        ("def f(X, i):\n  return ef(X)", "line 1, column 1: the last function takes one"),
        ("a = 1 / 0\n" + CLEAN, "line 1, column 5: this can divide by zero"),
        ("a = len(goods)\n" + CLEAN, "line 1, column 5: a parameter is a constant"),
        (CLEAN + "a = 1", "line 3, column 1: parameters come before the functions"),
        ("w = [1]\ndef f(X): return w > 0", "line 2, column 18: w is a list"),
        ("def f(X):\n  for i in agents: pass", "line 2, column 3: a function is one `return`"),
        ("def f(X):\n  return ef(X)\n  return 1", "line 3, column 3: a function is one `return`"),
        (CLEAN + CLEAN, "line 3, column 1: fair is defined twice"),
        ("def efx(X):\n  return efx(X)", "line 2, column 10: efx is no built-in notion"),
        ("def f(X):\n  return " + "not " * 4000 + "1 < 2", "nested"),
        (CLEAN + "#" * 20_000, "limited to 20,000 characters"),
    ],
    ids=range(13),
)
def test_a_file_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        from_text(text)


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace("\n", "\r").replace("    ", "\t").encode("utf-16"),
        f"# Gödel\n{CLEAN}".encode("cp1252"),
        f"```python\n{CLEAN}```".encode(),
        ('"""$\\leq$"""\n' + CLEAN.replace("(X):", '(X: list) -> bool:\n    "-/"')).encode(),
        CLEAN.replace("all(", "all([").replace("agents)", "agents])").encode(),
    ],
    ids=range(6),
)
def test_a_file_as_people_save_it(saved, tmp_path):
    (tmp_path / "my notion").write_bytes(saved)
    assert find_notion(tmp_path / "my notion") == from_text(CLEAN) != named("ef")


def test_the_command_names_the_file_and_runs_nothing(tmp_path):
    (tmp_path / "mine.py").write_text(f"open('ran', 'w')\n{CLEAN}")
    done = efx("prove", "--agents", 2, "--goods", 2, "--notion", "mine.py", cwd=tmp_path)
    assert (done.returncode, done.stderr[:32]) == (2, "efx: mine.py: line 1, column 1: ")
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("size", "options", "message"),
    [
        ((3, 9), {"notion": "mms"}, "mms is too large to encode for 3 agents and 9 goods"),
        ((10**9, 10**9), {"notion": "ef"}, "too many to encode"),
        ((9, 10), {"notion": "ef"}, "too large to encode"),
        ((2, 3), {"notion": from_text("def f(X): return len(X[2]) == 0")}, "at least 3 agents"),
        ((3, 4), {"notion": "mms", "encoding": "extremal"}, "follow from EFX"),
        ((3, 4), {"identical": True, "encoding": "paper"}, "monotone valuations alone"),
        ((3, 4), {"notion": "mmms"}, "unknown notion 'mmms': choose ef, "),
        ((3, 9), {"notion": "pareto"}, "pareto is too large to encode for 3 agents and 9 goods"),
        ((2, 9), {"notion": "prop"}, "the limit is 8, unless all agents are additive"),
        ((3, 4), {"notion": "prop", "encoding": "direct"}, "allow breaking ties"),
        ((2, 2), {"notion": from_text("def f(X): return 2 in X[0]")}, "at least 3 goods"),
        ((3, 4), {"valuations": "additive,binary"}, "2 classes of valuations for 3 agents"),
        ((3, 4), {"valuations": "convex"}, "unknown valuations 'convex': choose arbitrary, "),
        ((3, 4), {"parameters": {"alpha": 1}}, "has no parameter 'alpha'"),
        ((3, 4), {"notion": "alpha-efx", "parameters": {"alpha": "x"}}, "expected a number"),
        ((3, 4), {"notion": "alpha-efx", "parameters": {"alpha": [1]}}, "takes one number"),
        ((3, 4), {"notion": "weighted-ef1", "parameters": {"weights": "1,2"}}, "has 2 numbers"),
        ((3, 4), {"notion": "lost.py"}, "lost.py: No such file"),
    ],
)
def test_a_question_is_refused(size, options, message):
    with pytest.raises(InputError, match=message):
        prove(*size, **options)


@pytest.mark.parametrize(
    "text",
    [
        "%%writefile mine.py\ndef f(X):\n    return len(X[0]) == 1\n",
        ">>> def f(X):\n...     return len(X[0]) == 1\n...\n>>> ",
    ],
)
def test_a_pasted_text_reads_like_a_clean_one(text):
    assert from_text(text) == from_text("def f(X): return len(X[0]) == 1")


@pytest.mark.parametrize("value", ["v[i](X[i])", "v[i][X[i]]"])
def test_another_way_to_write_values_is_named(value):
    with pytest.raises(InputError, match=r"is written v\(i, B\)"):
        from_text(f"def f(X): return all({value} >= 1 for i in agents)")


def test_calls_are_refused_before_they_are_all_inlined():
    helper = (
        f"def h(X): return {' and '.join(['(' + ' or '.join(['X[0] == X[1]'] * 10) + ')'] * 10)}"
    )
    with pytest.raises(InputError, match=r"line 2, column 1?\d?\d\d: a notion is limited"):
        from_text(f"{helper}\ndef f(X): return {' or '.join(['h(X)'] * 2000)}")
