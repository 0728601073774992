"""The day at a glance."""

from dashboard.archive.reader import Reader
from dashboard.market.calendar import DAY
from dashboard.questions.market_result import reference_of, result_headline
from dashboard.questions.query import Query
from dashboard.ui import blocks
from dashboard.ui.glance.days import day_card
from dashboard.ui.glance.market import changes_panel, constraints_panel, spreads_panel, starred_panel
from dashboard.ui.glance.panel import guarded
from dashboard.ui.glance.result import map_panel, result_of
from dashboard.ui.page import Blocks, Page


def _draw(reader: Reader, query: Query) -> Blocks:
    day, mtu = query.day, query.mtu
    # The day's own tables are asked for first, so that an empty archive starts on those.
    headline = guarded(
        lambda: result_headline(result_of(reader, mtu, reference_of(query)), mtu),
        lambda kind, word, cause: (
            f"The market result for {day} is on its way."
            if kind == "loading"
            else f"There is no market result to show for {day}, {mtu.interval}."
        ),
    )
    panels = blocks.row(
        map_panel(reader, query).card(),
        blocks.stack(spreads_panel(reader, day).card(), changes_panel(reader, day).card()),
        blocks.stack(constraints_panel(reader, day).card(), starred_panel(reader, mtu).card()),
    )
    days = blocks.row(day_card(reader, day), day_card(reader, day + DAY), grow=0)
    return [blocks.headline(headline), days, panels]


PAGE = Page(
    path="/",
    title="Overview",
    about="The day at a glance: what has arrived, what cleared, what binds and what changed",
    draw=_draw,
    filters=("date", "mtu", "hub"),
)
