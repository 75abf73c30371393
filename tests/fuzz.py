"""Fuzz one of efx's parsers: `python tests/fuzz.py dimacs -max_total_time=300`.

It needs `pip install atheris`, and is no part of the test suite. Only an `EfxError` may come out of
a parser, within ten seconds. Further arguments go to libFuzzer.
"""

import io
import json
import logging
import sys
import tempfile
import zipfile
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import atheris
import numpy as np

with atheris.instrument_imports(include=["efx"]):
    from efx import EfxError, check, read_instance
    from efx.encodings.question import Question
    from efx.instances.sheets import workbook as _  # noqa: F401  efx itself imports it late
    from efx.methods.linear import Linear
    from efx.notions import lean
    from efx.notions.catalogue import find_notion
    from efx.notions.fragments import can_break_ties
    from efx.notions.size import steps
    from efx.pipeline.results import _read_result
    from efx.proofs.comparison import _File
    from efx.proofs.folder import _read_split
    from efx.proofs.manifest import read_manifest
    from efx.solving.dimacs import read_formula
    from efx.solving.lrat import _binary, trim
    from efx.streams import open_text

from workbooks import archive, workbook

PARTS = [
    "xl/worksheets/sheet1.xml",
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "xl/styles.xml",
    "xl/sharedStrings.xml",
]
ROOT = Path(__file__).parents[1]
STORED = ROOT / "tests/released/v1"
CASE = STORED / "unfinished/certificates/shape-1-1-2.cube-1"


def saved(folder, name, data):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_bytes(data)
    return folder / name


def dimacs(folder, data):
    path = str(saved(folder, "f.cnf", data))
    with suppress(EfxError):
        read_formula(path)
    with open_text(path) as stream:
        list(_File(path, stream).clauses())


def lrat(folder, data):
    rules = Path(f"{CASE}.rules").read_bytes()
    with suppress(EfxError):
        proof = trim(data, rules.count(b"\n") + 1)
        proof.on_inputs(proof.used()).with_variables(np.arange(2000)).text()


def manifests(folder, data):
    with suppress(EfxError):
        _read_split(saved(folder, "manifest.json", data))
    str(read_manifest(folder).method)
    _read_result(folder)


def instances(folder, data):
    read_instance(saved(folder, "instance", data))


def workbooks(folder, data):
    """The data is the XML, since hardly any change of an archive's bytes gets past its checksum."""
    read_instance(
        saved(folder, "instance", archive(dict(zip(PARTS, data.split(b"\0"), strict=False))))
    )


def notions(folder, data):
    notion = find_notion(saved(folder, "notion.py", data))
    if can_break_ties(notion):
        lean.definitions(notion), lean.formula(notion), steps(notion, 3, 4)
    Linear(Question(3, 4, notion=notion)).statement.definitions()
    with suppress(EfxError):
        check([[1, 2], [3, 0]], [[0], [1]], notion=notion)
    list(Linear(Question(2, 2, notion=notion)).encoding(()).first())


def workbook_seeds():
    rows = [
        ["Name", "Study", None, "Total"],
        [None, "desk", "lamp"],
        ["Ann", 0.5, 2, "=SUM(B3:C3)"],
    ]
    rows += [["Bob", "#N/A", True, datetime(2025, 2, 3)], ["Cy", 3, 4, 7]]

    def decorate(sheet):
        sheet.merge_cells("A1:A2")
        sheet["B3"].number_format, sheet["C3"].number_format = "0%", '#,##0 "kr"'
        sheet.row_dimensions[4].hidden = sheet.column_dimensions["C"].hidden = True

    return [workbook(rows, decorate), workbook([rows[0], rows[-1]]), workbook([[1, 2], [3, 4]])]


def unpacked(data):
    with zipfile.ZipFile(io.BytesIO(data)) as packed:
        parts = (packed.read(x) if x in packed.namelist() else b"" for x in PARTS)
        return b"\0".join(parts)


def seeds(name):
    def files(*patterns):
        return [path.read_bytes() for pattern in patterns for path in ROOT.glob(pattern)]

    proofs = files("tests/released/v1/unfinished/*/*.lrat")
    table = json.loads((STORED / "tables.json").read_text())["tables"][0]
    return {
        "dimacs": [*files("tests/released/**/*.cnf"), b"p inccnf\n1 -2 0\na 1 0\n%\n0\n"],
        "lrat": [*proofs, *(_binary(proof).tobytes() for proof in proofs)],
        "manifests": files("tests/released/**/manifest.json", "tests/released/**/*.split"),
        "notions": files("examples/*.py")
        + [x for text in files("py/efx/notions/*.txt") for x in text.split(b"\n\n\n")],
        "workbooks": [*map(unpacked, workbook_seeds())],
        "instances": [
            *files("examples/*.?sv", "examples/*.json", "tests/released/v1/*.json"),
            "".join(f"{k} {k:02b} {value}\n" for k, value in enumerate(table)).encode(),
            *workbook_seeds(),
            b"Ann: $1,200, $3,400\nBob: $2,100, $1,500\n",
            b'Name,Study,,Lounge\n,desk,lamp,desk\nAnn,5,#REF!,"a\nb"\nBob,1,2,3\n',
            b"Timestamp,Email,Crew,a\n2/3/2025 10:01,a@x.org,101,5\n2/3/2025 9:01,b@x.org,102,3\n",
            b"Agent 0:\n{}: 0\n{1}: 2\n{2}: 3\n{1, 2}: 7\n",
            b'{"n": 2, "m": 1, "costs": [[0, 1], [0, 2]]}',
            b"2 3\n\n1 2 3\n4 5 6\n\n1 1 1\n",
            b'Title\n\nItem;Quantity;Ann;Bob;Total\nx;2;"$1,5";3;4,5\ny;1;2;2;4\nTotal;;3,5;5;\n',
            b"agent,item,value,Notes\nAnn,x,5%,\nAnn,y,3%,ok\nBob,x,2%,\n",
            b"# seed\n2 3\nAnn: [4, 9, 1]\nBob: [6, 2, 8]\n",
            b"| heir | a | b |\n|---|---|---|\n| Ann | 5 | 3 |\n| weight | 1 | 1 |\n",
            b'{"valuations": {"A": {"x": 1}}, "items": ["x"], "copies": [2], "entitlements": [1]}',
            b"{'A': {('x',): 1, ('y',): 1, ('x', 'y'): 3}}",
        ],
    }[name]


def main(name, *options):
    parser = {f.__name__: f for f in (dimacs, lrat, manifests, instances, workbooks, notions)}[name]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for number, seed in enumerate(seeds(name)):
            saved(folder, f"corpus/{number}", seed)

        def run(data):
            with suppress(EfxError):
                parser(folder, data)

        logging.disable()
        atheris.Setup([sys.argv[0], str(folder / "corpus"), "-timeout=10", *options], run)
        atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
