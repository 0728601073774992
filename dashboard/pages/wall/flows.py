"""Each border's flow against the most that the domain allows that way, the fullest first."""

from functools import partial

from dash import html
from dash.development.base_component import Component

from dashboard.archive.reader import Reader
from dashboard.market import numbers
from dashboard.market.borders import BORDERS, Border
from dashboard.questions.market_result import reference_of, result_of
from dashboard.questions.query import Query
from dashboard.ui.bars import ranked_bars
from dashboard.ui.blocks import Child
from dashboard.ui.controls import link
from dashboard.ui.glance.panel import Panel
from dashboard.ui.names import border_link


def flows_panel(reader: Reader, query: Query) -> Panel:
    return Panel("Flows against limits", "MW", link("/market-result"), partial(_flows, reader, query))


def _flows(reader: Reader, query: Query) -> list[Component]:
    borders = result_of(reader, query.mtu, reference_of(query)).borders
    # Of the many cables that are full, the largest first.
    order = borders.assign(share=borders["loading"].round(2).clip(upper=1))
    rows = order.sort_values(["share", "flow"], ascending=False)
    listed = ranked_bars(
        [_name(BORDERS[name]) for name in rows["border"]],
        rows["loading"].clip(upper=1).tolist(),
        [numbers.written(flow) for flow in rows["flow"]],
        about="Flows against limits",
        full=1,
        details=[[f"of {numbers.written(most)}"] for most in rows["maxFlow"]],
        kind="glance-list wall-flows",
    )
    return [listed]


def _name(border: Border) -> Component:
    cable: list[Child] = [" ", html.Small(border.link)] if border.link else []
    return html.Span([border_link(border, " → ".join(border.ends)), *cable])
