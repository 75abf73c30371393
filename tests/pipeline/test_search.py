"""`efx search`, with and without a solver's model."""

import gzip
import json
from itertools import chain, combinations

import pytest

from efx import CheckFailed, InputError, read_instance, search
from efx.encodings.groups import portfolio
from efx.encodings.variables import less
from efx.instances.known import paper_counterexample
from efx.jobs.queue import Limits
from efx.jobs.workers import Workers
from efx.notions.catalogue import named
from efx.pipeline.results import Result
from efx.pipeline.search.models import read_rankings
from efx.pipeline.search.portfolio import survey
from helpers import efx
from unfairness import NOTIONS, fair_allocations


@pytest.mark.lean
def test_a_counterexample_from_scratch(tmp_path):
    run = efx("search", "--agents", 3, "--goods", 8, "--json", cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    answer = json.loads(run.stdout)
    assert answer["result"] == "counterexample"
    assert set(answer["axioms"]) <= {"propext", "Classical.choice", "Quot.sound"}
    path = tmp_path / answer["instance"]
    instance = read_instance(path)
    assert instance == read_instance(path.with_suffix(".txt")) != paper_counterexample()
    assert answer["counterexample"] == json.loads(path.read_text())
    assert {value for table in instance.tables for value in table} == set(range(7))
    (group,) = (x for x in portfolio(3, 8) if str(x) == answer["symmetry"])
    pairs = zip(group.orbits().flat, chain(*instance.tables), strict=True)
    assert len(set(pairs)) == group.orbits().max() + 1  # each orbit has one value
    assert not fair_allocations(instance.tables)
    assert answer["theorem"].split(".")[-1] in path.with_name("Counterexample.lean").read_text()


@pytest.mark.slow
def test_the_seed_alone_decides_the_find():
    def find(seed, jobs):
        with Workers(jobs) as workers:
            return survey(3, 8, named("efx"), seed, Limits(None, None), workers).found[1]

    assert find(1, 1) == find(1, 3) != find(2, 2)


@pytest.mark.lean
@pytest.mark.parametrize(("simplify", "values"), [(True, 7), (False, 512)])
def test_a_larger_size_is_reached_by_extension(simplify, values, monkeypatch):
    monkeypatch.setattr(Result, "check", lambda *_: None)  # Lean has its own tests
    found = search(3, 9, simplify=simplify)
    instance = found.instance
    assert found.symmetry is None
    assert instance.goods == 9 and not fair_allocations(instance.tables)
    assert all(set(table) == set(range(values)) for table in instance.tables)


@pytest.mark.lean
@pytest.mark.parametrize("notion", NOTIONS)
def test_a_failed_search_says_unknown(tmp_path, notion):
    run = efx("search", "--agents", 3, "--goods", 5, "--notion", notion, "--json", cwd=tmp_path)
    answer = json.loads(run.stdout)
    assert (run.returncode, answer["result"], answer["instance"]) == (3, "unknown", None)
    assert answer["refuted"] and not answer["undecided"]
    assert not list(tmp_path.iterdir())


@pytest.mark.lean
@pytest.mark.parametrize(("agents", "goods"), [(1, 4), (3, 0), (3, 1), (4, 2)])
def test_tiny_sizes(agents, goods):
    assert search(agents, goods).result == "unknown"


@pytest.mark.lean
def test_the_time_limit(tmp_path):
    arguments = "--agents", 3, "--goods", 9, "--direct", "--time-limit", 0.3
    run = efx("search", *arguments, cwd=tmp_path)
    assert run.returncode == 3 and run.stdout.startswith("unknown")
    assert "time limit" in run.stderr


@pytest.mark.lean
def test_bad_arguments(tmp_path):
    (tmp_path / "file").touch()
    for arguments, options, cause in (
        ((5, 10), {}, "too many"),
        ((10**9, 10**9), {}, "too many"),
        ((0, 3), {}, "cannot search"),
        ((3, 8), {"notion": "fair"}, "unknown notion"),
        ((3, 8), {"time_limit": 0}, "time limit"),
        ((3, 8, tmp_path / "file" / "below"), {}, "is not a folder"),
        ((3, 8), {"model": tmp_path / "absent"}, "absent"),
    ):
        with pytest.raises(InputError, match=cause):
            search(*arguments, **options)


def model_of(tables):
    goods = len(tables[0]).bit_length() - 1
    return [
        less(goods, agent, *sorted(pair, key=table.__getitem__))
        for agent, table in enumerate(tables)
        for pair in combinations(range(1 << goods), 2)
    ]


def solver_output(literals):
    lines = (literals[k : k + 12] for k in range(0, len(literals), 12))
    values = "".join(f"v {' '.join(map(str, line))}\n" for line in lines)
    return f"c a solver's log\ns SATISFIABLE\n{values}v 0\nc exit 10\n"


@pytest.mark.lean
def test_the_papers_model_decodes_to_its_tables(tmp_path):
    paper = paper_counterexample()
    (tmp_path / "model").write_text(solver_output(model_of(paper.tables)))
    arguments = "search", "--agents", 3, "--goods", 8, "--model", "model", "--out", "."
    run = efx(*arguments, cwd=tmp_path)
    assert run.returncode == 0 and "Lean's kernel has checked" in run.stdout, run.stderr
    assert read_instance(tmp_path / "counterexample.json") == paper
    for notion, title in (("tefx", "is tEFX"), ("ef1-eefx", "is EF1 and EEFX")):
        with pytest.raises(CheckFailed, match=title):
            search(3, 8, model=tmp_path / "model", notion=notion)


RANKS = [[0, 1, 2, 3, 4, 5, 6, 7], [0, 4, 1, 5, 2, 6, 3, 7]]
MODEL = model_of(RANKS)


@pytest.mark.parametrize(
    "content",
    [
        solver_output(MODEL).encode(),
        solver_output([*MODEL, 57, -58]).encode(),
        solver_output(MODEL).replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(solver_output(MODEL[::-1]).encode()),
        f"SAT\n{' '.join(map(str, MODEL))} 0".encode(),
    ],
    ids=["competition", "auxiliary", "utf-16", "gzip", "minisat"],
)
def test_forms_of_a_model(tmp_path, content):
    (tmp_path / "model").write_bytes(content)
    assert read_rankings(tmp_path / "model", 2, 3) == RANKS


def test_simplified_levels_may_be_left_open(tmp_path):
    levelled = [0, 3, 2, 4, 1, 5, 6, 7]
    pairs = {less(3, 0, 3, 5), less(3, 0, 5, 6), less(3, 0, 3, 6)}
    fixed = [literal for literal in model_of([levelled]) if literal not in pairs]
    cycle = [less(3, 0, 3, 5), less(3, 0, 5, 6), less(3, 0, 6, 3)]
    for rest in ([], cycle):
        (tmp_path / "model").write_text(solver_output(fixed + rest))
        assert read_rankings(tmp_path / "model", 1, 3) == [levelled]


def flipped(a, b):
    return solver_output([-x if x == less(3, 0, a, b) else x for x in MODEL])


@pytest.mark.lean
@pytest.mark.parametrize(
    ("text", "error", "cause"),
    [
        ("", InputError, "there is no model"),
        ("c log\ns UNSATISFIABLE\n", InputError, "line 2: the solver found no model"),
        ("p cnf 1 1\n1 0\n", InputError, "a formula"),
        ("v 1 two 0", InputError, "line 1: expected a literal"),
        ("v 1\nv -1 0", InputError, "line 2: variable 1 is true and false"),
        (solver_output(MODEL[:40]), InputError, "variable 41 .* has no value"),
        (flipped(1, 4), CheckFailed, "no order: agent 0"),
        (flipped(1, 4) + "v 99", InputError, "another size"),
        (flipped(0, 1), CheckFailed, "not monotone"),
        (solver_output(MODEL), CheckFailed, "is EFX"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_bad_models(tmp_path, text, error, cause):
    (tmp_path / "model").write_text(text)
    with pytest.raises(error, match=cause):
        search(2, 3, tmp_path / "out", model=tmp_path / "model")
    assert not (tmp_path / "out").exists()
