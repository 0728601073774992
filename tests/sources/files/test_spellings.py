"""Files as people really save them give the same rows, or a refusal with the cause, file and line."""

import gzip
import re
from datetime import UTC, datetime
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from dashboard.market import datasets
from dashboard.market.errors import BadInput
from dashboard.sources.files import limits
from tests.recordings import recording
from tests.saved_files import NOON, read

CSV = (
    "Id;DateTimeUtc;CnecName;Tso;NonRedundant;Ram;ShadowPrice;Ptdf_SE3\n"
    "1;2026/03/20 11:00:00;Røros-Åre ä;SVK;true;1234.5;8.25;-0.125\n"
    "2;2026/03/20 11:00:00;NA;FINGRID;false;900;;1E-05\n"
)
NAMES = ["id", "dateTimeUtc", "cnecName", "tso", "nonRedundant", "ram", "shadowPrice", "ptdf_SE3"]
START = datetime(2026, 3, 20, 11, tzinfo=UTC)
ROWS = [
    dict(zip(NAMES, [1, START, "Røros-Åre ä", "SVK", True, 1234.5, 8.25, -0.125], strict=True)),
    dict(zip(NAMES, [2, START, "NA", "FINGRID", False, 900.0, None, 1e-5], strict=True)),
]
HEADER, BODY = CSV.split("\n", 1)
SAME = {
    **{name: CSV.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    "commas": CSV.replace(";", ","),
    "tabs": CSV.replace(";", "\t").encode("utf-16"),
    "spaces": CSV.replace(";", "; "),
    "quotes": re.sub(r"[^;\n]+", r'"\g<0>"', CSV),
    "windows lines": CSV.replace("\n", "\r\n"),
    "old mac lines": CSV.replace("\n", "\r"),
    "decimal comma": CSV.replace(".", ","),
    "thousands": CSV.replace(".", ",").replace("1234", "1.234"),
    "spaced thousands": CSV.replace("1234", "1\xa0234").replace("-0", "−0"),
    "upper case": f"{HEADER.upper()}\n{BODY}",
    "lower case": f"{HEADER.lower()}\n{BODY}",
    "words": CSV.replace("DateTimeUtc", "Date time (UTC)").replace("Ram", "RAM [MW]"),
    "title": f"sep=;\nShadow prices, March;;\n\n{CSV}",
    "empty rows": CSV.replace("\n", "\n\n;;;;;;;\n  \n"),
    "empty column": CSV.replace("\n", ";\n"),
    "a page's border PTDF": f"{HEADER};Z2z_SE2_SE3\n" + BODY.replace("\n", ";0.5\n"),
    "joined files": f"{HEADER}\n{CSV}",
    "swedish excel": CSV.replace("true", "SANT").replace("false", "FALSKT"),
    "DateTime with an offset": CSV.replace("DateTimeUtc", "DateTime").replace("11:00:00", "12:00:00+01:00"),
    "DatetimeCET": "Time;of the export\n"
    + CSV.replace("DateTimeUtc", "DatetimeCET").replace("11:00", "12:00"),
    "a title that says Time": f"Time;09:00;by;the;desk;on;a;Friday;morning\n{CSV}",
    "gzip": gzip.compress(CSV.encode()),
    **{
        spelling: CSV.replace("2026/03/20 11:00:00", spelling)
        for spelling in (
            *(
                "2026-03-20T11:00:00.000Z",
                "2026-03-20 12:00:00+01:00",
                "2026-03-20 11:00",
                "20260320T110000Z",
            ),
            *(
                "20/03/2026 11:00",
                "3/20/2026 11:00:00 AM",
                "20.03.2026 11.00",
                "20-03-26 11:00",
                "1774004400",
            ),
            *("20 Mar 2026 11:00 UTC", "March 20, 2026 12:00 PM CET", "46101.4583333333", "46101,45833"),
        )
    },
}
REFUSED = {
    "day or month": (
        CSV.replace("2026/03/20", "03/04/2026"),
        r"line 2: .*'03/04/2026 11:00:00' is ambiguous",
    ),
    "both orders": (
        CSV.replace("2026/03/20", "20/03/2026", 1).replace("2026/03/20", "03/20/2026"),
        "line 3: .* another order",
    ),
    "no such day": (CSV.replace("03/20", "02/30"), "line 2: .* is not a date"),
    "no time": (CSV + "Total;;;;;2134.5;;\n", "line 4: "),
    "between MTUs": (CSV.replace("11:00", "11:07"), "line 2: .* not the start of an MTU"),
    "an interval": (CSV.replace("11:00:00", "11:00-11:15"), "line 2: .* is not a date and time"),
    "CET in July": (CSV.replace("03/20 11:00:00", "07/20 11:00 CET"), "line 2: .* CET in summer"),
    "too early": (CSV.replace("2026", "2023"), "line 2: .* before the Nordic"),
    "local time": (CSV.replace("DateTimeUtc", "mtu"), "line 2: .* no offset; add --time-zone"),
    "DateTime": (CSV.replace("DateTimeUtc", "DateTime"), "line 2: .* no offset; add --time-zone"),
    "Unix time called CET": (
        CSV.replace("DateTimeUtc", "DatetimeCET").replace("2026/03/20 11:00:00", "1774008000000"),
        "line 2: .* add --time-zone",
    ),
    "lost point": (CSV.replace("-0.125", "-125"), "line 2: column 'Ptdf_SE3': -125 cannot be a PTDF"),
    "an estimate": (f"{HEADER};estimate\n" + BODY.replace("\n", ";true\n"), "line 1: .* an estimate"),
    "Excel 2003": ('<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"/>', "save the table as"),
    "thousands or not": ("DateTimeUtc;Min_SE3\n2026/03/20 11:00:00;-1.234\n", "line 2: .* add --decimal"),
    "not a number": (CSV.replace("900", "900 MW"), "line 3: column 'Ram': '900 MW' is not a number"),
    "infinite": (CSV.replace("900", "inf"), "line 3: .* not a number"),
    "not a flag": (CSV.replace("false", "maybe"), "line 3: .* neither true nor false"),
    "after a break": (CSV.replace("Røros-Åre ä", '"a\nb"').replace("900", "x"), "line 4: "),
    "cut row": (CSV[:-12], "line 3: the header has 8 columns, and this row has 5"),
    "open quote": (CSV.replace("NA", '"NA'), "line 3: its quotes"),
    "column twice": (CSV.replace("Tso", "Ram"), "line 1: .* the same column"),
    "column twice by case": (CSV.replace("Tso", "RAM"), "line 1: .* the same column"),
    "no names": (CSV.replace("CnecName", "Iva"), "line 1: .* no cnecName"),
    "cyrillic": (CSV.replace("Røros-Åre ä", "Линия").encode("cp1251"), "line 2: .* not in UTF-8"),
    "dos": (CSV.encode("cp850"), "line 2: .* not in UTF-8"),
    "mixed": (CSV.encode().replace(b"NA", b"N\xc5"), "line 3: .* mixes UTF-8"),
    "empty": ("", "the file is empty"),
    "web page": ("<!DOCTYPE html><html>", "web page"),
    "entities": ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "declares entities"),
    "cut xml": ("<a>\n<row><dateTimeUtc>", "line 2: .* cut short"),
    "cut json": ('{"data": [\n{"id": 1', "line 2: .* cut short"),
    "rejected": ('{"data": [], "rejected": true, "messages": "busy"}', r"rejected this request \(busy\)"),
    "cut zip": (b"PK\x03\x04abc", "damaged"),
    "cut parquet": (b"PAR1abc", "damaged"),
    "core": ("DateTimeUtc;CnecName;Ram;Ptdf_AT;Ptdf_BE;Ptdf_DE\n", "line 1: .* not Nordic"),
}


def saved(folder, content, name="saved.csv"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


@pytest.mark.parametrize("name", SAME)
def test_same_rows(tmp_path, name):
    dataset, rows = read(saved(tmp_path, SAME[name]))
    assert (dataset, rows.to_pylist()) == (datasets.SHADOW_PRICES, ROWS)


@pytest.mark.parametrize("name", REFUSED)
def test_refusal_names_file_and_cause(tmp_path, name):
    content, cause = REFUSED[name]
    with pytest.raises(BadInput, match=rf"^saved\.csv.*{cause}"):
        read(saved(tmp_path, content))


@pytest.mark.parametrize("dataset", [None, datasets.SHADOW_PRICES, datasets.DOMAIN_BACKUP])
def test_the_recorded_core_download_is_refused_whatever_the_user_calls_it(dataset):
    with pytest.raises(BadInput, match=r"core-website-download.csv, line 1: .*Hub_AT.* not Nordic"):
        read(recording("core-website-download.csv"), dataset=dataset)


def test_a_row_far_below_settles_date_order_and_decimal_mark(tmp_path):
    lines = ["DateTimeUtc;Min_SE3", *["10/03/2026 11:00;1.234"] * 5000, "13/03/2026 11:00;0,5"]
    _, rows = read(saved(tmp_path, "\n".join(lines)))
    assert rows.slice(0, 1).to_pylist() == [{"dateTimeUtc": NOON, "min_SE3": 1234.0}]


def test_the_user_settles_what_the_file_leaves_open(tmp_path):
    path = saved(tmp_path, "mtu;min_SE3\n03/10/2026 12:00;1,234\n")
    _, rows = read(path, date_order="mdy", decimal="comma", time_zone="market")
    assert rows.to_pylist() == [{"dateTimeUtc": NOON, "min_SE3": 1.234}]
    with pytest.raises(BadInput, match="clocks change"):
        read(saved(tmp_path, "mtu;min_SE3\n2026-10-25 02:15;1\n"), time_zone="market")


def test_xml_of_another_layout(tmp_path):
    layout = (
        '<?xml version="1.0" encoding="ISO-8859-1"?><List xmlns:i="i"><Note>x</Note><Rows><Cnec Id="7">'
        "<DateTimeUtc>2026-03-10T11:00:00</DateTimeUtc><CnecName>Røros</CnecName><FlowFb>1.234</FlowFb>"
        '<CneName i:nil="true"/><Contingencies><C><Number>1</Number><SubstationTo>Åre</SubstationTo></C>'
        "</Contingencies></Cnec></Rows></List>"
    )
    lost = [{"number": 1, "substationFrom": None, "substationTo": "Åre"}]
    row = {"id": 7, "dateTimeUtc": NOON, "cnecName": "Røros", "flowFb": 1.234, "cneName": None}
    assert read(saved(tmp_path, layout.encode("latin-1")))[1].to_pylist() == [row | {"contingencies": lost}]


@pytest.mark.parametrize(
    ("limit", "cause"),
    [
        ("FILE_BYTES", "unpacked size passes the limit"),
        ("RATIO_FROM_BYTES", "times its own size"),
        ("LINE_CHARACTERS", "line 4: the line passes the limit"),
    ],
)
def test_limits_count_what_a_zip_unpacks_to(tmp_path, monkeypatch, limit, cause):
    monkeypatch.setattr(limits, limit, 50_000)
    with ZipFile(tmp_path / "small.zip", "w", ZIP_DEFLATED) as package:
        package.writestr("large.csv", CSV + " " * 900_000)
    with pytest.raises(BadInput, match=cause):
        read(tmp_path / "small.zip")
