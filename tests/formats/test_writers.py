"""The writers, judged by other people's readers."""

import csv
import io
from datetime import UTC, datetime
from itertools import islice, repeat
from xml.etree import ElementTree
from zipfile import ZIP64_VERSION, ZipFile

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from dashboard import formats
from dashboard.formats import FORMATS
from dashboard.formats.label import Label
from dashboard.market.datasets import MAX_EXCHANGES, SHADOW_PRICES, VALIDATION_REDUCTIONS
from dashboard.market.errors import BadInput
from tests.recordings import recording
from tests.saved_files import NAMES, NOON, table, written

FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", "\r=1", "  =1"]


def reductions(texts):
    count = len(texts)
    return pa.table({"dateTimeUtc": [NOON] * count, "justification": texts, "iva": [-5.0] * count})


def csv_rows(body):
    return list(csv.DictReader(io.StringIO(body.decode("utf-8-sig"), newline=""), delimiter=";"))


def test_csv_is_in_jaos_dialect():
    header, first, *_ = written("csv", SHADOW_PRICES, table(SHADOW_PRICES)).split(b"\n")
    assert header.startswith(b"\xef\xbb\xbfId;DateTimeUtc;LastModifiedOn;CnecName;MrId;")
    assert b";Contingency1_Number;Contingency1_SubstationFrom;Contingency1_SubstationTo;" in header
    assert b";ShadowPrice;Ptdf_DK1;Ptdf_DK1_CO;" in header
    assert ';2026/03/10 11:00:00;2026/03/09 09:11:29.577;"Røros–Åre  400 ";mrid-0;' in first.decode()


def test_csv_spells_the_start_of_a_file_as_the_recorded_download_does():
    theirs = recording("core-website-download.csv").read_bytes().split(b"\n")
    number, stamp = theirs[1].decode().split(";")[:2]
    start = datetime.strptime(stamp, "%Y/%m/%d %H:%M:%S").replace(tzinfo=UTC)
    ours = written("csv", MAX_EXCHANGES, pa.table({"id": [int(number)], "dateTimeUtc": [start]}))
    assert all(their.startswith(our + b";") for their, our in zip(theirs, ours.splitlines(), strict=False))


def test_csv_guards_formulas_and_never_numbers():
    rows = csv_rows(written("csv", VALIDATION_REDUCTIONS, reductions([*FORMULAS, "'s-Gravenhage", "a=b"])))
    assert [row["Justification"] for row in rows] == [*(f"'{f}" for f in FORMULAS), "'s-Gravenhage", "a=b"]
    assert {row["Iva"] for row in rows} == {"-5"}


def test_plain_csv_keeps_names_and_writes_iso_times():
    rows = pa.table({"mtu": [NOON, NOON], "=zone": ["-SE3, north", None], "spread EUR": [-1.234, None]})
    body = b"".join(formats.csv.plain(rows.schema, [rows])).decode()
    assert (
        body
        == "mtu,'=zone,spread EUR\n2026-03-10T11:00:00Z,\"'-SE3, north\",-1.234\n2026-03-10T11:00:00Z,,\n"
    )


def test_excel_has_typed_cells_and_no_formula():
    book = openpyxl.load_workbook(io.BytesIO(written("xlsx", VALIDATION_REDUCTIONS, reductions(FORMULAS))))
    times, texts, numbers = book.active.iter_cols(min_row=2)
    assert [(cell.data_type, cell.value) for cell in texts] == [("s", text) for text in FORMULAS]
    assert {cell.value for cell in times} == {NOON.replace(tzinfo=None)}
    assert {cell.value for cell in numbers} == {-5}


def test_a_sheet_that_may_pass_two_gigabytes_is_still_a_workbook():
    rows = reductions(["a"])
    body = b"".join(FORMATS["xlsx"].write(Label(rows=20_000_000).on(rows.schema), [rows]))
    assert ZipFile(io.BytesIO(body)).infolist()[-1].extract_version == ZIP64_VERSION
    assert openpyxl.load_workbook(io.BytesIO(body)).active["B2"].value == "a"


def test_excel_refuses_more_rows_than_a_sheet_has(monkeypatch):
    monkeypatch.setattr(formats.xlsx, "MAX_ROWS", 1)
    with pytest.raises(BadInput, match="Excel sheet holds"):
        written("xlsx", VALIDATION_REDUCTIONS, reductions(["a", "b"]))


def test_xml_nests_contingencies_and_leaves_nulls_out():
    root = ElementTree.fromstring(written("xml", SHADOW_PRICES, table(SHADOW_PRICES)))
    assert [row.findtext("cnecName") for row in root] == NAMES
    assert root[1].findtext("contingencies/contingency/substationTo") == "Sør 1"
    assert [row.findtext("shadowPrice") for row in root[:2]] == ["12.3456789012", None]


def test_demo_files_say_so_inside():
    rows = table(MAX_EXCHANGES)
    schema = Label(MAX_EXCHANGES.name, demo=True).on(rows.schema)
    files = {name: io.BytesIO(b"".join(kind.write(schema, [rows]))) for name, kind in FORMATS.items()}
    book = openpyxl.load_workbook(files["xlsx"])
    assert (book.custom_doc_props["source"].value, book.active.title) == ("DEMO", "DEMO maxExchanges")
    assert ElementTree.parse(files["xml"]).getroot().get("source") == "DEMO"
    assert pq.read_schema(files["parquet"]).metadata[b"source"] == b"DEMO"


@pytest.mark.parametrize("name", FORMATS)
def test_bytes_come_before_the_rows_end(name, monkeypatch):
    monkeypatch.setattr(formats.parquet, "_GROUP_BYTES", 1)
    rows = pa.table({"iva": range(2**17)})
    assert any(islice(FORMATS[name].write(rows.schema, repeat(rows)), 5))
