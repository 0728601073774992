"""What would change if a CNEC or a cable had other limits: the market, and the domain's extremes?"""

import threading
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date

import pandas as pd
import pyarrow as pa
from cachetools import LRUCache, cached

from dashboard.analysis.published_domain import PublishedDomain
from dashboard.analysis.reclearing import DEFAULT_K, K_RANGE
from dashboard.analysis.rounding import MEGAWATT
from dashboard.analysis.scenario import CABLES, Constraints, Scenario, before_and_after
from dashboard.analysis.scenario_estimate import estimated, estimated_ahead
from dashboard.archive.reader import Absent, Loading, Reader, Unpublished
from dashboard.market import calendar
from dashboard.market.borders import BORDERS
from dashboard.market.calendar import Mtu
from dashboard.market.cnec_names import shown_name_of
from dashboard.market.columns import Column, megawatts
from dashboard.market.datasets import FINAL_DOMAIN, SHADOW_PRICES, Dataset
from dashboard.market.errors import BadInput, NordflowError
from dashboard.market.numbers import mw, written
from dashboard.questions.outlook.basis import basis_of
from dashboard.questions.query import Query
from dashboard.questions.question import Finding, Question
from dashboard.questions.results import result_rows
from dashboard.questions.what_if_estimate import lesson

SCENARIO_PARAMETERS = ("cnec", "ram_change", "drop", "cable", "capacity", "cable_limit")
AMOUNTS = {"ram_change": "cnec", "capacity": "cable", "cable_limit": "cable"}  # and what each applies to
NOT_PRICES = (
    "Not published data: a scenario's limits show what the grid would allow, and say nothing of prices."
)
_MOST_MW = 100_000
_COLUMNS = (
    Column(
        "figure", "Figure", help="MaxBflow: a border's highest flow. MaxBex: its highest bilateral exchange"
    ),
    Column("subject", "Where", help="The zone or border"),
    megawatts("before", "Before", "Recomputed from the published domain"),
    megawatts("after", "Scenario", "Recomputed from the domain as the scenario changes it"),
    megawatts("change", "Change"),
    Column("remark", "Remark", help="Why there is no number"),
)


@dataclass(frozen=True)
class Supposition:
    """An MTU's domain, and the same under the query's scenario."""

    mtu: Mtu
    published: PublishedDomain
    scenario: Scenario
    before: Constraints
    after: Constraints

    @property
    def changes(self) -> list[str]:
        return self._changes(self.before.names)

    @property
    def sentence(self) -> str:
        """`changes`, with a CNEC that is named by a UUID told by its TSO and direction."""
        changed = (*self.scenario.ram_changes, *self.scenario.dropped)
        names = {key: shown_name_of(self.before.named[key]).text for key in changed}
        return f"Scenario: {'; '.join(self._changes(names))}."

    def _changes(self, names: Mapping[str, str]) -> list[str]:
        return [
            *(f"RAM of {names[key]} {mw(by, signed=True)}" for key, by in self.scenario.ram_changes.items()),
            *(f"{names[key]} dropped" for key in self.scenario.dropped),
            *(f"{cable.link} derated to {mw(left)}" for cable, left in self.scenario.capacities.items()),
            *(f"{cable.link} set to {mw(limit)}" for cable, limit in self.scenario.limits.items()),
        ]

    @property
    def cnecs(self) -> list[tuple[str | None, str]]:
        """The mRID and name of those that `changes` names."""
        rows = self.before.labels[self.before.rows_of(*self.scenario.ram_changes, *self.scenario.dropped)]
        return list(zip(rows["mrId"], rows["baseName"], strict=True))

    @property
    def trend(self) -> int:
        """1 if the scenario only gives capacity, −1 if it only takes some away, and otherwise 0."""
        scenario = self.scenario
        changes = [
            *scenario.ram_changes.values(),
            *(1 for _ in scenario.dropped),
            *(-1 for _ in scenario.capacities),
        ]
        for cable, limit in scenario.limits.items():
            now = (self.before.limit_on(way) for way in (cable, cable.reverse))
            changes += [-1 if was is None else limit - was for was in now]
        return int(any(by > 0 for by in changes)) - int(any(by < 0 for by in changes))

    def idle_changes(self) -> Iterator[str]:
        """Why a change that was meant to free a link does not: its limit is often published twice."""
        before, scenario = self.before, self.scenario
        freed = before.rows_of(*scenario.dropped, *(k for k, by in scenario.ram_changes.items() if by > 0))
        for way in before.ways[freed].dropna().unique() if freed.any() else ():
            link, was, now = (
                BORDERS[way].link,
                before.limit_on(BORDERS[way]),
                self.after.limit_on(BORDERS[way]),
            )
            if was == now:
                yield f"Another row holds {link} to {mw(now)} as well. Choose the cable to move them all."


def read_domain(reader: Reader, dataset: Dataset, mtu: Mtu) -> PublishedDomain:
    rows, held = reader.table(dataset, mtu), reader.status(dataset, mtu.day).held
    if not held:  # a preview, while the day is fetched
        return PublishedDomain.of(rows.to_pandas())
    return _kept((reader.archive.store.folder, dataset, held.revision, mtu), rows)


@cached(LRUCache(8), key=lambda version, _: version, lock=threading.Lock())
def _kept(version: Hashable, rows: pa.Table) -> PublishedDomain:
    """One what-if follows another on the same MTU, and need not read and solve it again."""
    return PublishedDomain.of(rows.to_pandas())


def final_domain(reader: Reader, mtu: Mtu) -> PublishedDomain:
    """From its replica in the shadow-price table, if only that can be had."""
    try:
        return read_domain(reader, FINAL_DOMAIN, mtu)
    except Absent as error:
        replica = None if isinstance(error, Loading) else reader.optional(SHADOW_PRICES, mtu)
        if replica is None:
            raise
        return PublishedDomain.of(replica)


def market_result(reader: Reader, mtu: Mtu) -> PublishedDomain:
    """Raises `Absent` unless the MTU has one."""
    result_rows(reader, mtu)
    return read_domain(reader, SHADOW_PRICES, mtu)


def suppose(reader: Reader, query: Query) -> Supposition:
    published = final_domain(reader, query.mtu)
    before = Constraints.of(published)
    scenario = _scenario(query, before, reader.labels.aliases)
    return Supposition(query.mtu, published, scenario, before, before.under(scenario) if scenario else before)


def _scenario(query: Query, constraints: Constraints, aliases: Mapping[str, str]) -> Scenario:
    for amount, subject in AMOUNTS.items():
        if amount in query and subject not in query:
            raise BadInput(amount, f"needs a {subject} to apply to; choose one")
    if "capacity" in query and "cable_limit" in query:
        raise BadInput("capacity", "cannot be given together with cable_limit")
    ram_changes = {}
    if "cnec" in query:
        key = constraints.find(query.text("cnec"), "cnec", aliases)
        if change := query.number("ram_change", 0, -_MOST_MW, _MOST_MW):
            ram_changes[key] = change
    cable = query.choice("cable", CABLES, "")
    capacities, limits = (
        {CABLES[cable]: query.number(amount, 0, 0, _MOST_MW)} if amount in query else {}
        for amount in ("capacity", "cable_limit")
    )
    dropped = tuple(dict.fromkeys(constraints.find(text, "drop", aliases) for text in query.items("drop")))
    return Scenario(ram_changes, dropped, capacities, limits)


def same_time_on(day: date, mtu: Mtu) -> Mtu:
    return calendar.mtu_at(calendar.at(day, mtu.start.astimezone(calendar.MARKET_TIME).time()))


def k_of(query: Query) -> float:
    return query.number("k", DEFAULT_K, *K_RANGE)


def estimate(reader: Reader, query: Query, supposition: Supposition) -> Finding:
    """The MTU's market, cleared again under the scenario; before its auction, around the latest result."""
    k, show_all = k_of(query), bool(query.flag("all"))
    mtu, like = supposition.mtu, None
    try:
        result = market_result(reader, mtu)
        outcome = estimated(result, supposition.scenario, k)
    except Unpublished:
        if mtu.day <= calendar.today():
            raise
        like = basis_of(reader, mtu.day)[0].like
        result = market_result(reader, same_time_on(like, mtu))
        outcome = estimated_ahead(result, supposition.published, supposition.after.domain, k)
    found = lesson(outcome, supposition.scenario, k, trend=supposition.trend, like=like, show_all=show_all)
    notes = [*result.warnings("cleared"), *supposition.idle_changes(), *found.notes]
    return replace(found, notes=notes, facts={"scenario": supposition.changes, **found.facts})


def estimate_or_why_not(reader: Reader, query: Query, supposition: Supposition) -> Finding | str:
    try:
        return estimate(reader, query, supposition)
    except BadInput:
        raise
    except NordflowError as error:
        return f"No estimate of trade and spreads: {str(error).rstrip('.')}."


def effects(supposition: Supposition, market: Finding | str = "") -> Finding:
    """`market` is what `estimate_or_why_not` gave. An estimate leads the headline."""
    table = before_and_after(supposition.published, supposition.after.domain)
    notes = [NOT_PRICES, *supposition.published.warnings("published"), *supposition.idle_changes()]
    facts = {"scenario": supposition.changes}
    found = Finding(
        f"{supposition.sentence} {_consequence(table)}", table, _COLUMNS, notes, facts, supposition.cnecs
    )
    if not supposition.scenario:
        headline = f"No scenario is given: these are the extremes of {supposition.mtu.interval} as published."
        return replace(found, headline=headline)
    if isinstance(market, str):
        return replace(found, notes=[*notes, market] if market else notes)
    return replace(
        found,
        headline=f"{market.headline} {found.headline}",
        notes=[
            *notes,
            f"{market.estimate} That is so of the trade and spreads only; the extremes are exact.",
        ],
        facts=facts | {"estimatedExportChange": market.facts["estimatedExportChange"]},
    )


def moved(table: pd.DataFrame) -> pd.DataFrame:
    """Of the table of `effects`: the extremes that change, or that gain or lose their number."""
    return table[(table["change"].abs() >= MEGAWATT) | (table["before"].isna() != table["after"].isna())]


def _consequence(table: pd.DataFrame) -> str:
    for state, sentence in (
        ("empty domain", "The domain would be empty."),
        ("unbounded", "The domain would be unbounded."),
    ):
        if table["remark"].str.contains(f"{state} after").any():
            return sentence
    changed = moved(table).dropna(subset="change")
    if changed.empty:
        return "No extreme that has a number moves." if table["remark"].notna().any() else "No extreme moves."
    most = changed.iloc[0]
    span = f"from {written(most['before'])} to {mw(most['after'])}"
    return f"{len(changed)} of {len(table)} extremes move; {most['figure']} {most['subject']} most, {span}."


def _extremes(reader: Reader, query: Query) -> Finding:
    supposition = suppose(reader, query)
    return effects(
        supposition, estimate_or_why_not(reader, query, supposition) if supposition.scenario else ""
    )


WHAT_IF = Question(
    "what-if",
    "Net position extremes and border maxima, before and after a change to a CNEC or a cable",
    ("date", "mtu", *SCENARIO_PARAMETERS, "k"),
    _extremes,
)
WHAT_IF_ESTIMATE = Question(
    "what-if-estimate",
    "An estimate of how flows and spreads would move after a change to a CNEC or a cable",
    ("date", "mtu", *SCENARIO_PARAMETERS, "k", "all"),
    lambda reader, query: estimate(reader, query, suppose(reader, query)),
)
