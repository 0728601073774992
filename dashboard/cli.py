"""The `nordflow` command."""

import io
import sys
from typing import Any

import click

from dashboard import __version__
from dashboard.commands.options import with_variables
from dashboard.discovery import defined_in
from dashboard.logs import start_logging
from dashboard.market.errors import BadInput, NordflowError


class _Nordflow(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except NordflowError as error:
            failure = click.UsageError if isinstance(error, BadInput) else click.ClickException
            raise failure(str(error)) from None


@click.group(cls=_Nordflow, commands=[*map(with_variables, defined_in("dashboard.commands", click.Command))])
@click.version_option(__version__, prog_name="nordflow")
def main() -> None:
    """A dashboard, archive and API for the Nordic flow-based electricity market."""
    # Redirected on Windows, standard output cannot encode every sign in a report.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    start_logging()
