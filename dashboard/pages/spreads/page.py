"""Why two zones' prices differ: each binding CNEC's part of the spread, in one MTU or over a period."""

from collections.abc import Hashable, Sequence
from datetime import date

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.analysis.spreads import WHY_NOT_DK1, by_constraint, link_of_part
from dashboard.archive.labels import Labels
from dashboard.archive.periods.coverage import PUBLISHED_PRICES
from dashboard.archive.periods.period import Period
from dashboard.archive.reader import Absent, Reader
from dashboard.market.columns import TIME
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.market.zones import REAL_ZONES
from dashboard.pages.spreads import figures as spread_figures
from dashboard.questions.memo import remembered
from dashboard.questions.period import OTHER_BOUNDS, ZONES, has_period, span_of
from dashboard.questions.query import Query
from dashboard.questions.question import Finding, Question
from dashboard.questions.spread_period import PERIOD_MATRIX, SPREAD_PERIOD, spread_period
from dashboard.questions.spreads import DEFAULT_PAIR, SPREAD, SPREAD_DAY, SPREAD_MATRIX, NoDk1Price, pair_of
from dashboard.ui import blocks, controls, states
from dashboard.ui.backup_banner import backup_banner
from dashboard.ui.credit import credit_line
from dashboard.ui.figures import Trace
from dashboard.ui.long_page import first_screen, whole_table, whole_tables
from dashboard.ui.names import border_href
from dashboard.ui.page import Blocks, Page
from dashboard.ui.period import coverage_line, lead, period_controls, with_period_states
from dashboard.ui.serialising import finished

_NOT_LISTED = (TIME, "biddingZoneFrom", "biddingZoneTo", "zones", "mrId")

# The colours by key, the legend and the traces.
_DayPictures = tuple[pd.Series, Component, list[Trace]]


def toolbar(reader: Reader, query: Query) -> Blocks:
    chosen = dict(zip(DEFAULT_PAIR, pair_of(query), strict=True))
    swapped = controls.link(**{"from": chosen["to"], "to": chosen["from"]})
    return [
        *(controls.select(name, name.title(), REAL_ZONES, zone) for name, zone in chosen.items()),
        states.button_link("Swap", swapped),
        *period_controls(query, bounds=OTHER_BOUNDS, otherwise="One MTU"),
    ]


@with_period_states
def draw(reader: Reader, query: Query) -> Blocks:
    try:
        return _period(reader, query) if has_period(query, OTHER_BOUNDS) else _one_mtu(reader, query)
    except NoDk1Price as error:
        pair = ("DK2" if zone == "DK1" else zone for zone in pair_of(query))
        instead = states.button_link(
            "Use DK2 instead", controls.link(**dict(zip(DEFAULT_PAIR, pair, strict=True)))
        )
        state = states.state("nothing", "DK1's spread cannot be derived", f"{error.problem}.", instead)
        return [_prices_held(reader, query) if has_period(query, OTHER_BOUNDS) else None, state]


def _one_mtu(reader: Reader, query: Query) -> Blocks:
    origin, destination = pair = pair_of(query)
    finding = SPREAD.ask(reader, query)
    parts = by_constraint(finding.table)
    day, colours = _day(reader, query, parts)
    steps = spread_figures.waterfall(parts, colours, f"{destination} − {origin}", reader.labels)
    if parts.empty:
        steps = states.state("empty", "No spread", "No constraint binds in this MTU. Choose another below.")
    above = first_screen(
        blocks.linked_headline(finding, reader.labels),
        backup_banner(reader, SHADOW_PRICES, query.mtu, reader.table(SHADOW_PRICES, query.mtu, ["cnecName"])),
        blocks.banners([*_abroad(query), *finding.notes]),
        _pictures(pair, steps, SPREAD_MATRIX.ask(reader, query), "EUR/MWh"),
        day,
    )
    return [above, _table(finding, f"Contribution = shadow price × (PTDF {origin} − PTDF {destination})")]


def _day(reader: Reader, query: Query, parts: pd.DataFrame) -> tuple[Component, pd.Series]:
    """The day's card, and the CNECs' colours in it. The MTU's `parts` may arrive before the day."""
    try:
        day = SPREAD_DAY.ask(reader, query)
    except Absent as absent:
        card = blocks.card("Through the day", states.explain(absent))
        return card, spread_figures.leading(parts)["colour"]
    pair = pair_of(query)
    if "DK1" in pair:  # it rests on prices too, and is not remembered
        colours, key, traces = _day_pictures(day, query.day, reader.labels)
    else:
        tables, aliases = [(SHADOW_PRICES, query.day)], tuple(reader.labels.aliases.items())
        colours, key, traces = remembered(_pair_pictures, reader, tables, query.day, pair, aliases)
    chart = spread_figures.marked_day_chart(traces, query.mtu)
    return blocks.card("Through the day", key, chart, note=day.headline), colours


def _pair_pictures(reader: Reader, day: date, pair: tuple[str, str], aliases: Hashable) -> _DayPictures:
    query = Query({"date": str(day), "from": pair[0], "to": pair[1]})
    return _day_pictures(SPREAD_DAY.ask(reader, query), day, reader.labels)


def _day_pictures(finding: Finding, day: date, labels: Labels) -> _DayPictures:
    top = spread_figures.leading(finding.table)
    totals = pd.DataFrame(finding.facts["spreads"]).set_index(TIME)["spread"]
    traces = spread_figures.day_traces(finding.table, totals, top, day, labels)
    return top["colour"], finished(spread_figures.day_key(top, labels)), traces


def _period(reader: Reader, query: Query) -> Blocks:
    origin, destination = pair = pair_of(query)
    finding, labels = spread_period(reader, query), reader.labels
    headline, basis, _ = lead(finding, labels)
    notes = [note for note in finding.notes if note not in finding.coverage.notes]
    prices = _prices_held(reader, query) if "DK1" in pair else None
    opening = [headline, basis, prices, blocks.banners([*_abroad(query), *notes])]
    if pd.isna(finding.facts["spread"]):
        return [*opening, states.state("incomplete", "No spread is known", "Choose another period.")]
    top = spread_figures.leading(finding.table)
    steps = spread_figures.waterfall(finding.table, top["colour"], f"{destination} − {origin}", labels)
    totals = finding.details["totals"].set_index("day")["spread"]
    chart = spread_figures.period_chart(
        finding.details["by_day"], totals, top, finding.coverage.span.days, labels
    )
    key = spread_figures.day_key(top, labels, html.Span("◆ Spread"))
    above = first_screen(
        *opening,
        _pictures(pair, steps, PERIOD_MATRIX.ask(reader, query), "Mean, EUR/MWh"),
        blocks.card("Day by day", key, chart, note="Click a day to open it"),
    )
    return [above, _table(finding, "The contributions add up to the mean spread")]


def _prices_held(reader: Reader, query: Query) -> Component | None:
    """DK1's spread needs published prices too; this offers to fetch those that are lacking."""
    coverage = Period(reader, PUBLISHED_PRICES, span_of(query, OTHER_BOUNDS)).coverage
    return None if coverage.is_whole else html.Div(coverage_line(coverage, what="Prices"), className="basis")


def _pictures(pair: tuple[str, str], steps: Component, matrix: Finding, unit: str) -> Component:
    reading: list[blocks.Child] = [f"Column's price less row's. {unit}"]
    if not (matrix.table["from"] == "DK1").any():
        reading.append(blocks.term("No DK1", WHY_NOT_DK1))
    return blocks.row(
        blocks.card(f"From {pair[0]}'s price to {pair[1]}'s", steps, note=unit),
        blocks.card(
            "All pairs",
            spread_figures.matrix(matrix.table, pair),
            credit_line(matrix.facts.get("credit", "")),
            note=reading,
            grow=1.3,
        ),
        grow=1.1,
    )


def _table(finding: Finding, note: str) -> Component:
    table = finding.table
    links = [link_of_part(name) for name in table["cnecName"]]
    shown = table.assign(href=[way and border_href(way) for way in links])
    columns = [*(column for column in finding.columns if column.name not in _NOT_LISTED), ZONES]
    return whole_tables(
        whole_table("Binding CNECs", "contributions", shown, columns, note, empty="No constraint binds")
    )


def _abroad(query: Query) -> Sequence[str]:
    border = query.border
    if not border or set(border.ends) <= set(REAL_ZONES) or "from" in query or "to" in query:
        return []
    return [f"{border.label} leaves the region, where shadow prices give no spread. This is another pair."]


def _twin(query: Query) -> Question:
    return SPREAD_PERIOD if has_period(query, OTHER_BOUNDS) else SPREAD


PAGE = Page(
    path="/spreads",
    title="Spreads",
    about="Why prices split: each binding constraint's part of the spread between two zones",
    draw=draw,
    filters=("date", "mtu", "border"),
    toolbar=toolbar,
    twin=_twin,
    follows_border=tuple(DEFAULT_PAIR),
    is_shared=True,
    is_prepared=True,
)
