"""The groups and the formula of `efx search`, against brute force."""

import random
from itertools import permutations

import numpy as np
import pytest

from efx import Instance
from efx.encodings.groups import Generator, Group, portfolio
from efx.encodings.symmetric import SymmetricFormula, encode, representatives
from efx.instances.known import symmetric_counterexample
from efx.notions.catalogue import find_notion
from efx.notions.evaluate import Evaluator
from efx.solving.cadical import Cadical
from unfairness import NOTIONS, allocations, code_of, fair_allocations


def image(generator, bundle):
    return sum(1 << new for old, new in enumerate(generator.goods) if bundle >> old & 1)


def moved(generator, bundles):
    result = dict(zip(generator.agents, (image(generator, b) for b in bundles), strict=True))
    return tuple(result[agent] for agent in range(len(bundles)))


def closure(items, step):
    seen, todo = set(items), list(items)
    while todo:
        for item in set(step(todo.pop())) - seen:
            seen.add(item)
            todo.append(item)
    return seen


def solve(formula, units=()):
    with Cadical(proof=False) as solver:
        solver.add([*formula.clauses, *units])
        return formula.tables(solver.model()) if solver.solve() else None


def units_for(formula, tables):
    """Fix every comparison as the tables have it. Ties go by the orbits' numbers."""
    orbits = formula.group.orbits().tolist()
    value = {
        orbit: (tables[agent][bundle], bundle.bit_count(), orbit)
        for agent, row in enumerate(orbits)
        for bundle, orbit in enumerate(row)
    }
    return [[x if value[a] < value[b] else -x] for (a, b), x in formula._less.items()]


def random_symmetric_tables(chance, group):
    """Monotone, with ties within orbits alone."""
    orbits = group.orbits().tolist()
    value = {}
    for row in orbits:
        for bundle, orbit in enumerate(row):
            below = (value[row[bundle ^ 1 << g]] for g in range(group.goods) if bundle >> g & 1)
            value.setdefault(orbit, max(below, default=0) + chance.randrange(1, 100) ** 4)
    return [[value[orbit] * 1000 + orbit for orbit in row] for row in orbits]


SMALL_GROUPS = [
    *(Group(n, m, ()) for n, m in ((1, 3), (2, 4), (3, 2), (3, 4))),
    *portfolio(2, 4)[-2:],
    *portfolio(3, 5)[-6:],
    *portfolio(4, 4)[::3],
]


@pytest.mark.parametrize("group", SMALL_GROUPS, ids=str)
def test_orbits_and_representatives(group):
    orbits = group.orbits().tolist()
    pairs = [(agent, bundle) for agent in range(group.agents) for bundle in range(1 << group.goods)]
    for agent, bundle in pairs:
        orbit = closure(
            [(agent, bundle)],
            lambda p: ((g.agents[p[0]], image(g, p[1])) for g in group.generators),
        )
        assert orbit == {(i, b) for i, b in pairs if orbits[i][b] == orbits[agent][bundle]}
    shares = Evaluator(group.agents, group.goods).shares
    chosen = list(map(tuple, shares[:, representatives(group)].T.tolist()))
    reached = closure(chosen, lambda x: (moved(g, x) for g in group.generators))
    assert reached == set(allocations(group.agents, group.goods))


@pytest.mark.slow
@pytest.mark.parametrize("notion", NOTIONS)
@pytest.mark.parametrize("group", SMALL_GROUPS, ids=str)
def test_tables_satisfy_the_clauses_of_exactly_their_unfair_allocations(group, notion):
    chance = random.Random(0)
    tables = random_symmetric_tables(chance, group)
    fair = fair_allocations(tables, notion)
    unfair = [x for x in allocations(group.agents, group.goods) if x not in fair]

    def formula_for(forbidden):
        formula = SymmetricFormula(group, find_notion(notion))
        formula.forbid(np.array([code_of(x) for x in forbidden], int))
        return formula

    formula = formula_for(unfair)
    formula.require_order()
    assert solve(formula, units_for(formula, tables))
    # Whatever else the solver comes up with is monotone, and rules out the same allocations.
    other = solve(formula)
    Instance.from_tables(other)
    assert set(fair_allocations(other, notion)) <= set(fair)
    for allocation in fair:
        formula = formula_for([allocation])
        with Cadical(proof=False) as solver:
            solver.add([*formula.clauses, *units_for(formula, tables)])
            assert solver.solve() is False


@pytest.mark.parametrize("notion", NOTIONS)
def test_small_sizes_are_refuted(notion):
    for group in (Group(2, 4, ()), Group(3, 4, ()), *portfolio(3, 5)):
        assert solve(encode(group, find_notion(notion))) is None


def test_the_triangles_forbid_exactly_the_cycles():
    """The formula has one model for each monotone order on the bundles of three goods."""
    formula = SymmetricFormula(Group(1, 3, ()), find_notion("efx"))
    literals = {abs(formula._compare(a, b)) for a, b in permutations(range(8), 2)}
    formula.require_order()
    orders = [
        order
        for order in permutations(range(8))
        if all(a & b != b for k, a in enumerate(order) for b in order[k + 1 :])
    ]
    models = 0
    with Cadical(proof=False) as solver:
        solver.add(formula.clauses)
        while solver.solve():
            models += 1
            solver.add([[-x for x in solver.model() if abs(x) in literals]])
    assert models == len(orders)


def test_the_published_symmetric_counterexample_satisfies_its_formula():
    rotation = Generator((1, 2, 0), (2, 3, 4, 5, 0, 1, 6, 7))
    swap = Generator((0, 1, 2), (1, 0, 2, 3, 4, 5, 6, 7))
    group = Group(3, 8, (rotation, swap))
    assert str(group) == "agents (0 1 2) with (0 2 4)(1 3 5), (0 1)"
    tables = symmetric_counterexample().tables
    formula = encode(group, find_notion("efx"))
    decoded = solve(formula, units_for(formula, tables))
    assert decoded and not fair_allocations(decoded)
    # It has tEFX allocations, so it must break that notion's formula.
    formula = encode(group, find_notion("tefx"))
    assert solve(formula, units_for(formula, tables)) is None


def test_the_portfolio_follows_the_size():
    assert portfolio(1, 5) == portfolio(3, 1) == []
    for agents, goods in ((2, 5), (3, 8), (4, 7)):
        groups = portfolio(agents, goods)
        orbits = [group.orbits() for group in groups]
        assert len({orbit.tobytes() for orbit in orbits}) == len(groups) > 3
        assert [orbit.max() for orbit in orbits] == sorted(orbit.max() for orbit in orbits)
        assert all(orbit.shape == (agents, 1 << goods) for orbit in orbits)
