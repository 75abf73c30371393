"""Parameters, functions and classes, and which method a text gets."""

import json
import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import efx as api
from efx.encodings.linear.encoding import LinearEncoding
from efx.encodings.question import ask
from efx.encodings.simplex import Refutation, solve_inequalities
from efx.methods.choosing import best_method
from efx.notions.catalogue import CLASS, from_text, named
from efx.proofs.folder import open_run
from helpers import ROOT, efx

EACH_PAIR = "for i in agents for j in agents"


@pytest.mark.parametrize(
    ("text", "method"),
    [
        (f"def f(X): return not any(v(i, X[j]) > v(i, X[i]) {EACH_PAIR})", "direct"),
        (f"def f(X): return all(len(X[j]) < 2 {EACH_PAIR} if v(i, X[j]) > v(i, X[i]))", "direct"),
        (f"k = 2\ndef f(X): return all(len(X[i]) <= len(X[j]) + k {EACH_PAIR})", "direct"),
        (
            "def less(B, g): return B - {g}\n"
            "def likes(i, A, B): return v(i, A) >= v(i, B)\n"
            f"def f(X): return all(likes(i, X[i], less(X[j], g)) {EACH_PAIR} for g in X[j])",
            "direct",
        ),
        ("def f(X): return gmms(X)", "direct"),
        (f"def f(X): return all(v(i, X[j]) < v(i, X[i]) {EACH_PAIR})", "linear"),
        (f"def f(X): return all(v(j, X[j]) <= v(i, X[i]) {EACH_PAIR})", "linear"),
        ("def f(X): return not ef(X)", "linear"),
        ("def f(X): return 0 in X[0]", "linear"),
    ],
)
def test_the_text_decides_whether_ties_may_be_broken(text, method):
    assert best_method(ask(2, 3, notion=from_text(text))).name == method


def test_the_new_words_give_way_to_a_texts_own_names():
    text = (
        "def sum(X): return all(ef(X) for max in agents for prop in goods)\ndef f(Y): return sum(Y)"
    )
    assert best_method(ask(2, 3, notion=from_text(text))).name == "direct"


def test_a_parameter_is_exact_and_overrides_a_built_in_one():
    text = from_text(
        "alpha = 0.1 + 0.2\nbeta = 1 - alpha\ndef f(X): return alpha_efx(X) and beta > 0"
    )
    assert text.settings == {"alpha": Fraction(3, 10), "beta": Fraction(7, 10)}
    changed = ask(2, 2, notion=text, parameters={"alpha": 0.67}).notion
    assert changed.settings == {"alpha": Fraction(67, 100), "beta": Fraction(33, 100)}
    assert named("alpha-efx").settings == {"alpha": Fraction(2, 3)}


@pytest.mark.parametrize(
    ("body", "column", "reason"),
    [
        ("v(0, X[0]) / len(X[0]) >= 1", 18, "this can divide by zero"),
        ("min(v(0, {g}) for g in X[0]) >= 1", 18, "this min can be empty, so it needs default="),
        ("max(i for i in agents if len(X[i]) > 1) >= 1", 18, "this max can be empty"),
    ],
)
def test_what_python_would_raise_is_refused_at_its_place(body, column, reason, tmp_path):
    (path := tmp_path / "mine.py").write_text(f"def f(X): return {body}")
    message = f"mine.py: line 1, column {column}: {reason}"
    with pytest.raises(api.InputError, match=message):
        LinearEncoding(ask(2, 2, notion=path))
    with pytest.raises(api.InputError, match=message):
        api.check([[1, 2], [2, 1]], notion=path)
    path.write_text(f"def f(X): return len(X[0]) < 2 or {body}")
    assert LinearEncoding(ask(2, 2, notion=path)).variables


def test_check_names_what_keeps_an_instance_out_of_a_class(tmp_path):
    (tmp_path / "values.json").write_text(json.dumps([[1, 1], [1, 0], [2, 0]]))
    graphical = ROOT / "examples/graphical.py"
    done = efx("check", "values.json", "--valuations", graphical, cwd=tmp_path)
    assert "The valuations are not in the class." in done.stdout, done.stderr
    assert "for g = 0, this fails:" in done.stdout and "<= 2 (3 > 2)" in done.stdout
    mixed = efx(
        "check", "values.json", "--valuations", "binary,binary,additive", "--json", cwd=tmp_path
    )
    assert json.loads(mixed.stdout)["in_class"]["holds"] is True


def test_check_knows_the_class_of_a_large_instance():
    values, allocation = [[1] * 100, [0, 1] * 50], [range(50), range(50, 100)]
    found = api.check(values, allocation, valuations="binary", notion="prop1")
    assert found.in_class.holds and found.verdicts["prop1"].holds


def test_check_and_report_find_where_an_implication_fails(tmp_path):
    values, question = [[1, 1, 2, 2]] * 2, {"given": "efx", "notion": "mms"}
    found = api.check(values, **question)
    assert (found.exceptions, found.exception) == (2, ((2, 3), (0, 1)))
    api.report(values, tmp_path / "page.html", valuations="bivalued", **question)
    page = (tmp_path / "page.html").read_text()
    assert "fails for 2 allocations" in page and "The valuations are in the class" in page


def test_check_counts_partial_allocations():
    found = api.check([[1], [1]], [[], []], notion="ef", partial=True)
    assert (found.counts["ef"], found.counts["efx"], found.verdicts["ef"].holds) == (1, 3, True)


def test_a_class_of_all_agents_cannot_stand_in_a_list():
    both = from_text("def both(): return additive(0)", role=CLASS)
    with pytest.raises(api.InputError, match="speaks of all agents"):
        ask(2, 2, [both, "additive"])


@pytest.mark.parametrize("seed", range(60))
def test_the_simplex_method_proves_its_answer(seed):
    """Some coefficients are too large for machine words."""
    chance, scale = random.Random(seed), [1, 10**8, 10**25][seed % 3]
    size = chance.randint(1, 5), chance.randint(0, 9)
    entries = [
        chance.randint(-2, 2) * scale + chance.randint(-1, 1) for _ in product(*map(range, size))
    ]
    rows = np.array(entries, object).reshape(size[::-1])
    strict = np.array([chance.random() < 0.5 for _ in rows], bool)
    found = solve_inequalities(rows if seed % 3 == 2 else rows.astype(np.int64), strict)
    if isinstance(found, Refutation):
        assert min(found.weights) > 0 and strict[found.rows].any()
        assert not (np.array(found.weights, object) @ rows[found.rows]).any()
    else:
        assert (rows @ np.array(found, object) >= strict).all()


def test_a_parameter_that_only_goes_into_another_can_be_set():
    text = from_text("a = 1\nb = a / 2\ndef f(X): return v(0, X[0]) >= b")
    assert ask(2, 2, notion=text, parameters={"a": 3}).notion.settings == {"b": Fraction(3, 2)}


def test_a_users_class_does_not_pass_for_the_built_in_one_of_its_name():
    own = from_text("def monotone(i): return v(i, goods) == 0", role=CLASS)
    assert api.check([[1, 1]], valuations=own).in_class.holds is False
    assert not ask(2, 2, own).breaks_ties


def test_a_word_that_the_text_defines_later_is_not_the_languages():
    with pytest.raises(api.InputError, match="max is no built-in notion, and no earlier function"):
        from_text("def f(X): return max(1, 2) > 1\ndef max(X): return ef(X)")


def test_texts_that_differ_in_a_fraction_have_runs_of_their_own():
    texts = (from_text(f"def f(X): return v(0, X[0]) >= {x}") for x in (0.7, 0.8))
    first, second = (best_method(ask(2, 2, notion=text)) for text in texts)
    with open_run(first, None, "solver") as run:
        folder = run.folder
    with open_run(second, None, "solver") as run:
        assert run.folder != folder
