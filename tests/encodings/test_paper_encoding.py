import pickle
from itertools import combinations, permutations, product

import numpy as np
import pytest
from pysat.solvers import Solver

from efx import InputError
from efx.encodings.paper import PaperEncoding
from efx.encodings.variables import less_table, show_literal
from efx.instances.known import paper_counterexample


def reference(n, m, k, item_order, simplified):
    """The paper's definitions, on sets, with no code from the encoder."""
    sets = [frozenset(g for g in range(m) if a >> g & 1) for a in range(2**m)]
    variables = list(product(range(n), combinations(sets, 2)))
    less = {(i, a, b): x for x, (i, (a, b)) in enumerate(variables, 1)}
    less |= {(i, b, a): -x for (i, a, b), x in less.items()}
    pairs = [(i, a, b) for i in range(n) for a, b in permutations(sets, 2)]
    clauses = [[less[i, a, b]] for i, a, b in pairs if a < b]
    for i in range(n):
        for a, b, c in permutations([s for s in sets if len(s) < k], 3):
            if not a < c:
                clauses.append([-less[i, a, b], -less[i, b, c], less[i, a, c]])
    for i, a, b in pairs:
        tie = not simplified and len(a) == len(b) and sets.index(a) < sets.index(b)
        if len(b) >= k and (len(a) < len(b) or tie):
            clauses.append([less[i, a, b]])
    if item_order:
        clauses += [[less[0, sets[2**g], sets[2**h]]] for g, h in combinations(range(m), 2)]
    for owners in product(range(n), repeat=m):
        x = [frozenset(g for g in range(m) if owners[g] == i) for i in range(n)]
        if m < n or all(x):
            envy = [(i, x[i], x[j] - {g}) for i in range(n) for g, j in enumerate(owners) if i != j]
            clauses.append([-less[i, b, a] for i, a, b in envy if a != b])
    return clauses


def counts(encoding):
    return {family.name: family.count for family in encoding.formula().families}


def satisfiable(clauses):
    with Solver(name="cadical195") as solver:
        for clause in clauses:
            solver.add_clause(clause)
        return solver.solve()


@pytest.mark.slow
@pytest.mark.parametrize(("n", "m"), [*product(range(1, 5), range(5)), (2, 5)])
def test_clauses_are_the_papers(n, m):
    for k, (order, simplified) in product(range(m + 2), [(True, False), (False, True)]):
        encoding = PaperEncoding(n, m, k, order, simplified)
        assert list(encoding.clauses()) == reference(n, m, k, order, simplified)
        for family in encoding.formula().families:
            assert family.count == sum(map(len, family.blocks()))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("goods", "level", "order", "variables", "families", "total", "reduced"),
    [
        (6, 5, False, 6_048, [1_995, 458_040, 1_260, 0, 540], 461_835, 110_520),
        (6, 4, False, 6_048, [1_995, 183_720, 3_465, 0, 540], 189_720, 47_310),
        (6, 4, True, 6_048, [1_995, 183_720, 3_465, 15, 540], 189_735, 43_813),
        (7, 5, True, 24_384, [6_177, 2_578_842, 9_831, 21, 1_806], 2_596_677, 680_779),
        (8, 6, True, 97_920, [18_915, 28_951_272, 26_307, 28, 5_796], 29_002_318, 8_138_126),
    ],
)
def test_published_sizes(goods, level, order, variables, families, total, reduced):
    formula = PaperEncoding(3, goods, level, order).formula()
    assert (formula.variables, formula.clause_count) == (variables, total)
    assert [family.count for family in formula.families] == families
    assert [sum(map(len, family.blocks())) for family in formula.families] == families
    left = counts(PaperEncoding(3, goods, level, order, reduce=True))
    assert sum(left.values()) - left["fixed"] == reduced


def test_the_papers_tables_satisfy_its_formula_in_one_cube():
    encoding = PaperEncoding(3, 8)
    formula = encoding.formula()
    true = np.zeros(2 * formula.variables + 1, bool)
    for agent in range(3):
        ranks = np.array(paper_counterexample().table(agent))
        true[less_table(8, agent)[ranks[:, None] < ranks]] = True
    assert true.sum() == formula.variables
    assert all(true[block].any(axis=1).all() for block in formula.blocks())
    broken = [show_literal(8, x) for x in encoding.splits() if not true[x]]
    assert broken == ["{1,2} <0 {7}", "{1,3,4} <0 {7}", "{1,3,4} <1 {0,5}"]


OPTIONS = ["simplified_levels", "prune_singletons", "order_agents", "no_envy_cycles", "reduce"]


@pytest.mark.slow
@pytest.mark.parametrize(("n", "m"), [(1, 3), (2, 0), (2, 4), (3, 2), (3, 3), (3, 5), (4, 5)])
def test_small_sizes_are_unsatisfiable_under_every_option(n, m):
    for chosen in [[], OPTIONS, *([option] for option in OPTIONS)]:
        encoding = PaperEncoding(n, m, **dict.fromkeys(chosen, True))
        clauses = list(encoding.clauses())
        assert len(clauses) == encoding.formula().clause_count
        assert all(
            abs(x) <= encoding.formula().variables for clause in clauses[-50:] for x in clause
        )
        assert not satisfiable(clauses)


def test_sizes_split_the_no_efx_clauses():
    def no_efx(**options):
        encoding = PaperEncoding(3, 5, **options)
        return list(encoding.clauses())[-counts(encoding)["no_efx"] :]

    pieces = [sizes for sizes in product(range(1, 4), repeat=3) if sum(sizes) == 5]
    assert sorted(c for sizes in pieces for c in no_efx(sizes=[sizes])) == sorted(no_efx())
    assert len(no_efx(sizes=[(3, 1, 1)])) == 20
    assert satisfiable(PaperEncoding(3, 5, sizes=[(3, 1, 1)]).clauses())


def test_pruning_drops_only_clauses_that_follow_from_the_rest():
    assert counts(PaperEncoding(3, 7, prune_singletons=True))["no_efx"] == 1806 - 370
    full = list(PaperEncoding(3, 5).clauses())
    kept = set(map(tuple, PaperEncoding(3, 5, prune_singletons=True).clauses()))
    dropped = [clause for clause in full if tuple(clause) not in kept]
    assert dropped
    with Solver(bootstrap_with=full[:-150]) as orders:
        assert not any(orders.solve([-x for x in clause]) for clause in dropped)


def random_answers(n, m, seed):
    """Random orders of the bundles, and the literals that describe them."""
    ranks = [np.random.default_rng([seed, i]).permutation(2**m) for i in range(n)]
    literals = [less_table(m, i)[r[:, None] < r].tolist() for i, r in enumerate(ranks)]
    return ranks, [x for row in literals for x in row]


def family_clauses(encoding, *names):
    families = [f for f in encoding.formula().families if f.name in names]
    return [[x for x in row if x] for f in families for b in f.blocks() for row in b.tolist()]


def test_agent_order_admits_exactly_one_of_two_swapped_instances():
    width = 16 * 15 // 2
    clauses = family_clauses(PaperEncoding(3, 4, 3, order_agents=True), "agent_order")
    with Solver(bootstrap_with=clauses) as solver:
        for seed in range(30):
            answers = random_answers(2, 4, seed)[1]
            first, second = answers[:width], answers[width:]
            shift = lambda literals, by: [x + by * width * (1 if x > 0 else -1) for x in literals]  # noqa: E731
            straight, swapped = shift(answers, 1), shift(first, 2) + second
            assert solver.solve(straight) != solver.solve(swapped)
            assert solver.solve(shift(first, 1) + shift(first, 2))


def test_envy_cycles_excuse_exactly_the_allocations_that_have_one():
    clauses = family_clauses(PaperEncoding(3, 3, no_envy_cycles=True), "no_efx", "envy_cycles")
    envy = 6  # the first literals of each clause
    seen = set()
    for seed, (at, owners) in product(range(20), enumerate(permutations(range(3)))):
        ranks, answers = random_answers(3, 3, seed)
        x = [1 << owners.index(i) for i in range(3)]
        cycles = [c for length in (2, 3) for c in permutations(range(3), length)]
        expected = any(
            all(ranks[c[t - 1]][x[c[t - 1]]] < ranks[c[t - 1]][x[c[t]]] for t in range(len(c)))
            for c in cycles
        )
        excuse = [clauses[at][envy:], *clauses[6:], *([literal] for literal in answers)]
        assert satisfiable(excuse) == expected
        seen.add(expected)
    assert seen == {True, False}


def naive_reduction(clauses):
    clauses, fixed = set(map(frozenset, clauses)), set()
    while units := {x for clause in clauses if len(clause) == 1 for x in clause}:
        fixed |= units
        false = {-x for x in units}
        if false & units:
            return {frozenset()}
        clauses = {clause - false for clause in clauses if not clause & units}
    kept = {clause for clause in clauses if not any(other < clause for other in clauses)}
    return kept if frozenset() in kept else kept | {frozenset([x]) for x in fixed}


@pytest.mark.parametrize(
    "encoding",
    [
        {"agents": 2, "goods": 4},
        {"agents": 3, "goods": 4},  # these two have subsumed clauses
        {"agents": 4, "goods": 5},
        {"agents": 3, "goods": 4, "item_order": False},
        {"agents": 3, "goods": 5, "assume": ["{0,1} <0 {4}", "{3} <1 {2}"]},
        {"agents": 2, "goods": 5, "level": 3, "sizes": [(2, 3)]},
        {"agents": 2, "goods": 4, "item_order": False, "assume": ["{0,1} <0 {3}", "{1,2} <0 {3}"]},
        {"agents": 3, "goods": 4, "assume": ["{1} <0 {0}"]},
    ],
)
def test_reduction_is_unit_propagation_and_subsumption(encoding):
    reduced = list(map(frozenset, PaperEncoding(**encoding, reduce=True).clauses()))
    assert len(set(reduced)) == len(reduced)
    assert set(reduced) == naive_reduction(PaperEncoding(**encoding).clauses())


@pytest.mark.parametrize(
    "text", ["{0,1} <2 {3}", "{3}>2{1,0}", " { g0, g1 } <_2 {g_3} ", "{g₀,g₁} <₂ {g₃}"]
)
def test_a_comparison_becomes_the_last_clause(text):
    *_, [unit] = PaperEncoding(3, 4, assume=[text]).clauses()
    assert show_literal(4, unit) == "{0,1} <2 {3}"


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"level": 4}, "level 4 is too low"),
        ({"hints": True}, "assumed"),
        ({"assume": ["{0} <1 {1}"]}, "assumed"),
        ({"sizes": [(5, 1, 1)]}, "--sizes"),
        ({"order_agents": True}, "--order-agents"),
        ({"no_envy_cycles": True}, "--no-envy-cycles"),
        ({"reduce": True}, "--reduce"),
    ],
)
def test_what_proves_nothing_is_marked(options, reason):
    encoding = PaperEncoding(3, 7, **options)
    assert reason in encoding.unsound_reason
    assert encoding.lean_name != "Paper3x7"
    if not encoding.unproved_options:
        assert "unsat_iff" not in encoding.lean_module()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"agents": 0}, "at least 1 agent"),
        ({"level": 8}, "from 0 to 7"),
        ({"assume": ["{0} < {1}"]}, "cannot read"),
        ({"assume": ["{0} <0 {1} -/ axiom"]}, "cannot read"),
        ({"assume": ["{0} <3 {1}"]}, "no agent 3"),
        ({"assume": ["{0} <0 {6}"]}, "no good 6"),
        ({"assume": ["{0,1} <0 {1,0}"]}, "itself"),
        ({"hints": True}, "7 goods"),
        ({"sizes": [(3, 3)]}, "must be 3 numbers"),
        ({"sizes": [(3, 3, 0)]}, "at least 1"),
        ({"prune_singletons": True, "item_order": False}, "item order"),
        ({"goods": 10}, "would have 2,595,959,166 clauses"),
        ({"goods": 11, "level": 1}, "limit is 10 goods"),
        ({"goods": 10**9}, r"at least 2\^1000000000 clauses"),
        ({"agents": 10**9}, "16 agents"),
        ({"agents": 9, "goods": 9}, "allocations"),
        ({"agents": 8, "goods": 8, "no_envy_cycles": True}, "limit"),
        ({"agents": 5, "goods": 9, "reduce": True}, "--reduce"),
    ],
)
def test_bad_parameters_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        PaperEncoding(**{"agents": 3, "goods": 6, **options})


def test_an_encoding_is_a_value():
    encoding = PaperEncoding(3, 6, prune_singletons=True, simplified_levels=True)
    assert encoding.unsound_reason is None
    assert pickle.loads(pickle.dumps(encoding)) == encoding
    assert {PaperEncoding(3, 6), PaperEncoding(3, 6, 4, assume=[])} == {PaperEncoding(3, 6)}
