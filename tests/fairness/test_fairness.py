"""Counts, verdicts and properties against the definitions, applied by brute force."""

import random
from collections import Counter
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from efx import InputError, Instance, check
from efx.fairness import census
from efx.fairness.eefx import find_certificate
from efx.fairness.properties import Properties, properties_of
from efx.fairness.verdicts import judge
from efx.instances.bundles import bundle_of, goods_in
from efx.instances.known import paper_counterexample, symmetric_counterexample
from efx.reports.analysis import mms_summary


@st.composite
def instances(draw, max_agents=4, max_goods=5):
    n = draw(st.integers(1, max_agents))
    m = draw(st.integers(0, min(max_goods, 8 - n)))
    unit = draw(st.sampled_from([1, Fraction(1, 3), 2**70]))
    chance = random.Random(draw(st.integers(0, 10**6)))
    steps = draw(st.sampled_from([[0, 1], [0, 0, 1, 2, 5], range(40)]))
    if draw(st.booleans()):
        return Instance.from_weights(
            [[chance.choice(steps) * unit for _ in range(m)] for _ in range(n)]
        )
    tables = []
    for _ in range(n):
        table = []
        for bundle in range(1 << m):
            floor = max((table[bundle ^ 1 << g] for g in goods_in(bundle)), default=0)
            table.append(floor + chance.choice(steps) * unit)
        worthless = chance.choice([0, 0, 1, 2])
        tables.append([table[bundle & ~worthless] for bundle in range(1 << m)])
    return Instance.from_tables(tables)


class Definitions:
    def __init__(self, instance, ignore_worthless=False):
        n, m = instance.agents, instance.goods
        self.v = [instance.table(i) for i in range(n)]
        self.removable = [
            {
                g
                for g in range(m)
                if not ignore_worthless or any(v[b] != v[b | 1 << g] for b in range(1 << m))
            }
            for v in self.v
        ]
        self.allocations = [
            tuple(bundle_of(g for g in range(m) if owners[g] == i) for i in range(n))
            for owners in product(range(n), repeat=m)
        ]
        self.certified = {
            (i, x[i]) for x in self.allocations for i in range(n) if not self.broken(x, i)
        }

    def broken(self, x, i, transfer=False):
        v = self.v[i]
        return sum(
            v[b ^ 1 << g] > v[x[i] | transfer << g]
            for b in x
            for g in self.removable[i].intersection(goods_in(b))
        )

    def verdicts(self, x):
        agents = list(enumerate(self.v))
        fair = {
            "ef": all(v[b] <= v[x[i]] for i, v in agents for b in x),
            "efx": not any(self.broken(x, i) for i, _ in agents),
            "tefx": not any(self.broken(x, i, transfer=True) for i, _ in agents),
            "ef1": all(
                any(v[b ^ 1 << g] <= v[x[i]] for g in goods_in(b))
                for i, v in agents
                for b in x
                if b
            ),
            "eefx": all((i, x[i]) in self.certified for i, _ in agents),
        }
        return fair | {"ef1_eefx": fair["ef1"] and fair["eefx"]}


@pytest.mark.slow
@settings(derandomize=True, deadline=None, max_examples=150)
@given(instances(), st.booleans(), st.sampled_from([1, 40, 1 << 17]))
def test_counts_and_verdicts_match_the_definitions(instance, ignore_worthless, chunk):
    truth = Definitions(instance, ignore_worthless)
    expected = {x: truth.verdicts(x) for x in truth.allocations}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("efx.fairness.chunks.ENTRIES", chunk)
        found = census.take_census(instance, ignore_worthless)
    for notion, count in found.counts.items():
        assert count == sum(fair[notion] for fair in expected.values())
        example = found.examples[notion]
        assert expected[example][notion] if count else example is None
    broken = {x: sum(truth.broken(x, i) for i in range(instance.agents)) for x in expected}
    assert +Counter(dict(enumerate(found.broken))) == Counter(broken.values())
    fewest = min(filter(None, broken.values()), default=None)
    assert sorted(found.nearest_misses) == sorted(x for x in broken if broken[x] == fewest)

    for x, fair in expected.items():
        verdicts = judge(instance, x, ignore_worthless)
        assert {notion: verdict.holds for notion, verdict in verdicts.items()} == fair
        assert_witnesses_hold(truth, x, verdicts)


def assert_witnesses_hold(truth, x, verdicts):
    for notion in ("ef", "efx", "tefx", "ef1"):
        if envy := verdicts[notion].envy:
            v, bit = truth.v[envy.agent], 0 if notion == "ef" else 1 << envy.good
            assert x[envy.envied] & bit == bit
            assert envy.own_value == v[x[envy.agent] | bit * (notion == "tefx")]
            assert envy.own_value < envy.other_value == v[x[envy.envied] ^ bit]
    eefx = verdicts["eefx"]
    if not eefx.holds:
        assert (eefx.agent, x[eefx.agent]) not in truth.certified
        return
    assert len(eefx.certificates) == len(x)
    for i, certificate in enumerate(eefx.certificates):
        y = tuple(map(bundle_of, certificate))
        assert y in truth.allocations and y[i] == x[i] and not truth.broken(y, i)


@pytest.mark.parametrize(("agents", "goods"), [(3, 8), (4, 7)])
def test_the_additive_search_for_certificates_misses_none(agents, goods):
    chance = random.Random(goods)
    for top in (3, 30):
        instance = Instance.from_weights([[chance.randint(0, top) for _ in range(goods)]] * agents)
        certified = {own for i, own in Definitions(instance).certified if i == 0}
        found = {b for b in range(1 << goods) if find_certificate(instance, 0, b, -1)}
        assert found == certified


@settings(derandomize=True, deadline=None, max_examples=200)
@given(instances(max_agents=1))
def test_properties_match_the_definitions(instance):
    v = instance.table(0)
    sets = range(len(v))
    splits = [[sorted((v[a], v[s ^ a])) for a in sets if a & s == a and a <= s ^ a] for s in sets]
    violations = sum(x[0] > y[1] for of_set in splits for x, y in product(of_set, repeat=2))
    assert properties_of(instance, 0) == Properties(
        additive=all(v[s] == sum(v[1 << g] for g in goods_in(s)) for s in sets),
        submodular=all(v[a | b] + v[a & b] <= v[a] + v[b] for a in sets for b in sets),
        non_degenerate=len(set(v)) == len(v),
        mms_feasible=not violations,
    )
    assert mms_summary(instance, 0).count == violations


def test_the_papers_counterexample():
    instance = paper_counterexample()
    found = census.take_census(instance)
    assert list(found.counts.values()) == [0, 0, 612, 1389, 944, 814]
    assert found.broken[:2] == [0, 272] and len(found.nearest_misses) == 272
    summaries = [mms_summary(instance, agent) for agent in range(3)]
    assert [summary.count for summary in summaries] == [1363, 1281, 1298]
    for v, summary in zip(instance.tables, summaries, strict=True):
        for a, b, c, d in summary.examples:
            assert a | b == c | d and a & b == c & d == 0 and min(v[a], v[b]) > max(v[c], v[d])


def test_the_submodular_form_keeps_the_counts_despite_its_255_digits():
    paper = paper_counterexample()
    tables = [[1 - Fraction(1, 2**rank) for rank in table] for table in paper.tables]
    result = check({"tables": tables})
    assert result.counts == check(paper).counts
    assert set(result.properties) == {Properties(False, True, True, False)}


def test_the_symmetric_counterexample_needs_its_rule_for_seven():
    instance = symmetric_counterexample()
    assert check(instance).counts["efx"] == 0
    pairs = [b for b in range(256) if b.bit_count() <= 2]
    tables = [[max(v[p] for p in pairs if p & b == p) for b in range(256)] for v in instance.tables]
    assert check({"tables": tables}).counts["efx"] == 24


def test_ties_and_worthless_goods():
    counts = check([[1, 1, 1], [1, 1, 1]]).counts
    assert (counts["efx"], counts["ef"]) == (6, 0)
    values, allocation = {"a": {"x": 1, "w": 0}, "b": {"x": 1, "w": 1}}, {"b": ["x", "w"]}
    assert check(values, allocation).verdicts["efx"].envy.good == 1
    assert check(values, allocation, ignore_worthless=True).verdicts["efx"].holds


def test_many_agents_with_few_goods():
    assert check([[1, 2]] * 60).counts["efx"] == 60 * 59


@pytest.mark.parametrize(("agents", "goods"), [(3, 16), (4, 13), (2, 21), (1001, 1)])
def test_counting_is_refused_past_the_limits(agents, goods):
    with pytest.raises(InputError, match="efx allocate"):
        check([[1] * goods] * agents)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("weights", "answer"),
    [
        ([2**k for k in range(50)], True),
        (range(1, 51), False),
        ([2**60 + 2**k for k in range(20)], True),
        ([2**60 + k for k in range(50)], False),
        ([2**55 + 2**k for k in range(50)], None),
    ],
)
def test_non_degeneracy_of_many_additive_goods(weights, answer):
    assert properties_of(Instance.from_weights([weights]), 0).non_degenerate is answer


def test_mms_feasibility_of_a_large_table_is_not_guessed():
    unit_demand = Instance.from_tables([[bundle.bit_length() for bundle in range(1 << 16)]])
    assert properties_of(unit_demand, 0) == Properties(False, True, False, None)
