"""What a workbook knows beyond its values: formulas, errors, formats, merged and hidden cells."""

from datetime import datetime
from fractions import Fraction

import pytest
from openpyxl.styles import Font

from efx import InputError, Instance
from workbooks import archive, rewritten, workbook

HEADER = ["Name", "desk", "lamp", "sofa", "rug"]
ROWS = [["Ines", 5, 1, 8, 6], ["Joel", 3, 4, 6, 7], ["Kira", 2, 9, 4, 5]]
FLAT = Instance.from_weights([row[1:] for row in ROWS], [row[0] for row in ROWS], HEADER[1:])
NO_RESULT = r"</f><v\s*(/>|></v>)"
CALCULATED = (' fullCalcOnLoad="1"', "")


def merging(*ranges):
    return lambda sheet: [sheet.merge_cells(cells) for cells in ranges]


def formatting(**formats):
    return lambda sheet: [setattr(sheet[x], "number_format", code) for x, code in formats.items()]


def results(*values):
    saved = iter(values)
    return NO_RESULT, lambda _: f"</f><v>{next(saved)}</v>"


def with_last(heading, formula):
    lines = ([*row, formula.format(line)] for line, row in enumerate(ROWS, 2))
    return workbook([[*HEADER, heading], *lines])


def test_sheets(read):
    data = workbook([["Estate"], [], HEADER, *ROWS], Other=[[1.234, 0.1 + 0.2]])
    instance, said = read(data)
    assert instance == FLAT
    assert "The sheet Flat is read; --sheet chooses Other" in said
    assert read(data, sheet="Other")[0].weights == ((Fraction("1.234"), Fraction("0.3")),)
    with pytest.raises(InputError, match="no sheet 'x'; choose from Flat, Other"):
        read(data, sheet="x")


@pytest.mark.parametrize(
    "replacements",
    [
        [
            ("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml"),
            (
                "schemas.openxmlformats.org/officeDocument/2006",
                "purl.oclc.org/ooxml/officeDocument",
            ),
        ],
        [("<fills.*</fills>", '<fills count="1"><fill/></fills>')],
        [(r' r="\w+"', "")],
        [('<dimension ref="A1:E4"', '<dimension ref="A1"')],
        [("<t>Ines</t>", "<r><t>In</t></r><r><t>es</t></r><rPh><t>イネス</t></rPh>")],
        [("</row>", '<c r="XFD9" s="0"/></row>')],
    ],
)
def test_what_other_programs_write(read, replacements):
    assert read(rewritten(workbook([HEADER, *ROWS]), *replacements))[0] == FLAT


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (with_last("bed", "=B{}*2"), r"line 2, column 6 \(bed\): the formula '=B2\*2' was never"),
        (rewritten(with_last("bed", "=B{}*2"), results(0, 0, 0)), "never calculated"),
        (workbook([HEADER, *ROWS, [f"=Late!{x}1" for x in "ABCDE"]]), "line 5.* never calculated"),
        (workbook([HEADER, *ROWS, [], [f"=Late!{x}1" for x in "ABCDE"]]), "line 6.* never calc"),
        (workbook([["=Late!A1", "=Late!B1"]]), "line 1: .* never calculated"),
        (with_last("bed", "#DIV/0!"), "#DIV/0! is a spreadsheet's error"),
        (workbook([["a", 0.5, 0.3, 20]], formatting(B1="0%", C1="0.0%")), "mix % and bare numbers"),
        (workbook([["a", 5, 3]], formatting(B1='"$"#,##0', C1="[$€-407]\\ 0")), r"mix \$ and €"),
        (workbook([["a", 5, 3]], formatting(B1="\\£0_)", C1='0\\ "kr"')), "mix kr and £"),
        (workbook([HEADER, *ROWS], merging("B2:C2")), "line 2, column 3 .* missing"),
        (archive({"xl/workbook.xml": "<"}), "damaged"),
        (archive({"content.xml": ""}), "no .xlsx workbook"),
        (rewritten(workbook(ROWS), ("<v>5</v>", "<v>five</v>")), "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(read, data, message):
    with pytest.raises(InputError, match=message):
        read(data)


def test_calculated_formulas_give_their_results(read):
    instance, said = read(rewritten(with_last("bed", "=B{}-2"), results(3, 1, 0), CALCULATED))
    assert ([row[-1] for row in instance.weights], said) == ([3, 1, 0], "")
    _, said = read(rewritten(with_last("bed", "=B{}-2"), results(0, 0, 0), CALCULATED))
    assert "may be out of date" in said


def test_a_formula_can_say_that_a_column_holds_sums(read):
    sums = "=SUM(B{0}:E{0})"
    assert read(rewritten(with_last("spent", sums), results(20, 20, 20)))[0] == FLAT
    assert read(with_last("Total", sums))[0] == read(with_last(None, sums))[0] == FLAT
    assert read(rewritten(with_last("bed", "=4*5"), results(20, 20, 20)))[0].goods == 5


def test_formats_keep_the_values(read):
    money = '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)'
    rows = [["Time", "Name", "a", "b"], [datetime(2025, 2, 3), "x", 0.125, 0.07]]
    rows += [[datetime(2025, 2, 4, 8), "y", 1200.125, 3], [datetime(2025, 2, 5), "z", 5, 1]]
    formats = formatting(C2="0%", D2="0.00%", C3=money, D3=money, C4='0"%"', D4="0.00E+00")
    expected = Instance.from_weights(
        [[0.125, 0.07], [1200.125, 3], [5, 1]], ["x", "y", "z"], ["a", "b"]
    )
    assert read(workbook(rows, formats))[0] == expected


def test_a_header_of_two_rows(read):
    rows = [["Name", "Study", None, "Lounge", None, "Notes"], [None, *HEADER[1:], None]]
    rows += [[*row, "agreed"] for row in ROWS]
    assert read(workbook(rows, merging("A1:A2", "B1:C1", "D1:E1", "F1:F2")))[0] == FLAT
    turned, merge = [*zip(*rows, strict=True)], merging("A1:B1", "A2:A3", "A4:A5", "A6:B6")
    assert read(workbook(turned, merge), goods_in="rows")[0] == FLAT
    with pytest.raises(InputError, match=r"--goods-in rows: 3 agents \(Ines"):
        read(workbook(turned, merge))
    for corner in (("Room", "Item"), ("Item", None)):
        turned[0] = (*corner, *turned[0][2:])
        assert read(workbook(turned, merging("A2:A3", "A4:A5")))[0] == FLAT


def test_a_name_merged_over_its_rows(read):
    rows = [[row[0], *pair] for row in ROWS for pair in zip(HEADER[1:], row[1:], strict=True)]
    merge = merging("A2:A5", "A6:A9", "A10:A13")
    assert read(workbook([["Name", "Item", "Value"], *rows], merge))[0] == FLAT


def test_what_is_hidden_is_named(read):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = True
        sheet.column_dimensions.group("C", "D", hidden=True)

    instance, said = read(workbook([HEADER, *ROWS], hide))
    assert instance == FLAT
    for place in ("line 3 (Joel)", "column 3 (lamp)", "column 4 (sofa)"):
        assert f"{place} is hidden" in said
    instance, said = read(workbook([HEADER, *ROWS], hide), skip=["line 3", "column 3", "column 4"])
    assert (instance.weights, "hidden" in said) == (((5, 6), (2, 5)), False)


def test_numbers_in_bold_may_be_a_header(read):
    def embolden(sheet):
        for cell in sheet[1]:
            cell.font = Font(bold=True)

    with pytest.raises(InputError, match="set like a header"):
        read(workbook([["Crew", 7, 2, 4, 1], *ROWS], embolden))
