"""What changed in the domain: against the day before, any other day or the preliminary domain."""

from dataclasses import replace

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.analysis.changes import KINDS
from dashboard.archive.reader import Absent, Reader
from dashboard.market.calendar import DAY
from dashboard.market.datasets import FINAL_DOMAIN, PRELIMINARY_DOMAIN
from dashboard.market.errors import NotPublished
from dashboard.pages.changes.figures import flow_heat_map, most_changed, term_bars
from dashboard.questions.changes import CHANGES, MAX_FLOW_CHANGES, RANKS, SCOPES, TERMS, movers
from dashboard.questions.comparison import PRELIMINARY, Comparison
from dashboard.questions.memo import UnderWay
from dashboard.questions.query import Query
from dashboard.questions.question import Finding, Question
from dashboard.ui import blocks, controls, states
from dashboard.ui.backup_banner import backup_banner
from dashboard.ui.grid import grid
from dashboard.ui.page import Blocks, Page
from dashboard.ui.period import recent_progress

_VIEWS = {"cnecs": "CNECs", "borders": "All borders"}
_BARS, _BORDERS = 6, 12
_TITLES = {"changed": "In both domains", "new": "New", "vanished": "Vanished"}
_SPLIT = {"money", "change", "largestChange", *(term.name for term in TERMS)}
_NOT_SHOWN = {"changed": set(), "new": {"ramBefore", *_SPLIT}, "vanished": {"ram", *_SPLIT}}


def _toolbar(reader: Reader, query: Query) -> Blocks:
    comparison, view = Comparison.asked(query), query.choice("view", _VIEWS, "cnecs")
    is_early = comparison.other is PRELIMINARY_DOMAIN
    usual = {"": "Day before", str(query.day - 7 * DAY): "Week before", PRELIMINARY: "Preliminary"}
    scope = controls.segments("scope", "RAM over", SCOPES, query.choice("scope", SCOPES, "mtu"))
    rank = controls.segments("rank", "Rank by", RANKS, query.choice("rank", RANKS, "mw"))
    return [
        controls.segments(
            "against", "Compare with", usual, PRELIMINARY if is_early else query.text("against")
        ),
        controls.day("against", "Any day", None if is_early else comparison.other_day),
        controls.segments("view", "Show", _VIEWS, view),
        *([scope, rank] if view == "cnecs" else []),
    ]


def _draw(reader: Reader, query: Query) -> Blocks:
    if _question(query) is MAX_FLOW_CHANGES:
        return _all_borders(MAX_FLOW_CHANGES.ask(reader, query), query)
    kind, is_day = query.choice("list", KINDS, "changed"), query.choice("scope", SCOPES, "mtu") == "day"
    try:
        finding = CHANGES.ask(reader, query)
    except UnderWay:
        text = "The recent shadow prices are being read."
        return [states.state("loading", "Working it out", text, recent_progress(reader, query.day))]
    except NotPublished as error:
        if isinstance(error, Absent):
            raise
        whole = None if is_day else states.button_link("Compare the whole day", controls.link(scope="day"))
        return [
            states.state("incomplete", "Nothing to compare", str(error), whole),
            _borders_card(reader, query),
        ]
    notes = blocks.banner(" ".join(finding.notes)) if finding.notes else None
    backup = None if is_day else backup_banner(reader, FINAL_DOMAIN, query.mtu)
    return [
        blocks.linked_headline(finding, reader.labels),
        blocks.banners([backup, notes]),
        blocks.row(_terms_card(reader, finding.table, is_day), _borders_card(reader, query), grow=1.1),
        _listing(finding, kind, is_day),
    ]


def _terms_card(reader: Reader, table: pd.DataFrame, is_day: bool) -> Component:
    largest = movers(table).head(_BARS)
    unchanged = states.state("nothing", "Nothing to split", "No change was found.")
    return blocks.card(
        "Why mean RAM changed" if is_day else "Why RAM changed",
        *(term_bars(largest, reader.labels) if len(largest) else [unchanged]),
        note="MW, the most money first" if "money" in table else "MW, non-redundant CNECs first",
    )


def _borders_card(reader: Reader, query: Query) -> Component:
    flows = MAX_FLOW_CHANGES.ask(reader, query)
    borders, title = most_changed(flows.table), "Change in maximum flow"
    if not borders:
        return blocks.card(title, states.state("nothing", "No figures", flows.headline))
    shown = borders[:_BORDERS]
    chart = flow_heat_map(flows.table, shown, query.mtu, "flows")
    if len(shown) == len(borders):
        return blocks.card(title, chart, note=f"MW{_holes(flows)}")
    more = html.A("All", href=controls.link(view="borders"))
    return blocks.card(
        title, chart, note=[f"MW; the top {len(shown)} of {len(borders)}{_holes(flows)}", more]
    )


def _all_borders(flows: Finding, query: Query) -> Blocks:
    borders = most_changed(flows.table)
    if not borders:
        return [states.state("nothing", "No figures", flows.headline)]
    half = max(_BORDERS, (len(borders) + 1) // 2)
    parts = {"Most changed": borders[:half], "Least changed": borders[half:]}
    note = f"MW; above zero, more can flow{_holes(flows)}"
    cards = [
        blocks.card(title, flow_heat_map(flows.table, part, query.mtu, f"flows-{n}"), note=note)
        for n, (title, part) in enumerate(parts.items())
        if part
    ]
    return [blocks.headline(flows.headline), blocks.banners(flows.notes), blocks.row(*cards)]


def _holes(flows: Finding) -> str:
    return "; × cannot be compared" if flows.table["change"].isna().any() else ""


def _listing(finding: Finding, kind: str, is_day: bool) -> Component:
    table, counts = finding.table, finding.table["kind"].value_counts()
    hidden = {
        "kind",
        "mrId",
        "biddingZoneFrom",
        "biddingZoneTo",
        *_NOT_SHOWN[kind],
        *(() if is_day else ("hours", "largestChange")),
    }
    columns = [column for column in finding.columns if column.name not in hidden]
    if is_day:
        columns = [replace(c, group="Mean RAM") if c.group == "RAM" else c for c in columns]
    tabs = [
        controls.choice(f"{_TITLES[each]}: {counts.get(each, 0):,}", controls.link(list=each), each == kind)
        for each in KINDS
    ]
    rows = grid(f"changes-{kind}", table[table["kind"] == kind], columns, pinned=["cnecName"], empty="None")
    return blocks.card("CNECs", rows, note=html.Div(tabs, className="segments slim"))


def _question(query: Query) -> Question:
    return MAX_FLOW_CHANGES if query.choice("view", _VIEWS, "cnecs") == "borders" else CHANGES


PAGE = Page(
    path="/changes",
    title="Changes",
    about="What moved in the final domain since another day or the preliminary one, and why",
    draw=_draw,
    filters=("date", "mtu", "hub"),
    toolbar=_toolbar,
    twin=_question,
    is_shared=True,
    is_prepared=True,
)
