"""`efx extend` and the submodular form, against brute force."""

import json
import random
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from efx import InputError, Instance, check, extend, read_instance
from efx.instances.extension import enlarged, submodular_form
from efx.instances.known import paper_counterexample, symmetric_counterexample
from helpers import ROOT, efx
from unfairness import fair_allocations, random_monotone

PAPER = ROOT / "py/efx/data/paper_counterexample.txt"


def tables_of(instance):
    return [instance.table(agent) for agent in range(instance.agents)]


def is_submodular(v):
    bundles = range(len(v))
    return all(v[a | b] + v[a & b] <= v[a] + v[b] for a in bundles for b in range(a))


def test_the_published_counterexamples():
    assert paper_counterexample() == read_instance(PAPER)
    assert all(sorted(table) == list(range(256)) for table in paper_counterexample().tables)
    assert not fair_allocations(paper_counterexample().tables)
    assert not fair_allocations(symmetric_counterexample().tables)


@pytest.mark.parametrize(("agents", "goods"), [(3, 8), (3, 9), (4, 9)])
def test_submodular_extensions_from_the_command_line(tmp_path, agents, goods):
    out = tmp_path / "larger.json"
    run = efx("extend", PAPER, "--agents", agents, "--goods", goods, "--submodular", "--out", out)
    assert run.returncode == 0, run.stderr
    larger = read_instance(out)
    assert (larger.agents, larger.goods) == (agents, goods)
    assert not fair_allocations(larger.tables)
    assert all(table[0] == 0 and is_submodular(table) for table in larger.tables)
    assert larger.tables[0][-1] == 2**255 - 1


def test_the_plain_extension_is_the_papers():
    run = efx("extend", PAPER, "--agents", 4, "--goods", 10)
    tables, old = json.loads(run.stdout)["tables"], paper_counterexample().tables
    for agent, bundle in product(range(4), range(1024)):
        prize = 256 if agent >= 2 and bundle & 256 else 0
        assert tables[agent][bundle] == old[min(agent, 2)][bundle % 256] + prize


@pytest.mark.parametrize("submodular", [False, True])
def test_ties_names_and_worthless_goods(submodular):
    larger = extend(symmetric_counterexample(), 3, 9)
    larger = extend(larger, 4, 10, submodular=submodular)
    assert larger.good_names[6:] == ("x", "y", "8", "9")
    assert check(larger).counts["efx"] == 0


def test_new_names_are_distinct():
    instance = Instance.from_weights([[1, 2], [2, 1]], ["2", "x"], ["3", "2"])
    larger = enlarged(instance, 3, 4)
    assert (larger.agent_names, larger.good_names) == (("2", "x", "3"), ("3", "2", "4", "5"))


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.integers(0, 10**6), st.integers(0, 5))
def test_the_submodular_form_keeps_strict_preferences(seed, goods):
    table = random_monotone(random.Random(seed), goods, [0, 0, Fraction(1, 3), 2])
    form = submodular_form(table)
    assert form[0] == 0 and is_submodular(form)
    assert all(
        form[a] < form[b] for a, b in product(range(len(table)), repeat=2) if table[a] < table[b]
    )


@settings(derandomize=True, deadline=None, max_examples=80)
@given(st.integers(0, 10**6), st.booleans(), st.integers(0, 2), st.integers(0, 1))
def test_an_efx_allocation_of_the_extension_gives_one_of_the_original(
    seed, additive, copies, spare
):
    """The heart of the proof. No additive counterexample is known, so it is tested this way."""
    chance, steps = random.Random(seed), [0, 0, 0, Fraction(1, 2), 3]
    if additive:
        small = Instance.from_weights([chance.choices(steps, k=3) for _ in range(2)])
    else:
        small = Instance.from_tables([random_monotone(chance, 3, steps) for _ in range(2)])
    large = enlarged(small, 2 + copies, 3 + copies + spare)
    assert (large.weights is not None) == additive
    fair = fair_allocations(tables_of(small))
    for first, *twins in fair_allocations(tables_of(large)):
        (last,) = (bundle for bundle in twins if not bundle >> 3 & (1 << copies) - 1)
        assert (first & 7, last & 7) in fair


@pytest.mark.parametrize(
    ("agents", "goods", "cause"),
    [
        (2, 9, "cannot be extended to 2"),
        (3, 7, "at least 8 goods"),
        (5, 9, "at least 10 goods"),
        (3, 20, "too many"),
        (10**9, 10**10, "too many"),
    ],
)
def test_bad_sizes(agents, goods, cause):
    with pytest.raises(InputError, match=cause):
        extend(paper_counterexample(), agents, goods)


def test_an_instance_with_an_efx_allocation_is_refused(tmp_path):
    (tmp_path / "fair.json").write_text("[[1, 2, 3], [3, 2, 1]]")
    run = efx("extend", "fair.json", "--agents", 3, "--goods", 9, "--out", "x.json", cwd=tmp_path)
    assert run.returncode == 2 and "is no counterexample" in run.stderr
    assert not (tmp_path / "x.json").exists()
