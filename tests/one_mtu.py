"""One MTU of the demo market in an archive of its own, as if imported: quick to make, and free to spoil."""

from datetime import date
from functools import cache

import pyarrow as pa

from dashboard.analysis.verification.day import CHECKS_OF
from dashboard.market import calendar
from dashboard.market.tables import conform
from dashboard.sources.demo import DemoSource

DAY = date(2026, 3, 10)
MTU = calendar.parse_mtu(DAY, "12:15")
_SOURCE = DemoSource()


@cache
def _rows(dataset, mtu):
    return _SOURCE.fetch(dataset, mtu).rows


def demo_tables(mtu=MTU):
    """Those that `verify` reads."""
    return {dataset: _rows(dataset, mtu).to_pandas() for dataset in CHECKS_OF}


def a_line(rows, **wanted):
    """The number and name of the first significant line with these values."""
    lines = rows[(rows["cneType"] == "CNE") & rows["significant"]]
    for column, value in wanted.items():
        lines = lines[lines[column] == value]
    return lines.index[0], lines["cnecName"].iloc[0]


def stock(store, tables):
    for dataset, frame in tables.items():
        rows = pa.Table.from_pandas(frame, preserve_index=False)
        store.write(
            dataset, calendar.day_of(frame["dateTimeUtc"].iloc[0]), conform(dataset, rows), origin="imported"
        )
