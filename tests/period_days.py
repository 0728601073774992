"""Days of a few constraints whose sums can be worked by hand, and ways to store and ask about them."""

import csv
import io
from datetime import date

import pyarrow as pa

from dashboard.market import tables
from dashboard.market.datasets import SHADOW_PRICES
from tests.wire import starts

DAY = date(2026, 3, 10)
NEXT = date(2026, 3, 11)

_CUT = {
    "mrId": "cut", "cnecName": "Norrby cut", "cnecType": "BRANCH", "tso": "SVK", "contName": "BASECASE",
    "biddingZoneFrom": "SE2", "biddingZoneTo": "SE3", "nonRedundant": True,
    "fmax": 1000.0, "frm": 100.0, "fall": 150.0, "fnrao": 0.0, "amr": 0.0, "aac": 50.0, "iva": 0.0,
    "ram": 700.0, "flowFb": 400.0, "shadowPrice": None, "ptdf_SE2": 0.6, "ptdf_SE3": 0.1, "ptdf_SE4": 0.0,
}  # fmt: skip


def cut(**changes):
    """A Swedish CNEC with RAM 700 of Fmax 1,000 and FAAC 50."""
    return _CUT | changes


def line(**changes):
    """A Norwegian CNEC with RAM 200 of Fmax 500 and no FAAC."""
    own = {"mrId": "line", "cnecName": "Fjell line", "tso": "STATNETT", "contName": "Loss of Dal"}
    figures = {"fmax": 500.0, "frm": 25.0, "fall": 275.0, "aac": 0.0, "ram": 200.0}
    return _CUT | own | figures | {"biddingZoneFrom": "NO5", "biddingZoneTo": "NO1"} | changes


def halves(earlier, later, style="{name} [MTU{number:02}] [{mrid}]"):
    """The two rows that a constraint has in a spanning backup, the later first."""
    return [
        row | {"cnecName": style.format(name=row["cnecName"], number=number, mrid=row["mrId"])}
        for row, number in ((later, 8), (earlier, 6))
    ]


def day_rows(day, in_mtu, minutes=None):
    """`in_mtu(n)` gives the rows of the day's nth MTU."""
    return [row | {"dateTimeUtc": start} for n, start in enumerate(starts(day, minutes)) for row in in_mtu(n)]


def hold(archive, day, in_mtu, dataset=SHADOW_PRICES, without=(), minutes=None):
    """The final domain is stored without the market result's columns."""
    rows = day_rows(day, in_mtu, minutes)
    dropped = {*without, *(() if dataset is SHADOW_PRICES else ("flowFb", "shadowPrice"))}
    names = dict.fromkeys(name for row in rows for name in row if name not in dropped)
    table = (
        pa.table({name: [row.get(name) for row in rows] for name in names}) if rows else tables.empty(dataset)
    )
    archive.store.write(dataset, day, tables.conform(dataset, table))


def get(server, name, first=DAY, last=None, **parameters):
    query = {"from": first, "to": last or first, **parameters}
    return server.test_client().get(f"/api/analysis/{name}", query_string=query)


def ask(server, name, first=DAY, last=None, **parameters):
    answer = get(server, f"{name}.json", first, last, **parameters)
    assert answer.status_code == 200, answer.json
    return answer.json


def by(column, answer):
    return {row[column]: row for row in answer["data"]}


def csv_rows(response):
    assert response.status_code == 200, response.json
    return list(csv.DictReader(io.StringIO(response.text)))


def drawn(server, path, first=DAY, last=None, **parameters):
    """A page's content as the browser gets it."""
    query = {"from": first, "to": last or first, "date": first, **parameters}
    regions = server.test_client().get(f"/_nordflow/draw{path}", query_string=query).json["regions"]
    content = str(regions["content"]["tree"])
    assert "Something went wrong" not in content
    return content
