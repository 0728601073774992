"""Published prices to go with hand-written and recorded market results."""

import json
from datetime import date

import pandas as pd
import pyarrow as pa

from dashboard.market.datasets import PRICES, SHADOW_PRICES
from dashboard.market.tables import conform
from tests.recordings import recording
from tests.small_days import hold

ENERGINETS = ("DK1", "DK2", "NO2", "SE3", "SE4")


def hold_prices(archive, day, each):
    """`each` gives an MTU's prices by zone."""

    def rows(mtu):
        return [{"zone": zone, "price": price} for zone, price in each(mtu).items()]

    hold(archive, PRICES, day, rows, source="Energinet")


def hold_recorded_prices(archive):
    """JAO's recorded result, and Energinet's five of the real prices at 12:00. Gives all twelve."""
    day, real = date(2026, 3, 10), pd.read_csv(recording("prices.csv"), index_col="zone")["price_eur_mwh"]
    rows = json.loads(recording("fbDomainShadowPrice.json").read_bytes())["data"]
    archive.store.write(SHADOW_PRICES, day, conform(SHADOW_PRICES, pa.Table.from_pylist(rows)))
    hold_prices(archive, day, lambda mtu: real[list(ENERGINETS)] if mtu.label == "12:00" else {})
    return real
