"""Seeded domains with what makes real ones awkward, and SciPy's answers on them."""

import numpy as np
from scipy.optimize import linprog

from dashboard.flowbased.domain import Domain

ZONES = ("DK1", "DK1_DE", "DK1_SK", "NO1", "NO2", "NO2_SK", "SE2", "SE3", "SE4", "SE4_SP")
# Written out, so that the engine's own balances are under test too.
BALANCES = np.array([[1, 1, 1] + [0] * 7, [0] * 3 + [1] * 7, [0, 0, 1, 0, 0, 1, 0, 0, 0, 0]])
UNIT = dict(zip(ZONES, np.eye(len(ZONES)), strict=True))


def awkward_domain(seed, branches=24):
    random = np.random.default_rng(seed)
    ptdf = random.normal(0, 0.2, (branches, len(ZONES))).round(5)
    ptdf[:, :3] = 0
    ptdf = np.vstack([ptdf, -ptdf[: branches // 2]])
    # Every other domain lies around a point far from zero, so that some RAMs are negative.
    centre = (UNIT["SE2"] - UNIT["SE3"]) * 3000 * (seed % 2)
    ram = (ptdf @ centre + random.uniform(50, 900, len(ptdf))).round()
    out = random.choice(["DK1_DE", "NO2_SK", "SE4_SP"])
    cables = [
        (side * UNIT[z], 0 if z == out else 600) for z in ("DK1_DE", "NO2_SK", "SE4_SP") for side in (1, -1)
    ]
    oddities = [
        (ptdf[0], ram[0]),  # the same again
        (2 * ptdf[1], 2 * ram[1]),
        (ptdf[2] + 0.25 * BALANCES[1], ram[2]),  # the same, with another slack node
        (ptdf[3] + 1e-5 * UNIT["NO1"], ram[3]),  # all but the same
        (ptdf[4] + ptdf[5], ram[4] + ram[5]),  # touches only where both of them do
        (ptdf[6] + UNIT[out], ram[6]),  # the same while the cable is out
        (-UNIT["DK1_SK"], 600),  # the cable's limit at its other end
        (0 * ptdf[0], 0),
        (BALANCES[1], 5),
    ]
    spanning = [
        (row + random.integers(-2, 3, len(ZONES)) * 1e-5, limit + 1)
        for row, limit in zip(ptdf[:6], ram, strict=False)
    ]
    rows, limits = zip(*cables, *oddities, *spanning, strict=True)
    return Domain(ZONES, np.vstack([ptdf, rows]), np.concatenate([ram, limits]))


def scipy_maximum(ptdf, ram, objective, bounds=(None, None)):
    """Infinity where there is no limit, and NaN where nothing is feasible."""
    answer = linprog(-objective, ptdf, ram, BALANCES, np.zeros(3), bounds, options={"presolve": False})
    assert answer.status in (0, 2, 3), answer.message
    return -answer.fun if answer.status == 0 else {2: np.nan, 3: np.inf}[answer.status]
