"""Every row that a demo domain can hold, with what never changes about it: names, element, contingency."""

import uuid
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from dashboard.market.borders import BORDERS
from dashboard.market.cnecs import Role, border_row_name, net_position_row_name
from dashboard.market.tsos import tso_of
from dashboard.market.zones import NON_MARKET_ZONES, VIRTUAL_ZONES, ZONES
from dashboard.sources.demo import grid
from dashboard.sources.demo.chance import generator
from dashboard.sources.demo.grid import LINES, Line
from dashboard.sources.demo.injections import TYPICAL_INJECTIONS

_ANONYMOUS_SHARE = 0.3  # of the Swedish lines
# Links whose limits are also branch rows: the way, the end that is watched, and the zones that are published.
# As at JAO, those zones need not tell the link. The lossy link is watched where it sends, which is its most.
_LINK_LIMITS = (
    ("FI-EE", "FI_EL", ("FI", "FI")),
    ("EE-FI", "FI_EL", ("FI", "FI")),
    ("FI-SE3", "FI_FS", ("FI", "FI")),
    ("SE3-FI", "FI_FS", ("FI", "FI")),
    ("DK1-NL", "DK1_CO", ("DK1", "DK1")),
    ("NL-DK1", "DK1_CO", ("DK1", "DK1")),
    ("SE4-PL", "SE4_SP", ("SE4", "SE4_SP")),
    ("PL-SE4", "SE4_SP", ("SE4_SP", "SE4")),
    ("NO2-DK1", "NO2_SK", ("NO2", "NO2")),
    ("DK1-NO2", "DK1_SK", ("DK1", "DK1")),
)


@dataclass(frozen=True, eq=False)
class Constraint:
    """Its flow is that of `lines` after `lost` trips, plus that of the net positions in `positions`."""

    name: str
    role: Role
    zones: tuple[str, str]
    tso: str = ""
    lines: np.ndarray = field(default_factory=lambda: np.zeros(len(LINES)))
    positions: dict[str, float] = field(default_factory=dict)
    element: int | None = None  # where it watches a single line
    lost: int | None = None
    anonymous: bool = False
    temporary: bool = False  # submitted on some days only
    link: str | None = None  # the one whose limit it is

    @property
    def mrid(self) -> str:
        return _identifier(f"mRID {self.name}")

    @property
    def is_corridor(self) -> bool:
        return self.role == "cnec" and self.element is None and self.link is None

    def fields(self) -> dict[str, object]:
        """Its descriptive columns, as JAO names them."""
        line = None if self.element is None else LINES[self.element]
        lost = None if self.lost is None else LINES[self.lost]
        is_allocation = self.role == "allocation"
        return {
            "mrId": self.mrid,
            "cnecName": self._shown(self.name),
            "cnecType": "ALLOCATION_CONSTRAINT" if is_allocation else "BRANCH",
            "tso": self.tso,
            "cneName": None if is_allocation else self._shown(line.name if line else self.name),
            "cneEic": "",
            "biddingZoneFrom": self.zones[0],
            "biddingZoneTo": self.zones[1],
            **self._ends(line.reverse if line and self.lines.sum() < 0 else line),
            "cneType": None if is_allocation else "CNE" if line else "PTC",
            "contName": self._shown(f"Loss of {lost.name}") if lost else "BASECASE",
            "contEic": "",
            "contStatus": "NK" if lost else "N",
            "contingencies": [{"number": 1, **self._ends(lost)}],
            "imaxMethod": "TATL" if lost else "PATL" if line else "",
        }

    def _shown(self, name: str) -> str:
        return _identifier(name) if self.anonymous else name

    def _ends(self, line: Line | None) -> dict[str, str]:
        start, end = line.stations if line and not self.anonymous else ("", "")
        return {"substationFrom": start, "substationTo": end}


def _identifier(name: str) -> str:
    return str(uuid.uuid5(uuid.NAMESPACE_OID, f"Nordflow demo {name}"))


def _line_cnecs() -> Iterator[Constraint]:
    """Each line after the losses that would load it most; more of them the way its own zone loads it."""
    ptdf = grid.nodal_ptdf()
    factors = np.abs(grid.outage_factors(ptdf)).round(6)
    internal_flows = ptdf @ TYPICAL_INJECTIONS
    strong = [n for n, line in enumerate(LINES) if line.kilovolts >= 300]
    for n, line in enumerate(LINES):
        worst = sorted((other for other in strong if other != n), key=lambda other: -factors[n, other])
        intact: list[int | None] = [None] if line.is_tie else []
        tso = tso_of(line.zones[0]).name
        anonymous = tso == "SVK" and generator("anonymous", n).random() < _ANONYMOUS_SHARE
        for sign, directed in ((1, line), (-1, line.reverse)):
            for lost in [*intact, *worst[: 4 if sign * internal_flows[n] > 0 else 1]]:
                yield Constraint(
                    directed.name if lost is None else f"{directed.name} after {LINES[lost].name}",
                    "cnec",
                    directed.zones,
                    tso,
                    sign * np.eye(1, len(LINES), n)[0],
                    element=n,
                    lost=lost,
                    anonymous=anonymous,
                    temporary=lost == worst[3],
                )


def _ac_borders() -> Iterator[Constraint]:
    for border in BORDERS.values():
        if border.is_ac:
            lines = grid.crossing(*border.ends)
            if np.count_nonzero(lines) > 1:
                tso = tso_of(border.destination).name
                yield Constraint(f"Demo corridor {border.name}", "cnec", border.ends, tso, lines)
            yield Constraint(border_row_name(*border.ends), "border", border.ends, lines=lines)


def _link_rows() -> Iterator[Constraint]:
    for name, zone in (ZONES | NON_MARKET_ZONES).items():
        if zone.is_real:
            continue
        for sign, ends, side in ((1, (name, zone.host), "Maximum"), (-1, (zone.host, name), "Minimum")):
            positions = {name: float(sign)}
            yield Constraint(border_row_name(*ends), "border", ends, positions=positions)
            if name in VIRTUAL_ZONES:
                tso = tso_of(name).name
                limit = f"AC_{side}_{name}"
                yield Constraint(limit, "allocation", (name, name), tso, positions=positions, link=zone.title)


def _link_limits() -> Iterator[Constraint]:
    for name, end, zones in _LINK_LIMITS:
        way = BORDERS[name]
        yield Constraint(
            f"Demo {way.link} limit {name}",
            "cnec",
            zones,
            tso_of(end).name,
            positions={end: way.exchange[end]},
            link=way.link,
        )


def _net_positions() -> Iterator[Constraint]:
    for zone in ZONES:
        yield Constraint(net_position_row_name(zone), "net_position", (zone, zone), positions={zone: 1.0})


_ORDER = ("cnec", "allocation", "border", "net_position")
CONSTRAINTS = tuple(
    sorted(
        (*_line_cnecs(), *_ac_borders(), *_link_limits(), *_link_rows(), *_net_positions()),
        key=lambda row: _ORDER.index(row.role),
    )
)
NUMBERS = {row.name: n for n, row in enumerate(CONSTRAINTS)}
IS_CNEC = np.array([row.role == "cnec" and not row.link for row in CONSTRAINTS])
IS_LINK_LIMIT = np.array([row.link is not None for row in CONSTRAINTS])
IS_ALLOCATION = np.array([row.role == "allocation" for row in CONSTRAINTS])
IS_CORRIDOR = np.array([row.is_corridor for row in CONSTRAINTS])
# Line numbers, or −1.
ELEMENT = np.array([-1 if row.element is None else row.element for row in CONSTRAINTS])
LOST = np.array([-1 if row.lost is None else row.lost for row in CONSTRAINTS])
POSITIONS = np.array([[row.positions.get(zone, 0.0) for zone in ZONES] for row in CONSTRAINTS])
WATCHED = np.array([row.lines for row in CONSTRAINTS])


def sensitivities(out: list[int]) -> np.ndarray:
    """Constraints by substations: MW of flow per MW fed in, while the lines in `out` are open."""
    ptdf = grid.nodal_ptdf(out)
    taken_over = np.where(LOST >= 0, (WATCHED * grid.outage_factors(ptdf).T[LOST]).sum(axis=1), 0.0)
    return WATCHED @ ptdf + taken_over[:, None] * ptdf[LOST]
