"""`nordflow serve`: the dashboard, its downloads and its API."""

import click
import waitress

from dashboard.commands.options import with_settings
from dashboard.market.errors import BadInput
from dashboard.settings import Settings

# Most of them only ever wait, for a fetch or a slow download.
_THREADS = 32


@click.command()
@with_settings("serve")
def serve(settings: Settings) -> None:
    """Serve the dashboard."""
    from dashboard.app import create_server  # Dash is slow to import, and no other command needs it

    try:
        server = waitress.create_server(
            create_server(settings),
            host=settings.host,
            port=settings.port,
            threads=_THREADS,
            connection_limit=500,
            asyncore_use_poll=True,
            channel_timeout=900,
            max_request_body_size=1 << 20,
            ident="nordflow",
        )
    except (OSError, ValueError) as error:
        raise BadInput(
            "--host and --port", f"cannot listen on {settings.host}:{settings.port}: {error}"
        ) from None
    port = getattr(server, "effective_port", settings.port)
    click.echo(f"Nordflow is serving on http://{settings.host}:{port}{settings.prefix}/", err=True)
    server.run()
