"""From a question to a theorem."""

import json
from itertools import chain, combinations

import pytest

import efx as api
from efx.encodings.extremal.rules import ExtremalEncoding
from efx.encodings.question import Question, ask
from efx.encodings.triangles import Triangles
from efx.encodings.variables import less
from efx.instances.extension import ranking
from efx.instances.known import paper_counterexample, symmetric_counterexample
from efx.instances.write import to_json
from efx.lean.build import Lean
from efx.methods.extremal import Extremal
from efx.pipeline.proving.cases import Settings, solve_case
from efx.proofs.case import Case, Split, children
from efx.proofs.folder import Run, open_run
from efx.proofs.manifest import Manifest
from efx.solving import DEFAULT_SOLVER
from helpers import efx
from result_helpers import solve
from solver_helpers import lrat_solver, mock_solver
from unfairness import renamed_around_best

STANDARD = ["propext", "Classical.choice", "Quot.sound"]


def prove(agents, goods, *arguments, code=0):
    done = efx("prove", "--agents", agents, "--goods", goods, "--json", *arguments)
    assert done.returncode == code, done.stderr
    return json.loads(done.stdout)


@pytest.mark.lean
def test_the_papers_encoding_proves_six_goods():
    done = efx("prove", "--agents", 3, "--goods", 6, "--encoding", "paper")
    assert done.returncode == 0, done.stderr
    assert "every 3 monotone valuations on 6 goods have an EFX allocation" in done.stdout
    assert "(v : Fin 3 → Valuation 6 α)" in done.stdout
    assert "Lean.ofReduceBool" in done.stdout


@pytest.mark.lean
@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        ((1, 30), "∃ X, IsEFX v X"),
        ((2, 100, "--notion", "ef1-eefx", "--valuations", "additive"), "IsEEFX"),
        ((9, 4, "--notion", "tefx"), "∃ X, IsTEFX v X"),
    ],
)
def test_easy_sizes_need_no_solver(arguments, phrase):
    answer = prove(*arguments)
    assert (answer["result"], answer["axioms"]) == ("exists", STANDARD)
    assert phrase in answer["theorem"]


@pytest.mark.lean
@pytest.mark.parametrize("encoding", ["paper", "extremal"])
def test_a_formula_with_an_empty_clause_is_refuted(encoding, tmp_path):
    assert prove(1, 3, "--encoding", encoding, "--out", tmp_path)["result"] == "exists"
    assert list(tmp_path.glob("certificates/*.lrat"))


@pytest.mark.lean
@pytest.mark.parametrize("arguments", [(3, 8, "--encoding", "extremal"), (40, 1000)])
def test_five_spare_goods_give_a_counterexample(arguments):
    answer = prove(*arguments)
    assert (answer["result"], answer["axioms"]) == ("counterexample", STANDARD)
    assert "IsSubmodular" in answer["theorem"]
    assert "¬IsEFX v X" in answer["theorem"]


@pytest.mark.lean
@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        (("--notion", "tefx", "--valuations", "additive", "--lazy"), "IsTEFX (fun i => additive"),
        (("--notion", "ef1-eefx", "--shrink", 1), "IsEF1 v X ∧ IsEEFX v X"),
    ],
)
def test_other_notions_and_valuations(arguments, phrase):
    assert phrase in prove(3, 6, *arguments)["theorem"]


@pytest.mark.lean
@pytest.mark.parametrize(
    "size", [(3, 6), pytest.param((2, 5, "--no-item-order"), marks=pytest.mark.thorough)]
)
def test_a_case_over_its_budget_is_split_and_lean_checks_the_cover(size, tmp_path):
    if size == (3, 6):  # no case of this size outlasts even the first look at the clock
        with open_run(Extremal(Question(3, 6)), tmp_path, DEFAULT_SOLVER) as run:
            hard = solve_case(
                Extremal(Question(3, 7)),
                Case((2, 2, 2)),
                Settings(DEFAULT_SOLVER, 0, False, 0),
            )
            assert len(hard[0].variables) == 2
            run.record(Case((1, 2, 2)), Split([less(6, 0, 3, 12), less(6, 2, 5, 24)]))
    assert prove(*size, "--budget", 1e-6, "--out", tmp_path)["result"] == "exists"
    manifest = json.loads((tmp_path / "manifest.json").read_text())
    cubes = [case for case in manifest["cases"] if case["cube"]]
    assert len(cubes) >= 4
    manifest["cases"].remove(cubes[0])
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    done = efx("verify", tmp_path)
    assert done.returncode == 1
    assert "a shape or a cube is missing" in done.stderr


@pytest.mark.lean
def test_learned_balance_rules_can_stand_in_for_all_triangles(tmp_path, monkeypatch):
    triangles = Triangles.rules
    monkeypatch.setattr(Triangles, "rules", lambda *arguments: triangles(*arguments)[:0])
    question = Question(3, 5, "additive")
    with open_run(Extremal(question), tmp_path, DEFAULT_SOLVER) as run:
        solve(run)
        run.manifest("exists").write(tmp_path)
    rules = "".join(path.read_text() for path in tmp_path.glob("certificates/*.rules"))
    assert "balance" in rules
    assert "acyclic" not in rules
    assert "additive" in api.verify(tmp_path)[0].statement


@pytest.mark.lean
def test_a_wrong_rule_from_python_gives_no_theorem(tmp_path, monkeypatch):
    def with_a_cycle(case):
        rules = next(first(case))
        return chain(first(case), [type(rules)("sorted", rules.rows[:1, 1::-1])])

    first = ExtremalEncoding.first
    monkeypatch.setattr(
        ExtremalEncoding, "first", with_a_cycle
    )  # {1} <0 {0}, against the order of a block
    question = Question(3, 5)
    with open_run(Extremal(question), tmp_path, DEFAULT_SOLVER) as run:
        solve(run)
    assert "sorted 1 0" in (tmp_path / "certificates/shape-2-1-1.rules").read_text()
    with pytest.raises(api.CheckFailed, match=r"shape-2-1-1\.lrat"):
        api.prove(3, 5, out=tmp_path)
    assert not (tmp_path / "certificates/shape-2-1-1.lrat").exists()


@pytest.mark.lean
def test_lean_tells_valid_rules_from_invalid_ones():
    valid = ["stable 0 1 1", "sorted 1 2", "complete 1 6 24", "better 2 1 8", "acyclic 2 1 2 4"]
    valid += ["balance 0 1 2 6 5 4 4", "complaint 0 1 6 0"]
    invalid = ["stable 3 1 0", "stable 0 1 2", "sorted 0 1", "sorted 2 1", "sorted 4 5"]
    invalid += ["complete 1 6 8", "complete 3 6 24", "complete 7 24", "complete 0 7 24"]
    invalid += ["better 1 6 8", "better 33 6 8", "better 3 2 8", "acyclic 0 1 1 1"]
    invalid += ["acyclic 3 1 2 4", "acyclic 0 1 33 1", "balance 0 1 2", "balance 0 3 3"]
    invalid += ["complaint 0 1 6 1", "complaint 0 1 38 0"]
    source = f"""module
meta import EFX.Extremal.Encoding
import EFX.Extremal.Encoding
open EFX Extremal
meta def verdicts (additive : Bool) (lines : List String) :=
  let E := encoding ⟨3, 5, .efx, additive⟩
  lines.filterMap fun line => ((Line.parse line).bind E.read).map (E.valid [1, 6, 8])
#eval IO.print (verdicts true {json.dumps(valid + invalid)})
#eval IO.print (verdicts false ["balance 0 1 2 2 1"])
"""
    additive, monotone = map(json.loads, Lean().check(source))
    assert additive == [True] * len(valid) + [False] * len(invalid)
    assert monotone == [False]


@pytest.mark.lean
def test_a_found_instance_is_proved_a_counterexample(tmp_path):
    with open_run(Extremal(Question(3, 8)), tmp_path, DEFAULT_SOLVER) as run:
        (tmp_path / "instance.json").write_text(to_json(symmetric_counterexample()))
        manifest = run.manifest("counterexample")
    manifest.write(tmp_path)
    assert "¬IsEFX v X" in api.verify(tmp_path)[0].statement
    tefx = Extremal(ask(3, 8, notion="tefx"))
    Manifest(tefx, "counterexample", (), manifest.sha256).write(tmp_path)
    with pytest.raises(api.CheckFailed, match="is false"):
        api.verify(tmp_path)


@pytest.mark.lean
def test_prove_finds_a_counterexample_by_solving(tmp_path, monkeypatch):
    """Within a cube that ranks the small bundles as the paper's counterexample does."""
    tables = [ranking(paper_counterexample().table(i)) for i in range(3)]
    shape, ranks = renamed_around_best(tables, 8)
    small = [bundle for bundle in range(256) if bundle.bit_count() <= 4]
    pairs = [(i, *ab) for i in range(3) for ab in combinations(small, 2) if ab[0] & ~ab[1]]
    cube = tuple(less(8, i, *sorted((a, b), key=ranks[i].__getitem__)) for i, a, b in pairs)
    monkeypatch.setattr("efx.methods.choosing.library_result", lambda question: None)
    monkeypatch.setattr(Run, "unfinished", lambda run: [Case(shape, cube)])
    answer = api.prove(3, 8, out=tmp_path, time_limit=600)
    assert (answer.result, list(answer.theorem.axioms)) == ("counterexample", STANDARD)
    assert api.check(tmp_path / "instance.json").counts["efx"] == 0


def test_a_proof_with_too_many_hints_is_split(monkeypatch):
    method, settings = Extremal(Question(3, 6)), Settings(DEFAULT_SOLVER, 600, False, 0)
    case = Case((1, 2, 2))
    hints = len(solve_case(method, case, settings)[0].proof.split()) // 4
    monkeypatch.setattr("efx.pipeline.proving.cases.MAX_HINTS", hints)
    split = solve_case(method, case, settings)[0]
    assert len(set(split.variables)) == 2
    for cube in children(case, split):  # a cube that is split again gets new variables
        again = getattr(solve_case(method, cube, settings)[0], "variables", [])
        assert not set(again) & set(split.variables)


@pytest.mark.lean
@pytest.mark.parametrize("form", ["text", "binary", "unsigned", "wrapped"])
def test_an_outside_solvers_proof_becomes_a_theorem(form, tmp_path):
    answer = prove(3, 5, "--solver", lrat_solver(tmp_path, form))
    assert (answer["result"], answer["unchecked"]) == ("exists", False)


def test_a_misspelt_keyword_is_named():
    for function in (api.prove, api.generate, api.crosscheck):
        with pytest.raises(TypeError, match=rf"{function.__name__}\(\) .* argument 'timelimit'"):
            function(3, 4, timelimit=1)


def test_help_shows_only_what_works_and_one_meaning_of_encoding():
    assert "--hints" not in efx("prove", "--help").stdout
    assert "--hints" in efx("generate", "--help").stdout
    for command in ("check", "allocate", "report", "extend"):
        text = efx(command, "--help").stdout
        assert ("--code-page" in text, "--encoding" in text) == (True, False)


@pytest.mark.lean
def test_a_solver_without_lrat_gives_an_unchecked_answer():
    answer = prove(3, 5, "--solver", "glucose4", code=3)
    assert (answer["result"], answer["unchecked"], answer["theorem"]) == ("unknown", True, None)


@pytest.mark.lean
@pytest.mark.parametrize("proof", ["99999999 0 0", "9999 0 1 0", "9999 1 0 1", ""])
def test_a_lying_solver_gives_no_theorem(proof, tmp_path):
    body = f"open(sys.argv[-1], 'w').write({proof!r})\nprint('s UNSATISFIABLE')\nsys.exit(20)"
    solver = mock_solver(tmp_path, body, lrat=True)
    done = efx("prove", "--agents", 3, "--goods", 4, "--solver", solver, "--out", tmp_path / "run")
    assert (done.returncode, done.stdout) == (1, "")
    assert "Traceback" not in done.stderr


@pytest.mark.lean
def test_an_outside_solver_over_its_budget_is_replaced_by_a_probe(tmp_path):
    solver = mock_solver(tmp_path, "time.sleep(600)")
    assert prove(3, 4, "--solver", solver, "--budget", 0.5)["result"] == "exists"


@pytest.mark.lean
@pytest.mark.parametrize(
    ("limit", "reason"), [(("--time-limit", 1), "time limit"), (("--memory-limit", 60), "memory")]
)
def test_limits_end_in_unknown(limit, reason, tmp_path):
    answer = prove(3, 7, "--encoding", "paper", "--out", tmp_path, *limit, code=3)
    assert (answer["result"], answer["theorem"], answer["axioms"]) == ("unknown", None, [])
    assert reason in answer["reason"]
    assert "unfinished" in efx("verify", tmp_path).stderr


def test_an_estimate_samples_cases_and_proves_nothing(tmp_path):
    sample = ("--estimate", 4, "--budget", 0.05)
    answer = prove(3, 7, "--encoding", "extremal", *sample, "--out", tmp_path)
    assert (answer["result"], answer["theorem"]) == ("unknown", None)
    assert (answer["estimate"]["samples"], answer["estimate"]["cases"]) == (4, 20)
    assert answer["estimate"]["seconds"] > 0
    assert 0 < len(list(tmp_path.glob("certificates/*.lrat"))) <= 4


@pytest.mark.lean
def test_the_papers_comparisons_give_128_cubes(tmp_path):
    arguments = ("--encoding", "paper", "--cubes", "--time-limit", 0.5, "--out", tmp_path)
    assert "of 128 cases are unfinished" in prove(3, 7, *arguments, code=3)["reason"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((3, 6, "--encoding", "paper", "--level", 3), "too low to be sound"),
        ((3, 7, "--hints"), "restrict the valuations"),
        ((3, 6, "--reduce"), "no soundness proof"),
        ((3, 6, "--cubes"), "need --encoding paper"),
        ((6, 10, "--notion", "ef1-eefx"), "EEFX"),
        ((7, 11), "allocation clauses"),
        ((3, 10**9, "--valuations", "additive"), "more than 10^18"),
        ((3, 6, "--solver", "no such solver"), "neither an executable"),
    ],
)
def test_refusals(arguments, message):
    done = efx("prove", "--agents", arguments[0], "--goods", *arguments[1:])
    assert done.returncode == 2
    assert message in done.stderr
