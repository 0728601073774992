"""The invented transmission grid: a wheel of substations in each zone, tied to its neighbours."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from dashboard.market.borders import BORDERS
from dashboard.market.zones import REAL_ZONES, ZONES
from dashboard.sources.demo.chance import generator

# Centre and radius in km, substations on the rim, and how their names end.
_WHEELS = {
    "DK1": (60 + 130j, 90, 4, "bæk"),
    "DK2": (240 + 60j, 45, 3, "ø"),
    "FI": (1000 + 950j, 260, 6, "järvi"),
    "NO1": (170 + 640j, 80, 4, "stad"),
    "NO2": (-40 + 450j, 100, 5, "sand"),
    "NO3": (130 + 950j, 120, 4, "heim"),
    "NO4": (480 + 1500j, 170, 4, "vær"),
    "NO5": (-50 + 690j, 80, 4, "fjord"),
    "SE1": (650 + 1280j, 110, 4, "jaur"),
    "SE2": (450 + 960j, 150, 5, "fors"),
    "SE3": (430 + 520j, 170, 6, "köping"),
    "SE4": (360 + 170j, 90, 4, "löv"),
}
# "Make-believe", "fairy tale", "dream" and the like, so that nobody takes a name for a real place.
_STEMS = {
    "DK": ("Demo", "Fabel", "Digte", "Skrøne", "Fup"),
    "FI": ("Demo", "Satu", "Leikki", "Höpö", "Taru", "Haave", "Huuhaa"),
    "NO": ("Demo", "Liksom", "Eventyr", "Drømme", "Tulle", "Fantasi"),
    "SE": ("Demo", "Låtsas", "Påhitte", "Sago", "Dröm", "Skröne", "Hittepå"),
}
# Lines, their kV, and the MW that the border is built for in each direction.
TIES = {
    "NO4-SE1": (1, 400, 700, 600),
    "NO4-FI": (1, 132, 70, 50),
    "NO4-SE2": (1, 220, 250, 300),
    "NO4-NO3": (2, 300, 1100, 500),
    "SE1-SE2": (4, 400, 3300, 3000),
    "NO3-SE2": (1, 400, 700, 1000),
    "NO3-NO1": (1, 300, 500, 500),
    "SE2-SE3": (6, 400, 7300, 6300),
    "NO5-NO1": (3, 400, 3700, 2000),
    "NO1-SE3": (2, 400, 2100, 1900),
    "NO5-NO2": (1, 300, 600, 500),
    "NO1-NO2": (3, 400, 2300, 3400),
    "DK2-SE4": (3, 400, 1600, 1300),
    "SE3-SE4": (4, 400, 4000, 2200),
    "SE1-FI": (3, 400, 1700, 1400),
    "NO3-NO5": (1, 300, 650, 400),
}
# A link's rating in MW, by its title.
CABLE_RATINGS = {
    "Baltic Cable": 600,
    "COBRA Cable": 700,
    "Estlink": 1016,
    "Fenno-Skan": 1200,
    "Jutland–Germany": 2500,
    "Kontek": 1000,
    "Konti-Skan": 715,
    "NordBalt": 700,
    "NordLink": 1400,
    "NorNed": 700,
    "Skagerrak": 1632,
    "SouthWest Link": 1200,
    "Storebælt": 600,
    "SwePol": 600,
}
# The side of its zone on which a link lands, in degrees anticlockwise from east.
_LANDINGS = {
    "DK1_CO": 200, "DK1_DE": 270, "DK1_KS": 60, "DK1_SK": 110, "DK1_SB": 340, "DK2_KO": 290, "DK2_SB": 180,
    "FI_EL": 280, "FI_FS": 220, "NO2_ND": 240, "NO2_SK": 310, "NO2_NK": 180, "SE3_FS": 40, "SE3_KS": 210,
    "SE3_SWL": 280, "SE4_BC": 220, "SE4_NB": 10, "SE4_SP": 310, "SE4_SWL": 200,
}  # fmt: skip
_REACTANCE_PER_KM = {400: 1.0, 300: 1.5, 220: 3.0, 132: 12.0}


@dataclass(frozen=True)
class Substation:
    name: str
    zone: str
    place: complex


@dataclass(frozen=True)
class Line:
    start: int
    end: int
    kilovolts: int = 400

    @property
    def reverse(self) -> "Line":
        return Line(self.end, self.start, self.kilovolts)

    @property
    def zones(self) -> tuple[str, str]:
        return SUBSTATIONS[self.start].zone, SUBSTATIONS[self.end].zone

    @property
    def is_tie(self) -> bool:
        return self.zones[0] != self.zones[1]

    @property
    def stations(self) -> tuple[str, str]:
        return SUBSTATIONS[self.start].name, SUBSTATIONS[self.end].name

    @property
    def name(self) -> str:
        return f"{self.kilovolts} {'-'.join(self.stations)}"

    @property
    def length(self) -> float:
        return abs(SUBSTATIONS[self.start].place - SUBSTATIONS[self.end].place)


def _substations(zone: str) -> Iterator[Substation]:
    """The hub comes first."""
    centre, radius, count, ending = _WHEELS[zone]
    turns = (np.arange(count) + generator(f"rim {zone}").uniform(0.2, 0.8, count)) / count
    places = (centre, *(centre + radius * np.exp(2j * np.pi * turns)))
    for stem, place in zip(_STEMS[zone[:2]], places, strict=False):
        yield Substation(stem + ending, zone, complex(place))


SUBSTATIONS = tuple(station for zone in REAL_ZONES for station in _substations(zone))
# Substations by real zones: 1 where the one lies in the other.
MEMBERSHIP = np.array([[station.zone == zone for zone in REAL_ZONES] for station in SUBSTATIONS], float)


def _inside(zone: str) -> list[int]:
    return [n for n, station in enumerate(SUBSTATIONS) if station.zone == zone]


def _wheel(zone: str) -> Iterator[Line]:
    hub, *rim = _inside(zone)
    yield from (Line(hub, station) for station in rim)
    yield from map(Line, rim, [*rim[1:], rim[0]])
    if len(rim) > 4:
        # A regional line, which trade hardly moves.
        yield Line(rim[0], rim[2], 132)


def _ties(border: str) -> list[Line]:
    """The shortest lines across, spread over the substations."""
    count, kilovolts, *_ = TIES[border]
    free = [Line(start, end, kilovolts) for start, end in product(*map(_inside, BORDERS[border].ends))]
    built: list[Line] = []
    for _ in range(count):
        used = [station for line in built for station in (line.start, line.end)]
        costs = [line.length + 120 * (used.count(line.start) + used.count(line.end)) for line in free]
        built.append(free.pop(int(np.argmin(costs))))
    return built


LINES = (
    *(line for zone in REAL_ZONES for line in _wheel(zone)),
    *(line for border in TIES for line in _ties(border)),
)


def _landing(link: str) -> int:
    centre, radius, *_ = _WHEELS[ZONES[link].host]
    shore = centre + radius * np.exp(1j * np.radians(_LANDINGS[link]))
    return min(_inside(ZONES[link].host)[1:], key=lambda n: abs(SUBSTATIONS[n].place - shore))


_UNIT = np.eye(len(SUBSTATIONS))
_INCIDENCE = np.array([_UNIT[line.start] - _UNIT[line.end] for line in LINES])
_SUSCEPTANCE = np.array([1 / ((line.length + 40) * _REACTANCE_PER_KM[line.kilovolts]) for line in LINES])
_LINK_KEYS = {link: _UNIT[_landing(link)] for link in _LANDINGS}
# One slack in each synchronous area.
_NOT_SLACK = np.delete(np.arange(len(SUBSTATIONS)), [_inside("DK1")[0], _inside("SE3")[0]])


def shares(weights: np.ndarray) -> np.ndarray:
    """Substations by real zones: each substation's part of its zone's weight."""
    spread = MEMBERSHIP * weights[:, None]
    return spread / spread.sum(axis=0)


def shift_keys(weights: np.ndarray) -> np.ndarray:
    """Substations by all zones: where one more MW of a zone's net position enters the grid."""
    keys = dict(zip(REAL_ZONES, shares(weights).T, strict=True)) | _LINK_KEYS
    return np.column_stack([keys[zone] for zone in ZONES])


def nodal_ptdf(out: Collection[int] = ()) -> np.ndarray:
    """Lines by substations: the DC power flow, with the lines in `out` open."""
    susceptance = _SUSCEPTANCE.copy()
    susceptance[list(out)] = 0
    incidence = _INCIDENCE[:, _NOT_SLACK]
    weighted = incidence * susceptance[:, None]
    ptdf = np.zeros_like(_INCIDENCE)
    ptdf[:, _NOT_SLACK] = np.linalg.solve(incidence.T @ weighted, weighted.T).T
    return ptdf


def outage_factors(ptdf: np.ndarray) -> np.ndarray:
    """Lines by lost lines: the part of the lost line's flow that each takes over."""
    transfer = ptdf @ _INCIDENCE.T
    factors = transfer / (1 - transfer.diagonal())
    np.fill_diagonal(factors, -1)
    return factors


def crossing(origin: str, destination: str) -> np.ndarray:
    """Per line, +1 or −1 if it counts towards the flow over this border."""
    signs = {(origin, destination): 1.0, (destination, origin): -1.0}
    return np.array([signs.get(line.zones, 0.0) for line in LINES])
