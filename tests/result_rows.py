"""Rows of the shadow-price table, written by hand."""

import pandas as pd

from dashboard.market.zones import ZONES

NOON = pd.Timestamp("2026-02-03T11:00Z")
LATER = NOON + pd.Timedelta(minutes=15)


def row(name, price=None, ptdfs=None, at=NOON, between=("", ""), **fields):
    factors = {f"ptdf_{zone}": (ptdfs or {}).get(zone, 0.0) for zone in ZONES}
    ends = {"biddingZoneFrom": between[0], "biddingZoneTo": between[1]}
    named = {"dateTimeUtc": at, "cnecName": name, "mrId": f"id-{name}", "tso": "SVK"}
    return named | ends | {"shadowPrice": price} | factors | fields


def table(*rows):
    return pd.DataFrame(rows).astype({"shadowPrice": float})


def two_cuts(at=NOON):
    """Against SE3: SE1 is 30 cheaper, SE2 is 20 cheaper, SE4 is 8 dearer, and every other zone is level."""
    return [
        row("North cut", 40, {"SE1": 0.75, "SE2": 0.5}, at, ("SE2", "SE3")),
        row("South cut", 10, {"SE4": -0.8}, at, ("SE3", "SE4")),
        row("Slack line", None, {"SE1": 0.3, "NO1": 0.2}, at),
    ]
