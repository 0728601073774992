"""`nordflow verify`: recompute a day's published figures."""

from collections.abc import Iterator
from typing import Any

import click
import pandas as pd

from dashboard.analysis.verification.findings import ANCHORS
from dashboard.analysis.verification.summary import per_check, remarks
from dashboard.archive.opening import open_archive
from dashboard.archive.reader import Absent, Reader
from dashboard.commands.options import with_settings
from dashboard.market.calendar import parse_day
from dashboard.market.errors import printable
from dashboard.market.numbers import written
from dashboard.questions.checks import check_day
from dashboard.settings import Settings

_LISTED = 25
_WAIT_FOR_PRICES = 10  # seconds


class _NoData(click.ClickException):
    exit_code = 3  # so that a script can tell it from a mismatch


@click.command()
@click.option("--date", "text", required=True, metavar="DAY", help="The business day.")
@click.option("--all", "everything", is_flag=True, help=f"List more than {_LISTED} findings of a check.")
@with_settings()
def verify(settings: Settings, text: str, everything: bool) -> None:
    """Recompute a day's published figures. Exits with 1 on a mismatch, and 3 if the day cannot be had."""
    day = parse_day(text, "--date")
    reader = Reader(open_archive(settings), wait=True)
    try:
        finding = check_day(reader, day, patience=_WAIT_FOR_PRICES)
    except Absent as error:
        raise _NoData(str(error)) from None
    click.echo(f"{'DEMO market, ' if reader.archive.demo else ''}{day}: published against recomputed\n")
    for check in per_check(finding.table).itertuples():
        click.echo(f"  {check.check:26}{check.outcome:11}{check.tally}")
    for line in _listing(remarks(finding.table), None if everything else _LISTED):
        click.echo(line)
    credit = [finding.facts["credit"]] if "credit" in finding.facts else []
    click.echo("\n".join(["", *credit, *finding.notes, *reader.warnings, finding.headline]))
    if finding.facts["mismatches"]:
        raise SystemExit(1)


def _listing(found: pd.DataFrame, most: int | None) -> Iterator[str]:
    for (outcome, check), rows in found.groupby(["outcome", "check"], sort=False):
        yield f"\n{outcome.upper()}: {check}"
        yield from (_line(row) for row in rows[:most].itertuples())
        if most and len(rows) > most:
            yield f"  and {len(rows) - most:,} more; --all lists them"


def _line(row: Any) -> str:
    subject = f"{row.subject}: " if pd.notna(row.subject) else ""
    line = f"  {row.mtus}  {row.dataset}  {subject}{row.detail}"
    if pd.notna(row.difference):
        unit, decimals = ("EUR/MWh", 2) if row.check == ANCHORS.title else ("MW", 1)
        published, recomputed = written(row.published, decimals), written(row.recomputed, decimals)
        line += f": published {published}, recomputed {recomputed}, tolerance {row.tolerance:g} {unit}"
    return printable(line)
