"""`nordflow serve`: the dashboard, its downloads and its API."""

import logging
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue

import click
import waitress

from dashboard.commands.options import with_settings
from dashboard.market.errors import BadInput
from dashboard.settings import Settings

log = logging.getLogger("nordflow")

# For pages, held rows and /healthz. Requests that wait for a source have theirs on top.
_THREADS = 24
# Seconds for work under way to end. A fetch that is cut off has stored nothing, and is made again.
_PATIENCE = 1.0

# Why serving ends: a failure, or None for a signal. Unlike a lock, this queue is safe in a signal handler.
Endings = SimpleQueue[BaseException | None]


@click.command()
@with_settings("serve")
def serve(settings: Settings) -> None:
    """Serve the dashboard."""
    endings: Endings = SimpleQueue()
    closers: list[Callable[[], object]] = []

    def run() -> None:
        try:
            _listen(settings, closers)
        except BaseException as error:
            endings.put(error)

    with _signals_to(endings):
        # The main thread only waits for signals, and so Dash, imported elsewhere, installs no handler.
        threading.Thread(target=run, name="listener", daemon=True).start()
        if failure := _first(endings):
            raise failure
        try:
            for close in closers:
                close()
            log.info("Nordflow has stopped")
        finally:
            # Python's own exit would meet further signals unguarded, and threads still inside Arrow or HiGHS.
            os._exit(0)


def _listen(settings: Settings, closers: list[Callable[[], object]]) -> None:
    from dashboard.app import create_server, stop_server  # slow to import, and no other command needs it

    application = create_server(settings)
    closers.append(lambda: stop_server(application, _PATIENCE))
    try:
        server = waitress.create_server(
            application,
            host=settings.host,
            port=settings.port,
            threads=_THREADS + settings.fetch_waiters,
            connection_limit=500,
            asyncore_use_poll=True,
            channel_timeout=900,
            max_request_body_size=1 << 20,
            ident="nordflow",
        )
    except (OSError, ValueError) as error:
        stop_server(application, _PATIENCE)
        raise BadInput(
            "--host and --port", f"cannot listen on {settings.host}:{settings.port}: {error}"
        ) from None
    closers.append(lambda: server.task_dispatcher.shutdown(timeout=_PATIENCE))
    port = getattr(server, "effective_port", settings.port)
    click.echo(f"Nordflow is serving on http://{settings.host}:{port}{settings.prefix}/", err=True)
    server.run()


@contextmanager
def _signals_to(endings: Endings) -> Iterator[None]:
    is_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if is_main else ()
    before = {number: signal.signal(number, lambda *_: endings.put(None)) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _first(endings: Endings) -> BaseException | None:
    while True:
        # Neither Ctrl+C on Windows nor a signal that lands on another thread interrupts a wait.
        with suppress(Empty):
            return endings.get(timeout=0.2)
