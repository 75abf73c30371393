"""The audit, against theorems that are honest and theorems that are not."""

import pytest

from efx.errors import CheckFailed
from efx.lean.audit import audit, audit_in_place
from efx.lean.build import Lean
from efx.lean.outcome import Rejection

pytestmark = pytest.mark.lean
both_audits = pytest.mark.parametrize("how", [audit, audit_in_place])

HEADER = "module\npublic import EFX.Sat\nmeta import EFX.Sat\n@[expose] public section\nopen EFX\n"
PROOF = '"3 0 1 2 0\\n"'
UNSAT, SAT = "[[(0, true)], [(0, false)]]", "[[(0, true)]]"


def refutation(formula, reason="by native_decide"):
    return f"theorem deep : CNF.Unsat {formula} := Sat.unsat_of_checkLRAT {PROOF} ({reason})"


@pytest.fixture
def audited(tmp_path):
    """Audits a theorem that rests on `deep`, which is in a file and two private imports away."""

    def run(how, deep, certified=("top",)):
        (tmp_path / "Deep.lean").write_text(f"{HEADER}{deep}\n")
        lean = Lean(roots={"T": tmp_path})
        for name, below in (("middle", "deep"), ("top", "middle")):
            lean.texts[f"T.{name.title()}"] = (
                f"module\nimport T.{below.title()}\n"
                f"public theorem {name} : True := (fun _ => trivial) {below}\n"
            )
        return how(lean, "T.Top", ["top"], certified)[0]

    return run


@both_audits
@pytest.mark.parametrize(
    ("deep", "axioms"),
    [
        ("theorem deep : 2 < 3 := by decide", ()),
        ("theorem deep : True = True := propext .rfl", ("propext",)),
        (
            "theorem deep : True ∨ ¬True := Classical.em _",
            ("propext", "Classical.choice", "Quot.sound"),
        ),
    ],
)
def test_only_the_axioms_in_use_are_reported(how, deep, axioms, audited):
    theorem = audited(how, deep)
    assert theorem.axioms == theorem.lean_axioms == axioms


@both_audits
@pytest.mark.parametrize(
    ("deep", "axiom"),
    [
        ("#guard_msgs (drop all) in\ntheorem deep : 2 < 3 := sorry", "sorryAx"),
        ("axiom cheat : False\ntheorem deep : 2 < 3 := cheat.elim", "cheat"),
        # Only a constructor mentions this one.
        (
            "axiom cheat : Nat\ninductive A | a (h : cheat = 1)\ntheorem deep : A = A := rfl",
            "cheat",
        ),
        ("theorem deep : 2 ^ 20 = 1048576 := by native_decide", r"\S*native_decide"),
    ],
)
def test_any_other_axiom_is_refused(how, deep, axiom, audited):
    with pytest.raises(CheckFailed, match=f"rests on the axiom {axiom}"):
        audited(how, deep)


@both_audits
def test_a_checker_needs_leave_and_is_named(how, audited):
    with pytest.raises(CheckFailed, match=r"native_decide\S*, which is not allowed"):
        audited(how, refutation(UNSAT), certified=())
    theorem = audited(how, refutation(UNSAT))
    assert theorem.axioms[3:] == ("Lean.ofReduceBool", "Lean.trustCompiler")
    (own,) = theorem.lean_axioms[3:]
    assert "deep._native.native_decide" in own
    assert str(theorem).endswith("the last two stand for 1 use of native_decide")


@both_audits
def test_a_forged_axiom_of_native_decide_is_refused(how, audited):
    name = "deep._native.native_decide.ax_1"
    forged = f"axiom {name} : decide (Sat.checkLRAT {SAT} {PROOF} = true) = true\n"
    with pytest.raises(CheckFailed, match="whose checker does not accept"):
        audited(how, forged + refutation(SAT, f"of_decide_eq_true {name}"))


@pytest.mark.parametrize(
    ("swap", "reason"),
    [
        ("attribute [implemented_by ran] named", "replaces named without a proof"),
        (
            "axiom cheat : False\n@[csimp] theorem same : @named = @ran := cheat.elim",
            "compiled code rests on the axiom cheat",
        ),
    ],
)
def test_a_checker_that_ran_on_another_formula_is_refused(swap, reason, audited):
    formulas = f"def named : CNF Nat := {SAT}\ndef ran : CNF Nat := {UNSAT}\n"
    with pytest.raises(CheckFailed, match=reason):
        audited(audit, f"{formulas}{swap}\n{refutation('named')}")


def test_a_replacement_that_no_checker_meets_does_no_harm(audited):
    unrelated = (
        "def a := 1\ndef b := 2\naxiom cheat : @a = @b\n@[csimp] theorem ab : @a = @b := cheat"
    )
    assert "Lean.ofReduceBool" in audited(audit, f"{unrelated}\n{refutation(UNSAT)}").axioms


def test_a_function_that_only_has_a_checkers_name_is_refused():
    lean = Lean()
    lean.texts["T.Top"] = """module
def EFX.Sat.checkLRAT := true
public theorem top : True := (fun _ => trivial) (by native_decide : EFX.Sat.checkLRAT = true)
"""
    with pytest.raises(CheckFailed, match="which is not allowed"):
        audit(lean, "T.Top", ["top"], ["top"])


def test_a_hidden_proof_is_not_taken_on_trust():
    with pytest.raises(CheckFailed, match="cannot see the proof"):
        Lean().check("""module
meta import EFX.Audit
import EFX.Sat
public theorem top : True := (fun _ => trivial) @EFX.Sat.unsat_of_checkLRAT
#audit top
""")


def test_the_audit_in_place_leaves_an_error_at_its_line_and_alone():
    lean = Lean()
    lean.texts = {"T.Top": "module\npublic theorem top : 3 < 2 := by decide\n"}
    with pytest.raises(Rejection, match=r"Top\.lean:2:\d+: error") as raised:
        audit_in_place(lean, "T.Top", ["top"])
    assert len(raised.value.problems) == 1
