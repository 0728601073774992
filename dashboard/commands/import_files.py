"""`nordflow import`: saved files into the archive."""

from functools import partial
from pathlib import Path

import click

from dashboard.archive.archive import Archive
from dashboard.archive.imports.importing import Imported, import_files
from dashboard.archive.imports.merging import Outcome
from dashboard.archive.store import Store
from dashboard.commands.options import with_settings
from dashboard.market.datasets import dataset_named
from dashboard.market.errors import BadInput, NordflowError
from dashboard.market.numbers import counted
from dashboard.settings import Settings
from dashboard.sources.files import Hints
from dashboard.sources.files.numbers import MARKS
from dashboard.sources.files.times import DATE_ORDERS

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_warn = partial(click.echo, err=True)


@click.command("import")
@click.argument("paths", nargs=-1, required=True, type=_FILE, metavar="FILE...")
@click.option("--dataset", "name", metavar="NAME", help="For files whose columns and name do not tell.")
@click.option("--decimal", type=click.Choice(list(MARKS)), help="For files in which 1.234 could be either.")
@click.option(
    "--date-order", type=click.Choice(DATE_ORDERS), help="For files in which 03/04 could be either."
)
@click.option("--time-zone", type=click.Choice(["market", "utc"]), help="For times that tell no zone.")
@click.option("--replace", is_flag=True, help="Take the files' MTUs even over newer or fuller ones.")
@with_settings()
def import_command(
    settings: Settings, paths: tuple[Path, ...], name: str | None, replace: bool, **answers: str | None
) -> None:
    """Read saved files into the archive. If one is refused, nothing is changed."""
    hints = Hints(dataset_named(name, "--dataset") if name else None, **answers)
    archive = Archive(Store(settings.store, settings.demo), None)
    outcomes: set[Outcome] = set()
    try:
        for imported in import_files(archive.store, paths, hints, _warn, replace):
            outcomes |= imported.outcomes.keys()
            _report(archive, imported)
    except BadInput as error:
        raise NordflowError(f"{error}. Nothing was imported.") from None
    except MemoryError:
        done = "Only the days listed were imported" if outcomes else "Nothing was imported"
        raise NordflowError(f"there is not enough memory for one of the days. {done}.") from None
    if not outcomes:
        raise NordflowError("the files hold no rows. Nothing was imported.")
    if outcomes & {Outcome.OLDER, Outcome.DIFFERENT_PART}:
        _warn("To take the files' rows all the same, add --replace.")


def _report(archive: Archive, imported: Imported) -> None:
    done = "; ".join(
        f"{counted(count, 'MTU')} {outcome.value}" for outcome, count in imported.outcomes.items()
    )
    name = f"{'DEMO ' if archive.demo else ''}{imported.dataset.name} {imported.day}"
    click.echo(f"{name}: {counted(imported.rows, 'row')} read; {done}")
    status = archive.status(imported.dataset, imported.day)
    for warning in status.warnings():
        if warning != status.stale:
            click.echo(f"  {warning}")
