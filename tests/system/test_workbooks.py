"""Every table may be an .xlsx workbook. Two other libraries write them here, and some are by hand."""

import datetime
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
from fitting import problem
from harness import lymphcl, write
from recordings import assert_is_the_formula, clean, measure

TABLES = {
    "members": (
        lambda file: {"design": {"table": file}},
        [["label", "p_out"], ['a,"b"', 4.5], ["#2", 5]],
    ),
    "edges": (
        lambda file: {"network": file},
        [["from", "to", "lymphangions"], [1, 2, 3], [2, 3, 1]],
    ),
    "waveform": (lambda file: {"parameters": {"p_e": file}}, [["time", "p_e"], [0, 0], [2, 1.25]]),
    "profile": (lambda file: {"initial": {"area": file}}, [["x", "area"], [0, 5], [1, 6]]),
    "data": (
        problem,
        [["pressure", "frequency", "edd", "esd"], [1, 3.5, 128, 107], [3, 9, 271, None]],
    ),
}
DATA = TABLES["data"][1]


def workbook(sheets, name="t.xlsx", corner=(0, 0), **options):
    with xlsxwriter.Workbook(name, options) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(corner[0] + number, corner[1], row)
    return name


def check(ensemble, *flags, status=0):
    return lymphcl("check", write(ensemble), "--resolved", *flags, status=status)


def as_csv(kind, rows=None):
    ensemble, usual = TABLES[kind]
    pd.DataFrame(rows or usual).to_csv("t.csv", header=False, index=False, quoting=2)
    return check(ensemble({"file": "t.csv"})).stdout


def assert_reads_as(rows, **changes):
    assert check(problem("t.xlsx", **changes)).stdout.split("text: |")[1].split() == rows


@pytest.mark.parametrize("inline", [False, True])
@pytest.mark.parametrize("kind", TABLES)
def test_each_kind_of_table_reads_as_its_csv(kind, inline):
    ensemble, rows = TABLES[kind]
    workbook(
        {"empty": [], "notes": [["see the next"]], "Data 2": rows},
        corner=(2, 1),
        constant_memory=inline,
    )
    for done in (
        check(ensemble({"file": "t.xlsx", "sheet": "data 2"})),
        check(ensemble({"file": "t.xlsx"}), "--sheet", 3),
    ):
        assert (done.stdout, done.stderr) == (as_csv(kind), "")


def test_the_sheet_of_a_flags_table_and_of_a_bare_path():
    workbook({"first": [["p_out"], [9]], "members": TABLES["members"][1], "data": DATA})
    assert check({}, "--table", "t.xlsx", "--sheet", "members").stdout == as_csv("members")
    assert check(problem("t.xlsx"), "--sheet", "data").stdout == as_csv("data")
    assert "'first' is read, and not 'members', 'data'" in check({}, "--table", "t.xlsx").stderr
    for flags, words in [
        (["--table", "t.xlsx", "--sheet", "4"], "its sheets are 'first', 'members', 'data'"),
        (["--sheet", "data"], "names no .xlsx workbook"),
    ]:
        assert words in check({}, *flags, status=2).stderr
    assert "is no .xlsx workbook" in check(problem({"file": "t.csv", "sheet": 1}), status=2).stderr


@pytest.mark.parametrize("form", ["yyyy-mm-dd hh:mm:ss.000", "hh:mm:ss.000", "[h]:mm:ss", 22, 47])
@pytest.mark.parametrize("from_1904", [False, True])
def test_dates_and_times_past_midnight(form, from_1904):
    start = datetime.datetime.fromisoformat("2026-03-05 23:58:30")
    with xlsxwriter.Workbook("r.xlsx", {"date_1904": from_1904}) as book:
        sheet, style = book.add_worksheet(), book.add_format({"num_format": form})
        sheet.write_row(0, 0, ["Time", "Diameter", "Pressure"])
        for row, (time, *rest) in enumerate(zip(*clean()), 1):
            now = start + datetime.timedelta(seconds=time)
            sheet.write_datetime(
                row, 0, now if form in (22, "yyyy-mm-dd hh:mm:ss.000") else now.time(), style
            )
            sheet.write_row(row, 1, rest)
    rows, said = measure("r.xlsx", "-q")
    assert_is_the_formula(rows)
    assert said == ""


def test_a_date_is_a_label():
    book = openpyxl.Workbook()
    for row in [["label", "p_out"], [datetime.date(2026, 3, 5), 4]]:
        book.active.append(row)
    book.save("t.xlsx")
    assert "2026-03-05" in check({}, "--table", "t.xlsx").stdout


def test_formulas_shares_and_rich_text():
    with xlsxwriter.Workbook("t.xlsx") as book:
        sheet, share = book.add_worksheet(), book.add_format({"num_format": "0.0%"})
        sheet.write_rich_string("A1", "P (cmH", book.add_format({"font_script": 2}), "2", "O)")
        sheet.write_row("B1", ["EDD\n(um)", "EF (%)"])
        sheet.write_formula("A2", "=1+1", value=2)
        sheet.write("B2", 128, book.add_format({"num_format": '0.0 "microns";[Red]0'}))
        sheet.write("C2", 0.77, share)
        sheet.write_row("A3", [3, 271])
        sheet.write_formula("C3", "=NA()", value="#N/A")
    assert_reads_as(["step,p_in,p_out,edd,ef", "0,2,2,128,0.77", "1,3,3,271,"], noise=None)


def test_a_formula_with_no_saved_value_is_named():
    book = openpyxl.Workbook()
    for row in [*DATA, [5, 9, "=C3+1"]]:
        book.active.append(row)
    book.save("t.xlsx")
    assert (
        "row 4, column 3 of the sheet 'Sheet' is a formula"
        in check(problem("t.xlsx"), status=2).stderr
    )


@pytest.mark.parametrize(
    ("rows", "merges", "wanted"),
    [
        (
            [
                ["Pressure", "EDD (mm)", None, "ESD", None],
                [None, "mean", "SD", "mean", "SD"],
                [2, 0.2, 0.01, 99, 4],
            ],
            ["A1:A2", "B1:C1", "D1:E1"],
            ["step,p_in,p_out,edd,edd_sd,esd,esd_sd", "0,2,2,200,10,99,4"],
        ),
        (
            [
                ["Vessel 4"],
                ["Pressure", "Diameter (mm)"],
                [None, "EDD", "ESD"],
                [2, 0.2, 0.1],
                [None, 0.21, 0.11],
            ],
            ["A1:C1", "A2:A3", "B2:C2", "A4:A5"],
            ["step,p_in,p_out,edd,esd", "0,2,2,200,100", "1,2,2,210,110"],
        ),
        (
            [["Pressure", "EDD", None, "ESD"], [None, 1, 2, 1, 2], [2, 200, 210, 100, 110]],
            ["A1:A2", "B1:C1", "D1:E1"],
            ["step,p_in,p_out,edd,esd", "0,2,2,200,100", "1,2,2,210,110"],
        ),
    ],
)
def test_merged_headings_and_cells(rows, merges, wanted):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merges:
        book.active.merge_cells(cells)
    book.save("t.xlsx")
    assert_reads_as(wanted, noise=None)


def test_a_message_gives_the_sheets_row():
    workbook({"data": [*DATA, [], [5, "many", 1, 1]]}, corner=(6, 0))
    assert "row 11, column 2 (frequency)" in check(problem("t.xlsx"), status=2).stderr


def with_sheet(pieces):
    with (
        zipfile.ZipFile(workbook({"data": DATA}, "plain.xlsx")) as plain,
        zipfile.ZipFile("t.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as changed,
    ):
        for name in plain.namelist():
            with changed.open(name, "w") as part:
                for piece in pieces if "sheet1" in name else [plain.read(name)]:
                    part.write(piece)


@pytest.mark.parametrize(
    ("pieces", "words"),
    [
        ([b" " * 2**20] * 513, "past the limit of 512 MiB"),
        ([b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'], "declares a document type"),
        ([b"<a>" * 100], "nested too deeply"),
        ([b'<a b="', *[b"c" * 2**20] * 9], "longer than it can be"),
        ([b'<row><c t="s"><v>99</v></c></row>'], "text is missing"),
        ([b'<row><c r="ZZZZ1"><v>1</v></c></row>'], "outside its sheet"),
        (
            [b"<a>", b"<row><c><v>1</v></c></row>" * 40000, b'<c r="XFD1"><v>1</v></c></a>'],
            "as text",
        ),
        ([b"<worksheet>"], "damaged workbook"),
    ],
)
def test_what_is_too_large_or_damaged_is_refused(pieces, words):
    with_sheet(pieces)
    assert words in check(problem("t.xlsx"), status=2).stderr


def test_other_files_of_spreadsheets_are_named():
    whole = Path(workbook({"data": DATA})).read_bytes()
    with zipfile.ZipFile("open.ods", "w") as other:
        other.writestr("content.xml", "<a/>")
    for content, words in [
        (whole[:2000], "damaged workbook"),
        (Path("open.ods").read_bytes(), "no .xlsx workbook"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "of the old kind (.xls)"),
    ]:
        Path("t.xlsx").write_bytes(content)
        assert words in lymphcl("measure", "t.xlsx", status=2).stderr
