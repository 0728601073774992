"""The Dash app: one fixed frame, whose regions are filled with what `drawing` gives for the address."""

import zlib
from collections.abc import Sequence

import orjson
from dash import ALL, ClientsideFunction, Dash, Input, html
from dash.development.base_component import Component
from flask import Flask, Response, abort, request

from dashboard import __version__
from dashboard.market import calendar
from dashboard.questions.query import Query
from dashboard.resources import ASSETS
from dashboard.settings import Settings
from dashboard.ui.controls import data
from dashboard.ui.page import Page
from dashboard.ui.shell import manual, sidebar, typed
from dashboard.ui.shell.download_panel import download_panel
from dashboard.ui.shell.drawing import unknown_page
from dashboard.ui.shell.index import EARLY_SCRIPTS, index
from dashboard.ui.shell.sharing import Views
from dashboard.ui.shell.views import ENCODINGS

_NO_PAGES_UNDER = ("/api/", "/manual/", "/nordic/", "/download/", "/_nordflow/")


def mount_pages(server: Flask, pages: Sequence[Page], settings: Settings) -> Dash:
    by_path, digest = {page.path: page for page in pages}, _assets_digest()
    # A screen that stays open for weeks reloads itself when this changes.
    build = f"{__version__}-{settings.demo}-{digest}"
    views = server.config["VIEWS"] = Views(server.config["ARCHIVE"], build)

    @server.get("/_nordflow/draw/", defaults={"path": ""})
    @server.get("/_nordflow/draw/<path:path>")
    def draw(path: str) -> Response:
        page = by_path.get("/" + path.rstrip("/")) or unknown_page("/" + path)
        view = views.of(page, sidebar.settled(Query(request.args.to_dict(), page.days_ahead)))
        response = Response(
            mimetype="application/json", headers={"X-Nordflow-Now": calendar.now().isoformat()}
        )
        if request.headers.get("X-Nordflow-Stamp") == view.stamp:  # the browser has it already
            response.data = orjson.dumps({"stamp": view.stamp, "build": build})
            return response
        encoding = request.accept_encodings.best_match(ENCODINGS)
        response.data = view.body(encoding)
        if encoding:
            response.content_encoding = encoding
        return response

    server.register_blueprint(typed.routes)
    server.register_blueprint(manual.routes)

    @server.before_request
    def _no_page_for_programs() -> None:
        if request.endpoint == "/<path:path>" and request.path.startswith(_NO_PAGES_UNDER):
            abort(404, "There is no such route; /api-guide lists them.")

    app = Dash(
        "nordflow",
        server=server,  # type: ignore[arg-type]
        assets_folder=str(ASSETS),
        routes_pathname_prefix="/",
        requests_pathname_prefix=f"{settings.prefix}/",
        title="DEMO · Nordflow" if settings.demo else "Nordflow",
        update_title=None,
        index_string=index(pages, settings.prefix, digest),
        assets_ignore=EARLY_SCRIPTS,
        suppress_callback_exceptions=True,
        add_log_handler=False,
        enable_mcp=False,
    )
    app.layout = frame = _frame(pages, settings)
    # Dash counts the clicks on whatever has an id, and draws it again for each.
    for part in (frame, *map(frame.__getitem__, frame)):
        part.disable_n_clicks = True  # type: ignore[union-attr]
    controls = Input({"parameter": ALL}, "value"), Input({"day": ALL}, "date")
    changed = ClientsideFunction("nordflow", "controlChanged")
    app.clientside_callback(changed, *controls, prevent_initial_call=True)
    app.clientside_callback(ClientsideFunction("nordflow", "start"), Input("frame", "id"))
    return app


def _frame(pages: Sequence[Page], settings: Settings) -> Component:
    top = [
        html.Div(id="heading"),
        _demo_mark(settings),
        html.Div(id="freshness"),
        html.Div(id="twins"),
        html.Button("Download", id="download", className="button primary"),
    ]
    main = [
        html.Header(top, id="header"),
        html.Div(id="contact", role="alert"),
        *(html.Div(id=region) for region in ("toolbar", "notices")),
        html.Div(id="content", tabIndex=-1),
        download_panel(),
    ]
    return html.Div(
        [sidebar.sidebar(pages, settings), html.Main(main)], id="frame", **data(prefix=settings.prefix)
    )


def _demo_mark(settings: Settings) -> Component | None:
    if not settings.demo:
        return None
    why = "JAO unreachable at start" if settings.demo_if_offline else "invented data"
    about = "An invented market, not JAO's figures. Do not trade on it."
    return html.Span([html.B("DEMO"), html.Span(f" · {why}")], id="demo", className="chip demo", title=about)


def _assets_digest() -> str:
    files = sorted(path for path in ASSETS.iterdir() if path.is_file())
    return f"{zlib.crc32(b''.join(path.read_bytes() for path in files)):x}"
