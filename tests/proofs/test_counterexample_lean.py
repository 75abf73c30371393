"""The theorems in lean/EFX/Counterexample/, and its kernel checks against brute force."""

import random

import pytest

from efx import CheckFailed, Instance
from efx.lean.audit import audit
from efx.lean.build import Lean
from efx.proofs.counterexample import counterexample_module
from efx.proofs.tables import packed_tables
from unfairness import NOTIONS, allocations, fair_allocations, random_monotone

pytestmark = pytest.mark.lean

CHECKS = {"efx": "checkNoEFX", "tefx": "checkNoTEFX", "ef1-eefx": "checkNoEF1EEFX"}
HEADER = "module\npublic import EFX.Counterexample.Relaxed\nopen EFX EFX.Counterexample\n"


def test_the_theorems_rest_on_the_kernel_alone():
    names = (
        "exists_submodular",
        "not_efxExists",
        "exists_larger",
        "exists_additive",
        "exists_submodular_realisation",
        "efxExists_iff_submodular",
        "paper_isCounterexample",
        "symmetric_isCounterexample",
    )
    theorems = audit(Lean(), "EFX.Counterexample.Main", [f"EFX.Counterexample.{x}" for x in names])
    assert all(set(t.axioms) <= {"propext", "Classical.choice", "Quot.sound"} for t in theorems)
    for part in ("3 ≤ n", "n + 5 ≤ m", "IsSubmodular", "¬IsEFX"):
        assert part in theorems[0].statement


def claim(check, truth):
    return f"example : {check} = {str(truth).lower()} := by decide +kernel\n"


def test_the_kernel_checks_agree_with_brute_force():
    """No small monotone instance lacks a fair allocation, so those that do are not monotone."""
    chance = random.Random(0)
    cases = [
        [random_monotone(chance, m) for _ in range(n)] for n, m in ((1, 2), (2, 0), (3, 4), (4, 3))
    ]
    for notion in NOTIONS:
        for n, m in ((2, 3), (3, 3), (3, 4)):
            for fair_count in (0, 1):  # a single fair allocation is the easiest to miss
                while True:
                    tables = [[chance.randrange(20) for _ in range(1 << m)] for _ in range(n)]
                    if len(fair_allocations(tables, notion)) == fair_count:
                        cases.append(tables)
                        break
    source = HEADER
    for k, tables in enumerate(cases):
        n, m = len(tables), len(tables[0]).bit_length() - 1
        source += f"noncomputable def t{k} : Tables {n} {m} := {packed_tables(tables)}\n"
        bundles = range(1 << m)
        monotone = all(v[a & b] <= v[b] for v in tables for a in bundles for b in bundles)
        source += claim(f"t{k}.checkMonotone", monotone)
        for notion in NOTIONS:
            source += claim(f"t{k}.{CHECKS[notion]}", not fair_allocations(tables, notion))

    weights = [[1, 2, 3], [4, 0, 4]]
    fair = fair_allocations([Instance.from_weights(weights).table(i) for i in range(2)])
    source += f"noncomputable def w : Tables 2 3 := .ofWeights {weights}\n"
    for bundles in allocations(2, 3):
        owners = [bundles[1] >> good & 1 for good in range(3)]
        source += claim(f"w.checkEFX (ofOwners {owners})", bundles in fair)

    long = [[chance.randrange(5000) for _ in range(1024)]]
    source += f"noncomputable def long : Tables 1 10 := {packed_tables(long)}\n"
    for bundle in (0, 255, 256, 700, 1023):
        source += claim(f"long.value 0 {bundle}", long[0][bundle])
    assert Lean().check(source) == []


@pytest.mark.parametrize("notion", NOTIONS)
def test_lean_rejects_an_instance_that_has_a_fair_allocation(notion):
    instance = Instance.from_weights([[1, 2, 3], [3, 1, 1]])
    with pytest.raises(CheckFailed) as rejection:
        Lean().check(counterexample_module(instance, "wrong", "Wrong", notion))
    # The one error is the failed check, so the rest of the template is right for this notion.
    assert str(rejection.value).count("error:") == 1
    assert f"{CHECKS[notion]} = true" in str(rejection.value)
    assert "is false" in str(rejection.value)
