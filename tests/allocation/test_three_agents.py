"""Theorem 3's algorithm: its answer, and the invariant and the potential after every round."""

from functools import cache
from itertools import pairwise, permutations, product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import efx
from allocation_helpers import (
    BUILT,
    additive,
    as_partition,
    assert_guarantee,
    best_of,
    efx_for,
    functions_of,
    is_fair,
    random_table,
    tefx_for,
)
from efx.allocation.outcome import Outcome, Trace, listed
from efx.allocation.plaut_roughgarden import plaut_roughgarden
from efx.allocation.problem import as_problem
from efx.allocation.three_agents import ThreeAgents
from efx.allocation.valuations import Additive, Valuation
from efx.instances.bundles import bundle_of
from efx.instances.known import paper_counterexample, symmetric_counterexample
from efx.lean.audit import audit
from efx.lean.build import Lean


def rankings(valuations):
    return [cache(lambda goods, v=v: (v(goods), bundle_of(goods))) for v in valuations]


def has_invariant(ranks, x):
    return (
        ranks[0](x[0]) <= ranks[0](x[1])
        and all(efx_for(ranks[0], own, x) for own in x[:2])
        and any(tefx_for(rank, x[2], x) for rank in ranks[1:])
    )


def check_run(source, valuations, goods):
    result = efx.allocate(source, goods, improve=False)
    assert result.guarantee != "ef1"
    assert_guarantee(result, valuations, goods)
    ranks, potentials = rankings(valuations), []
    for step, following in pairwise(result.steps):
        x = as_partition(step.bundles, goods)
        if step.potential is None:
            assert not following.rule.startswith(("case", "remaining"))
        else:
            assert has_invariant(ranks, x)
            assert step.potential == valuations[0](x[0])
            potentials.append(ranks[0](x[0]))
    assert potentials and all(low < high for low, high in pairwise(potentials))
    assert result.steps[-1].bundles == result.bundles
    return result


def check_instance(instance):
    return check_run(instance, functions_of(instance), instance.goods)


@pytest.mark.parametrize(("rules", "guarantee", "weights", "one", "two"), BUILT)
def test_inputs_built_to_reach_each_case(rules, guarantee, weights, one, two):
    valuations = [additive(weights), best_of(one), best_of(two)]
    result = check_run(valuations, valuations, len(weights))
    assert ", ".join(step.rule for step in result.steps) == f"plaut-roughgarden, {rules}"
    assert result.guarantee == guarantee


def test_thousands_of_monotone_instances():
    for seed in range(3000):
        random = Random(seed)
        goods = random.randrange(8)
        tables = [random_table(random, goods) for _ in range(3)]
        tables[2] = random.choice(tables[1:])  # agents who agree compete, which makes runs longer
        check_instance(efx.Instance.from_tables(tables))


def test_additive_instances_end_with_tefx():
    for seed in range(1000):
        random = Random(seed)
        goods, top = random.randrange(15), random.choice([2, 5, 10**15])
        rows = [[random.randrange(top) for _ in range(goods)] for _ in range(3)]
        rows[2] = random.choice(rows[1:])
        assert check_instance(efx.Instance.from_weights(rows)).guarantee in ("efx", "tefx")


@pytest.mark.parametrize("counterexample", [paper_counterexample, symmetric_counterexample])
def test_renamings_of_the_counterexamples(counterexample):
    random = Random(0)
    for valuations in permutations(functions_of(counterexample())):
        for _ in range(60):
            names = random.sample(range(8), 8)
            renamed = [lambda s, v=v, n=names: v({n[g] for g in s}) for v in valuations]
            assert check_run(renamed, renamed, 8).guarantee in ("tefx", "ef1_eefx")


def test_a_round_from_every_partition_that_has_the_invariant():
    """Runs begin near their end, so this reaches far more of the rare branches than they do."""
    cases = [([additive(w), best_of(one), best_of(two)], len(w)) for _, _, w, one, two in BUILT]
    cases += [(order, 8) for order in permutations(functions_of(paper_counterexample()))]
    # From ({2, 3, 4}, {5, 6}, {0, 1}), agent 0 still envies the third bundle after the trim.
    zero = best_of({"234": 1, "56": 2, "12": 3, "03": 3})
    one = best_of({"5": 2, "12": 3, "0": 5, "1234": 6, "01": 9})
    two = best_of({"5": 2, "1": 5, "0234": 6, "01": 9})
    cases += [([zero, one, one], 7), ([zero, one, two], 7)]
    paths = set()
    for valuations, goods in cases:
        ranks, problem = rankings(valuations), as_problem(valuations, goods)
        for x in partitions(goods):
            if not has_invariant(ranks, x):
                continue
            trace = Trace(problem.valuations[0].value)
            result = ThreeAgents(problem.valuations, trace).round(tuple(map(bundle_of, x)))
            if isinstance(result, Outcome):
                assert is_fair(result.guarantee, ranks, as_partition(listed(result.bundles), goods))
            else:
                after = as_partition(listed(result), goods)
                assert has_invariant(ranks, after) and ranks[0](after[0]) > ranks[0](x[0])
            paths.add(", ".join(step.rule for step in trace.steps))
    endings = ("trim", "trim, plaut-roughgarden")
    assert paths == {
        *("hand out", "case 1", "case 2", "case 3, hand out"),
        *("remaining case, hand out", "remaining case, certificate"),
        *map(", ".join, product(("case 1", "case 3", "remaining case"), endings)),
    }


@cache
def partitions(goods):
    return [
        [frozenset(g for g in range(goods) if owners[g] == k) for k in range(3)]
        for owners in product(range(3), repeat=goods)
    ]


@pytest.mark.slow
@pytest.mark.parametrize("goods", [50, 80])
@pytest.mark.parametrize("kind", ["huge", "powers", "zeros", "near ties"])
def test_many_additive_goods_take_few_rounds(goods, kind):
    random = Random(goods)
    draw = {
        "huge": lambda: random.randrange(10**100),
        "powers": lambda: 2 ** random.randrange(goods),
        "zeros": lambda: 0,
        "near ties": lambda: 10**30 + random.randrange(9),
    }[kind]
    zero, others = ([draw() for _ in range(goods)] for _ in range(2))
    others[0] += sum(others) + 1  # agents 1 and 2 fight over one bundle
    rows = [zero, others, others]
    result = check_run(rows, [additive(row) for row in rows], goods)
    assert sum(step.potential is not None for step in result.steps) <= 2 * goods


def test_functions_are_asked_about_few_bundles():
    random, asked = Random(1), []

    def coverage(topics):
        def value(goods):
            asked.append(goods)
            return len(set().union(*(topics[good] for good in goods)))

        return value

    one, two = (coverage([random.sample(range(200), 9) for _ in range(50)]) for _ in range(2))
    efx.allocate([one, two, two], goods=50, improve=False)
    assert len(asked) < 50**2 * 3
    assert all(type(goods) is frozenset for goods in asked)
    check_run([one, two, two], [one, two, two], 50)


@settings(derandomize=True, deadline=None)
@given(st.integers(0, 10**6), st.lists(st.integers(0, 2), max_size=7))
def test_plaut_roughgarden_from_any_start(seed, owners):
    table = random_table(Random(seed), len(owners))
    rank = Valuation(table.__getitem__).ranking()
    start = [bundle_of(g for g, owner in enumerate(owners) if owner == k) for k in range(3)]
    end = plaut_roughgarden(rank, start)
    assert min(map(rank.value, end)) >= min(map(rank.value, start))
    v = [lambda goods: table[bundle_of(goods)]] * 3
    assert is_fair("efx", v, as_partition(listed(end), len(owners)))


def test_plaut_roughgarden_need_not_raise_the_least_value():
    """The paper's lemma says that it does whenever the start is not EFX."""
    assert sorted(plaut_roughgarden(Additive([1, 2]), [0, 0, 0b11])) == [0, 0b01, 0b10]


@settings(derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 3), min_size=5, max_size=5))
def test_the_additive_ranking_is_the_general_one(weights):
    v = Additive(weights)
    quick, plain = v.ranking(), Valuation(v.value).ranking()
    assert sorted(range(32), key=quick.value) == sorted(range(32), key=plain.value)


@pytest.mark.lean
def test_lean_proves_the_theorem_from_the_standard_axioms():
    name = "EFX.ThreeAgents.exists_tefx_or_ef1_eefx"
    (theorem,) = audit(Lean(), "EFX.ThreeAgents.Main", [name])
    assert set(theorem.axioms) <= {"propext", "Classical.choice", "Quot.sound"}
    assert all(notion in theorem.statement for notion in ("IsTEFX", "IsEF1", "IsEEFX"))
