"""A market small enough to clear by hand: SE2 sells 1,000 MW over one full line, 20 EUR/MWh below the rest.

The line carries half of SE2's export. With k = 50, each MW less lowers SE2's price by 1/50, and raises the
others' by about 1/775: ten real zones and DK1 answer 50 MW each, and nine links abroad 25 MW each.
"""

from datetime import date

from dashboard.market.datasets import FINAL_DOMAIN, REFERENCE_NET_POSITIONS, SHADOW_PRICES
from dashboard.market.zones import ZONES
from tests.small_days import cnec, hold

HOURLY = date(2025, 6, 20)
PER_MW = 1 / 50 + 1 / 775  # of the spread, for each MW less from SE2


def limit(name, fmax, ptdfs, slack="SE3", **fields):
    """`ptdfs` are against SE3."""
    nordic = {zone: not zone.startswith("DK1") for zone in ZONES}
    factors = {f"ptdf_{z}": ptdfs.get(z, 0.0) - (ptdfs.get(slack, 0.0) if nordic[z] else 0) for z in ZONES}
    return cnec(name, float(fmax), tso="SVK", **fields) | factors


def line(fmax=500, name="Line", share=0.5, **fields):
    ends = {"biddingZoneFrom": "SE2", "biddingZoneTo": "SE3", "mrId": "id-Line"}
    return limit(name, fmax, {"SE2": share}, **ends | fields)


def result(rows, export=1000.0, price=40.0):
    """`rows` as they cleared, the first of them at `price`."""
    positions = {"SE2": export, "SE3": -export}
    meters = [
        limit(f"NetPosition_{zone}", 9999, {zone: 1.0}, nonRedundant=False, flowFb=positions.get(zone, 0.0))
        for zone in ZONES
    ]
    return [rows[0] | {"shadowPrice": price}, *rows[1:], *meters]


def hold_domain(archive, day, *rows, dataset=FINAL_DOMAIN):
    hold(archive, dataset, day, lambda _: rows)


def hold_result(archive, day, *rows, **cleared):
    hold(archive, SHADOW_PRICES, day, lambda _: result(rows or [line()], **cleared))


def hold_positions(archive, day, se2):
    known = {f"globalNetPosition_{zone}": 0.0 for zone in ZONES}
    moved = {"globalNetPosition_SE2": float(se2), "globalNetPosition_SE3": float(-se2)}
    hold(archive, REFERENCE_NET_POSITIONS, day, lambda _: [known | moved])
