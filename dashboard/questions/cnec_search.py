"""Finding a constraint: in one MTU's domain, or among all those of a period."""

from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from dashboard.analysis.constraints import constraints
from dashboard.archive.periods import congestion, history
from dashboard.archive.periods.congestion import Selection
from dashboard.archive.periods.coverage import HISTORY, RESULTS
from dashboard.archive.periods.period import NothingHeld, Period
from dashboard.archive.reader import Absent, Loading, Reader
from dashboard.market.calendar import Mtu
from dashboard.market.cnecs import read_name
from dashboard.market.columns import Column, domain_column
from dashboard.market.datasets import FINAL_DOMAIN, PRELIMINARY_DOMAIN, SHADOW_PRICES
from dashboard.market.errors import BadInput, quoted
from dashboard.market.names import matcher
from dashboard.market.numbers import counted
from dashboard.market.tables import flat_frame
from dashboard.questions import period as periods
from dashboard.questions.congestion import HOURS, RENT
from dashboard.questions.period import PeriodFinding, found
from dashboard.questions.query import Query
from dashboard.questions.question import Question

_COLUMNS = (
    periods.NAME,
    periods.TSO,
    periods.ZONES,
    domain_column("contName", "Contingency"),
    HOURS,
    RENT,
    Column("lastSeen", "Last in the domain", "time", help="Within the period"),
    periods.MRID,
)
_SEARCHED = ("names", "key", "tso", "zones", "contName")


class NoSuchConstraint(BadInput):
    """None, or more than one, goes by what was asked for."""


@dataclass(frozen=True)
class MtuDomain:
    rows: pd.DataFrame | None  # of `constraints`, each with the name of its table as `dataset`
    absence: Absent | None = None


def mtu_domain(reader: Reader, mtu: Mtu) -> MtuDomain:
    """The market result if it is out, else the final domain, else a preliminary one that is held."""
    parts: list[pd.DataFrame] = []
    absence: Absent | None = None
    for dataset in (SHADOW_PRICES, FINAL_DOMAIN, PRELIMINARY_DOMAIN):
        # One domain is enough to fetch. One that is held may still add rows to a result imported in part.
        fetch = not (parts or isinstance(absence, Loading) or dataset is PRELIMINARY_DOMAIN)
        held = reader.archive.store.holding(dataset, mtu.day)
        if (parts and dataset is PRELIMINARY_DOMAIN) or not (fetch or held):
            continue
        try:
            rows = reader.table(dataset, mtu)
        except Absent as error:
            absence = error
            continue
        parts.append(constraints(flat_frame(rows)).assign(dataset=dataset.name))
    if not parts:
        return MtuDomain(None, absence)
    return MtuDomain(pd.concat(parts, ignore_index=True).drop_duplicates("key"))


def key_of(reader: Reader, text: str, domain: MtuDomain, period: Period) -> str:
    """From an mRID, a name that the constraint has or had in the period, or an alias."""
    name = read_name(text).base
    if domain.rows is not None and (domain.rows["key"] == text).any():
        return text
    keys = [] if domain.rows is None else _keys_named(domain.rows, name)
    if not keys and period.tables:
        if len(history.history(period, text)):
            return text
        keys = _keys_named(history.names(period), name)
    keys = keys or [key for key, alias in reader.labels.aliases.items() if alias == text]
    if len(keys) == 1:
        return keys[0]
    if not keys and (isinstance(domain.absence, Loading) or (domain.absence and not period.tables)):
        raise domain.absence
    problem = (
        f"names {len(keys)} constraints; choose one by its mRID"
        if keys
        else "is no constraint's mRID or name"
    )
    raise NoSuchConstraint("cnec", f"{quoted(text)} {problem} in the days held of {period.coverage.dates}")


def _keys_named(rows: pd.DataFrame, name: str) -> list[str]:
    return rows.loc[rows["cnecName"] == name, "key"].tolist()


def search(reader: Reader, query: Query) -> PeriodFinding:
    """Every word of `q` must be in a name, alias, mRID, TSO, zone or contingency. Dearest first."""
    span, words = periods.span_of(query), query.text("q").strip()
    period = Period(reader, HISTORY, span)
    table = history.directory(period)
    aliases = table["key"].map(lambda key: reader.labels.aliases.get(key, ""))
    if words:
        table = table.loc[list(map(matcher(words), aliases, *(table[name] for name in _SEARCHED)))]
    figures = pd.DataFrame(float("nan"), table["key"], [HOURS.name, RENT.name])
    with suppress(NothingHeld):
        if (results := Period(reader, RESULTS, span, fetch=False)).cleared_hours():
            bound = congestion.ranking(results, "cnec", Selection())
            figures = bound.set_index("key")[figures.columns].reindex(table["key"], fill_value=0.0)
    table = table.join(figures, on="key").sort_values(RENT.name, ascending=False, kind="stable")
    count = counted(len(table), "constraint")
    headline = (
        f"{count} found for “{query.text('q')}”."
        if words
        else f"Search {count} by name, alias, TSO, zone, contingency or mRID."
    )
    return found(period.coverage, headline, table, _COLUMNS, lacking=periods.unpriced(period))


CNEC_SEARCH = Question(
    "cnec-search", "The constraints of a period, by search", (*periods.PARAMETERS, "q"), search
)
