"""The dialog behind the Download button."""

from urllib.parse import urlencode

from dash import dcc, html
from dash.development.base_component import Component

from dashboard.formats import FORMATS
from dashboard.market.calendar import DAY, Span, stamp_label
from dashboard.questions.query import Query
from dashboard.ui.controls import aria, data
from dashboard.ui.page import Page


def download_offer(page: Page, query: Query) -> dict[str, object] | None:
    """What the download panel needs to know of the page."""
    if not page.datasets:
        return None
    ranges = {
        "mtu": query.mtu,
        "day": Span.of_days(query.day),
        "week": Span.of_days(query.day - 6 * DAY, query.day),
    }
    return {
        "datasets": [[dataset.name, dataset.title] for dataset in page.datasets],
        "ranges": {name: [stamp_label(span.start), stamp_label(span.end)] for name, span in ranges.items()},
        "shown": urlencode(query.pinned | {"rows": "shown"}) if len(page.datasets) == 1 else None,
    }


def download_panel() -> Component:
    """Filled in and run by `assets/download.js`."""
    bounds = [
        html.Div(
            [
                html.Label(label, htmlFor=f"download-{end}", className="label"),
                dcc.Input("", id=f"download-{end}"),
            ],
            className="field",
        )
        for end, label in (("from", "From"), ("to", "To (excluded)"))
    ]
    presets = {"mtu": "This MTU", "day": "This day", "week": "Last 7 days"}
    return html.Dialog(
        [
            html.Header([html.H2("Download"), html.Button("Close", className="button", id="download-close")]),
            html.Select(id="download-dataset", **aria(label="Table")),
            html.Div(
                [html.Button(v, className="button", **data(range=k)) for k, v in presets.items()],
                className="actions",
            ),
            html.Div(bounds, className="actions"),
            html.P(
                "Market time. The file holds every row and column of the range, whatever the filters.",
                className="note",
            ),
            _format_buttons("range", "button primary"),
            html.Div(
                [
                    html.H2("Export these rows"),
                    html.P("Only what the page shows now, with its filters.", className="note"),
                    _format_buttons("shown", "button"),
                ],
                id="download-shown",
            ),
            html.P(id="download-message", role="status"),
        ],
        id="download-panel",
        **aria(label="Download"),
    )


def _format_buttons(rows: str, style: str) -> Component:
    buttons = [
        html.Button(form.title, className=style, **data(format=key, rows=rows))
        for key, form in FORMATS.items()
    ]
    return html.Div(buttons, className="actions")
