"""What is out of the ordinary in a day's domain: cables derated or back, IVAs and spanning backups."""

import numpy as np
import pandas as pd

from dashboard.analysis.outlook.days import DomainDay
from dashboard.analysis.outlook.overlay import Overlay
from dashboard.market import calendar
from dashboard.market.borders import BORDERS
from dashboard.market.calendar import Mtu

DERATED, BACK, IVA = "derated", "back", "iva"
COLUMNS = ["kind", "zones", "cnecName", "mrId", "tso", "before", "after", "change", "hours", "when"]
# MW. Reserves move a link's limit by less than this from day to day.
_NOTABLE = 50


def cable_changes(overlay: Overlay) -> pd.DataFrame:
    """Each way over a link whose limit is lower or higher than in the reference, at its largest change.

    Where both ways changed alike, one row stands for them and `bothWays` is true.
    """
    laid, found = overlay.laid, []
    after = _link_limits(overlay.domain, [each.start for each in laid])
    before = _link_limits(overlay.reference, [each.like for each in laid])
    for way in after.keys() & before.keys():
        change = after[way] - before[way]
        for kind, sign in ((DERATED, -1), (BACK, 1)):
            if len(when := np.flatnonzero(sign * change >= _NOTABLE)):
                most, mtus = when[np.abs(change[when]).argmax()], [laid[n].mtu for n in when]
                figures = (before[way][most], after[way][most], change[most], len(mtus) * overlay.hours)
                found.append((kind, way, None, None, None, *figures, calendar.describe(mtus, most=3)))
    table = _largest_first(found)
    alike = table[["kind", "before", "after", "when"]].assign(
        link=[BORDERS[way].link for way in table["zones"]]
    )
    return table.assign(bothWays=alike.duplicated(keep=False))[~alike.duplicated()]


def adjustments(domain: DomainDay) -> pd.DataFrame:
    """Each constraint with an IVA. `change` is what the largest one does to RAM."""
    ivas = np.nan_to_num(domain.published.numbers("iva"))
    rows, found = np.flatnonzero((ivas != 0) & domain.published.limiting), []
    for code in np.unique(domain.codes[rows]):
        own, cnec = rows[domain.codes[rows] == code], domain.cnecs.loc[domain.keys[code]]
        most, mtus = own[np.abs(ivas[own]).argmax()], domain.mtus_of(own)
        figures = (domain.ram[most] + ivas[most], domain.ram[most], -ivas[most], sum(m.hours for m in mtus))
        found.append(
            (IVA, *cnec[["zones", "cnecName", "mrId", "tso"]], *figures, calendar.describe(mtus, most=3))
        )
    return _largest_first(found)


def spanning_mtus(domain: DomainDay) -> list[Mtu]:
    return domain.mtus_of(np.flatnonzero(domain.published.rows["reference"].notna()))


def _link_limits(day: DomainDay, starts: list) -> dict[str, np.ndarray]:
    """By way, the lowest RAM among the rows that limit it, be they CNECs or allocation constraints."""
    ways = day.cnecs.loc[day.cnecs["link"].notna(), "zones"]
    rams = day.figures("ram", day.tightest(starts * len(ways), ways.index.repeat(len(starts))))
    limits: dict[str, np.ndarray] = {}
    for way, ram in zip(ways, rams.reshape(len(ways), len(starts)), strict=True):
        limits[way] = np.fmin(limits.get(way, ram), ram)
    return limits


def _largest_first(found: list[tuple]) -> pd.DataFrame:
    table = pd.DataFrame(found, columns=COLUMNS).sort_values("zones")
    return table.loc[
        (table["change"].abs() * table["hours"]).sort_values(ascending=False, kind="stable").index
    ]
