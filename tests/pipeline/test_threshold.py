"""The value of a parameter at which the answer changes."""

import json
import random
from fractions import Fraction
from itertools import count
from math import ceil

import pytest

import efx as api
from efx.pipeline.threshold import simplest
from helpers import efx

# Of m goods, the best is worth at least one m-th of them all, and the worst at most that.
SHARE = "share = 1 / 4\ndef f(X): return v(0, X[0]) {} share * v(0, goods) and len(X[0]) == 1"
TWO = {"valuations": "additive", "max_agents": 2, "parameter": "share"}


def test_the_simplest_fraction_is_that_of_brute_force():
    chance = random.Random(0)
    for _ in range(300):
        ends = [Fraction(chance.randint(-90, 90), chance.randint(1, 40)) for _ in range(2)]
        least = next(d for d in count(1) if ceil(min(ends) * d) <= max(ends) * d)
        found = simplest(*ends)
        assert min(ends) <= found <= max(ends) and found.denominator == least


def test_a_name_that_is_no_parameter_is_refused(tmp_path):
    with pytest.raises(api.InputError, match="no parameter 'beta'; it has alpha"):
        api.frontier("alpha-mms", parameter="beta", out=tmp_path)


@pytest.mark.lean
def test_the_best_good_is_worth_one_in_m_and_the_run_resumes(tmp_path):
    command = "frontier", "--notion", SHARE.format(">="), "--parameter", "share", "--out", tmp_path
    command += "--valuations", "additive", "--max-agents", 2, "--max-goods", 2, "--json"
    cells = json.loads(efx(*command).stdout)["cells"]
    assert [(x["result"], x["threshold"]) for x in cells] == [
        ("threshold", exact) for exact in ("1", "1/2")
    ]
    assert (cells[1]["holds"]["value"], cells[1]["fails"]["value"]) == ("1/2", "501/1000")
    assert json.loads(efx(*command, "--time-limit", 1e-6).stdout)["cells"] == cells
    named = {x[side]["theorem"] for x in cells for side in ("holds", "fails")}
    assert {theorem.name for theorem in api.verify(tmp_path)} == named
    (tmp_path / "share=1over2").rename(tmp_path / "share=2over3")
    with pytest.raises(api.CheckFailed, match="no such cell"):
        api.verify(tmp_path)


@pytest.mark.thorough
@pytest.mark.lean
def test_an_answer_that_holds_above_and_one_that_is_not_reached(tmp_path):
    (*_, cell) = api.frontier(SHARE.format("<="), max_goods=2, out=tmp_path / "a", **TWO).cells
    assert (cell.threshold.exact, cell.threshold.fails.value) == (Fraction(1, 2), Fraction("0.499"))
    strict = TWO | {"valuations": "positive"}
    (*_, cell) = api.frontier(SHARE.format(">"), max_goods=2, out=tmp_path / "b", **strict).cells
    found = cell.threshold
    assert (found.exact, found.fails.value) == (None, Fraction(1, 2))
    assert Fraction("0.499") <= found.holds.value < Fraction(1, 2)


@pytest.mark.thorough
@pytest.mark.lean
@pytest.mark.parametrize(("valuations", "best"), [("submodular", "2/3"), ("subadditive", "1/2")])
def test_the_best_ratio_for_maximin_shares(valuations, best, tmp_path):
    sizes = {"max_agents": 2, "max_goods": 4, "out": tmp_path}
    cells = api.frontier("alpha-mms", valuations=valuations, parameter="alpha", **sizes).cells
    assert [x.threshold.exact for x in cells] == [None, 1, 1, Fraction(best)]
