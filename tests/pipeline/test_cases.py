"""What `report` says of a notion: the case analysis, and the files for a paper."""

import random
import re
from itertools import product

import pytest

import efx as api
from efx.document import Table
from efx.instances.known import paper_counterexample, symmetric_counterexample
from efx.notions.catalogue import from_text
from efx.notions.texts import read_texts
from efx.reports.case_text import case_blocks
from efx.reports.cases import case_analysis
from efx.reports.findings import Findings
from helpers import ROOT, efx
from question_texts import Questions, allocations, function, random_tables

EFX_PO = ROOT / "examples/efx_po.py"
PAIRS = [[int(x & a == a or x & b == b) for x in range(16)] for a, b in ((3, 12), (5, 10))]


def renamed(owners, renaming):
    new = [None] * len(owners)
    for good, owner in enumerate(owners):
        new[renaming.goods[good]] = [*renaming.agents, owner][min(owner, len(renaming.agents))]
    return tuple(new)


def condition_of(case, texts, tables):
    """The case's reason, as it is printed, run as Python on an allocation."""
    convert = {"bundle": frozenset, "allocation": lambda x: tuple(map(frozenset, x))}
    names, text = case.witness.variables, texts.notion.text or ""
    given = [convert.get(case.witness.kinds[name], int)(x) for name, x in names.items()]
    arguments = ", ".join([texts.notion.function.parameter.name, *names])
    source = f"{text}\ndef reason({arguments}): return {case.witness.condition}".replace("'", "_")
    fake = type("Text", (), {"text": source, "key": "reason"})
    holds = function(fake, tables)
    return lambda X: holds(X, *given)


def read_back(words, n, m, partial):
    """The allocations that a case's words describe."""
    tests = {"exactly": set.__eq__, "at least": set.__ge__, "none of": set.isdisjoint}
    members = set(product(range(n + partial), repeat=m))
    for phrase in words.replace("nothing", "exactly {}").split("; "):
        who = int(phrase.split()[1]) if phrase.startswith("agent") else n
        for kind, listed in re.findall(r"(exactly|at least|none of) {(.*?)}", phrase):
            goods = set(map(int, re.findall(r"\d+", listed)))
            members = {
                x for x in members if tests[kind]({g for g in range(m) if x[g] == who}, goods)
            }
    return members


def assert_covers(instance, texts):
    """Return the number of cases."""
    n, m = instance.agents, instance.goods
    tables = [*map(instance.table, range(n))]
    analysis, covered = case_analysis(instance, texts), set()

    def bundles(owners):
        return tuple(frozenset(g for g in range(m) if owners[g] == i) for i in range(n))

    for case in analysis.cases:
        members, holds = set(product(*case.owners)), condition_of(case, texts, tables)
        assert not any(holds(bundles(owners)) for owners in members)
        covered |= members
    blocks = case_blocks(analysis, api.Instance.from_weights([[0] * m] * n), texts.notion, "good")
    rows = [row for x in blocks if isinstance(x, Table) and x.header[0] == "case" for row in x.rows]
    assert {y for row in rows for y in read_back(row[1], n, m, texts.partial)} == covered
    for x, agent, bundle in product(analysis.symmetries, range(n), range(1 << m)):
        assert tables[x.agents[agent]][x.images()[bundle]] == tables[agent][bundle]
    new = covered
    while new := {renamed(owners, x) for owners in new for x in analysis.symmetries} - covered:
        covered = covered | new
    assert covered == set(product(range(n + texts.partial), repeat=m))
    return len(analysis.cases)


@pytest.mark.parametrize(
    ("instance", "notion", "most"),
    [
        (api.Instance.from_tables(PAIRS), "mms", 2),
        (api.Instance.from_weights([[2, 1, 0], [2, 0, 1]]), EFX_PO, 2),
        (api.Instance.from_weights([[1, 1, 1, 3]] * 2), ROOT / "examples/balanced_efx.py", 2),
        (api.Instance.from_weights([[1], [1]]), "prop", 1),
        (api.Instance.from_weights([[], []]), "def never(X): return False", 1),
        pytest.param(symmetric_counterexample(), "efx", 40, marks=pytest.mark.slow),
        pytest.param(paper_counterexample(), "efx", 600, marks=pytest.mark.thorough),
    ],
)
def test_known_counterexamples_have_few_cases(instance, notion, most):
    assert assert_covers(instance, read_texts(notion)) <= most


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.slow
def test_the_cases_cover_every_allocation(seed):
    chance = random.Random(seed)
    while True:
        notion, partial = from_text(Questions(chance).text()), chance.random() < 0.3
        tables = random_tables(chance, 2, 3)
        tables = tables[:1] * 2 if chance.random() < 0.5 else tables
        if not any(map(function(notion, tables), allocations(2, 3, partial))):
            break
    assert_covers(
        api.Instance.from_tables(tables, arbitrary=True), read_texts(notion, partial=partial)
    )


@pytest.mark.parametrize(
    "text",
    [
        "def f(X): return len(X[0]) > 3",
        "w = [1, 2]\ndef f(X): return all(len(X[i]) > 2 * w[i] for i in agents)",
    ],
)
def test_agents_that_the_notion_tells_apart_are_not_renamed(text):
    analysis = case_analysis(api.Instance.from_weights([[1, 1]] * 2), read_texts(text))
    assert [x.agents for x in analysis.symmetries] == [(0, 1)]


def test_a_helpers_arguments_are_put_in():
    text = """
    def likes(k, B): return all(v(k, {i}) >= 2 for i in B)
    def f(Z): return all(likes(i, Z[i]) for i in agents)
    """
    instance = api.Instance.from_weights([[1], [1]])
    (case,) = case_analysis(instance, read_texts(text)).cases
    assert (case.witness.condition, [*case.witness.variables]) == ("v(i, {i'}) >= 2", ["i", "i'"])
    assert_covers(instance, read_texts(text))


@pytest.mark.slow
def test_broken_conditions_are_counted_as_for_efx():
    findings = Findings(paper_counterexample(), read_texts("efx"), (0, None))
    assert findings.distribution[:2] == [0, 272]


def written(folder, name, instance, **question):
    return api.report(instance, folder / name, **question)[0].read_text("utf-8")


@pytest.mark.slow
def test_costs_are_never_explained_as_gains(tmp_path):
    own = "def mine(X): return efx_chores(X)"
    for notion, title in (("efx-chores", "chore-EFX"), (own, "mine")):
        page = written(tmp_path, "a.html", [[1, 2, 9], [2, 1, 9]], notion=notion)
        page = re.sub(r'src="[^"]*"', "", page)
        assert (
            f"Some allocation meets {title}: 2 out of 8" in page and "cost for each bundle" in page
        )
        assert f"what breaks {title}" in page
        assert not re.search(r"(?<!-)EFX|worth|swap|prefer|envies agent|MMS violations", page)


def test_the_page_follows_a_standard_notion_and_an_implication(tmp_path):
    page = written(tmp_path, "a.html", [[1], [1]], notion="ef")
    assert "No allocation meets EF," in page and "agent 0 gets exactly {0}" in page
    assert "An EFX allocation exists" not in page and "Why this is fair" not in page
    text = written(tmp_path, "a.md", [[1, 1, 2, 2]] * 2, notion="mms", given="efx")
    assert "EFX does not imply MMS" in text and "It does not meet MMS" in text


def test_names_stay_text_in_latex_and_markdown(tmp_path):
    values = {"<b>&% [x]": {r"\input{a}": 1}, "$_a_$ *|* 冬": {r"\input{a}": 1}}
    latex = written(tmp_path, "a.tex", values, notion="ef")
    assert r"\textless{}b\textgreater{}\&\% {[}x{]}" in latex and r"\input{" not in latex
    assert r"\lacking{冬}{51AC}" in latex and latex.endswith("\\end{document}\n")
    markdown = written(tmp_path, "a.md", values, notion="ef")
    assert r"| &lt;b>&amp;% \[x\] | 1 |" in markdown and r"\$\_a\_\$ \*\|\* 冬" in markdown


def test_a_table_for_a_paper_takes_any_values(tmp_path):
    (tmp_path / "in.json").write_text("[[-1], [-1]]")
    command = "report", "in.json", "--notion", "ef", "--valuations", "signed-additive"
    assert efx(*command, "--out", "a.md", cwd=tmp_path).returncode == 0
    assert "| agent 0 | -1 |" in (tmp_path / "a.md").read_text("utf-8")
