"""The API guide: every endpoint, and a query to build, run and take away as curl or Python."""

from itertools import groupby
from urllib.parse import urlsplit

from dash import html
from dash.development.base_component import Component
from flask import has_request_context, request

from dashboard.api.context import current_settings
from dashboard.api.jao.endpoints import BASE
from dashboard.archive.reader import Reader
from dashboard.market.errors import NordflowError
from dashboard.pages.api_guide.endpoints import ENDPOINTS, Endpoint
from dashboard.questions.memo import UnderWay
from dashboard.questions.query import Query
from dashboard.ui import blocks, controls, states
from dashboard.ui.page import Blocks, Page

_PATH = "/api-guide"


def toolbar(reader: Reader, query: Query) -> Blocks:
    endpoint = _chosen(query)
    return [
        controls.select("endpoint", "Endpoint", list(ENDPOINTS), endpoint.name, wide=True),
        *endpoint.controls(query),
    ]


def draw(reader: Reader, query: Query) -> Blocks:
    endpoint = _chosen(query)
    call, (base, needs_password) = endpoint.call(query), _this_server()
    try:
        size, shown = endpoint.run(reader, query)
    except NordflowError as error:  # the request is worth showing all the same
        size, shown = "", [states.explain(error)]
    except UnderWay:
        size, shown = "", [states.state("loading", "Computing", "The answer will show here by itself.")]
    label, target = ("Download", None) if call.is_download else ("Run in a new tab", "_blank")
    whole = html.A(label, href=call.href, target=target, id="run")
    return [
        blocks.headline("In a script written for JAO, change the base URL to ", html.Code(base + BASE), "."),
        blocks.row(
            blocks.card("Endpoints", _listing(endpoint), grow=3),
            blocks.stack(
                _snippet("curl", call.as_curl(base, needs_password), 2),
                _snippet("Python", call.as_python(base, needs_password), 3),
                grow=5,
            ),
            blocks.card("Answer", *shown, note=[html.Span(size, id="answer-size"), whole], grow=4),
        ),
    ]


def _chosen(query: Query) -> Endpoint:
    return ENDPOINTS[query.choice("endpoint", ENDPOINTS, next(iter(ENDPOINTS)))]


def _this_server() -> tuple[str, bool]:
    """Its address, and whether it has a password. Behind a proxy only the browser knows the address."""
    if not has_request_context():
        return "", False
    address, settings = urlsplit(request.referrer or request.host_url), current_settings()
    return f"{address.scheme}://{address.netloc.rpartition('@')[2]}{settings.prefix}", bool(settings.password)


def _listing(chosen: Endpoint) -> Component:
    parts: list[Component] = []
    for group, endpoints in groupby(ENDPOINTS.values(), lambda endpoint: endpoint.group):
        parts.append(html.H3(group))
        parts += [
            html.A(
                [html.Code(endpoint.name), html.Span(endpoint.about, className="note")],
                href=controls.link(_PATH, endpoint=endpoint.name),
                **controls.aria(current=str(endpoint is chosen).lower()),
            )
            for endpoint in endpoints
        ]
    return blocks.scrolling(*parts, label="Endpoints", kind="endpoints")


def _snippet(language: str, text: str, grow: float) -> Component:
    name = f"as-{language.lower()}"
    copy = html.Button("Copy", className="jump", **controls.data(copy=name))
    return blocks.card(
        language, blocks.scrolling(html.Pre(text, id=name), label=language), note=copy, grow=grow
    )


PAGE = Page(
    path=_PATH,
    title="API Guide",
    about="JAO's API from the archive, downloads and analyses, for your own scripts",
    draw=draw,
    filters=("date", "mtu", "hub", "border"),
    toolbar=toolbar,
)
