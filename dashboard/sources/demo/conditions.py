"""Weather, demand and fuel: what each zone needs and could produce at an instant."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from dashboard.market.calendar import MARKET_TIME
from dashboard.market.zones import NON_MARKET_ZONES, REAL_ZONES, ZONES
from dashboard.sources.demo.chance import Stage, drift

# Mean load; wind, solar, must-run and flexible capacity (MW); the flexible plants' middle offer (EUR/MWh);
# and how far north the zone lies, from 0 to 1.
_FLEET = {
    "DK1": (2700, 5200, 2200, 500, 1900, 105, 0.0),
    "DK2": (1650, 1900, 900, 400, 1300, 110, 0.0),
    "FI": (9400, 7500, 900, 4300, 5800, 66, 0.6),
    "NO1": (3900, 400, 200, 1200, 2400, 70, 0.3),
    "NO2": (4200, 1450, 100, 1300, 10000, 72, 0.2),
    "NO3": (3200, 2100, 0, 800, 3600, 30, 0.7),
    "NO4": (2300, 1150, 0, 700, 4200, 17, 1.0),
    "NO5": (1900, 100, 0, 800, 6500, 58, 0.4),
    "SE1": (1300, 3000, 0, 500, 4400, 22, 0.9),
    "SE2": (1850, 6500, 100, 1400, 6800, 23, 0.7),
    "SE3": (9600, 3900, 1800, 5900, 3400, 80, 0.3),
    "SE4": (2600, 2400, 1100, 300, 1200, 115, 0.1),
}
MEAN_LOAD, _WIND, _SOLAR, _MUST_RUN, _FLEXIBLE, _OFFER, _NORTH = np.array([_FLEET[z] for z in REAL_ZONES]).T
MEAN_WIND = _WIND / 3
_ABROAD = {"DE": 98, "EE": 84, "LT": 90, "NL": 95, "PL": 104}  # mean prices, EUR/MWh
EXTERNAL_LINKS = tuple(name for name, zone in ZONES.items() if zone.neighbour)
_LINK_PRICES = np.array([_ABROAD[str(ZONES[link].neighbour)] for link in EXTERNAL_LINKS])
_FORECAST_ERROR = {Stage.PRELIMINARY: 1.0, Stage.FINAL: 0.5, Stage.AUCTION: 0.0}
_GB_RATING = 1400


@dataclass(frozen=True)
class Conditions:
    """Arrays run over the real zones, in MW or EUR/MWh."""

    winter: float  # 1 in late January, −1 in late July
    load: np.ndarray
    wind: np.ndarray
    must_run: np.ndarray  # solar, nuclear and run-of-river
    flexible: np.ndarray
    offer: np.ndarray
    abroad: np.ndarray  # the price beyond each of the external links
    to_britain: dict[str, float]  # over the links outside market coupling

    @property
    def demand(self) -> np.ndarray:
        """Load, and the exports that were settled before the auction."""
        exports = {NON_MARKET_ZONES[link].host: flow for link, flow in self.to_britain.items()}
        return self.load + [exports.get(zone, 0) for zone in REAL_ZONES]


def conditions(instant: datetime, stage: Stage) -> Conditions:
    local = instant.astimezone(MARKET_TIME)
    clock = local.hour + local.minute / 60
    winter = float(np.cos(2 * np.pi * (local.timetuple().tm_yday - 25) / 365))
    activity = _activity(clock, weekend=local.weekday() >= 5)
    sun = (0.4 - 0.35 * winter) * _bump(clock, 12.8, 3.4 - winter) * (1 + 0.2 * drift("sun", instant, 24)[0])
    zones = len(REAL_ZONES)
    wind_error, load_error = _FORECAST_ERROR[stage] * drift(stage.value, instant, 9, 2 * zones).reshape(2, -1)
    breeze = _regional("wind", instant, 30) + 0.3 * drift("gusts", instant, 3, zones) + 0.3 * wind_error
    cold = _regional("cold", instant, 110) + 0.4 * load_error
    reservoirs = _regional("reservoirs", instant, 600)
    continent = 1 + 0.1 * winter + 0.5 * (activity - 0.5) - 1.2 * sun - 0.16 * breeze[0]
    exports = _GB_RATING * np.tanh(np.array([0.3, 1.0]) + 0.7 * drift("britain", instant, 14, 2))
    return Conditions(
        winter=winter,
        load=MEAN_LOAD * (1 + 0.2 * winter + 0.035 * cold) * (0.88 + 0.22 * activity),
        wind=_WIND * 0.9 / (1 + np.exp(0.7 - 0.3 * winter - breeze)),
        must_run=_MUST_RUN * (1 + 0.1 * winter + 0.04 * drift("plants", instant, 150, zones)) + _SOLAR * sun,
        flexible=_FLEXIBLE,
        offer=_OFFER * np.exp(0.2 * winter - (0.12 + 0.25 * _NORTH) * reservoirs),
        abroad=_LINK_PRICES * (continent + 0.06 * drift("abroad", instant, 7, len(EXTERNAL_LINKS))),
        to_britain=dict(zip(NON_MARKET_ZONES, exports.round().tolist(), strict=True)),
    )


def _bump(clock: float, peak: float, width: float) -> float:
    distance = (clock - peak + 12) % 24 - 12
    return float(np.exp(-((distance / width) ** 2)))


def _activity(clock: float, *, weekend: bool) -> float:
    """Near 0 at night and 1 in a working day's peaks."""
    working = 0.75 * _bump(clock, 8, 2.2) + 0.65 * _bump(clock, 13, 4) + 0.9 * _bump(clock, 18.7, 3)
    return working * (0.6 if weekend else 1)


def _regional(stream: str, instant: datetime, hours: float) -> np.ndarray:
    """A drift per zone, alike in zones that lie close."""
    south, north = drift(stream, instant, hours, 2)
    return south * np.cos(1.2 * _NORTH) + north * np.sin(1.2 * _NORTH)
