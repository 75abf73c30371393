"""All that is made from a text, against the same text run as Python."""

import random
from functools import cache

import numpy as np
import pytest

from efx import CheckFailed, Instance, check, crosscheck
from efx.cli.options import BUILT_IN, CLASSES
from efx.encodings.direct import DirectEncoding
from efx.encodings.question import Question, ask
from efx.encodings.variables import less_table
from efx.instances.extension import ranking
from efx.lean.build import Lean
from efx.notions import lean
from efx.notions.catalogue import CLASS, FOLLOW_FROM_EFX, built_in, from_text, named, names
from efx.notions.judge import count_fair, find_witness
from efx.pipeline.recount import confirm_counterexample
from helpers import ROOT
from notion_texts import Grammar, as_sets, fair_by_text, run
from unfairness import allocations, code_of, random_monotone

SEEDS = range(120)


@cache
def drawn(seed):
    """A notion, valuations with ties, and their fair allocations: neither none nor all."""
    chance = random.Random(seed)
    while True:
        n, m = chance.choice([(2, 3), (2, 3), (3, 2), (3, 3)])
        notion = from_text(Grammar(chance).text())
        tables = [
            random_monotone(chance, m) if seed % 2 else chance.choices(range(9), k=1 << m)
            for _ in range(n)
        ]
        fair = fair_by_text(notion, tables)
        if 0 < len(fair) < n**m and notion.function.body.kind == "claim":
            return notion, tables, fair


def assert_judged_right(notion, tables, fair):
    instance = Instance.from_tables(tables, arbitrary=True)
    assert count_fair(notion, instance) == (len(fair), min(fair, key=code_of, default=None))
    names = run(notion.text or "", tables)
    for bundles in allocations(instance.agents, instance.goods):
        witness = find_witness(notion, instance, bundles)
        assert (witness is None) == (bundles in fair)
        if witness and not notion.helpers:
            sets = {"bundle": frozenset, "allocation": lambda x: tuple(map(frozenset, x))}
            bound = {k: sets.get(witness.kinds[k], int)(x) for k, x in witness.variables.items()}
            assert eval(witness.condition, names | bound | {"X": as_sets(bundles)}) is False
            assert witness.values is None or witness.values[0] > witness.values[1]


def assert_encoded_right(notion, tables, valuations):
    """With each gate true wherever it may be, just the fair allocations have a false clause."""
    ranks = [ranking(table) for table in tables]
    n, m = len(ranks), len(ranks[0]).bit_length() - 1
    case = DirectEncoding(Question(n, m, valuations, notion), ())
    values = np.ones(case.variables + 1, bool)
    for agent, rank in enumerate(map(np.array, ranks)):
        literals = less_table(m, agent)
        values[literals[(literals > 0) & (rank[:, None] > rank)]] = False
    fair = set()
    batches = sorted(case.first(), key=lambda rules: rules.kind)
    for rules, clauses in map(case.open_rules, batches[::-1] * 8):  # until the gates are settled
        false = ~((values[abs(clauses)] == (clauses > 0)) & (clauses != 0)).any(axis=1)
        if rules.kind == "gate":
            values[-clauses[false, 0]] = False
        elif rules.kind == "unfair":
            fair.update(rules.rows[false, 0].tolist())
    assert fair == set(map(code_of, fair_by_text(notion, ranks)))


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_notion(seed):
    notion, tables, fair = drawn(seed)
    assert_judged_right(notion, tables, fair)
    assert_encoded_right(notion, tables, "monotone" if seed % 2 else "arbitrary")


def test_the_random_notions_use_the_whole_language():
    used = {node.op for seed in SEEDS[:30] for node in drawn(seed)[0].function.body.walk()}
    syntax = (ROOT / "lean/EFX/Language/Syntax.lean").read_text("utf-8")
    constructors = {line.split()[1] for line in syntax.split("\n") if line[:4] == "  | "}
    unwritten = {"agent", "good", "bundle", "allocation", "here", "up", "nil", "cons", "part"}
    assert {x for x in constructors if x.isalpha()} - {"k"} - used == unwritten | {"fact", "test"}


def lean_claim(seed, fair):
    """The plain definition holds for the same allocations as the formula, which are these."""
    notion, tables, _ = drawn(seed)
    n, m = len(tables), len(tables[0]).bit_length() - 1
    return f"""
namespace Drawn{seed}
{chr(10).join(lean.definitions(notion))}
def notion : Language.Formula [.allocation] :=
{lean.formula(notion)}
example (v : Fin {n} → Valuation {m} Nat) (X) : notion.Fair v X ↔ is_drawn v X := Iff.rfl
def value (i a : Nat) : Nat := ({tables}.getD i []).getD a 0
example : (List.range {n**m}).filter (fun X =>
    notion.run {n} {m} (fun i a b => Nat.ble (value i a) (value i b)) [X]) =
    {sorted(map(code_of, fair))} := by
  unfold_notion notion
  decide +kernel
end Drawn{seed}"""


@pytest.mark.lean
def test_leans_definitions_of_random_notions():
    head = "module\nimport EFX.Language.Kernel\nopen EFX\nset_option linter.unusedVariables false"
    claims = [lean_claim(seed, drawn(seed)[2]) for seed in SEEDS[:30]]
    assert Lean().check(head + "".join(claims)) == []
    with pytest.raises(CheckFailed, match="is false"):
        Lean().check(head + lean_claim(0, drawn(0)[2][1:]))


@pytest.mark.lean
@pytest.mark.parametrize(
    ("seed", "valuations"), [(0, "arbitrary"), (1, "monotone"), (2, "additive")]
)
def test_leans_clauses_of_random_notions(seed, valuations):
    assert crosscheck(
        3, 3, notion=drawn(seed)[0], valuations=valuations, identical=seed == 1
    ).clauses


@pytest.mark.slow
@pytest.mark.parametrize("name", built_in())
def test_a_built_in_notion(name):
    chance = random.Random(name)
    for n, m in ((1, 2), (2, 0), (2, 4), (3, 3)):
        tables = [random_monotone(chance, m) for _ in range(n)]
        fair = fair_by_text(named(name), tables)
        assert_judged_right(named(name), tables, fair)
        assert_encoded_right(named(name), tables, "monotone")
        if name in FOLLOW_FROM_EFX:
            assert set(fair_by_text(named("efx"), tables)) <= set(fair)


def test_the_help_lists_the_built_in_notions():
    assert (BUILT_IN.split(", "), CLASSES.split(", ")) == (names(), names(CLASS))


@pytest.mark.parametrize("seed", range(10))
def test_the_quick_census_agrees_with_the_texts(seed):
    chance = random.Random(seed)
    instance = Instance.from_tables([random_monotone(chance, 6) for _ in range(2 + seed % 3)])
    counts = check(instance).counts
    assert counts == {key: count_fair(named(key), instance)[0] for key in counts}


def test_a_false_counterexample_is_rejected():
    with pytest.raises(CheckFailed, match=r"\{1\} \| \{0\} is EF"):
        confirm_counterexample(ask(2, 2, notion="ef"), Instance.from_weights([[1, 2], [2, 1]]))
