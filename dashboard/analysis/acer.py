"""The two files of ACER's Annex III, from `constraints` rows. What JAO does not publish stays empty."""

import pandas as pd
import pyarrow as pa

from dashboard.market.borders import BORDERS
from dashboard.market.columns import TIME
from dashboard.market.datasets import PTDF
from dashboard.market.tsos import TSOS
from dashboard.market.zones import ZONES

# Of a domain, besides those that `constraints` needs.
EIC_COLUMNS = ("cneEic", "contEic")
# Both ways over each AC border, and between each virtual zone and its host.
PTDF_PAIRS = tuple(sorted({border.cnec_ends[::way] for border in BORDERS.values() for way in (1, -1)}))

_TIMEFRAME = "day-ahead"
_TSO_EICS = {name: tso.eic for name, tso in TSOS.items()}
_COUNTRIES = {name: tso.country for name, tso in TSOS.items()}
_ZONE_EICS = {name: zone.eic for name, zone in ZONES.items()}
_HOST_EICS = {name: ZONES[zone.host].eic for name, zone in ZONES.items() if not zone.is_real}


def cnec_rows(rows: pd.DataFrame, *, demo: bool, target: float | None, ptdfs: bool) -> pa.Table:
    """A row per real CNEC and MTU. The minimum is not published, so it needs a `target` share of Fmax."""
    real = rows[rows["real"]]
    eics = real.reindex(columns=EIC_COLUMNS).astype("str").replace("", None)
    mccc = real["ram"] + real["aac"]
    remark = real["spanning"].map({True: " (spanning backup: the tighter of its two rows)", False: ""})
    columns = {
        "MTU (UTC)": real[TIME],
        "Timeframe": _TIMEFRAME,
        "CNE EIC": eics["cneEic"],
        "CNE origin node grid model id": None,
        "CNE destination node grid model id": None,
        "Contingency EICs": eics["contEic"],
        "CNE grid model id": None,
        "Contingencies grid model id": None,
        "CNEC id within the coordination area": real["mrId"],
        "Coordination area": "Nordic",
        "TSO EIC": real["tso"].map(_TSO_EICS).astype("str"),
        "Member State": real["tso"].map(_COUNTRIES).astype("str"),
        "Oriented bidding-zone borders which NTCs were limited": None,
        "Operational security limits included in Fmax": None,
        "Fmax (MW)": real["fmax"],
        "Minimum MACZT (MW)": None if target is None else (real["fmax"] * target).round(6),
        "Undefined or unspecific MACZT target due to derogation": None,
        "MCCC including third countries (MW)": mccc,
        "MCCC excluding third countries (MW)": mccc,
        "MNCC including third countries (MW)": None,
        "MNCC excluding third countries (MW)": 0.0,
        "CNEC shadow price (euros/MW)": real["shadowPrice"],
        "Comment": ("DEMO, invented data: " if demo else "") + real["cnecName"] + remark.astype("str"),
    }
    return _table(columns | (_zone_to_zone(real) if ptdfs else {}))


def allocation_rows(rows: pd.DataFrame) -> pa.Table:
    """A row per allocation constraint and MTU. A maximum limits its zone's export, a minimum its import."""
    own = rows[rows["role"] == "allocation"]
    zone = own["subject"].mask(own["subject"] == "", own["biddingZoneFrom"])
    near, far = (zone.map(eics).astype("str") for eics in (_ZONE_EICS, _HOST_EICS))
    bound = own["cnecName"].str.lower().str[: len("ac_maximum")]
    way = bound.map({"ac_maximum": "export", "ac_minimum": "import"}).astype("str")
    outward, inward = near + "_" + far, far + "_" + near
    columns = {
        "MTU (UTC)": own[TIME],
        "Timeframe": _TIMEFRAME,
        "TSO EIC": own["tso"].map(_TSO_EICS).astype("str"),
        "Bidding-zone with restricted net position EIC": near,
        "Bidding-zone border with constrained cross-zonal capacity": outward,
        "Constraint limits import/export": way,
        "Bidding-zone border with limited import/export": outward.where(way == "export", inward).where(
            way.notna()
        ),
        "Constraint MW": own["ram"],
        "Operational security limits": None,
    }
    return _table(columns)


def _zone_to_zone(rows: pd.DataFrame) -> dict[str, pd.Series]:
    ptdfs = rows.reindex(columns=[PTDF.prefix + zone for zone in ZONES]).astype(float).set_axis(ZONES, axis=1)
    return {
        f"PTDF {_ZONE_EICS[start]}_{_ZONE_EICS[end]}": (ptdfs[start] - ptdfs[end]).round(10) + 0.0
        for start, end in PTDF_PAIRS
    }


def _table(columns: dict[str, object]) -> pa.Table:
    return pa.Table.from_pandas(pd.DataFrame(columns), preserve_index=False)
