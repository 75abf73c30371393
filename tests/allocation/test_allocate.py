"""`efx.allocate` and `efx allocate`: other numbers of agents, the inputs and the output."""

import json
import math
from decimal import Decimal
from fractions import Fraction
from random import Random

import numpy as np
import pytest

import efx
from allocation_helpers import (
    BUILT,
    additive,
    as_partition,
    assert_guarantee,
    best_of,
    functions_of,
    is_fair,
    random_table,
)
from efx.allocation import claims, classic, exhaustive, local_search
from efx.allocation.envy_cycles import envy_cycles
from efx.allocation.outcome import Outcome
from efx.allocation.problem import as_problem
from efx.instances.bundles import goods_in
from efx.instances.known import paper_counterexample
from efx.instances.write import to_json
from helpers import ROOT
from helpers import efx as run


def random_instance(seed, agents, most_goods):
    random = Random(seed)
    goods = random.randint(0, most_goods)
    return efx.Instance.from_tables([random_table(random, goods) for _ in range(agents)])


def sparse_instance(seed, agents, goods):
    """Worthless goods are what keeps envy cycles from EFX."""
    random = Random(seed)
    return efx.Instance.from_weights(
        [random.choice([0, 0, random.randrange(200)]) for _ in range(goods)] for _ in range(agents)
    )


def rules_of(instance):
    result = efx.allocate(instance, improve=False)
    assert_guarantee(result, functions_of(instance), instance.goods)
    return result.guarantee, [step.rule for step in result.steps]


@pytest.fixture
def no_local_search(monkeypatch):
    monkeypatch.setattr(local_search, "BUDGET", -1)


@pytest.mark.parametrize("agents", [1, 2, 4, 5, 9])
def test_small_random_instances_get_efx(agents):
    for seed in range(150):
        assert rules_of(random_instance(seed, agents, 7))[0] == "efx"


def test_envy_cycles_give_ef1():
    for seed in range(300):
        instance = random_instance(seed, 2 + seed % 4, 7)
        problem = as_problem(instance, None)
        bundles = envy_cycles(problem.valuations, problem.goods)
        partition = as_partition(list(map(goods_in, bundles)), instance.goods)
        assert is_fair("ef1", functions_of(instance), partition)


def test_local_search_mends_large_instances():
    last_rules = set()
    for seed in range(30):
        guarantee, rules = rules_of(sparse_instance(seed, 8, 20))
        assert guarantee == "efx"
        last_rules.add(rules[-1])
    assert last_rules == {"envy cycles", "local search"}


def test_exhaustive_search_finds_what_local_search_misses(no_local_search):
    results = [rules_of(sparse_instance(seed, 4, 6)) for seed in range(150)]
    assert all(guarantee == "efx" for guarantee, _ in results)
    assert ("efx", ["envy cycles", "exhaustive search"]) in results


def test_without_an_efx_allocation_the_answer_is_ef1(monkeypatch):
    monkeypatch.setattr(local_search, "BUDGET", 20_000)
    instance = efx.extend(paper_counterexample(), 4, 9)
    assert rules_of(instance) == ("ef1", ["envy cycles", "no EFX exists"])
    monkeypatch.setattr(exhaustive, "MAX_WORK", 0)
    assert rules_of(instance) == ("ef1", ["envy cycles", "no EFX found"])


@pytest.mark.parametrize(
    "claim",
    [
        Outcome((0b0001, 0b0010, 0b0100), "efx"),  # a good is left over
        Outcome((0b0011, 0b0011, 0b1001), "efx"),  # goods are given twice, yet the sum is right
        Outcome((0b0011, 0b1100, 0b0000), "efx"),
        Outcome((0b0011, 0b1100, 0b0000), "ef1"),
        Outcome((0b0111, 0b1000, 0b0000), "tefx"),
        Outcome((0b1000, 0b0100, 0b0011), "ef1_eefx"),  # no certificate
    ],
)
def test_false_claims_are_rejected(claim):
    assert not claims.holds(claim, as_problem([[1] * 4] * 3, None))


def test_certificates_are_checked():
    problem = as_problem([[1] * 5, [1] * 5, [2, 1, 1, 3, 0]], None)
    bundles = (0b11000, 0b00110, 0b00001)
    assert claims.holds(Outcome(bundles, "ef1_eefx", (0b01000, 0b10110, 0b00001)), problem)
    assert not claims.holds(Outcome(bundles, "ef1_eefx", bundles), problem)
    assert not claims.holds(Outcome(bundles, "ef1_eefx", (0b01000, 0b00110, 0b00001)), problem)
    assert not claims.holds(Outcome(bundles, "ef1_eefx", (0b01000, 0b10100, 0b00011)), problem)


def test_a_false_claim_is_never_returned(monkeypatch):
    monkeypatch.setattr(classic, "_three_agents", lambda *_: Outcome((0b111, 0, 0), "efx"))
    with pytest.raises(efx.InputError, match="is not efx"):
        efx.allocate([[1, 1, 1]] * 3)


def test_every_form_of_input_gives_the_same_answer(tmp_path):
    rows = [[5, 1, 0, 7, 2], [3, 3, 3, 1, 9], [0, 8, 2, 2, 6]]
    path = tmp_path / "values.json"
    path.write_text(json.dumps(rows))
    functions = [additive(row) for row in rows]
    forms = [
        path,
        np.array(rows),
        iter(rows),
        dict(zip("abc", rows, strict=True)),
        {a: dict(zip("vwxyz", row, strict=True)) for a, row in zip("abc", rows, strict=True)},
        efx.Instance.from_tables(map(efx.Instance.from_weights(rows).table, range(3))),
        functions,
        iter(functions),
        dict(zip("abc", functions, strict=True)),
        *(
            [lambda s, f=f, kind=kind: kind(f(s)) for f in functions]
            for kind in (float, Fraction, Decimal, np.int64, np.float32)
        ),
    ]
    assert all(efx.allocate(form, goods=5) == efx.allocate(rows) for form in forms)


def test_the_potential_is_exact_and_in_the_users_units():
    result = efx.allocate([[0.1, 0.2, 0.3, 0.3]] * 3)
    assert result.steps[0].potential == Fraction(3, 10)


@pytest.mark.parametrize(
    ("valuations", "goods", "message"),
    [
        ([len] * 3, None, "need the number of goods"),
        (len, 3, "a list of functions"),
        ([len, [1, 2], len], 2, "agent 1 is not a function"),
        ([len] * 3, -1, "must be the number of goods"),
        ([len] * 3, ["a", "b"], "must be the number of goods"),
        ([len] * 3, 10**12, "limited to 300 agents and 3000 goods"),
        ([len] * 301, 2, "limited to 300 agents"),
        ([[1] * 3001] * 3, None, "limited to 300 agents"),
        ([[1, 2]] * 3, 3, "the instance has 2 goods"),
        ([], 3, "at least one agent"),
        ([len, len, lambda s: None], 4, "agent 2 values .* at None"),
        ([len, len, lambda s: math.nan], 4, "at nan"),
        ([len, lambda s: -1], 4, "not negative"),
        ([lambda s: 9 - len(s)] * 3, 4, r"agent 0 is not monotone: \{\} is worth 9, but \{3\}"),
        ([lambda s: 1 - len(s) / 1e15] * 3, 4, "math.fsum"),
    ],
)
def test_bad_input_is_named(valuations, goods, message):
    with pytest.raises(efx.InputError, match=message):
        efx.allocate(valuations, goods)


@pytest.mark.parametrize("agents", [2, 3, 4])
def test_a_slightly_non_monotone_function_gets_an_error_or_a_true_guarantee(agents):
    refused = 0
    for seed in range(200):
        random = Random(seed)
        tables = [random_table(random, 6) for _ in range(agents)]
        random.choice(tables)[random.randrange(64)] = random.choice([0, 10**6])
        functions = [lambda s, t=t: t[sum(1 << g for g in s)] for t in tables]
        try:
            result = efx.allocate(functions, 6)
        except efx.InputError:
            refused += 1
        else:
            assert_guarantee(result, functions, 6)
    assert 0 < refused < 200


def test_the_command_names_agents_and_goods(tmp_path):
    path = tmp_path / "heirs.csv"
    path.write_text(",piano,car,sofa\nZoë,9,1,1\nBen,1,8.5,1\nCy,1,1,7\n", encoding="utf-8")
    lines = run("allocate", path, "--steps").stdout.splitlines()
    assert lines[:3] == ["     piano  car  sofa", "Zoë      9    1     1", "Ben      1  8.5     1"]
    assert lines[7].startswith("plaut-roughgarden") and lines[7].endswith("potential 1")
    assert lines[-2].startswith("EFX:") and "best Nash welfare" in lines[-1]
    assert sum(line.startswith("Agent ") for line in lines) == 3
    data = json.loads(run("allocate", path, "--json").stdout)
    assert data["agent_names"] == ["Zoë", "Ben", "Cy"] and "steps" not in data
    assert data["bundles"] == [[0], [1], [2]] and data["guarantee"] == "efx"
    assert data["worth"] == [9, "17/2", 7] and data["optimal"] is True


def test_the_command_shows_a_certificate_that_check_agrees_with(tmp_path):
    _, _, weights, one, two = BUILT[-1]
    valuations = [additive(weights), best_of(one), best_of(two)]
    tables = [[v(frozenset(goods_in(b))) for b in range(128)] for v in valuations]
    path = tmp_path / "instance.json"
    path.write_text(to_json(efx.Instance.from_tables(tables)))
    assert "EF1 and EEFX:" in run("allocate", path, "--no-improve").stdout
    data = json.loads(run("allocate", path, "--no-improve", "--json", "--steps").stdout)
    assert data["guarantee"] == "ef1_eefx" and data["certificate"][2] == data["bundles"][2]
    assert [step["potential"] is None for step in data["steps"]] == [False, True, True]
    assert efx.check(path, data["bundles"]).verdicts["ef1_eefx"].holds


def test_the_command_says_when_no_efx_allocation_exists(tmp_path):
    path = tmp_path / "instance.json"
    path.write_text(to_json(efx.extend(paper_counterexample(), 4, 9)))
    done = run("allocate", path)
    assert done.returncode == 0
    assert "\ntEFX:" in done.stdout and "No EFX allocation exists" in done.stdout


def test_the_command_on_fifty_goods():
    path = ROOT / "examples" / "fifty_goods.tsv"
    data = json.loads(run("allocate", path, "--json").stdout)
    assert efx.check(path, data["bundles"]).verdicts[data["guarantee"]].holds


def test_the_command_reports_bad_input_without_a_traceback(tmp_path):
    path = tmp_path / "values.csv"
    path.write_text("1,2\n3,-4\n")
    done = run("allocate", path)
    assert done.returncode == 2 and not done.stdout
    assert "values.csv" in done.stderr and "Traceback" not in done.stderr
