"""The day at a glance."""

from dash.development.base_component import Component

from dashboard.archive.reader import Reader
from dashboard.market.calendar import DAY
from dashboard.questions.query import Query
from dashboard.ui import blocks
from dashboard.ui.glance.days import day_card
from dashboard.ui.glance.market import changes_panel, constraints_panel, spreads_panel, starred_panel
from dashboard.ui.glance.outlook import Upcoming, upcoming
from dashboard.ui.glance.panel import guarded
from dashboard.ui.glance.prices import levels_of, wants_relative
from dashboard.ui.glance.result import map_panel, result_sentence
from dashboard.ui.page import Blocks, Page


def _draw(reader: Reader, query: Query) -> Blocks:
    day, mtu = query.day, query.mtu
    wants_relative(query)  # a bad value is the page's fault, and no panel's
    # The day's own tables are asked for first, so that an empty archive starts on those.
    headline = guarded(
        lambda: result_sentence(reader, query),
        lambda kind, word, cause: (
            f"The market result for {day} is on its way."
            if kind == "loading"
            else f"There is no market result to show for {day}, {mtu.interval}."
        ),
    )
    own = upcoming(reader, day)
    if own and not levels_of(reader, day):
        headline = f"No market result for {day} is in yet, so this is its outlook."
    panels = _before_auction(reader, query, own) if own else _after_auction(reader, query)
    following = upcoming(reader, day + DAY)
    days = blocks.row(day_card(reader, day), day_card(reader, day + DAY), grow=0)
    band = following.card(said=True, listed=False, grow=0) if following else None
    return [blocks.headline(headline), days, band, panels]


def _after_auction(reader: Reader, query: Query) -> Component:
    day = query.day
    return blocks.row(
        map_panel(reader, query).card(),
        blocks.stack(spreads_panel(reader, day).card(), changes_panel(reader, day).card()),
        blocks.stack(constraints_panel(reader, day).card(), _starred(reader, query)),
    )


def _before_auction(reader: Reader, query: Query, own: Upcoming) -> Component:
    """The outlook stands where the result will. Published prices may come before JAO's result does."""
    return blocks.row(
        map_panel(reader, query).card() if levels_of(reader, query.day) else None,
        own.card(said=True, listed=True, grow=2),
        blocks.stack(changes_panel(reader, query.day).card(), _starred(reader, query)),
    )


def _starred(reader: Reader, query: Query) -> Component:
    has_stars = guarded(lambda: bool(reader.labels.stars), lambda *_: True)
    return starred_panel(reader, query.mtu).card(grow=1 if has_stars else 0)


PAGE = Page(
    path="/",
    title="Overview",
    about="The day at a glance: what has arrived, what cleared, what binds and what changed",
    draw=_draw,
    filters=("date", "mtu", "hub"),
    is_shared=True,
    is_prepared=True,
)
