"""The day's MTUs on a backup domain."""

from dash.development.base_component import Component

from dashboard.analysis.backups import Backup, backups
from dashboard.archive.reader import Reader
from dashboard.market import calendar
from dashboard.market.calendar import Span
from dashboard.market.columns import TIME
from dashboard.market.datasets import DOMAIN_BACKUP
from dashboard.market.numbers import counted
from dashboard.pages.publications.columns import published_columns
from dashboard.pages.publications.table_page import table_page
from dashboard.questions.capacity import BACKUP_SHARE
from dashboard.questions.query import Query
from dashboard.ui import blocks, figures, states
from dashboard.ui.controls import link
from dashboard.ui.figures import Timeline
from dashboard.ui.grid import fitted, grid
from dashboard.ui.page import Blocks

_KINDS = (
    "In a spanning backup the domains of two other MTUs apply together. "
    "In a reference-MTU backup one earlier MTU's domain stands in."
)


def draw(reader: Reader, query: Query) -> Blocks:
    rows = reader.table(DOMAIN_BACKUP, query.day)
    if not len(rows):
        others = states.button_link("See the last 30 days", link("/reports", report=BACKUP_SHARE.name))
        text = f"Every MTU of {query.day} has its own domain."
        return [states.state("empty", DOMAIN_BACKUP.when_empty, text, others)]
    found = backups(rows)
    when = calendar.describe([backup.mtu for backup in found])
    table = grid(
        "backups",
        rows,
        published_columns(DOMAIN_BACKUP, rows),
        pinned=[TIME],
        marked=query.mtu.start,
        exported=True,
    )
    return [
        blocks.headline(f"{counted(len(found), 'MTU')} on a backup domain: {when}."),
        blocks.card("Through the day", _chart(found, query), note=_KINDS),
        fitted(blocks.card("As published", table, note="Reference intervals are in UTC", grow=3), len(rows)),
    ]


def _chart(found: list[Backup], query: Query) -> Component:
    timeline = Timeline(Span.of_days(query.day))
    bars = {
        "type": "bar",
        "orientation": "h",
        "base": [timeline.mtus.index(backup.mtu) for backup in found],
        "x": [1] * len(found),
        "y": [backup.kind for backup in found],
        "customdata": [
            [link("/flow-based-domain", date=query.day, mtu=b.mtu.label), b.mtu.interval, b.taken_from or "–"]
            for b in found
        ],
        "hovertemplate": "%{customdata[1]}, taken from %{customdata[2]}<extra></extra>",
        "marker": {"color": "var(--warn)"},
    }
    axis = timeline.linear_axis() | {"showgrid": True}
    layout = timeline.layout("", query.mtu) | {"xaxis": axis, "hovermode": "closest"}
    return figures.chart("backups", [bars], layout, about="Backup MTUs through the day")


PAGE = table_page("/domain-backup", DOMAIN_BACKUP, draw)
