"""Day-ahead prices in all zones: through a day, or as daily means over a period."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.archive.reader import Reader
from dashboard.market import calendar
from dashboard.market.columns import Column
from dashboard.market.datasets import PRICES
from dashboard.market.zones import REAL_ZONES, host_of
from dashboard.pages.prices import figures as price_figures
from dashboard.questions.levels import HOW_DERIVED
from dashboard.questions.market_result import ORIGIN
from dashboard.questions.period import has_period
from dashboard.questions.prices import DAILY_PRICES, DAY_PRICES, FIGURES, ZONE, day_prices, period_prices
from dashboard.questions.query import Query
from dashboard.questions.question import Question
from dashboard.ui import blocks
from dashboard.ui.credit import credit_line
from dashboard.ui.page import Blocks, Page
from dashboard.ui.period import coverage_line, lead, period_controls, with_period_states

_LEADING = (ZONE, ORIGIN, *(replace(column, unit="") for column in FIGURES))


def _toolbar(reader: Reader, query: Query) -> Blocks:
    return period_controls(query, otherwise="One day")


@with_period_states
def _draw(reader: Reader, query: Query) -> Blocks:
    return _period(reader, query) if has_period(query) else _day(reader, query)


def _day(reader: Reader, query: Query) -> Blocks:
    finding, mtus = day_prices(reader, query), calendar.mtus(query.day)
    prices = finding.levels.prices.reindex([mtu.start for mtu in mtus])
    summary = _by_zone(finding.summary)
    chart = price_figures.day_chart(prices, summary["origin"].dropna(), query.mtu, _hub(query))
    each = prices.set_axis([mtu.label for mtu in mtus]).T
    columns = [
        Column("chosen", f"At {query.mtu.label}", "price", help=f"The chosen MTU, {query.mtu.interval}"),
        *(Column(mtu.label, mtu.label, "price", help=mtu.interval) for mtu in mtus),
    ]
    rows = summary.join(each.assign(chosen=each[query.mtu.label]))
    return [
        blocks.headline(finding.headline),
        blocks.banners(finding.lacks),
        _chart_card("Through the day", chart),
        _table_card("By MTU", "prices", rows, columns, finding.levels.credit),
    ]


def _period(reader: Reader, query: Query) -> Blocks:
    answer = period_prices(reader, query)
    finding, days = answer.finding, answer.finding.coverage.span.days
    summary = _by_zone(finding.details["summary"])
    means = finding.table.pivot(index="day", columns="zone", values="base").reindex(days)
    chart = price_figures.period_chart(means, summary["origin"].dropna(), days, _hub(query))
    columns = [
        Column("days", "Days", "quantity", help="The days that the figures to the left are taken over"),
        *(Column(str(day), f"{day:%m-%d}", "price", help=f"The mean on {day:%A} {day}") for day in days),
    ]
    rows = summary.join(means.set_axis(list(map(str, days))).T)
    return [
        *lead(finding, reader.labels),
        html.Div(coverage_line(answer.results, what="Shadow prices"), className="basis")
        if answer.results
        else None,
        _chart_card("Daily means", chart),
        _table_card("By day", "daily-prices", rows, columns, finding.facts["credit"]),
    ]


def _hub(query: Query) -> str | None:
    return host_of(query.hub) if query.hub else None


def _by_zone(summary: pd.DataFrame) -> pd.DataFrame:
    """All twelve zones, with a price or not, and then the neighbours."""
    return summary.set_index("zone").reindex(list(dict.fromkeys([*REAL_ZONES, *summary["zone"]])))


def _chart_card(title: str, chart: Component) -> Component:
    return blocks.card(title, chart, note=blocks.term("* Derived", HOW_DERIVED))


def _table_card(
    title: str, name: str, rows: pd.DataFrame, columns: Sequence[Column], credit: str
) -> Component:
    table = price_figures.zone_table(name, rows.reset_index(), [*_LEADING, *columns])
    return blocks.card(title, table, credit_line(credit), note="EUR/MWh", grow=0)


def _twin(query: Query) -> Question:
    return DAILY_PRICES if has_period(query) else DAY_PRICES


PAGE = Page(
    path="/prices",
    title="Prices",
    about="Day-ahead prices in all twelve zones, published or derived",
    draw=_draw,
    filters=("date", "mtu", "hub"),
    toolbar=_toolbar,
    datasets=(PRICES,),
    twin=_twin,
    is_shared=True,
    is_prepared=True,
)
