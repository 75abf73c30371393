"""The extremal encoding against brute force. Lean's side is in test_prove.py."""

import random
from itertools import product
from math import comb

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import efx
from efx.encodings.encoding import Rules
from efx.encodings.extremal.allocations import allocation_count, allocations, shapes, size_lists
from efx.encodings.extremal.nearby import nearest_first
from efx.encodings.extremal.rules import ExtremalEncoding
from efx.encodings.order import Order
from efx.encodings.question import Question, ask
from efx.encodings.weights import Imbalance, find_weights
from efx.instances.extension import ranking
from efx.instances.known import paper_counterexample
from extremal_helpers import false_rules, solve, values_of
from unfairness import NOTIONS, fair_allocations, random_monotone, renamed_around_best


@pytest.mark.parametrize(("n", "m"), [(1, 3), (2, 5), (3, 7), (4, 6)])
def test_shapes_and_allocations_are_complete(n, m):
    question = Question(n, m)
    assert len(set(shapes(question))) == comb(m - 1, n)
    listed = [tuple(row) for sizes in size_lists(n, m) for row in allocations(m, sizes).tolist()]
    owners = (o for o in product(range(n + 1), repeat=m) if set(o) >= set(range(n)))
    expected = {tuple(sum(1 << g for g in range(m) if o[g] == i) for i in range(n)) for o in owners}
    assert set(listed) == expected
    assert len(listed) == len(expected) == allocation_count(question)


@pytest.mark.parametrize(("n", "m"), [(3, 8), (4, 9)])
def test_a_counterexample_satisfies_every_clause_of_its_shape(n, m):
    instance = efx.extend(paper_counterexample(), n, m)
    shape, ranks = renamed_around_best([ranking(instance.table(i)) for i in range(n)], m)
    assert shape in shapes(Question(n, m))  # so this size can never be proved
    encoding = ExtremalEncoding(Question(n, m), shape)
    assert false_rules(encoding, Order(encoding).all(), values_of(encoding, ranks)) == set()


def test_a_counterexample_survives_however_many_shapes_are_skipped():
    tables = [ranking(paper_counterexample().table(i)) for i in range(3)]
    skipped = []
    for _ in range(4):
        shape, ranks = renamed_around_best(tables, 8, skipped)
        encoding, whole = (ExtremalEncoding(Question(3, 8), shape, x) for x in (skipped, ()))
        values = values_of(encoding, ranks)
        assert false_rules(encoding, Order(encoding).all(), values) == set()
        assert bool(false_rules(whole, whole.later(), values)) == bool(skipped)
        skipped.append(shape)


@pytest.mark.parametrize(
    "question", [ask(3, 7), ask(4, 7, "additive"), ask(3, 6, notion="ef1-eefx")]
)
def test_the_stages_give_every_clause_and_none_again(question):
    def clauses(batches):
        rows = (row for rules in batches for row in encoding.open_rules(rules)[1].tolist())
        return {tuple(sorted(filter(None, row))) for row in rows}

    encoding = ExtremalEncoding(question, shapes(question)[0])
    stages = [clauses(stage) for stage in nearest_first(encoding, Order(encoding).all())]
    whole = clauses(Order(encoding).all())
    assert whole <= set().union(*stages)
    assert sum(map(len, stages)) == len(set().union(*stages))
    assert 0 < len(stages[1]) < len(whole) / 2


def test_allocations_within_a_cost():
    costs = np.random.default_rng(0).integers(0, 3, 64).astype(np.int8)
    every = allocations(6, (2, 1, 2))
    cheap = every[costs[every].sum(axis=1) <= 2]
    assert 0 < len(cheap) < len(every)
    assert allocations(6, (2, 1, 2), costs=costs, limit=2).tolist() == cheap.tolist()


def test_a_model_at_eight_goods_decodes_to_a_counterexample():
    tables = [ranking(paper_counterexample().table(i)) for i in range(3)]
    shape, ranks = renamed_around_best(tables, 8)
    encoding = ExtremalEncoding(Question(3, 8), shape)
    instance = Order(encoding).explain(values_of(encoding, ranks))
    assert fair_allocations([instance.table(i) for i in range(3)]) == []


@pytest.mark.parametrize(
    ("question", "shape"), [(Question(3, 7), (2, 2, 2)), (Question(3, 6, "additive"), (1, 2, 2))]
)
def test_without_the_complete_allocations_the_formula_has_a_model(question, shape):
    encoding = ExtremalEncoding(question, shape)
    families = Order(encoding)
    rules = [batch for batch in families.all() if batch.kind != "complete"]
    while not isinstance(found := families.explain(solve(encoding, rules)), efx.Instance):
        rules += found
    ranks = [ranking(found.table(i)) for i in range(3)]
    assert false_rules(encoding, rules, values_of(encoding, ranks)) == set()
    assert solve(encoding, families.all()) is None


@pytest.mark.parametrize("valuations", ["monotone", "additive"])
@pytest.mark.parametrize("notion", NOTIONS)
@pytest.mark.parametrize(("n", "m"), [(2, 4), (3, 5), (4, 6)])
def test_a_complete_rule_fails_exactly_on_the_fair_allocations(n, m, notion, valuations):
    encoding = ExtremalEncoding(ask(n, m, valuations, notion), (1,) * n)
    complete = [Rules("complete", allocations(m, s)) for s in size_lists(n, m) if sum(s) == m]
    for seed in range(4):
        chance = random.Random(seed)
        if valuations == "additive":
            weights = [[chance.randrange(9) for _ in range(m)] for _ in range(n)]
            tables = [efx.Instance.from_weights(weights).table(i) for i in range(n)]
        else:
            tables = [random_monotone(chance, m) for _ in range(n)]
        ranks = [ranking(table) for table in tables]
        values = values_of(encoding, ranks)
        fair = Rules("complete", np.array([x for x in fair_allocations(ranks, notion) if all(x)]))
        assert false_rules(encoding, complete, values) == set(fair.lines())
        families = Order(encoding)
        always_true = [r for r in families.all() if r.kind in ("complaint", "acyclic")]
        assert false_rules(encoding, always_true, values) == set()


@pytest.mark.parametrize("notion", NOTIONS)
def test_lazy_rules_are_exactly_those_that_a_model_breaks(notion):
    encoding = ExtremalEncoding(ask(3, 6, notion=notion), (2, 1, 2))
    families = Order(encoding)
    later = [rules for rules in families.all() if rules.kind in ("acyclic", "complete", "better")]
    for seed in range(3):
        values = np.random.default_rng(seed).random(encoding.variables + 1) < 0.5
        lazy = {line for rules in families.broken(values) for line in rules.lines()}
        assert lazy == false_rules(encoding, later, values) != set()


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.lists(st.tuples(st.integers(0, 31), st.integers(0, 31)), max_size=10))
def test_weights_or_an_imbalance_certify_themselves(comparisons):
    found = find_weights(5, comparisons)
    if isinstance(found, Imbalance):
        assert found.comparisons
        assert set(found.comparisons) <= {*comparisons, *((0, 1 << g) for g in range(5))}
        for g in range(5):
            assert sum((b >> g & 1) - (a >> g & 1) for a, b in found.comparisons) == 0
    else:
        value = efx.Instance.from_weights([found]).table(0)
        assert min(found) > 0
        assert all(value[a] < value[b] for a, b in comparisons)


def test_cancellation_alone_does_not_make_an_order_additive():
    # Kraft, Pratt and Seidenberg's four comparisons on five goods.
    comparisons = [(0b00101, 0b01000), (0b01001, 0b00110), (0b01100, 0b10001), (0b10010, 0b01101)]
    assert sorted(find_weights(5, comparisons).comparisons) == sorted(comparisons)
    assert not isinstance(find_weights(5, comparisons[1:]), Imbalance)
