"""`nordflow export`: what a download gives, to a file or to standard output."""

import sys
from collections.abc import Iterable
from contextlib import nullcontext
from pathlib import Path

import click

from dashboard.archive import download
from dashboard.archive.files import replacing
from dashboard.archive.opening import open_archive
from dashboard.archive.reader import Reader
from dashboard.commands.options import with_settings
from dashboard.formats import FORMATS, Format, format_named
from dashboard.market.datasets import Dataset, dataset_named
from dashboard.market.errors import BadInput, NordflowError, quoted
from dashboard.questions.downloads import filters_of, selecting
from dashboard.questions.query import Query
from dashboard.settings import Settings


@click.command()
@click.argument("name")
@click.option("--from", "start", required=True, metavar="DAY|TIME", help="2026-03-10 or 2026-03-10T06:00.")
@click.option("--to", "end", required=True, metavar="DAY|TIME", help="A day is included; a time is not.")
@click.option(
    "--format",
    "format_name",
    type=click.Choice(list(FORMATS), case_sensitive=False),
    help="By default the extension of --output, or else csv.",
)
@click.option(
    "--output",
    type=click.Path(path_type=Path, allow_dash=True),
    metavar="FILE",
    help="A file, or a folder for a file with the download's name; by default standard output.",
)
@click.option(
    "--filter",
    "filters",
    multiple=True,
    metavar="NAME=VALUE",
    help="One of the page's filters, such as tso=SVK; may be repeated.",
)
@click.option("--market-time", is_flag=True, help="Add a column with the time in CET or CEST.")
@with_settings()
def export(
    settings: Settings,
    name: str,
    start: str,
    end: str,
    format_name: str | None,
    output: Path | None,
    filters: tuple[str, ...] = (),
    market_time: bool = False,
) -> None:
    """Write the dataset NAME as its download would be. Days not yet held are fetched first."""
    output = None if output == Path("-") else output
    dataset, kind = dataset_named(name, "NAME"), _format(format_name, output)
    if output is None and kind.name in ("xlsx", "parquet") and sys.stdout.isatty():
        raise BadInput("--output", f"is needed, since {kind.title} is not text for a terminal")
    query, reader = _query(dataset, filters), Reader(open_archive(settings), wait=True)
    click.get_current_context().call_on_close(reader.archive.close)
    ready = download.of_range(
        reader, dataset, kind, start, end, selecting(reader, dataset, query), market_time
    )
    if ready.credit:
        click.echo(f"Source: {ready.credit}", err=True)
    if settings.demo:
        click.echo("DEMO: these figures are invented.", err=True)
    for warning in ready.warnings:
        click.echo(f"Warning: {warning}", err=True)
    _save(ready.pieces, output / ready.file_name if output and output.is_dir() else output)


def _query(dataset: Dataset, filters: tuple[str, ...]) -> Query:
    given: dict[str, str] = {}
    for text in filters:
        name, _, value = text.partition("=")
        if name not in filters_of(dataset) or not value:
            names = ", ".join(filters_of(dataset))
            raise BadInput("--filter", f"{quoted(text)} is not NAME=VALUE with a name among {names}")
        if name in given:
            raise BadInput("--filter", f"{name} is given twice; list its values with commas")
        given[name] = value
    return Query(given | {"filtered": str(bool(given))})


def _format(name: str | None, output: Path | None) -> Format:
    extension = output.suffix[1:].lower() if output else ""
    return format_named(name or (extension if extension in FORMATS else "csv"))


def _save(pieces: Iterable[bytes], path: Path | None) -> None:
    try:
        if path is None:
            sys.stdout.buffer.writelines(pieces)
            sys.stdout.buffer.flush()
            return
        # A device or a pipe is written to; only a file can be replaced.
        is_stream = path.exists() and not path.is_file()
        with nullcontext(path) if is_stream else replacing(path.resolve()) as draft, draft.open("wb") as file:
            file.writelines(pieces)
    except BrokenPipeError:
        raise  # click ends quietly when `head` has had enough
    except OSError as error:
        raise NordflowError(f"{path or 'standard output'} cannot be written: {error.strerror}") from None
