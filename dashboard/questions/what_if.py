"""How would a domain's extremes move if a CNEC or a cable had other limits?"""

import threading
from collections.abc import Hashable
from dataclasses import dataclass

import pandas as pd
import pyarrow as pa
from cachetools import LRUCache, cached

from dashboard.analysis.published_domain import PublishedDomain
from dashboard.analysis.rounding import MEGAWATT
from dashboard.analysis.scenario import CABLES, Constraints, Scenario, before_and_after
from dashboard.archive.reader import Absent, Loading, Reader
from dashboard.market.calendar import Mtu
from dashboard.market.columns import Column, megawatts
from dashboard.market.datasets import FINAL_DOMAIN, SHADOW_PRICES, Dataset
from dashboard.market.errors import BadInput
from dashboard.market.numbers import mw, written
from dashboard.questions.query import Query
from dashboard.questions.question import Finding, Question

SCENARIO_PARAMETERS = ("cnec", "ram_change", "drop", "cable", "capacity")
AMOUNTS = {"ram_change": "cnec", "capacity": "cable"}  # and what each applies to
NOT_PRICES = "Not published data: a scenario shows what the grid would allow, and says nothing of prices."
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
        names = self.before.names
        return [
            *(f"RAM of {names[key]} {mw(by, signed=True)}" for key, by in self.scenario.ram_changes.items()),
            *(f"{names[key]} dropped" for key in self.scenario.dropped),
            *(f"{cable.link} derated to {mw(left)}" for cable, left in self.scenario.capacities.items()),
        ]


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


def suppose(reader: Reader, query: Query) -> Supposition:
    published = final_domain(reader, query.mtu)
    before = Constraints.of(published)
    scenario = _scenario(query, before)
    return Supposition(query.mtu, published, scenario, before, before.under(scenario) if scenario else before)


def _scenario(query: Query, constraints: Constraints) -> Scenario:
    for amount, subject in AMOUNTS.items():
        if amount in query and subject not in query:
            raise BadInput(amount, f"needs a {subject} to apply to; choose one")
    ram_changes, capacities = {}, {}
    if "cnec" in query:
        key = constraints.find(query.text("cnec"), "cnec")
        if change := query.number("ram_change", 0, -_MOST_MW, _MOST_MW):
            ram_changes[key] = change
    if (cable := query.choice("cable", CABLES, "")) and "capacity" in query:
        capacities[CABLES[cable]] = query.number("capacity", 0, 0, _MOST_MW)
    dropped = tuple(dict.fromkeys(constraints.find(text, "drop") for text in query.items("drop")))
    return Scenario(ram_changes, dropped, capacities)


def effects(supposition: Supposition) -> Finding:
    table = before_and_after(supposition.published, supposition.after.domain)
    if not supposition.scenario:
        headline = f"No scenario is given: these are the extremes of {supposition.mtu.interval} as published."
    else:
        headline = f"Scenario: {'; '.join(supposition.changes)}. {_consequence(table)}"
    notes = [NOT_PRICES, *supposition.published.warnings("published")]
    changed = (*supposition.scenario.ram_changes, *supposition.scenario.dropped)
    rows = supposition.before.labels[supposition.before.rows_of(*changed)]
    cnecs = list(zip(rows["mrId"], rows["baseName"], strict=True))
    return Finding(headline, table, _COLUMNS, notes, {"scenario": supposition.changes}, cnecs)


def _consequence(table: pd.DataFrame) -> str:
    for state, sentence in (
        ("empty domain", "The domain would be empty."),
        ("unbounded", "The domain would be unbounded."),
    ):
        if table["remark"].str.contains(f"{state} after").any():
            return sentence
    moved = table[table["change"].abs() >= MEGAWATT]
    if moved.empty:
        return "No extreme that has a number moves." if table["remark"].notna().any() else "No extreme moves."
    most = moved.iloc[0]
    span = f"from {written(most['before'])} to {mw(most['after'])}"
    return f"{len(moved)} of {len(table)} extremes move; {most['figure']} {most['subject']} most, {span}."


WHAT_IF = Question(
    "what-if",
    "Net position extremes and border maxima, before and after a change to a CNEC or a cable",
    ("date", "mtu", *SCENARIO_PARAMETERS),
    lambda reader, query: effects(suppose(reader, query)),
)
