"""Bidding zones, real and virtual, and the balances that tie their net positions together."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Zone:
    """A virtual zone is one end of a link; its net position is positive when it feeds its host."""

    name: str
    title: str
    eic: str
    opposite: str | None = None  # the other end of a link inside the region
    neighbour: str | None = None  # the country at the far end of a link out of the region

    @property
    def host(self) -> str:
        return host_of(self.name)

    @property
    def is_real(self) -> bool:
        return self.name == self.host


def host_of(zone: str) -> str:
    """The real zone that a virtual zone sits in; a real zone is its own host."""
    return zone.partition("_")[0]


# In the order of JAO's PTDF columns.
_MARKET_ZONES = (
    Zone("DK1", "Denmark West", "10YDK-1--------W"),
    Zone("DK1_CO", "COBRA Cable", "45Y0000000000046", neighbour="NL"),
    Zone("DK1_DE", "Jutland–Germany", "45Y0000000000054", neighbour="DE"),
    Zone("DK1_KS", "Konti-Skan", "45Y000000000002A", opposite="SE3_KS"),
    Zone("DK1_SK", "Skagerrak", "45Y000000000001C", opposite="NO2_SK"),
    Zone("DK1_SB", "Storebælt", "45Y0000000000038", opposite="DK2_SB"),
    Zone("DK2", "Denmark East", "10YDK-2--------M"),
    Zone("DK2_KO", "Kontek", "45Y0000000000070", neighbour="DE"),
    Zone("DK2_SB", "Storebælt", "45Y0000000000062", opposite="DK1_SB"),
    Zone("FI", "Finland", "10YFI-1--------U"),
    Zone("FI_EL", "Estlink", "44Y-00000000161I", neighbour="EE"),
    Zone("FI_FS", "Fenno-Skan", "44Y-00000000160K", opposite="SE3_FS"),
    Zone("NO1", "Norway 1", "10YNO-1--------2"),
    Zone("NO2", "Norway 2", "10YNO-2--------T"),
    Zone("NO2_ND", "NorNed", "50Y73EMZ34CQL9AJ", neighbour="NL"),
    Zone("NO2_SK", "Skagerrak", "50YCUY85S1HH29EK", opposite="DK1_SK"),
    Zone("NO2_NK", "NordLink", "50YNBFFTWZRAHA3P", neighbour="DE"),
    Zone("NO3", "Norway 3", "10YNO-3--------J"),
    Zone("NO4", "Norway 4", "10YNO-4--------9"),
    Zone("NO5", "Norway 5", "10Y1001A1001A48H"),
    Zone("SE1", "Sweden 1", "10Y1001A1001A44P"),
    Zone("SE2", "Sweden 2", "10Y1001A1001A45N"),
    Zone("SE3", "Sweden 3", "10Y1001A1001A46L"),
    Zone("SE3_FS", "Fenno-Skan", "46Y000000000001Y", opposite="FI_FS"),
    Zone("SE3_KS", "Konti-Skan", "46Y000000000002W", opposite="DK1_KS"),
    Zone("SE3_SWL", "SouthWest Link", "46Y000000000017J", opposite="SE4_SWL"),
    Zone("SE4", "Sweden 4", "10Y1001A1001A47J"),
    Zone("SE4_BC", "Baltic Cable", "46Y000000000005Q", neighbour="DE"),
    Zone("SE4_NB", "NordBalt", "46Y000000000004S", neighbour="LT"),
    Zone("SE4_SP", "SwePol", "46Y000000000003U", neighbour="PL"),
    Zone("SE4_SWL", "SouthWest Link", "46Y000000000018H", opposite="SE3_SWL"),
)

ZONES = {zone.name: zone for zone in _MARKET_ZONES}
REAL_ZONES = tuple(name for name, zone in ZONES.items() if zone.is_real)
VIRTUAL_ZONES = tuple(name for name, zone in ZONES.items() if not zone.is_real)

# Outside market coupling: these have border CNECs, but no PTDF column and no net position.
NON_MARKET_ZONES = {
    zone.name: zone
    for zone in (
        Zone("DK1_VL", "Viking Link", "45Y000000000008Z", neighbour="GB"),
        Zone("NO2_NSL", "North Sea Link", "50Y0JVU59B4JWQCU", neighbour="GB"),
    )
}


def is_continental(zone: str) -> bool:
    """DK1 and its virtual zones run in step with Central Europe, not with the Nordic grid."""
    return host_of(zone) == "DK1"


def balance_groups(zones: Iterable[str] = ZONES) -> list[tuple[str, ...]]:
    """The sets of zones whose net positions sum to zero: synchronous areas and internal HVDC pairs."""
    names = list(zones)
    areas = [tuple(z for z in names if is_continental(z) == side) for side in (False, True)]
    ends = ((z, ZONES[z].opposite) for z in names if z in ZONES)
    pairs = [(near, far) for near, far in ends if far is not None and far in names and near < far]
    return [group for group in (*areas, *pairs) if group]
