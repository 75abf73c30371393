"""The further triangles of additive agents, and the first stage for chore-EFX."""

import random

import numpy as np
import pytest
from pysat.solvers import Solver

from efx.encodings import cheapest_chore
from efx.encodings.cancelling import all_triangles
from efx.encodings.direct import DirectEncoding
from efx.encodings.question import ask
from extremal_helpers import false_rules, solve


def chores(goods):
    return DirectEncoding(ask(3, goods, "additive", "efx-chores"), ())


@pytest.mark.parametrize("seed", range(5))
def test_weights_break_no_triangle(seed):
    encoding, draw = chores(5), random.Random(seed)
    weights = [[32 * draw.randrange(9) + (1 << g) for g in range(5)] for _ in range(3)]
    rules = [x for x in cheapest_chore.rules_with_cheapest(encoding) if x.kind == "acyclic"]
    rules += [all_triangles(encoding, agent) for agent in range(3)]
    values = np.zeros(encoding.variables + 1, bool)
    for less, row in zip(encoding.less, weights, strict=True):
        sums = (np.arange(32)[:, None] >> np.arange(5) & 1) @ row
        values[less[(less > 0) & (less <= encoding.variables) & (sums[:, None] < sums)]] = True
    assert not false_rules(encoding, rules, values)
    assert false_rules(encoding, rules, ~values)


def test_the_triangles_leave_the_fourteen_orders_of_four_goods():
    """That is the number of additive orders of all bundles, once the single goods are in order."""
    encoding = chores(4)
    less = encoding.less[0]
    clauses = encoding.clauses(all_triangles(encoding, 0))
    ordered = [less[1 << g, 2 << g] for g in range(3)]
    used, compact = np.unique(abs(np.append(clauses, ordered)), return_inverse=True)
    literals = compact * np.sign(np.append(clauses, ordered))
    assert used[0] == 0  # which stands for no literal
    rows = [[x for x in row if x] for row in literals[:-3].reshape(-1, 3).tolist()]
    with Solver(bootstrap_with=rows + literals[-3:, None].tolist()) as solver:
        assert len([*solver.enum_models()]) == 14


@pytest.mark.parametrize("goods", range(1, 7))
def test_the_allocations_with_the_cheapest_chore_suffice(goods):
    encoding = chores(goods)
    rules = [*cheapest_chore.rules_with_cheapest(encoding)]
    assert solve(encoding, rules) is None
    assert {code % 3 for x in rules if x.kind == "unfair" for code in x.rows[:, 0]} <= {0}


def test_a_text_that_only_has_the_name_gets_all_its_rules_at_once():
    own = "def efx_chores(X): return len(X[0]) == 0"
    assert cheapest_chore.suits(ask(3, 5, "additive", "efx-chores"))
    assert not cheapest_chore.suits(ask(3, 5, "additive", own))
