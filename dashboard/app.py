"""The server, put together: the archive, its background fetcher, the alerts, the routes and the pages."""

import gc
import inspect
import signal
import threading

from dash.exceptions import DependencyException
from flask import Blueprint, Flask

from dashboard import memory
from dashboard.alerts.chats import chats_in
from dashboard.alerts.watch import keep_watch
from dashboard.api.hosting.compression import compress
from dashboard.api.hosting.headers import send_headers, send_types
from dashboard.api.hosting.hosts import check_hosts
from dashboard.api.hosting.password import require_password, warn_if_exposed
from dashboard.api.hosting.prefix import serve_under
from dashboard.api.problems import problem
from dashboard.archive.archive import Archive
from dashboard.archive.opening import open_archive, with_demo_fallback
from dashboard.archive.periods.summaries import open_ahead
from dashboard.archive.schedule import keep_fresh
from dashboard.discovery import defined_in
from dashboard.logs import start_logging
from dashboard.market import calendar
from dashboard.market.calendar import DAY, Span
from dashboard.market.zones import REAL_ZONES
from dashboard.settings import Settings
from dashboard.ui.map.plans import COMPACT, WIDE
from dashboard.ui.map.zones import ZoneMark, zone_map
from dashboard.ui.page import Page
from dashboard.ui.shell.frame import mount_pages
from dashboard.ui.shell.preparing import keep_prepared
from dashboard.ui.shell.sharing import Views

_LARGEST_REQUEST = 1 << 20


def create_server(settings: Settings | None = None) -> Flask:
    """The WSGI application, fetching in the background. Without `settings` they come from the environment."""
    start_logging()
    _take_back_signals()
    memory.share_between_threads()
    settings = with_demo_fallback(settings or Settings.from_environment())
    chats = chats_in(settings.notify)
    archive = open_archive(settings)
    server = build_server(settings, archive)
    stop = server.config["STOP"] = threading.Event()
    threading.Thread(
        target=_warm_up, args=(server.config["VIEWS"], stop), name="warm-up", daemon=True
    ).start()
    threading.Thread(target=memory.keep_returning, args=(stop,), name="memory", daemon=True).start()
    if not archive.offline:
        threading.Thread(target=keep_fresh, args=(archive, stop), name="schedule", daemon=True).start()
    if chats:
        watch = threading.Thread(
            target=keep_watch, args=(archive, settings, chats, stop), name="alerts", daemon=True
        )
        server.config["ALERTS"] = watch
        watch.start()
    return server


def stop_server(server: Flask, patience: float) -> None:
    """End the background work of a server from `create_server`, giving it so many seconds."""
    server.config["STOP"].set()
    server.config["ARCHIVE"].close(patience)
    if watch := server.config.get("ALERTS"):
        watch.join(patience)  # a message that is sent but not yet noted would be sent again


def _take_back_signals() -> None:
    """On import Dash wraps the handlers, gunicorn's too, in one that deadlocks if a second signal comes.

    All that it does is close streams, of which we have none.
    """
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM):
            handler = signal.getsignal(number)
            if getattr(handler, "_dash_stream_shutdown", False):
                signal.signal(number, inspect.signature(handler).parameters["original"].default)  # type: ignore[arg-type]


def _warm_up(views: Views, stop: threading.Event) -> None:
    """Does what the first viewer would otherwise wait for: at the start, and whenever a day arrives."""
    for plan in (COMPACT, WIDE):
        zone_map(plan, dict.fromkeys(REAL_ZONES, ZoneMark([], [], None)))
    # What is loaded by now stays, and looking through it would hold up a drawing for 0.2 s now and then.
    gc.freeze()
    open_ahead(views.archive.store, Span.of_days(calendar.today() - 365 * DAY, calendar.today()).days[::-1])
    keep_prepared(views, defined_in("dashboard.pages", Page), stop)


def build_server(settings: Settings, archive: Archive) -> Flask:
    """The application alone: it fetches only what a request asks for."""
    server = Flask("nordflow", static_folder=None)
    server.config.update(SETTINGS=settings, ARCHIVE=archive, MAX_CONTENT_LENGTH=_LARGEST_REQUEST)
    server.json.sort_keys = False  # type: ignore[attr-defined]
    check_hosts(server, settings.allowed_hosts)
    if settings.password:
        require_password(server, settings.password)
    else:
        warn_if_exposed(server, settings.host)
    for routes in defined_in("dashboard.api", Blueprint):
        server.register_blueprint(routes)
    pages = mount_pages(server, defined_in("dashboard.pages", Page), settings)
    server.register_error_handler(DependencyException, lambda _: problem(404, "Not Found", "No such script."))
    send_headers(server, archive.demo, pages.csp_hashes())
    compress(server)
    send_types(server)
    if settings.prefix:
        serve_under(server, settings.prefix)
    return server
