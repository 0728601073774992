"""Border: how one border has been, what limits it, and the room that the auction left."""

from collections.abc import Callable

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.archive.labels import Labels
from dashboard.archive.reader import Reader
from dashboard.market.borders import BORDERS, Border
from dashboard.market.datasets import FINAL_DOMAIN, MAX_BORDER_FLOW
from dashboard.market.errors import BadInput, NordflowError
from dashboard.market.numbers import counted, mw, written
from dashboard.market.places import place_label
from dashboard.pages.border.day_figures import ROOM_COLOURS, limits_chart, room_chart
from dashboard.pages.border.history_figure import history_chart, is_by_mtu
from dashboard.questions.border_history import HISTORY_OF_BORDER, history
from dashboard.questions.border_limits import LIMITS, LIMITS_THROUGH_DAY, METHOD, WEIGHT
from dashboard.questions.border_room import (
    ROOM,
    ROOM_THROUGH_DAY,
    border_of,
    one_border_alone,
    threshold_of,
)
from dashboard.questions.memo import UnderWay
from dashboard.questions.query import Query
from dashboard.questions.question import Finding
from dashboard.ui import blocks, controls, figures, states
from dashboard.ui.backup_banner import backup_banner
from dashboard.ui.controls import aria, link
from dashboard.ui.credit import credit_line
from dashboard.ui.names import cnec_name
from dashboard.ui.page import Blocks, Page
from dashboard.ui.period import lead, period_controls, with_period_states

_LEAST_WEIGHT = 0.01  # lighter constraints are summed up in one line


def _toolbar(reader: Reader, query: Query) -> Blocks:
    border = border_of(query)
    # In one order, so that the two keep their places when the direction turns.
    ways = {name: way.label for name, way in BORDERS.items() if way in (border, border.reverse)}
    return [
        controls.segments("border", "Direction", ways, border.name),
        *period_controls(query),
        controls.number("threshold", "Threshold (%)", threshold_of(query)),
    ]


def _draw(reader: Reader, query: Query) -> Blocks:
    """Each card stands alone: tomorrow has a domain but no result, and a period may hold nothing."""
    border, threshold = border_of(query), threshold_of(query)
    *top, past = _history(reader, query)
    doubts: list[blocks.Child] = [backup_banner(reader, FINAL_DOMAIN, query.mtu)]
    explore = html.A("Explore", href=link("/domain-explorer", border=border.name))
    cards = [
        past if top else blocks.card("Flow against MaxBflow", past),
        blocks.card(
            f"What limits it, {query.mtu.interval}",
            *_or_state(lambda: _limits(LIMITS.ask(reader, query), reader.labels, doubts)),
            note=[explore, blocks.csv_link(LIMITS, query)],
        ),
        blocks.card(
            f"What limits it through {query.day}",
            *_or_state(lambda: _limits_through_day(reader, query)),
            note=["MaxBflow, split into weight × RAM", blocks.csv_link(LIMITS_THROUGH_DAY, query)],
        ),
        blocks.card(
            "Room left after the auction",
            *_or_state(lambda: _room(reader, query, doubts)),
            html.P(one_border_alone(threshold), className="note"),
            note=[blocks.csv_link(ROOM_THROUGH_DAY, query)],
        ),
    ]
    return [
        html.Div(top, className="border-lead"),
        blocks.banners(doubts, "warn"),
        html.Div(cards, className="border-cards"),
    ]


def _or_state(draw: Callable[[], list[Component]]) -> list[Component]:
    try:
        return draw()
    except UnderWay:
        return [states.state("loading", "Computing", "The day's MTUs are being worked through.")]
    except BadInput:
        raise
    except NordflowError as error:
        return [states.explain(error)]


@with_period_states
def _history(reader: Reader, query: Query) -> Blocks:
    """The page's lead and the card; or only a state."""
    finding, border = history(reader, query), border_of(query)
    if finding.table.empty:
        return [states.state("nothing", "No figures", finding.headline)]
    by_day = "By day: lowest MaxBflow, mean flow and spread"
    card = blocks.card(
        f"{place_label(border.name)}: flow against MaxBflow",
        *history_chart(finding.table, border, finding.coverage.span, query.mtu),
        credit_line(finding.facts["credit"]),
        note="Click an MTU to see its limits" if is_by_mtu(finding.table) else by_day,
    )
    return [*lead(finding, reader.labels), card]


def _limits(finding: Finding, labels: Labels, doubts: list[blocks.Child]) -> list[Component]:
    """The sum that gives MaxBflow, line by line. What is in doubt is added to `doubts`."""
    doubts += finding.facts["doubts"]
    table = finding.table
    heavy, light = table[table["weight"] >= _LEAST_WEIGHT], table[table["weight"] < _LEAST_WEIGHT]
    lines = [
        _line(
            cnec_name(labels, row),
            row.contribution,
            weight=written(row.weight, 2),
            ram=written(row.ram),
        )
        for row in heavy.itertuples()
    ]
    if len(light):
        rest = f"{counted(len(light), 'constraint')} with a weight under {_LEAST_WEIGHT}"
        lines.append(_line(rest, light["contribution"].sum()))
    f0 = _line(blocks.term("F0", "The flow with all net positions at zero"), finding.facts["f0"])
    published = finding.facts["publishedMaxBflow"]
    total: list[blocks.Child] = [
        "MaxBflow",
        html.Span(f" · published: {written(published)}", className="note"),
    ]
    titles: list[blocks.Child] = [
        "Constraint",
        blocks.term("Weight", f"{WEIGHT.help}. {METHOD}"),
        "× RAM",
        "= MW",
    ]
    parts = [
        html.Thead(html.Tr([html.Th(title, scope="col") for title in titles])),
        html.Tbody(lines),
        html.Tfoot([f0, _line(html.Span(total), finding.facts["maxBflow"])]),
    ]
    return [
        html.P(blocks.linked_sentence(finding, labels), className="answer"),
        blocks.scrolling(html.Table(parts, className="ledger"), label="Constraints behind MaxBflow"),
    ]


def _line(name: blocks.Child, amount: float, *, weight: str = "", ram: str = "") -> Component:
    return html.Tr([html.Th(name, scope="row"), html.Td(weight), html.Td(ram), html.Td(written(amount))])


def _limits_through_day(reader: Reader, query: Query) -> list[Component]:
    finding = LIMITS_THROUGH_DAY.ask(reader, query)
    if finding.table.empty:
        return [states.state("nothing", "Nothing limits it", finding.headline)]
    return limits_chart(finding.table, border_of(query), query.mtu, reader.labels)


def _room(reader: Reader, query: Query, doubts: list[blocks.Child]) -> list[Component]:
    now, border = ROOM.ask(reader, query), border_of(query)
    doubts += now.facts["doubts"]
    ways = [
        _way(way, now.table.iloc[n], ROOM_COLOURS[n], reader.labels)
        for n, way in enumerate((border, border.reverse))
    ]
    return [
        html.Div(ways, className="room-ways", role="group", **aria(label=f"In {query.mtu.interval}")),
        *_or_state(lambda: _room_through_day(reader, query)),
    ]


def _room_through_day(reader: Reader, query: Query) -> list[Component]:
    return [room_chart(ROOM_THROUGH_DAY.ask(reader, query).table, border_of(query), query.mtu, reader.labels)]


def _way(way: Border, row: pd.Series, colour: str, labels: Labels) -> Component:
    if pd.isna(row["room"]):
        why: list[blocks.Child] = [f"Unknown: {row['remark']}"]
    else:
        why = ["Closed by ", cnec_name(labels, row, inline=True)]
    name = figures.legend(figures.key(way.label, colour))
    return html.Div([name, html.B(mw(row["room"])), html.Span(why, className="note")])


PAGE = Page(
    path="/border",
    title="Border",
    about="How one border has been, what limits it, and the room left",
    draw=_draw,
    filters=("date", "mtu", "hub", "border"),
    toolbar=_toolbar,
    datasets=(MAX_BORDER_FLOW,),
    twin=HISTORY_OF_BORDER,
    is_shared=True,
    is_prepared=True,
)
