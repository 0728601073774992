"""Invented rows, and ways to save and read them, for the tests of downloads and imports."""

import json
from datetime import UTC, date, datetime, timedelta

import pyarrow as pa
from click.testing import CliRunner

from dashboard.archive.store import Store
from dashboard.cli import main
from dashboard.formats import FORMATS, contingencies
from dashboard.formats.label import Label
from dashboard.market import calendar, tables
from dashboard.market.datasets import ENERGINET, PRICES
from dashboard.sources.files import Hints, read_file

DAY = date(2026, 3, 10)
NOON = datetime(2026, 3, 10, 11, tzinfo=UTC)
NAMES = ["Røros–Åre  400 ", "NA", '=Pyhäjärvi; "2", N-1', "NetPosition_SE3", "Border_CNEC_SE2-SE3"]
PRICED = {"DK1": 110.19, "DK2": 96.48, "NO2": -0.01, "SE3": 1.2, "SE4": 0.0, "DE": 4000.0}


def records(dataset, starts=(NOON,), shift=0.0, published="2026-03-09T09:11:29.577"):
    """Rows as the API sends them; `shift` moves every figure."""
    if dataset is PRICES:
        return [
            {
                "dateTimeUtc": f"{start:%Y-%m-%dT%H:%M:%SZ}",
                "zone": zone,
                "price": price + shift,
                "source": ENERGINET,
            }
            for start in starts
            for zone, price in PRICED.items()
        ]
    names = NAMES if dataset.is_domain or dataset.is_sparse else [""]
    return [
        {"id": int(start.timestamp()) // 90 + n, "dateTimeUtc": f"{start:%Y-%m-%dT%H:%M:%SZ}"}
        | {"lastModifiedOn": published}
        | {c.name: _value(c, n, k, name, shift) for k, c in enumerate(dataset.known_columns[3:])}
        for start in starts
        for n, name in enumerate(names)
    ]


def _value(column, n, k, name, shift):
    if column.name == "shadowPrice":
        return 12.3456789012 + shift if n == 0 else None
    if column.kind == "contingencies":
        return [{"number": 1, "substationFrom": "Åre", "substationTo": f"Sør {n}"}]
    named = {"cnecName": name, "mrId": f"mrid-{n}", "tso": "SVK", "nonRedundant": n < 2}
    by_kind = {"ptdf": (k - 50 + n) / 64, "quantity": 137.0 * k - 400 + n + shift, "flag": True}
    return named.get(column.name, by_kind.get(column.kind, f"text {k}"))


def table(dataset, *arguments, **options):
    return tables.conform(dataset, pa.Table.from_pylist(records(dataset, *arguments, **options)))


def starts_of(day, count=None):
    return [mtu.start for mtu in calendar.mtus(day)][:count]


def quarters(count):
    return [NOON + n * timedelta(minutes=15) for n in range(count)]


def answer(path, rows, **envelope):
    path.write_text(json.dumps({"data": rows, "rejected": False, "messages": None} | envelope))
    return path


def written(name, dataset, rows):
    sets = contingencies.sets_needed(rows["contingencies"]) if "contingencies" in rows.column_names else 0
    schema = Label(dataset.name, contingencies=sets).on(rows.schema)
    return b"".join(FORMATS[name].write(schema, [rows]))


def read(path, **hints):
    """The file's dataset and rows."""
    pieces = list(read_file(path, Hints(**hints), False, print))
    [dataset] = {piece.dataset for piece in pieces}
    return dataset, tables.concat(piece.rows for piece in pieces)


def nordflow(store, *arguments):
    """Runs the command offline."""
    words = [*map(str, arguments), "--offline", "--store", str(store)]
    return CliRunner().invoke(main, words, catch_exceptions=False)


def stocked(folder, dataset, *days):
    """A store that holds these tables as fetched, settled days."""
    store = Store(folder)
    for rows in days:
        store.write(dataset, calendar.day_of(rows["dateTimeUtc"][0].as_py()), rows)
    return store


def files_in(folder):
    """Every day file, with what would show that it was touched."""
    return {path: (path.stat().st_mtime_ns, path.read_bytes()) for path in folder.rglob("*.parquet")}
