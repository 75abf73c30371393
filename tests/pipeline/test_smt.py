import io
import subprocess
import sys
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import pytest
import z3

from efx import CheckFailed, InputError, smt
from efx.encodings.smt import SmtEncoding
from efx.instances.known import paper_counterexample
from efx.jobs.queue import Limits
from efx.pipeline.smt import decide
from efx.solving.arithmetic import solve_reals
from helpers import efx


def answers_to(script):
    """What Z3 prints for a whole script."""
    context = z3.Context()
    return z3.Z3_eval_smtlib2_string(context.ref(), script).split()


def is_efx(tables, bundles):
    goods = len(tables[0]).bit_length() - 1
    return all(
        table[own] >= table[other ^ 1 << good]
        for table, own in zip(tables, bundles, strict=True)
        for other in bundles
        for good in range(goods)
        if other >> good & 1
    )


def allocations(agents, goods, leftover):
    for owners in product(range(agents + leftover), repeat=goods):
        yield [sum(1 << g for g in range(goods) if owners[g] == i) for i in range(agents)]


def renamed(tables, order):
    """Good k becomes what good `order[k]` was."""
    old = [sum(1 << g for k, g in enumerate(order) if new >> k & 1) for new in range(256)]
    return [[table[bundle] for bundle in old] for table in tables]


@dataclass(frozen=True)
class Pinned(SmtEncoding):
    """One case with every value given, in sevenths, so that Z3 has nothing to search for."""

    shape: tuple | None = None
    tables: list | None = None

    def cases(self):
        return [self.shape]

    def formula(self, case):
        pins = (
            f"(assert (= v_{agent}_{bundle} (/ {value}.0 7.0)))"
            for agent, table in enumerate(self.tables)
            for bundle, value in enumerate(table)
        )
        return super().formula(case) + "".join(pins)


class WithoutTheQuestion(SmtEncoding):
    def _allocations(self, leftover):
        return iter([])


@pytest.mark.slow
@pytest.mark.parametrize("goods", [4, 5, 6])
def test_the_papers_results(goods):
    run = efx("smt", "--agents", 3, "--goods", goods, "--solve")
    assert (run.returncode, run.stdout) == (0, "unsat\n") and "unchecked" in run.stderr


def test_the_papers_size():
    conjunctions = [line for line in SmtEncoding(3, 7).script() if "(not (and" in line]
    assert len(conjunctions) == 1806
    assert sum(line.count("<=") for line in conjunctions) == 25284


def test_the_strict_inequality_that_the_paper_prints_is_satisfiable():
    script = "\n".join(SmtEncoding(3, 4).script())
    assert answers_to(script.replace("(<= ", "(< ")) == ["sat"]


@pytest.mark.parametrize("extremal", [False, True])
@pytest.mark.parametrize("valuations", ["monotone", "additive"])
def test_scripts_of_all_small_sizes_are_unsat(valuations, extremal):
    for agents, goods in [*product([1, 2, 3], range(5)), (4, 2), (4, 5)]:
        out = io.StringIO()
        smt(agents, goods, valuations=valuations, extremal=extremal, out=out, solve=False)
        cases = len(SmtEncoding(agents, goods, extremal=extremal).cases())
        assert answers_to(out.getvalue()) == ["unsat"] * cases


def test_the_options_on_the_command_line(tmp_path):
    options = ["--agents", 3, "--goods", 5, "--extremal", "--valuations", "additive"]
    assert efx("smt", *options, "--solve", "--out", tmp_path / "f.smt2").stdout == "unsat\n"
    script = efx("smt", *options).stdout
    assert script == (tmp_path / "f.smt2").read_text()
    assert script.count("(check-sat)") == 4 and "w_2_4" in script


def test_a_model_decodes_to_the_counterexample():
    tables = paper_counterexample().tables
    tables = renamed(tables, sorted(range(8), key=lambda good: tables[0][1 << good]))
    result = decide(Pinned(3, 8, tables=tables), Limits(None, None), 1)
    assert result.status == "sat" and list(map(list, result.instance.tables)) == tables


@pytest.mark.slow
def test_the_counterexample_satisfies_its_extremal_case():
    tables = paper_counterexample().tables
    partial = (b for b in allocations(3, 8, leftover=True) if all(b) and is_efx(tables, b))
    best = max(partial, key=lambda bundles: [t[b] for t, b in zip(tables, bundles, strict=True)])
    owner = [next((i for i in range(3) if best[i] >> good & 1), 3) for good in range(8)]
    tables = renamed(tables, sorted(range(8), key=lambda g: (owner[g], tables[0][1 << g])))
    shape = tuple(bundle.bit_count() for bundle in best)
    assert shape in SmtEncoding(3, 8, extremal=True).cases()
    result = decide(Pinned(3, 8, False, True, shape, tables), Limits(None, None), 1)
    assert not any(is_efx(result.instance.tables, b) for b in allocations(3, 8, leftover=False))


@pytest.mark.parametrize("extremal", [False, True])
def test_additive_clauses_forbid_exactly_the_efx_allocations(extremal):
    """With ties in the weights, so that the clauses and the decoding must treat them alike."""
    encoding = SmtEncoding(2, 3, additive=True, extremal=extremal)
    weights = {"w_0_0": 1, "w_0_1": 1, "w_0_2": 2, "w_1_0": 3, "w_1_1": 3, "w_1_2": 3}
    instance = encoding.decode({name: Fraction(w, 6) for name, w in weights.items()})
    lines = list(encoding._common())
    start = lines.index("; No complete allocation is EFX.")
    pins = [f"(assert (= {name} {weight}.0))" for name, weight in weights.items()]
    broken = [solve_reals("\n".join([*lines[:start], *pins, x]), []) is None for x in lines[start:]]
    tables = [instance.table(0), instance.table(1)]
    assert broken[1:] == [is_efx(tables, b) for b in allocations(2, 3, leftover=False) if all(b)]


@pytest.mark.parametrize("additive", [False, True])
def test_a_model_with_an_efx_allocation_is_rejected(additive):
    with pytest.raises(CheckFailed, match="has an EFX allocation"):
        decide(WithoutTheQuestion(3, 4, additive), Limits(None, None), 1)


@pytest.mark.slow
def test_limits_end_in_unknown():
    for option in ("--time-limit", "--memory-limit"):
        run = efx("smt", "--agents", 3, "--goods", 7, "--solve", option, 1)
        assert (run.returncode, run.stdout) == (3, "unknown\n")


def test_bad_sizes_are_refused():
    for agents, goods in [(0, 3), (3, -1), (3, 15), (3, 10**9), (10**9, 1), (10**9, 0)]:
        with pytest.raises(InputError):
            smt(agents, goods)
    with pytest.raises(InputError, match="all 35 cases"):
        smt(4, 8, extremal=True, out=io.StringIO())
    with pytest.raises(InputError, match="valuations"):
        smt(3, 4, valuations="submodular")


@pytest.mark.parametrize(
    ("module", "call", "package"),
    [
        ("z3", "smt(3, 4)", "z3-solver"),
        ("distributed", "solve('-', scheduler='')", "'dask[distributed]'"),
    ],
)
def test_a_missing_extra_is_named(module, call, package):
    code = f"import sys, efx; sys.modules[{module!r}] = None; efx.{call}"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert f"pip install {package}" in run.stderr
