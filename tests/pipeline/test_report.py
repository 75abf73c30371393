"""`efx report`: the page, the figures and the numbers behind them."""

import base64
import re
import sys
from xml.etree import ElementTree

import pytest

from efx import InputError, Instance, report
from efx.instances.known import paper_counterexample
from efx.reports.analysis import heat_of
from efx.reports.shares import shares_of
from helpers import ROOT, efx


def figure_texts(page):
    images = re.findall(r'src="data:image/svg\+xml;base64,([^"]*)"', page)
    return ["".join(ElementTree.fromstring(base64.b64decode(svg)).itertext()) for svg in images]


def page_for(instance, folder):
    (path,) = report(instance, folder / "report.html")
    return path.read_text("utf-8")


@pytest.mark.slow
def test_the_papers_analysis(tmp_path):
    source = ROOT / "py/efx/data/paper_counterexample.txt"
    run = efx("report", source, "--out", "page.html", "--figures", "figures", cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    assert [(tmp_path / line).is_file() for line in run.stdout.splitlines()] == [True] * 4
    page = (tmp_path / "page.html").read_text("utf-8")
    for fact in ("No EFX allocation exists", "Nearest misses: 272 allocations", "1,363", "1,298"):
        assert fact in page
    assert page.count(" envies agent ") == 272
    assert not re.search(r'(src|href)="(?!data:)|<script|url\(', page)
    values, marginals, broken = figure_texts(page)
    assert "by number of goods" in values and "marginal value" in marginals and "272" in broken


def test_the_marginal_values_that_the_paper_lists():
    heat = heat_of(paper_counterexample())

    def of_first_good(size):
        rows = [k for k, b in enumerate(heat.bundles) if b.bit_count() == size and not b & 1]
        return sorted(heat.marginals[0, rows, 0])

    listed = [1, 1, 1, 1, 3, 10, 13, 16, 18, 19, 21, 27, 27, 28, 28, 36, 38, 42, 54, 56, 59]
    assert of_first_good(2) == listed
    assert (of_first_good(3)[0], of_first_good(3)[-1]) == (11, 131)


@pytest.mark.parametrize(("kind", "start"), [("pdf", b"%PDF"), ("png", b"\x89PNG")])
@pytest.mark.slow
def test_figure_formats(tmp_path, kind, start):
    _, *figures = report(
        [[1, 2], [2, 1]], tmp_path / "r.html", figures=tmp_path, figure_format=kind
    )
    assert [path.read_bytes()[:4] for path in figures] == [start] * 3


@pytest.mark.filterwarnings("error")
def test_names_stay_text(tmp_path):
    values = {"<b>Ann</b>": {r"$\frac$": 1, "冬\x1b": 2}, "{{ 7*7 }}": {r"$\frac$": 2, "冬\x1b": 1}}
    page = page_for(values, tmp_path)
    assert "<b>Ann" not in page and "&lt;b&gt;Ann" in page and "{{ 7*7 }}" in page
    assert r"$\frac$" in figure_texts(page)[1]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("weights", [[[]], [[0, 0], [0, 0]], [[10**400, 1], [1, "1e-400"]]])
def test_extreme_instances(tmp_path, weights):
    assert "An EFX allocation exists" in page_for(weights, tmp_path)


def test_an_instance_too_large_to_count_is_sampled(tmp_path):
    page = page_for(ROOT / "examples/fifty_goods.tsv", tmp_path)
    assert "too many to count" in page and "drawn at random" in page
    assert len(figure_texts(page)) == 2


def test_refusals(tmp_path, monkeypatch):
    (tmp_path / "in.csv").write_text("1,2\n")
    assert efx("report", "in.csv", "--out", "in.csv", cwd=tmp_path).returncode == 2
    assert (tmp_path / "in.csv").read_text() == "1,2\n"
    with pytest.raises(InputError, match="has room for"):
        page_for([[1] * 201], tmp_path)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(InputError, match="pip install matplotlib"):
        page_for([[1]], tmp_path)


def test_an_additive_report_opens_with_who_gets_what(tmp_path):
    values = {"<Ann>": {"<x>": 5, "y": 1, "z": 1}, "Bob": {"<x>": 9, "y": 2, "z": 3}}
    opening, analysis = page_for(values, tmp_path).split("Analysis for researchers")
    cells = re.findall(r"<td[^>]*>([^<]+)</td>", opening)
    assert cells == ["&lt;x&gt;", "5", "71%", "y, z", "5", "36%", "5", "2", "9", "5"]
    assert "&lt;Ann&gt; would not swap" in opening and "<Ann>" not in opening + analysis
    assert "(9 against 5). But without &lt;x&gt; it is worth 0 against 5." in opening
    assert "Who gets what" not in page_for(ROOT / "examples/complements.json", tmp_path)


@pytest.mark.parametrize(
    ("guarantee", "words"),
    [
        ("tefx", "with 2, the least of its goods, moved over it is worth 6 against 7."),
        ("ef1", "without 1 it is worth 3 against 4."),
    ],
)
def test_weaker_guarantees_are_explained_too(guarantee, words):
    instance = Instance.from_weights([[4, 6, 3], [0, 0, 0]])
    first, second = shares_of(instance, [[0], [1, 2]], guarantee)
    assert first.why_fair.endswith(words)
    assert second.percent is None
