"""Where in each zone power is fed in and taken out, which is what F0 comes from."""

import numpy as np

from dashboard.sources.demo.chance import generator
from dashboard.sources.demo.conditions import MEAN_LOAD, MEAN_WIND
from dashboard.sources.demo.grid import SUBSTATIONS, shares

# How unevenly towns and wind farms are spread over a country's substations.
_UNEVENNESS = {"DK": 1.6, "FI": 0.9, "NO": 2.4, "SE": 2.4}
_SPREAD = np.array([_UNEVENNESS[station.zone[:2]] for station in SUBSTATIONS])
_TOWNS = shares(np.exp(_SPREAD * generator("towns").uniform(-1, 1, len(SUBSTATIONS))))
_WIND_FARMS = shares(np.exp(_SPREAD * generator("wind farms").uniform(-0.4, 0.4, len(SUBSTATIONS))))


def injections(load: np.ndarray, wind: np.ndarray, plants: np.ndarray) -> np.ndarray:
    """MW per substation when each zone's plants, weighted by `plants`, bring its net position to zero."""
    return _WIND_FARMS @ wind - _TOWNS @ load + shares(plants) @ (load - wind)


TYPICAL_INJECTIONS = injections(MEAN_LOAD, MEAN_WIND, np.ones(len(SUBSTATIONS)))
