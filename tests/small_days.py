"""Whole days of a few rows written by hand, which take no time to make."""

import pyarrow as pa

from dashboard.market import calendar
from dashboard.market.columns import RAM_TERMS
from dashboard.market.datasets import (
    DOMAIN_BACKUP,
    FINAL_DOMAIN,
    PRELIMINARY_DOMAIN,
    SHADOW_PRICES,
    VALIDATION_REDUCTIONS,
)
from dashboard.market.tables import conform, empty
from tests.result_rows import two_cuts

ALL = (PRELIMINARY_DOMAIN, FINAL_DOMAIN, SHADOW_PRICES, DOMAIN_BACKUP, VALIDATION_REDUCTIONS)


def cnec(name, fmax=1000.0, **fields):
    """Its RAM follows from its terms, unless it is given."""
    terms = {term: fields.pop(term, 0.0) for term in RAM_TERMS} | {"fmax": fmax}
    ram = sum(RAM_TERMS[term] * (value or 0.0) for term, value in terms.items())
    return (
        {"cnecName": name, "mrId": f"id-{name}", "nonRedundant": True, "ram": ram, "maxFlow": None}
        | terms
        | fields
    )


def rows_of(dataset, day, each, length=None, **shared):
    """`each` gives an MTU's rows."""
    rows = [
        shared | row | {"dateTimeUtc": mtu.start} for mtu in calendar.mtus(day, length) for row in each(mtu)
    ]
    names = dict.fromkeys(name for row in rows for name in row)
    table = pa.table({name: [row.get(name) for row in rows] for name in names})
    return conform(dataset, table) if rows else empty(dataset)


def hold(archive, dataset, day, each, length=None, **shared):
    archive.store.write(dataset, day, rows_of(dataset, day, each, length, **shared))


def hold_market(archive, day, datasets=ALL, **shared):
    """The prices of `two_cuts` all day, and no backup or IVA. The north cut's RAM is 100 × the date."""

    def domain(mtu):
        limits = {"North cut": 100.0 * day.day, "South cut": 500.0, "Slack line": 900.0}
        return [row | cnec(row["cnecName"], limits[row["cnecName"]]) for row in two_cuts()]

    for dataset in datasets:
        hold(archive, dataset, day, domain if dataset.is_domain else lambda mtu: [], **shared)
