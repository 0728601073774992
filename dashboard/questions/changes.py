"""What changed in the final domain since another day, or the preliminary one? It needs no market result."""

from dataclasses import replace

import pandas as pd

from dashboard.analysis import changes, margins
from dashboard.analysis.changes import EFFECTS
from dashboard.analysis.rounding import MEGAWATT
from dashboard.analysis.time_of_day import caveats
from dashboard.archive.reader import Reader
from dashboard.market import calendar, numbers
from dashboard.market.borders import BORDERS
from dashboard.market.calendar import HOUR, QUARTER, Mtu, Span
from dashboard.market.cnec_names import shown_name_of
from dashboard.market.cnecs import keys_of
from dashboard.market.columns import RAM_TERMS, TIME, Column, domain_column, megawatts
from dashboard.market.datasets import FINAL_DOMAIN, MAX_BORDER_FLOW
from dashboard.market.numbers import counted
from dashboard.market.places import PLACE_COLUMNS
from dashboard.questions.comparison import Comparison
from dashboard.questions.memo import remembered
from dashboard.questions.query import Query
from dashboard.questions.question import Finding, Question
from dashboard.questions.recent_prices import (
    HOURS_BOUND,
    RECENT_DAYS,
    RECENT_PRICE,
    RecentPrices,
    recent_prices,
)

SCOPES = {"mtu": "This MTU", "day": "Whole day"}
RANKS = {"mw": "MW", "money": "Money"}
# MW. Figures are published whole, so anything less is no change.
SMALLEST = MEGAWATT
_PLACING = [TIME, "mrId", "contName", *PLACE_COLUMNS]


def _effect(term: str) -> Column:
    column = domain_column(term)
    about = (
        f"{'After less before' if RAM_TERMS[term] > 0 else 'Before less after'}: what this term did to RAM"
    )
    return megawatts(EFFECTS[term], column.title, f"{about}. {column.help}", "Effect on RAM")


TERMS = (
    *map(_effect, RAM_TERMS),
    megawatts(
        "rest", "Rest", "What the terms leave unexplained: rounding, or a missing term", "Effect on RAM"
    ),
)
COLUMNS = (
    Column("kind", "Kind", help="changed: in both domains. new, vanished: valid in only one of them"),
    domain_column("cnecName", "CNEC"),
    replace(
        domain_column("nonRedundant", "Non-red."),
        help="Non-redundant: an edge of either domain, at any time compared",
    ),
    megawatts("ramBefore", "Before", "Remaining available margin in the domain compared with", "RAM"),
    megawatts("ram", "After", "Remaining available margin in this day's final domain", "RAM"),
    megawatts("change", "Change", "After less before: above zero there is more room for trade", "RAM"),
    *TERMS,
    megawatts("largestChange", "Largest change", "The change in the MTU in which it is largest"),
    Column("hours", "Hours", "price", "h", "How much time the row's means cover"),
    domain_column("tso"),
    Column("zones", "Place", help="The border on which it limits flow, or the zone that it lies in"),
    domain_column("biddingZoneFrom", "From"),
    domain_column("biddingZoneTo", "To"),
    domain_column("mrId"),
)
MONEY_COLUMNS = (
    Column(
        "money",
        "Recent worth",
        "quantity",
        "EUR",
        "Change × hours × its mean shadow price lately, bound or not",
    ),
    HOURS_BOUND,
    RECENT_PRICE,
)
FLOW_COLUMNS = (
    domain_column(TIME),
    Column("border", "Border"),
    megawatts("maxFlowBefore", "Before", "The border's maximum flow in the domain compared with"),
    megawatts("maxFlow", "After", "The border's maximum flow in this day's final domain"),
    megawatts("change", "Change", "After less before"),
)


def ram_changes(reader: Reader, comparison: Comparison, mtu: Mtu | None = None) -> Finding:
    """For the MTU, or as means over the day."""
    table, notes, hours = remembered(_ram_changes, reader, comparison.tables, comparison, mtu)
    facts = {"against": comparison.baseline, "hoursCompared": hours}
    return Finding(_headline(table, comparison, mtu, hours), table, COLUMNS, notes, facts, _named(table))


def main_cause(row: pd.Series) -> Column:
    """The term that did most in the direction of a row's change."""
    direction = 1 if row["change"] > 0 else -1
    return max((term for term in TERMS if pd.notna(row[term.name])), key=lambda t: direction * row[t.name])


def movers(table: pd.DataFrame) -> pd.DataFrame:
    """The CNECs whose RAM did change, in the table's order."""
    return table[table["change"].abs() >= SMALLEST]


def _ram_changes(
    reader: Reader, comparison: Comparison, mtu: Mtu | None
) -> tuple[pd.DataFrame, list[str], float]:
    paired, notes = comparison.comparable(reader, mtu)
    starts = ([p.start for p in paired], [p.other for p in paired if p.other])
    own, other = (
        margins.Margins.of(reader.table(dataset, Span(min(times), max(times) + QUARTER), margins.COLUMNS))
        for (dataset, _), times in zip(comparison.tables, starts, strict=True)
    )
    spanning = {
        str(comparison.day): [p.quarter for p in paired if p.start in own.spanning],
        comparison.baseline: [p.quarter for p in paired if p.other in other.spanning],
    }
    notes += [
        f"Spanning backup on {whose}, {calendar.describe(when)}: each CNEC counts once, with its lower RAM."
        for whose, when in spanning.items()
        if when
    ]
    # One MTU of each side tells where a CNEC lies; a whole day's PTDFs would treble the reading.
    samples = [
        reader.table(dataset, Span(min(times), min(times) + QUARTER), _PLACING)
        for (dataset, _), times in zip(comparison.tables, starts, strict=True)
    ]
    table = changes.placed(changes.ram_changes(own, other, paired), *samples)
    return table, notes, len(paired) * (QUARTER / HOUR)


def _headline(
    table: pd.DataFrame, comparison: Comparison, mtu: Mtu | None, hours: float, hub: str = ""
) -> str:
    whole = "over the day" if hours == Span.of_days(comparison.day).hours else f"over {hours:g} h of the day"
    opening = f"Against {comparison.baseline}, {f'at {mtu.interval}' if mtu else whole}{hub and f' in {hub}'}"
    counts = table["kind"].value_counts()
    new = counted(counts.get("new", 0), "CNEC is", "CNECs are")
    apart = f"{new} new and {counts.get('vanished', 0):,} vanished"
    if table["change"].isna().all():
        return f"{opening}, no CNEC has a RAM in both domains. {apart}."
    if (moved := movers(table)).empty:
        return f"{opening}, no CNEC’s {'' if mtu else 'mean '}RAM changed. {apart}."
    first = moved.iloc[0]
    among = "the largest change on a non-redundant CNEC" if first["nonRedundant"] else "the largest change"
    if "money" in table:
        if not first["money"]:
            return f"{opening}, RAM changed on no CNEC that bound lately. {apart}."
        among = f"the change worth most, {numbers.euros(abs(first['money']))} at recent shadow prices,"
    size = f"{numbers.mw(first['change'], signed=True)} of {'' if mtu else 'mean '}RAM"
    cause = f"mostly from {main_cause(first).title}"
    return f"{opening}, {among} is {size} on {shown_name_of(first).text}, {cause}. {apart}."


def _named(table: pd.DataFrame) -> list[tuple[str | None, str]]:
    return [(mrid, name) for mrid, name, _ in movers(table[["mrId", "cnecName", "change"]])[:1].to_numpy()]


def _ask_ram(reader: Reader, query: Query) -> Finding:
    comparison, hub = Comparison.asked(query), query.hub
    mtu = query.mtu if query.choice("scope", SCOPES, "mtu") == "mtu" else None
    finding = ram_changes(reader, comparison, mtu)
    if query.choice("rank", RANKS, "mw") == "money":
        finding = _by_money(finding, recent_prices(reader, comparison.day))
    table = changes.in_zone(finding.table, hub) if hub else finding.table
    headline = _headline(table, comparison, mtu, finding.facts["hoursCompared"], hub or "")
    return replace(finding, headline=headline, table=table, cnecs=_named(table))


def _by_money(finding: Finding, recent: RecentPrices) -> Finding:
    table, columns = finding.table, (*COLUMNS[:2], *MONEY_COLUMNS, *COLUMNS[2:])
    if not recent.hours:
        note = (
            f"The archive holds no market result of the {RECENT_DAYS} days before, so this is ranked by MW."
        )
        return replace(finding, notes=[*finding.notes, note])
    ranked = changes.by_money(
        table, recent.of(pd.Index(keys_of(table["mrId"], table["cnecName"]))), recent.hours
    )
    note = f"Worth goes by the shadow prices of {recent.span}; it is no forecast."
    return replace(finding, table=ranked, columns=columns, notes=[*finding.notes, note])


def _flow_changes(reader: Reader, comparison: Comparison, published: bool) -> pd.DataFrame:
    own, other = (
        reader.frame(MAX_BORDER_FLOW, day)
        if published
        else changes.border_maxima(reader.table(dataset, day, changes.BORDER_COLUMNS))
        for dataset, day in comparison.tables
    )
    quarters = changes.flow_changes(own, other, comparison.pairings(reader))
    if calendar.mtu_length(comparison.day) == QUARTER:
        return quarters
    hours = quarters.assign(**{TIME: quarters[TIME].dt.floor("h")})
    return hours.groupby([TIME, "border"], sort=False).mean(skipna=False).reset_index()


def _ask_flows(reader: Reader, query: Query) -> Finding:
    comparison, hub = Comparison.asked(query), query.hub
    # There is no preliminary MaxBflow; and where the table is not held, the domain has the same figures.
    maxima = [(MAX_BORDER_FLOW, day) for _, day in comparison.tables]
    holdings = [reader.status(*table).held for table in maxima if comparison.other is FINAL_DOMAIN]
    published = bool(holdings) and all(holdings)
    tables = maxima if published else comparison.tables
    table = remembered(_flow_changes, reader, tables, comparison, published)
    if hub:
        table = table[table["border"].isin([name for name, border in BORDERS.items() if border.touches(hub)])]
    notes = caveats(comparison.pairings(reader), comparison.other_day)
    if unknown := int(table["change"].isna().sum()):
        notes.append(f"{unknown:,} of {len(table):,} figures cannot be compared, and are left empty.")
    facts = {"against": comparison.baseline, "from": MAX_BORDER_FLOW.name if published else "border CNECs"}
    return Finding(_flow_headline(table, comparison), table, FLOW_COLUMNS, notes, facts)


def _flow_headline(table: pd.DataFrame, comparison: Comparison) -> str:
    if table["change"].isna().all():
        return f"No border’s maximum flow can be compared with {comparison.baseline}."
    if (moved := movers(table)).empty:
        return f"Against {comparison.baseline}, no border’s maximum flow changed."
    most = moved.loc[moved["change"].abs().idxmax()]
    where = f"{BORDERS[most['border']].label} at {calendar.clock_label(most[TIME])}"
    size = numbers.mw(most["change"], signed=True)
    return f"Against {comparison.baseline}, the largest change in maximum flow is {size}, on {where}."


CHANGES = Question(
    "changes",
    "Each CNEC's change in RAM against another day or the preliminary domain, split into its terms",
    ("date", "mtu", "against", "scope", "hub", "rank"),
    _ask_ram,
)
MAX_FLOW_CHANGES = Question(
    "max-flow-changes",
    "Each border's change in maximum flow in every MTU, against another day or the preliminary domain",
    ("date", "against", "hub"),
    _ask_flows,
)
