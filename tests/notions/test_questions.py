"""Questions with arithmetic, ties, classes and implications, each through Lean.

The expected answers are Z3's, on the texts run as Python.
"""

from pathlib import Path

import pytest

import efx as api

EXAMPLES = Path(__file__).parents[2] / "examples"
YES, NO, IMPLIES = "exists", "counterexample", "implies"
TABLE = [
    ("prop1.py", "additive", {}, (3, 5), YES),
    ("prop1.py", "submodular", {}, (2, 4), YES),
    ("prop1.py", "monotone", {}, (2, 4), NO),
    ("propx.py", "additive", {}, (2, 4), YES),
    ("propx.py", "additive", {}, (3, 4), NO),
    ("alpha_mms.py", "submodular", {"alpha": "2/3"}, (2, 4), YES),
    ("alpha_mms.py", "submodular", {"alpha": 0.67}, (2, 4), NO),
    ("alpha_mms.py", "subadditive", {"alpha": "1/2"}, (2, 4), YES),
    ("alpha_mms.py", "subadditive", {"alpha": 0.51}, (2, 4), NO),
    ("mms", "cancelable", {}, (2, 4), YES),
    ("mms", "additive,monotone", {}, (2, 4), YES),
    ("mms", "matroid-rank", {}, (2, 4), YES),
    ("mms", "submodular", {}, (2, 4), NO),
    ("eqx.py", "additive", {}, (3, 4), YES),
    ("eqx_positive.py", "additive", {}, (3, 4), YES),
    ("ef1_po.py", "additive", {}, (2, 4), YES),
    ("efx_po.py", "additive", {}, (2, 3), NO),
    ("efx_po.py", "positive", {}, (2, 3), YES),
    ("efx_po.py", "binary", {}, (3, 3), YES),
    ("efx_po.py", "one_or_three.py", {}, (2, 4), YES),
    ("charity.py", "monotone", {"partial": True}, (3, 4), YES),
    ("weighted_ef1.py", "additive", {}, (3, 4), YES),
    ("weighted_ef1.py", "submodular", {}, (2, 4), YES),
    ("weighted_ef1.py", "monotone", {}, (2, 4), NO),
    ("efx", "graphical.py", {}, (3, 4), YES),
    ("categories.py", "additive", {}, (2, 4), NO),
    ("prop1.py", "additive", {"given": "ef1"}, (3, 5), IMPLIES),
    ("ef1", "additive", {"given": "prop1.py"}, (3, 4), NO),
    ("prop", "subadditive", {"given": "ef"}, (3, 4), IMPLIES),
    ("prop", "monotone", {"given": "ef"}, (2, 2), NO),
    ("alpha_mms.py", "additive", {"given": "efx", "alpha": "2/3"}, (2, 4), IMPLIES),
    ("alpha_mms.py", "additive", {"given": "efx", "alpha": 0.7}, (2, 4), NO),
    ("efx", "additive", {"given": "mms"}, (2, 4), NO),
]

pytestmark = pytest.mark.lean


@pytest.mark.parametrize(
    ("notion", "valuations", "more", "size", "answer"),
    TABLE,
    ids=["-".join(map(str, [a, b, *more.values(), *size])) for a, b, more, size, _ in TABLE],
)
def test_the_expected_answer(notion, valuations, more, size, answer, monkeypatch):
    monkeypatch.chdir(EXAMPLES)
    settings = {key: value for key, value in more.items() if key != "alpha"}
    parameters = {key: value for key, value in more.items() if key == "alpha"}
    found = api.prove(
        *size, notion=notion, valuations=valuations, parameters=parameters, **settings
    )
    assert (found.result, found.vacuous) == (answer, None)
    assert found.theorem.name.endswith(".not_always" if answer == NO else ".always")
