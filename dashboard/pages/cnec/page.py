"""One constraint, found by search: its margin in an MTU, and its record over a period."""

from dataclasses import replace

import pandas as pd
from dash import dcc, html
from dash.development.base_component import Component

from dashboard.analysis.loading import loading_borders, ptdfs_against
from dashboard.archive.labels import LONGEST_ALIAS, Labels
from dashboard.archive.reader import Reader
from dashboard.market import calendar
from dashboard.market.borders import BORDERS
from dashboard.market.columns import TIME
from dashboard.market.datasets import DATASETS, PRELIMINARY_DOMAIN
from dashboard.market.numbers import counted, euros, in_hours, percent, written
from dashboard.market.places import place_label
from dashboard.market.tsos import tso_title
from dashboard.market.zones import VIRTUAL_ZONES, host_of, is_continental
from dashboard.pages.cnec import figures as cnec_figures
from dashboard.questions.cnec import CNEC, IVA_COLUMNS, Constraint, constraint, is_out
from dashboard.questions.cnec_search import CNEC_SEARCH, NoSuchConstraint, mtu_domain, search
from dashboard.questions.congestion import RENT
from dashboard.questions.query import Query
from dashboard.questions.question import Question
from dashboard.ui import blocks, controls, figures, states
from dashboard.ui.backup_banner import backup_banner
from dashboard.ui.bars import ranked_bars
from dashboard.ui.congestion_blocks import leaders, linked, names_of
from dashboard.ui.grid import grid
from dashboard.ui.history import MOST_DAYS_BY_MTU
from dashboard.ui.map import choropleth, map_chart
from dashboard.ui.names import border_link
from dashboard.ui.page import Blocks, Page
from dashboard.ui.period import coverage_line, lead, nothing_held, period_controls, with_period_states

_VIEWS = ("chart", "mtus", "ivas")
_MOST_BORDERS = 8
_MOST_LINKS = 2
_REFERENCE = "SE3"  # of the PTDFs, unless a hub is chosen
_MAIN = 2.6  # the width of the main column, in widths of the one beside it


def _searching(query: Query) -> bool:
    return "q" in query or "cnec" not in query


def _toolbar(reader: Reader, query: Query) -> Blocks:
    hint = "Name, alias, TSO, zone or mRID"
    return [
        controls.search("q", "Find a constraint", query.text("q"), hint, wide=True),
        *period_controls(query),
    ]


@with_period_states
def _draw(reader: Reader, query: Query) -> Blocks:
    if _searching(query):
        return _search(reader, query)
    try:
        return _constraint(reader, query, constraint(reader, query))
    except NoSuchConstraint as error:
        return _search(reader, query.changed(q=query.text("cnec")), f"{error.problem}.")


def _search(reader: Reader, query: Query, *problems: str) -> Blocks:
    mtu_domain(reader, query.mtu)  # has the day fetched, so that an empty archive has something to search
    finding, labels = search(reader, query), reader.labels
    table = linked(finding.table, query, q="")
    listing = blocks.card(
        None, grid("constraints", table, finding.columns, empty="No constraint matches"), grow=1.3
    )
    top = lead(replace(finding, remarks=[*problems, *finding.remarks]), reader.labels)
    if "q" in query:
        return [*top, listing]
    starred, dearest = table[table["key"].isin(labels.stars)], table[table["rent"] > 0]
    stars = html.Ul([html.Li(["★ ", name]) for name in names_of(starred, labels)], className="starred")
    elsewhere = len(labels.stars) - len(starred)
    offers = blocks.row(
        blocks.card(
            "Starred",
            blocks.scrolling(stars, label="Starred")
            if len(starred)
            else _hint("Star a constraint on its page to keep it here."),
            note=f"{elsewhere} more not in this period"
            if elsewhere
            else "Shared by everyone who uses this server",
        ),
        blocks.card(
            "Dearest",
            leaders(dearest, "rent", labels) if len(dearest) else _hint("No rent in the days held."),
            note="Congestion rent in the period",
            grow=2,
        ),
    )
    return [*top, offers, listing]


def _hint(text: str) -> Component:
    return html.P(text, className="note hint")


def _constraint(reader: Reader, query: Query, found: Constraint) -> Blocks:
    row, record, stats = found.row, _record(found, query), _figures(found.record)
    top = [blocks.headline(found.finding.headline), _identity(found, reader.labels)]
    if row is None:
        absence = blocks.card(None, _not_in_mtu(found, query), grow=_MAIN)
        return [*top, blocks.row(absence, blocks.stack(stats), grow=0), record]
    banners = [backup_banner(reader, DATASETS[row["dataset"]], query.mtu), _preliminary(row), _out(row)]
    in_mtu = blocks.row(_margin(row, query), _borders(row, query.hub), grow=2)
    return [
        *top,
        blocks.banners(banners),
        blocks.row(blocks.stack(in_mtu, record, grow=_MAIN), blocks.stack(_map(row, query), stats)),
    ]


def _preliminary(row: pd.Series) -> Component | None:
    text = "This MTU is from the preliminary domain: the final one is not held."
    return blocks.banner(text, tone="warn") if row["dataset"] == PRELIMINARY_DOMAIN.name else None


def _out(row: pd.Series) -> Component | None:
    text = "Its status in this MTU is OUT: the figures below are as published, but it is not in force."
    return blocks.banner(text, tone="warn") if is_out(row) else None


def _identity(found: Constraint, labels: Labels) -> Component:
    own, key = found.identity, found.identity["key"]
    starred = key in labels.stars
    facts = [
        tso_title(own["tso"]),
        own["cnecName"] if labels.shown(own).text != own["cnecName"] else None,
        own["contName"],
        own["otherNames"] and f"also named {', '.join(own['otherNames'])}",
        own["mrId"] and f"mRID {own['mrId']}",
    ]
    text = " · ".join(filter(None, facts))
    place = [border_link(own["zones"], place_label(own["zones"])), " · "] if own["zones"] else []
    parts: list[Component] = [html.Span([*place, text], className="note", title=text)]
    if own["mrId"]:
        # The id holds the mRID, so that what was typed for one constraint is never saved for another.
        box = dcc.Input(
            labels.aliases.get(key, ""),
            id={"alias": key},
            name="alias",
            placeholder="Your own name for it",
            maxLength=LONGEST_ALIAS,
        )
        save = controls.action(
            "Save", "/_nordflow/label", "Everyone sees the alias; an empty one removes it", cnec=key
        )
        star = "★ Starred" if starred else "☆ Star"
        parts += [
            html.Div(
                [html.Label([html.Span("Alias", className="label"), box]), save], className="field alias"
            ),
            controls.action(star, "/_nordflow/label", cnec=key, starred=str(not starred).lower()),
        ]
    return html.Div(parts, className="identity")


def _not_in_mtu(found: Constraint, query: Query) -> Component:
    if found.absence:
        return states.explain(found.absence)
    last = calendar.mtu_at(found.finding.table[TIME].iloc[-1].to_pydatetime())
    onward = states.button_link(
        f"Go to {last.day} {last.label}", controls.link(date=last.day, mtu=last.label)
    )
    return states.state("nothing", "Not in this MTU's domain", f"{query.day}, {query.mtu.interval}", onward)


def _margin(row: pd.Series, query: Query) -> Component:
    half = "In a spanning backup it has two rows. This is the one with less RAM; of a border, the earlier."
    note = [blocks.term("Spanning", half) if row["spanning"] else None, f"MW, {query.day} {query.mtu.label}"]
    return blocks.card("From Fmax to RAM", cnec_figures.waterfall(row), note=note, grow=1.3)


def _borders(row: pd.Series, hub: str | None) -> Component:
    loads = loading_borders(row)
    top = loads.loc[[not hub or BORDERS[name].touches(hub) for name in loads["border"]]].head(_MOST_BORDERS)
    names = [border_link(name) for name in top["border"]]
    bars = ranked_bars(names, list(top["ptdf"]), [written(ptdf, 5) for ptdf in top["ptdf"]], about="Borders")
    meaning = "Zone-to-zone power transfer distribution factor: MW of flow here per MW traded over the border"
    title = f"Borders {f'of {hub} ' if hub else ''}that load it most"
    body = bars if len(top) else _hint("No border's trade is known to add to its flow.")
    return blocks.card(title, body, note=blocks.term("PTDF", meaning))


def _map(row: pd.Series, query: Query) -> Component:
    reference = host_of(query.hub) if query.hub and not is_continental(query.hub) else _REFERENCE
    ptdfs = ptdfs_against(row, reference)
    # DK1 cannot send to the reference but over a link.
    figure = choropleth(ptdfs | {"DK1": None}, "PTDF", selected=query.hub)
    # The map has no place for virtual zones, so those furthest from their hosts are written under it.
    apart = pd.Series({zone: abs(ptdfs[zone] - ptdfs[host_of(zone)]) for zone in VIRTUAL_ZONES})
    ends = {zone: f"{zone} {written(ptdfs[zone], 5, signed=True)}" for zone in VIRTUAL_ZONES}
    furthest = " · ".join(ends[zone] for zone in apart[apart > 0].nlargest(_MOST_LINKS).index)
    links = html.P([blocks.term("Links", "\n".join(ends.values())), " ", furthest], className="note")
    meaning = (
        f"Power transfer distribution factors: MW of flow here per MW that a zone sends to {reference}."
        " DK1 is another synchronous area, whose links are given against DK1"
    )
    chart = map_chart("ptdfs", figure, about=f"Each zone's PTDF against {reference}")
    return blocks.card(blocks.term("PTDFs", meaning), chart, links, note=f"Against {reference}")


def _figures(record: dict[str, float]) -> Component:
    def share(label: Component, name: str) -> Component:
        hours = record[f"hours{name}"]
        return blocks.stat(
            label, percent(record[f"share{name}"], 1), None if pd.isna(hours) else in_hours(hours)
        )

    edge = blocks.term("Non-redundant", "An edge of the domain, for this share of the period's hours held")
    bound = blocks.term("Binding", "With a shadow price, for this share of the hours whose result is held")
    stats = [
        share(edge, "NonRedundant"),
        share(bound, "Binding"),
        blocks.stat("Mean RAM", written(record["meanRam"]), "MW"),
        blocks.stat(blocks.term("Rent", RENT.help), euros(record["rent"], unit=False), "EUR"),
    ]
    return html.Div(stats, className="record", role="group", **controls.aria(label="Over the period"))


def _record(found: Constraint, query: Query) -> Component:
    finding, view = found.finding, query.choice("view", _VIEWS, "chart")
    if not finding.coverage.held:
        return blocks.card(None, nothing_held(finding.coverage), grow=3)
    titles = dict(zip(_VIEWS, ("History", "Every MTU", counted(len(found.ivas), "IVA")), strict=True))
    span, key, coverage = finding.coverage.span, [], coverage_line(finding.coverage)
    if view == "ivas":
        coverage = coverage_line(found.reasons, what="Reasons")
        body = grid("ivas", found.ivas, IVA_COLUMNS, empty="No IVA in the days held")
    elif view == "mtus":
        body = grid("mtus", finding.table, finding.columns[:-2], marked=query.mtu.start)
    else:
        means = [html.Span("Daily means")] if len(span.days) > MOST_DAYS_BY_MTU else []
        key = [*cnec_figures.history_key(), *means]
        # A placeholder for RAM would flatten the flow.
        rows = finding.table.assign(ram=float("nan")) if found.is_meter else finding.table
        body = cnec_figures.history_chart(rows, found.ivas, span, query.mtu)
    head = html.Div([controls.segments("view", "Show", titles, view), coverage], className="view-bar")
    remarks = [html.Span(text, className="note") for text in finding.remarks]
    return blocks.card(None, head, figures.legend(*key, *remarks), body, grow=3)


def _twin(query: Query) -> Question:
    return CNEC_SEARCH if _searching(query) else CNEC


PAGE = Page(
    path="/cnec",
    title="Constraint",
    about="One constraint: where its margin goes, what loads it, and how often it binds",
    draw=_draw,
    filters=("date", "mtu", "hub"),
    toolbar=_toolbar,
    twin=_twin,
    is_shared=True,
)
