"""The formula for three pairs against brute force. Lean's side is in proofs/test_three_pairs.py."""

import random

import numpy as np
import pytest

from efx.encodings.encoding import Rules
from efx.encodings.extremal.allocations import allocations, size_lists
from efx.encodings.order import Order
from efx.encodings.question import Question
from efx.instances.bundles import singles
from efx.instances.extension import ranking
from efx.methods.pairs import Pairs
from extremal_helpers import false_rules, solve, values_of
from unfairness import random_monotone


def case_for(agents):
    method = Pairs(Question(agents, agents + 4))
    (shape,) = method.shapes
    return method.encoding(shape)


def test_a_better_rule_fails_exactly_on_the_allocations_that_beat_x_in_any_order_of_agents():
    encoding = case_for(4)
    best = encoding.best.tolist()
    rows = np.concatenate([allocations(8, sizes) for sizes in size_lists(4, 7)])[::37]
    better = Rules("better", rows[(rows != best).any(axis=1)])

    def beats(y, ranks):
        pairs = [(r, own, other) for r, own in zip(ranks, y, strict=True) for other in y]
        if any(r[other ^ g] > r[own] for r, own, other in pairs for g in singles(other)):
            return False
        gains = [r[new] - r[old] for r, new, old in zip(ranks, y, best, strict=True)]
        return next(filter(None, gains[:3]), 0) >= 0 and min(gains[3:]) >= 0

    for seed in range(3):
        chance = random.Random(seed)
        ranks = [ranking(random_monotone(chance, 8)) for _ in best]
        beating = better[np.array([beats(y, ranks) for y in better.rows.tolist()])]
        assert (
            false_rules(encoding, [better], values_of(encoding, ranks))
            == set(beating.lines())
            != set()
        )


def test_the_goods_of_each_pair_are_sorted_and_so_are_the_single_goods():
    (ordered,) = (rules for rules in case_for(5).first() if rules.kind == "sorted")
    assert ordered.rows.tolist() == [[0, 1], [2, 3], [4, 5], [6, 7]]


@pytest.mark.parametrize("agents", [3, pytest.param(4, marks=pytest.mark.thorough)])
def test_without_the_complete_allocations_the_formula_has_a_model(agents):
    """The control: `better` alone does not prove too much, as it would with Y = X."""
    encoding = case_for(agents)
    rules = [batch for batch in Order(encoding).all() if batch.kind != "complete"]
    assert solve(encoding, rules) is not None
