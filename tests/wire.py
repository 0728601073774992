"""Small invented days as JAO would send them, for the stand-in to publish."""

from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

from dashboard.market.zones import ZONES

CNECS = [
    # name, element, TSO, from, to, contingency, non-redundant
    ("Ålvik–Bjørn 420 + 15% (a.b)", "Ålvik line", "STATNETT", "NO5", "NO1", "Loss of Fjell", True),
    ("Norrby cut", "Norrby corridor", "SVK", "SE2", "SE3", "BASECASE", True),
    ("=SUM(A1) <b>east</b>", "Itä line", "FINGRID", "SE1", "FI", "Loss of Järvi", False),
    ("Border_CNEC_SE2-SE3", "Border_CNEC_SE2-SE3", "", "SE2", "SE3", "BASECASE", False),
]


def starts(day, minutes=None):
    """The day's MTU starts as JAO writes them, worked out apart from the product's calendar."""
    step = timedelta(minutes=minutes or (15 if str(day) >= "2025-10-01" else 60))
    first, end = (
        datetime.combine(day + timedelta(days=n), time(), ZoneInfo("Europe/Oslo")).astimezone(UTC)
        for n in (0, 1)
    )
    return [f"{first + n * step:%Y-%m-%dT%H:%M:%SZ}" for n in range((end - first) // step)]


def series_rows(day, minutes=None, first_id=1, **columns):
    """A row per MTU; each column starts at the value given and rises by one."""
    return [
        {"id": first_id + n, "dateTimeUtc": start, "lastModifiedOn": f"{day - timedelta(days=1)}T08:57:31.36"}
        | {name: float(value + n) for name, value in columns.items()}
        for n, start in enumerate(starts(day, minutes))
    ]


def domain_rows(day, first_id=1, ram=500, result=False):
    """Four rows per MTU. RAM is `ram`, plus 1,000 per row and 1 per MTU."""
    rows = []
    for n, start in enumerate(starts(day)):
        for k, cnec in enumerate(CNECS):
            row = {
                "id": first_id + len(rows),
                "dateTimeUtc": start,
                "lastModifiedOn": f"{day - timedelta(days=1)}T09:11:29.6",
            }
            rows.append(row | _domain_row(k, *cnec, float(ram + 1000 * k + n), result))
    return rows


def _domain_row(k, name, element, tso, origin, destination, contingency, non_redundant, ram, result):
    ends = ("Fjell", "Dal") if k == 0 else ("", "")
    row = {
        "mrId": f"00000000-0000-4000-8000-00000000000{k}", "cnecName": name, "cnecType": "BRANCH", "tso": tso,
        "cneName": element, "cneEic": f"10T-TEST-00000{k}X", "cneStatus": "OK",
        "biddingZoneFrom": origin, "biddingZoneTo": destination, "substationFrom": "", "substationTo": "",
        "cneType": "CNE", "contName": contingency, "contEic": "", "contStatus": "N",
        "contingencies": [
            {"number": 1, "substationFrom": ends[0], "substationTo": ends[1]}
        ],
        "imaxMethod": "", "nonRedundant": non_redundant, "significant": True,
        "ram": ram, "minFlow": -400.0, "maxFlow": ram + 20, "u": 0.0, "flowFb": ram + 20, "imax": 0.0,
        "fmax": ram + 70, "frm": 50.0, "fref": 300.0, "fall": 20.0, "fnrao": 0.0, "amr": 0.0,
        "aac": 0.0, "iva": 0.0, "shadowPrice": 12.3456789012 if k == 1 else None,
    }  # fmt: skip
    if not result:
        del row["flowFb"], row["shadowPrice"]
    return row | {f"ptdf_{zone}": {origin: 0.31234, destination: -0.10001}.get(zone, 0.0) for zone in ZONES}
