"""Among fair allocations, `allocate` returns a good one."""

from fractions import Fraction
from itertools import product
from math import inf, prod
from random import Random

import numpy as np
import pytest

import efx
from allocation_helpers import additive, assert_guarantee, functions_of, is_fair, random_table
from efx.allocation import exhaustive, fair, local_search, trading
from efx.allocation.market import Market
from efx.allocation.outcome import Outcome
from efx.instances.known import paper_counterexample
from helpers import ROOT


def welfare(valuations, bundles):
    positive = [x for v, own in zip(valuations, bundles, strict=True) if (x := v(frozenset(own)))]
    return len(positive), prod(positive)


def best_by_brute_force(valuations, goods, *notions):
    agents = range(len(valuations))
    everything = (
        [frozenset(g for g in range(goods) if owners[g] == agent) for agent in agents]
        for owners in product(agents, repeat=goods)
    )
    best = (-1, 0)
    for bundles in everything:
        found = welfare(valuations, bundles)
        if found > best and all(is_fair(notion, valuations, bundles) for notion in notions):
            best = found
    return best


def random_weights(random, agents, goods):
    value = random.choice(
        [
            lambda: random.randrange(3),
            lambda: random.choice([0, 0, random.randrange(200)]),
            lambda: Fraction(random.randrange(9), random.randint(1, 99)),
            lambda: 10**30 + random.randrange(3),  # floats cannot tell these apart
            lambda: random.choice([0, 1, 2 ** random.randrange(90)]),
        ]
    )
    rows = [[value() for _ in range(goods)] for _ in range(agents)]
    return rows if random.random() < 0.8 else rows[:1] * agents


@pytest.fixture
def as_if_large(monkeypatch):
    monkeypatch.setattr(exhaustive, "MAX_WORK", -1)
    monkeypatch.setattr(trading, "MOST_TRIES", 2)
    monkeypatch.setattr(trading, "MOST_REPAIRS", 60)
    monkeypatch.setattr(local_search, "BUDGET", 20_000)


@pytest.mark.parametrize(
    ("rows", "worth"),
    [
        ([[9, 9, 1, 1], [1, 1, 9, 9]], [18, 18]),
        ([[10, 9, 0, 0], [0, 0, 10, 9]], [19, 19]),
        ([[1, 0, 2, 5], [5, 0, 0, 1], [2, 1, 1, 5], [1, 2, 0, 5]], [2, 5, 5, 2]),
        ([[8, 9, 9, 8], [7, 3, 4, 3], [9, 7, 1, 2]], [17, 7, 7]),
        ([["1/2"], ["2/3"], ["3/5"]], [0, Fraction(2, 3), 0]),
    ],
)
def test_nothing_is_wasted(rows, worth):
    result = efx.allocate(rows)
    assert (result.guarantee, [*result.worth.values()], result.optimal) == ("efx", worth, True)


def test_the_examples():
    assert "lamp" in efx.allocate(ROOT / "examples/flatmates.json")["Dana"]
    result = efx.allocate(ROOT / "examples/fifty_goods.tsv")
    assert (result.guarantee, result.optimal) == ("efx", False)
    assert sum(result.worth.values()) > 3 * 1194  # the mean value under round robin


def test_small_instances_get_the_best_efx_allocation(monkeypatch):
    monkeypatch.setattr("efx.fairness.chunks.ENTRIES", 200)
    for seed in range(200):
        random = Random(seed)
        agents, goods = random.choice([(1, 3), (2, 0), (2, 7), (3, 5), (4, 4), (6, 3)])
        if seed % 3:
            instance = efx.Instance.from_weights(random_weights(random, agents, goods))
        else:
            instance = efx.Instance.from_tables(random_table(random, goods) for _ in range(agents))
        result, valuations = efx.allocate(instance), functions_of(instance)
        assert_guarantee(result, valuations, goods)
        assert result.optimal
        assert welfare(valuations, result.bundles) == best_by_brute_force(valuations, goods, "efx")


def test_without_efx_the_best_under_the_next_guarantee():
    result, valuations = efx.allocate(paper_counterexample()), functions_of(paper_counterexample())
    assert (result.guarantee, result.steps[-1].rule) == ("tefx", "no EFX exists")
    assert welfare(valuations, result.bundles) == best_by_brute_force(valuations, 8, "tefx")


@pytest.mark.parametrize("notions", [("tefx", "ef1"), ("ef1",)])
def test_the_guarantees_for_four_agents(notions):
    for seed in range(15):
        random = Random(seed)
        instance = efx.Instance.from_tables([random_table(random, 5)] * 4)
        tables, valuations = [np.array(x) for x in instance.tables], functions_of(instance)
        masks = exhaustive._best(tables, [*map(exhaustive.Agent, tables)], notions)
        bundles = [frozenset(g for g in range(5) if mask >> g & 1) for mask in masks]
        assert all(is_fair(notion, valuations, bundles) for notion in notions)
        assert welfare(valuations, bundles) == best_by_brute_force(valuations, 5, *notions)


@pytest.mark.parametrize("notion", ["efx", "ef1"])
def test_the_market_foresees_each_trade(notion):
    random = Random(0)
    for _ in range(150):
        weights = [[random.randrange(5) for _ in range(7)] for _ in range(4)]
        market = Market(weights)
        market.start(np.array([random.randrange(4) for _ in range(7)]), notion)
        first, second = random.sample(range(11), 2)
        if market.owners[first] == market.owners[second]:
            continue
        trade = np.array([first]), np.array([second])
        foreseen = [market.envy_after(*trade)[0], market.welfare() + market.gains(*trade)[0]]
        market.trade(first, second)
        assert [market.envy().sum(), market.welfare()] == pytest.approx(foreseen, 1e-12, 1e-9)
        bundles = [frozenset(np.flatnonzero(market.owners[:7] == agent)) for agent in range(4)]
        assert is_fair(notion, [*map(additive, weights)], bundles) == (not market.envy().any())


@pytest.mark.parametrize("trades_find_efx", [True, False])
def test_large_instances_keep_the_guarantee_and_leave_no_worthless_good(
    trades_find_efx, as_if_large, monkeypatch
):
    if not trades_find_efx:
        monkeypatch.setattr(trading.Trading, "find_efx", lambda _: [])
        monkeypatch.setattr(local_search, "BUDGET", -1)
    for seed in range(50):
        random = Random(seed)
        agents, goods = random.randint(1, 9), random.randint(0, 22)
        weights = random_weights(random, agents, goods)
        result, valuations = efx.allocate(weights), [*map(additive, weights)]
        assert_guarantee(result, valuations, goods)
        assert result.guarantee in ("efx", efx.allocate(weights, improve=False).guarantee)
        for giver, taker in product(range(agents), repeat=2):
            for good in result.bundles[giver]:
                if weights[giver][good] == 0 < weights[taker][good]:
                    moved = [frozenset(x) - {good} for x in result.bundles]
                    moved[taker] |= {good}
                    assert not is_fair(result.guarantee, valuations, moved)


def test_without_efx_trades_keep_ef1(as_if_large, monkeypatch):
    monkeypatch.setattr(trading.Trading, "find_efx", lambda _: [])
    monkeypatch.setattr(fair, "classic", lambda *_: Outcome((0b0101, 0b1010), "ef1"))
    weights = [[10, 1, 1, 1], [6, 0, 2, 2]]
    result = efx.allocate(weights)
    assert (result.guarantee, result.steps[-1].rule) == ("ef1", "no EFX found")
    assert result.bundles == ((0, 1), (2, 3))


def test_the_search_comes_close_to_the_best(monkeypatch):
    random = Random(0)
    matrices = [[[random.randint(1, 99) for _ in range(9)] for _ in range(4)] for _ in range(15)]
    best = [prod(efx.allocate(rows).worth.values()) for rows in matrices]
    monkeypatch.setattr(exhaustive, "MAX_WORK", -1)
    found = [prod(efx.allocate(rows).worth.values()) for rows in matrices]
    assert all(0.95 * high <= low <= high for low, high in zip(found, best, strict=True))


def test_tables_and_functions_gain_too(as_if_large):
    gained = 0
    for seed in range(60):
        random = Random(seed)
        instance = efx.Instance.from_tables(random_table(random, 7) for _ in range(2 + seed % 3))
        valuations = functions_of(instance)
        plain, result = (efx.allocate(valuations, 7, improve=x) for x in (False, True))
        assert_guarantee(result, valuations, 7)
        assert welfare(valuations, result.bundles) >= welfare(valuations, plain.bundles)
        gained += result.bundles != plain.bundles
    assert gained > 10


def test_a_function_may_answer_infinity():
    assert efx.allocate([len, lambda goods: inf if 0 in goods else 0], 3)[1] == [0]


def test_the_steps_begin_with_theorem_3():
    rows = [[8, 9, 9, 8], [7, 3, 4, 3], [9, 7, 1, 2]]
    plain, best = efx.allocate(rows, improve=False), efx.allocate(rows)
    assert (plain.guarantee, plain.optimal) == ("tefx", False)
    assert best.steps[:-1] == plain.steps


def test_results_read_by_name():
    values = {"Ann": {"x": 9, "y": 1}, "Bob": {"x": 1, "y": 8}}
    result = efx.allocate(values)
    assert (dict(result), result.worth) == ({"Ann": ["x"], "Bob": ["y"]}, {"Ann": 9, "Bob": 8})
    assert efx.check(values).example("ef") == dict(result)
    assert dict(efx.allocate([[1, 9], [9, 1]])) == {0: [1], 1: [0]}
    assert dict(efx.allocate({"Ann": len}, 2)) == {"Ann": [0, 1]}
    assert len({result, efx.allocate(values)}) == 1
