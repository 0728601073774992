"""Capacity calculation: from the grid and a forecast to one hour's PTDFs and margins, rounded as JAO does."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from dashboard.flowbased.redundancy import significant
from dashboard.market.calendar import HOUR
from dashboard.market.cnecs import border_row_name
from dashboard.market.columns import RAM_TERMS
from dashboard.market.zones import host_of
from dashboard.sources.demo import events, grid
from dashboard.sources.demo.chance import Stage, drift, generator
from dashboard.sources.demo.conditions import Conditions, conditions
from dashboard.sources.demo.constraints import (
    CONSTRAINTS,
    ELEMENT,
    IS_ALLOCATION,
    IS_CNEC,
    IS_CORRIDOR,
    IS_LINK_LIMIT,
    LOST,
    NUMBERS,
    POSITIONS,
    sensitivities,
)
from dashboard.sources.demo.coupling import Auction
from dashboard.sources.demo.grid import LINES, SUBSTATIONS
from dashboard.sources.demo.injections import injections
from dashboard.sources.demo.ratings import FRM_SHARE, KILOVOLTS, RATINGS

# The links' branch rows take no draw, so that every other row has the margins that stored demo days have.
_DRAWN = IS_ALLOCATION | ~IS_LINK_LIMIT
_draws = np.ones((2, len(CONSTRAINTS)))
_draws[:, _DRAWN] = generator("margins").random((2, _DRAWN.sum()))
_protected, _reserved = _draws
_FRA_SHARE = np.where((LOST >= 0) & (_protected < 0.12), _protected, 0)
_FAAC_SHARE = np.where(IS_CNEC & (_reserved > 0.1), _reserved * np.where(IS_CORRIDOR, 0.04, 0.12), 0)

Figures = dict[str, np.ndarray]


@dataclass(frozen=True)
class Calculation:
    # Arrays with an entry per row, under JAO's names. Besides those, `constraint` holds the row's number
    # among the CONSTRAINTS, `ptdf` all its PTDFs, and `suffix` what a spanning backup adds to its name.
    figures: Figures
    forecast: Conditions
    reference: np.ndarray  # the net positions of the grid model


def calculate(hour: datetime, stage: Stage) -> Calculation:
    forecast = conditions(hour + HOUR / 2, stage)
    out = events.lines_out(hour, stage)
    nodal = sensitivities(out)
    plants = np.exp(0.06 * drift("shift keys", hour, 7, len(SUBSTATIONS)))
    ptdf = (nodal @ grid.shift_keys(plants) + POSITIONS).round(5)
    is_out = np.isin(ELEMENT, out)
    figures = _limits(hour, stage, forecast)
    fed = injections(forecast.load, forecast.wind, plants)
    loops = events.loop_flows(hour, stage) * figures["fmax"] * ~is_out
    figures["fall"] = (nodal @ fed + loops + _flows_to_britain(forecast)).round()
    figures |= _margins(hour, stage, figures)
    figures |= _validation(figures, events.adjustments(hour, stage), is_out)
    figures["ram"] = _ram(figures)
    # Like the TSOs' own, the grid model's guess at the market knows the borders but not each CNEC.
    coarse = IS_CORRIDOR | IS_ALLOCATION | ((ELEMENT >= 0) & (LOST < 0))
    reference = Auction(ptdf[coarse], figures["ram"][coarse]).clear(forecast).net_positions.round()
    figures |= {
        "constraint": np.arange(len(CONSTRAINTS)),
        "ptdf": ptdf,
        "cneStatus": np.where(is_out, "OUT", "OK"),
        "suffix": np.full(len(CONSTRAINTS), "", object),
        "significant": significant(ptdf),
        "fref": (ptdf @ reference).round() + figures["fall"],
    }
    kept = events.submitted(hour, stage) & ~np.isin(LOST, out)
    return Calculation({name: values[kept] for name, values in figures.items()}, forecast, reference)


def _flows_to_britain(forecast: Conditions) -> np.ndarray:
    flows = np.zeros(len(CONSTRAINTS))
    for link, export in forecast.to_britain.items():
        flows[NUMBERS[border_row_name(host_of(link), link)]] = export
        flows[NUMBERS[border_row_name(link, host_of(link))]] = -export
    return flows


def _limits(hour: datetime, stage: Stage, forecast: Conditions) -> Figures:
    """Cold air lets a line carry more."""
    air = drift("air", hour, 20, len(LINES)) + 0.4 * drift(f"air {stage.value}", hour, 30, len(LINES))
    cooling = 1 + 0.05 * forecast.winter + 0.025 * air[ELEMENT]
    is_line = ELEMENT >= 0
    megawatts_per_ampere = np.sqrt(3) * KILOVOLTS / 1000
    imax = np.divide(RATINGS * cooling, megawatts_per_ampere, np.zeros(len(RATINGS)), where=is_line).round()
    fmax = np.where(is_line, imax * megawatts_per_ampere, RATINGS * events.availability(hour, stage))
    return {"u": KILOVOLTS.astype(float), "imax": imax, "fmax": fmax.round()}


def _margins(hour: datetime, stage: Stage, limits: Figures) -> Figures:
    reserves = 1 + 0.12 * drift("reserves", hour, 24) + 0.04 * drift(f"reserves {stage.value}", hour, 24)
    terms = {
        "frm": (limits["fmax"] * FRM_SHARE).round(),
        "fnrao": (RATINGS * _FRA_SHARE).round(-1) * events.armed(hour, stage),
        "aac": (RATINGS * _FAAC_SHARE * reserves).round(),
    }
    return terms | {"amr": np.maximum(-_ram(limits | terms), 0)}


def _validation(figures: Figures, adjustments: list[events.Adjustment], is_out: np.ndarray) -> Figures:
    """A cut takes at most half of the margin."""
    ram = _ram(figures)
    iva, reasons = np.zeros(len(ram)), np.full(len(ram), "", object)
    for change in adjustments:
        if not is_out[row := change.row]:
            iva[row] = min(round(change.share * figures["fmax"][row]), ram[row] // 2)
            reasons[row] = change.justification
    return {"iva": iva, "justification": reasons}


def _ram(terms: Figures) -> np.ndarray:
    """From the terms known so far."""
    return np.sum([sign * terms[name] for name, sign in RAM_TERMS.items() if name in terms], axis=0)
