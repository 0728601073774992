"""The dialog behind the Download button."""

from urllib.parse import urlencode

from dash import dcc, html
from dash.development.base_component import Component

from dashboard.formats import FORMATS
from dashboard.market.calendar import DAY, Span, stamp_label
from dashboard.market.datasets import PRICES
from dashboard.questions.downloads import filters_of
from dashboard.questions.query import Query
from dashboard.ui.controls import aria, data
from dashboard.ui.page import Page

_FILTER_WORDS = {
    "name": "name “{}”",
    "tso": "TSO {}",
    "zone_from": "from {}",
    "zone_to": "to {}",
    "contingency": "contingency “{}”",
    "non_redundant": "non-redundant {}",
    "hub": "hub {}",
    "border": "border {}",
    "where": "the grid’s number filters",
}
_PUBLISHED_PRICES = "These are the published prices. The derived ones are in the page’s own CSV and JSON."
_FOR_SPREADSHEETS = "xlsx"


def download_offer(page: Page, query: Query) -> dict[str, object] | None:
    """What the download panel needs to know of the page."""
    if not page.datasets:
        return None
    ranges = {
        "mtu": query.mtu,
        "day": Span.of_days(query.day),
        "week": Span.of_days(query.day - 6 * DAY, query.day),
    }
    has_grid = len(page.datasets) == 1 and PRICES not in page.datasets
    applying = {name for dataset in page.datasets for name in filters_of(dataset)}
    filters = {
        name: value
        for name, value in query.parameters.items()
        if name in applying and (has_grid or name != "where")
    }
    return {
        "datasets": [[dataset.name, dataset.title] for dataset in page.datasets],
        "ranges": {name: [stamp_label(span.start), stamp_label(span.end)] for name, span in ranges.items()},
        "shown": urlencode(query.pinned | {"rows": "shown"}) if has_grid else None,
        "remark": _PUBLISHED_PRICES if PRICES in page.datasets else "",
        "date": str(query.day),
        "filters": filters,
        "filtersInWords": "; ".join(_FILTER_WORDS[name].format(value) for name, value in filters.items()),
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
        for end, label in (("from", "From (CET/CEST)"), ("to", "To (excluded)"))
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
            html.Div(id="download-options"),
            html.P(id="download-remark", className="note"),
            html.P(id="download-size", className="note", role="status"),
            _format_buttons("range"),
            html.P(
                "For a spreadsheet, take Excel. CSV has decimal points, which a Nordic spreadsheet opens as "
                "text, dates or wrong numbers.",
                className="note",
            ),
            html.Div(
                [
                    html.H2("Export these rows"),
                    html.P("Only what the page shows now, with its filters.", className="note"),
                    _format_buttons("shown"),
                ],
                id="download-shown",
            ),
            html.P(id="download-message", role="status"),
        ],
        id="download-panel",
        **aria(label="Download"),
    )


def _format_buttons(rows: str) -> Component:
    buttons = [
        html.Button(
            [FORMATS[name].title, html.Small()],
            className="button primary" if (name, rows) == (_FOR_SPREADSHEETS, "range") else "button",
            **data(format=name, rows=rows),
        )
        for name in dict.fromkeys([_FOR_SPREADSHEETS, *FORMATS])
    ]
    return html.Div(buttons, className="actions")
