"""A domain small enough to solve by hand.

SE2, SE3 and SE4 are joined by three equal lines of 100 MW, and SwePol (60 MW) ends in SE4, the slack node.
The market has SE2 selling 150 MW to SE3, which fills the line between them.
"""

import pandas as pd

from dashboard.analysis.published_domain import PublishedDomain
from dashboard.market.calendar import DAY, HOUR
from dashboard.market.datasets import FINAL_DOMAIN, PRELIMINARY_DOMAIN, SHADOW_PRICES
from tests.one_mtu import stock
from tests.result_rows import NOON, row, table

_LINES = {"SE2-SE3": (1 / 3, -1 / 3), "SE2-SE4": (2 / 3, 1 / 3), "SE3-SE4": (1 / 3, 2 / 3)}
_MARKET = {"SE2": 150, "SE3": -150, "SE4": 0, "SE4_SP": 0}


def triangle_rows(at=NOON, suffix="", ram=100):
    def entry(name, ptdfs, margin, price=None):
        flow = sum(factor * _MARKET[zone] for zone, factor in ptdfs.items())
        rounded = {zone: round(factor, 5) for zone, factor in ptdfs.items()}
        return row(
            name + suffix,
            price,
            rounded,
            at,
            mrId=f"id-{name}",
            ram=float(margin),
            fall=0.0,
            flowFb=round(flow, 1),
        )

    rows = []
    for name, (se2, se3) in _LINES.items():
        rows.append(entry(f"Line {name}", {"SE2": se2, "SE3": se3}, ram, 9.0 if name == "SE2-SE3" else None))
        rows.append(entry(f"Line {name} back", {"SE2": -se2, "SE3": -se3}, ram))
    rows += [
        entry(f"AC_{side}_SE4_SP", {"SE4_SP": sign}, 60) for side, sign in (("Maximum", 1), ("Minimum", -1))
    ]
    rows += [entry(f"NetPosition_{zone}", {zone: 1}, 9999) for zone in _MARKET]
    rows.append(entry("Border_CNEC_SE2-SE3", {"SE2": 1 / 3, "SE3": -1 / 3}, 9999))
    whole = table(*rows)
    return whole[[name for name in whole if not name.startswith("ptdf_") or name[5:] in _MARKET]]


def triangle():
    return PublishedDomain.of(triangle_rows())


def stock_triangle(store, results=True):
    """At 12:00 on 2026-02-03; with lines of 80 MW at 11:00, 70 MW the day before and 90 MW preliminarily."""
    final = pd.concat([triangle_rows(NOON - HOUR, ram=80), triangle_rows()])
    stock(store, {FINAL_DOMAIN: final, PRELIMINARY_DOMAIN: triangle_rows(ram=90)})
    stock(store, {FINAL_DOMAIN: triangle_rows(NOON - DAY, ram=70)})
    if results:
        stock(store, {SHADOW_PRICES: triangle_rows()})


def bordered_rows(at=NOON, ram=100, **limits):
    """With all the CNECs that measure SE2-SE3 and SE3-SE4, and their F0s. `limits` are RAMs by line."""
    rows = triangle_rows(at, ram=ram)
    rows = rows[rows["cnecName"] != "Border_CNEC_SE2-SE3"].set_index("cnecName", drop=False)
    meters = {"SE2-SE3": ("SE2-SE3", 30), "SE3-SE2": ("SE2-SE3 back", -30), "SE3-SE4": ("SE3-SE4", 0)}
    for border, (line, f0) in meters.items():
        name = f"Border_CNEC_{border}"
        rows.loc[name] = rows.loc[f"Line {line}"]
        own = {"cnecName": name, "mrId": f"id-{name}", "ram": 9999.0, "fall": f0, "shadowPrice": None}
        rows.loc[name, list(own)] = list(own.values())
        rows.loc[name, "flowFb"] += f0
    for line, limit in limits.items():
        rows.loc[f"Line {line.replace('_', '-')}", "ram"] = limit
    return rows.reset_index(drop=True).astype({"shadowPrice": float})
