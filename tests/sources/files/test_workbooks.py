"""Workbooks as spreadsheets and libraries leave them."""

import io
import re
from datetime import date, time
from zipfile import ZipFile

import openpyxl
import pandas as pd
import pyarrow as pa
import pytest

from dashboard.market.datasets import MAX_BORDER_FLOW, SHADOW_PRICES
from dashboard.market.errors import BadInput
from dashboard.sources.files import Hints, events, read_file
from tests.saved_files import NOON, quarters, read, records, table, written

HEADER = ["DateTimeUtc", "CnecName", "FlowFb", "Ptdf_DK1"]
ROW = [NOON.replace(tzinfo=None), "Bø", 1.2, 0.225]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def rewritten(path, old, new):
    with ZipFile(io.BytesIO(path.read_bytes())) as before, ZipFile(path, "w") as after:
        for part in before.namelist():
            after.writestr(part, re.sub(old, new, before.read(part)))
    return path


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        (3, 225, "'Ptdf_DK1', cell D4: 225 cannot be a PTDF"),
        (2, date(2026, 2, 1), "'FlowFb', cell C4: it is a date"),
        (2, time(12, 30), "'FlowFb', cell C4: it is a date or a time of day"),
        (1, date(2026, 2, 1), "'CnecName', cell B4: it is a date"),
        (1, "#NAME?", "'CnecName', cell B4: it holds a spreadsheet's error"),
        (2, "=1100+46", "a formula in cell C4 has no saved result"),
    ],
)
def test_a_damaged_cell_is_refused_by_name(tmp_path, column, value, cause):
    damaged = [value if n == column else cell for n, cell in enumerate(ROW)]
    title = ["Saved", date(2026, 3, 11), date(2026, 3, 11), "=TODAY()"]
    with pytest.raises(BadInput, match=rf"a\.xlsx \[Rows\], row 4: .*{cause}"):
        read(workbook(tmp_path / "a.xlsx", Rows=[title, HEADER, ROW, damaged]))


def test_a_formulas_zero_counts_only_once_a_spreadsheet_has_calculated_it(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Rows=[HEADER, [*ROW[:2], "=5-5", 0.5]])
    rewritten(path, rb"</f><v ?/>|</f><v></v>", b"</f><v>0</v>")  # as XlsxWriter leaves it
    with pytest.raises(BadInput, match="cell C2 has no saved result"):
        read(path)
    assert read(rewritten(path, rb'fullCalcOnLoad="1"', b""))[1]["flowFb"].to_pylist() == [0]


@pytest.mark.parametrize("shown_as", ['0 "MW"', "[Red]0.00;[Blue]-0.00", "0.00E+00", r"0\ \M\W", "#,##0_h"])
def test_a_number_with_letters_in_its_format_is_no_date(tmp_path, shown_as):
    book = openpyxl.load_workbook(workbook(tmp_path / "a.xlsx", Rows=[HEADER, ROW]))
    book.active["C2"].number_format = shown_as
    book.save(tmp_path / "a.xlsx")
    assert read(tmp_path / "a.xlsx")[1]["flowFb"].to_pylist() == [1.2]


@pytest.mark.parametrize("save", [pd.DataFrame.to_excel, pd.DataFrame.to_parquet])
def test_our_csv_saved_as_something_else_loses_its_apostrophes_again(tmp_path, save):
    text = written("csv", SHADOW_PRICES, table(SHADOW_PRICES))
    save(pd.read_csv(io.BytesIO(text), sep=";", keep_default_na=False), tmp_path / "a.xlsx")
    assert b"'=Pyh" in text and read(tmp_path / "a.xlsx")[1]["cnecName"] == table(SHADOW_PRICES)["cnecName"]


def test_merged_cells_are_filled_down_and_empty_ones_are_not(tmp_path, monkeypatch):
    monkeypatch.setattr(events, "BLOCK", 37)  # so that blocks end inside the list of merged cells
    names = ["dateTimeUtc", "tso", "cnecName", "flowFb", "shadowPrice"]
    frame = pd.DataFrame(records(SHADOW_PRICES, quarters(3)))[names].query("~cnecName.str.startswith('=')")
    frame.set_index(names[:3]).to_excel(tmp_path / "a.xlsx", engine="openpyxl")
    expected = table(SHADOW_PRICES, quarters(3)).select(names).to_pylist()
    assert read(tmp_path / "a.xlsx")[1].to_pylist() == [r for r in expected if r["cnecName"][0] != "="]


def test_the_users_own_sheets_are_skipped_with_a_note(tmp_path):
    own = {"Pivot": [["dateTimeUtc", "Summa"], [ROW[0], "=SUM(A1)"]], "Notes": [["=1+1"]]}
    own["Extremes"] = [["Time", "min_price", "max_price", "max_rent"], [ROW[0], 1, 2, 3]]
    path = workbook(tmp_path / "a.xlsx", **own, maxBorderFlow=[["mtu", "SE2>SE3"], [NOON.isoformat(), 7]])
    notes = []
    [piece] = read_file(path, Hints(), False, notes.append)
    assert (piece.dataset, piece.rows["border_SE2_SE3"].to_pylist()) == (MAX_BORDER_FLOW, [7])
    assert "'Notes' is skipped" in notes[0] and "[Pivot]: it is skipped" in notes[1]
    with pytest.raises(BadInput, match=r"\[Pivot\].* are not those of any Nordic table"):
        read(workbook(tmp_path / "b.xlsx", **own))


@pytest.mark.parametrize(("part", "kind"), [("xl/workbook.bin", r"\.xlsb"), ("mimetype", "OpenDocument")])
def test_a_kind_that_is_not_read_is_told_what_to_save_as(tmp_path, part, kind):
    with ZipFile(tmp_path / "a", "w") as package:
        package.writestr(part, "x")
    with pytest.raises(BadInput, match=rf"{kind}.* save the table as \.xlsx or CSV"):
        read(tmp_path / "a")


def test_what_we_write_survives_a_danish_spreadsheet_and_suits_duckdb():
    rows = pa.table({"dateTimeUtc": [NOON] * 3, "ram": [0.225, -1234.567, 0.22]})
    assert re.findall(rb";(\S+)\n", written("csv", SHADOW_PRICES, rows))[1:] == [
        b"0.2250",
        b"-1234.5670",
        b"0.22",
    ]
    with ZipFile(io.BytesIO(written("xlsx", SHADOW_PRICES, rows))) as package:
        styles = re.findall(rb"<xf\b[^>]*>", package.read("xl/styles.xml"))
    assert styles and all(b"numFmtId=" in style for style in styles)
