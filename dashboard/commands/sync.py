"""`nordflow sync`: fill the archive for a range of days."""

from collections import Counter
from datetime import date
from functools import partial

import click
from tqdm import tqdm
from tqdm.contrib.logging import logging_redirect_tqdm

from dashboard.archive.archive import Archive
from dashboard.archive.opening import open_archive
from dashboard.archive.status import Status
from dashboard.commands.options import with_settings
from dashboard.market.calendar import Span, parse_day
from dashboard.market.datasets import HANDBOOK, PRICES, Dataset, dataset_named
from dashboard.market.errors import ArchiveError, BadInput, FetchFailed
from dashboard.settings import Settings

# More than a day's tables in a row: the source is down, and a long range would take hours to say so.
_GIVE_UP_AFTER = 12


@click.command()
@click.option("--from", "first", required=True, metavar="DAY", help="The first business day.")
@click.option("--to", "last", required=True, metavar="DAY", help="The last business day, included.")
@click.option("--dataset", "names", multiple=True, metavar="NAME", help="Only this one; may be repeated.")
@click.option("--refresh", is_flag=True, help="Fetch settled days again too.")
@click.option(
    "--accept-shorter", is_flag=True, help="Refresh, and take an answer even if it lacks MTUs we hold."
)
@with_settings()
def sync(
    settings: Settings, first: str, last: str, names: tuple[str, ...], refresh: bool, accept_shorter: bool
) -> None:
    """Fill the archive. Run it again to resume: settled days are skipped."""
    span = Span.of_days(parse_day(first, "--from"), parse_day(last, "--to"))
    if span.end <= span.start:
        raise BadInput("--to", f"{last} is before --from {first}")
    named = [dataset_named(name, "--dataset") for name in dict.fromkeys(names)]
    archive = open_archive(settings)
    fetch = partial(_fetch, archive, refresh=refresh or accept_shorter, accept_shorter=accept_shorter)
    jobs = [(dataset, day) for day in span.days for dataset in named or HANDBOOK]
    outcomes, disk_fault = fetch(jobs, give_up_after=_GIVE_UP_AFTER)
    if not (named or disk_fault or outcomes["not tried"]) and archive.fetcher(PRICES):
        # An addition: its source may be down or not there at all, which is no failure of this command.
        prices, _ = fetch([(PRICES, day) for day in span.days], give_up_after=1)
        click.echo(f"Prices: {_tally(prices)}", err=True)
    click.echo(_tally(outcomes))
    if disk_fault:
        raise ArchiveError(f"{disk_fault}; mend that, then run the same command to resume")
    if outcomes["failed"]:
        raise FetchFailed(
            f"{outcomes['failed']} of {len(jobs)} fetches failed; run the same command to resume"
        )


def _fetch(
    archive: Archive,
    jobs: list[tuple[Dataset, date]],
    *,
    refresh: bool,
    accept_shorter: bool,
    give_up_after: int,
) -> tuple[Counter[str], str]:
    """How many came to what, and the disk's fault if that ended it."""
    outcomes: Counter[str] = Counter()
    failures_in_a_row, disk_fault = 0, ""
    with logging_redirect_tqdm(), tqdm(jobs, unit="table", desc="DEMO" if archive.demo else "sync") as bar:
        for dataset, day in bar:
            bar.set_postfix_str(f"{day} {dataset.name}")
            before = archive.status(dataset, day)
            force = refresh or not before.settled
            status = archive.ensure(dataset, day, urgent=False, force=force, accept_shorter=accept_shorter)
            outcome = _outcome(before, status)
            outcomes[outcome] += 1
            for warning in status.warnings() if status.held else [status.absence]:
                bar.write(warning)
            if status.gaps and outcome == "already held":
                bar.write("Add --refresh to ask for the missing MTUs again.")
            failures_in_a_row = failures_in_a_row + 1 if outcome == "failed" else 0
            if outcome == "failed" and status.attempt.unwritable:
                disk_fault = status.attempt.error
            if disk_fault or failures_in_a_row == give_up_after:
                outcomes["not tried"] = len(jobs) - outcomes.total()
                break
    return outcomes, disk_fault


def _tally(outcomes: Counter[str]) -> str:
    return ", ".join(f"{count} {outcome}" for outcome, count in outcomes.items() if count)


def _outcome(before: Status, after: Status) -> str:
    was_tried = after.attempt.tried_at != before.attempt.tried_at
    if after.state == "failed" or (was_tried and after.attempt.error):
        return "failed"
    if not after.held:
        return "not published"
    if after.held != before.held:
        return "fetched"
    return "kept over a shorter answer" if after.current.refused else "already held"
