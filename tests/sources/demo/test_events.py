"""Backups, outages and validation happen, and every table tells the same story of them."""

from datetime import date

import pandas as pd
import pytest

from dashboard.market import calendar, datasets
from dashboard.market.calendar import DAY, HOUR, Span
from dashboard.market.cnecs import classified
from dashboard.sources.demo import backups
from dashboard.sources.demo.capacity import calculate
from dashboard.sources.demo.chance import Stage

DAYS = Span.of_days(calendar.FIRST_DAY, date(2028, 12, 31)).days
BACKUPS = [backup for day in DAYS for backup in backups(day)]
STAMPS = ["id", "dateTimeUtc", "lastModifiedOn"]


def test_any_30_days_have_both_kinds_of_backup_and_both_styles_of_name():
    kinds = [{backup.suffix for backup in backups(day)} for day in DAYS]
    assert all(len(set().union(*kinds[n : n + 30])) == 3 for n in range(len(DAYS) - 30))


def test_a_backup_never_refers_to_a_backup_or_to_the_time_before_the_market():
    references = {mtu for backup in BACKUPS for mtu in backup.references}
    assert not references & {backup.mtu for backup in BACKUPS}
    assert min(references).day >= calendar.FIRST_DAY


@pytest.mark.parametrize("style", [" [MTU", "_MTU"])
def test_a_spanning_mtu_holds_the_rows_of_both_neighbours(frame, style):
    backup = next(backup for backup in BACKUPS if backup.suffix.startswith(style))
    rows = classified(frame(datasets.FINAL_DOMAIN, backup.mtu))
    assert rows["cnecName"].is_unique
    assert rows["cnecName"].str.contains(style, regex=False).all()
    intervals = []
    for neighbour in (backup.mtu.step(-1), backup.mtu.step(1)):
        own = frame(datasets.FINAL_DOMAIN, neighbour)
        half = rows[rows["reference"] == calendar.mtus(neighbour.day).index(neighbour)].reset_index()
        assert list(half["baseName"]) == list(own["cnecName"])
        assert half[["mrId", "ram", "ptdf_SE2"]].equals(own[["mrId", "ram", "ptdf_SE2"]])
        intervals.append(f"{neighbour.start:%Y-%m-%dT%H:%M}Z/{neighbour.end:%Y-%m-%dT%H:%M}Z")
    log = frame(datasets.DOMAIN_BACKUP, Span.of_days(backup.mtu.day))
    assert log[["dateTimeUtc", "type", "referenceTimeInterval"]].to_numpy().tolist() == [
        [backup.mtu.start, "backup", ", ".join(intervals)]
    ]


def test_a_reference_backup_copies_the_mtu_that_its_log_names(frame):
    backup = next(backup for backup in BACKUPS if not backup.is_spanning and backup.mtu.day.year == 2026)
    (interval,) = frame(datasets.DOMAIN_BACKUP, backup.mtu)["referenceTimeInterval"]
    named = Span(*(calendar.parse_instant(text, "interval") for text in interval.split("/")))
    assert named.start == backup.mtu.start - DAY
    copy, original = (frame(datasets.FINAL_DOMAIN, span).drop(columns=STAMPS) for span in (backup.mtu, named))
    pd.testing.assert_frame_equal(copy, original)


@pytest.fixture(scope="module")
def month():
    """Hours spread over 30 days, without their extremes."""
    hours = [calendar.at(date(2026, 3, 1)) + n * HOUR for n in range(0, 720, 7)]
    return {hour: calculate(hour, Stage.FINAL).figures for hour in hours}


@pytest.fixture
def rows_when(month, frame):
    def rows(happens):
        mtu = calendar.mtu_at(next(hour for hour, figures in month.items() if happens(figures).any()))
        return mtu, frame(datasets.FINAL_DOMAIN, mtu)

    return rows


@pytest.mark.parametrize("sign", [1, -1])
def test_every_iva_is_listed_with_a_reason_and_is_not_in_the_preliminary_domain(rows_when, frame, sign):
    mtu, rows = rows_when(lambda figures: sign * figures["iva"] > 0)
    listed, columns = frame(datasets.VALIDATION_REDUCTIONS, mtu), ["cnecName", "mrId", "tso", "iva"]
    assert (sign * listed["iva"] > 0).any()
    assert listed[columns].equals(rows[rows["iva"] != 0][columns].reset_index(drop=True))
    assert listed["justification"].str.startswith("Demo: ").all()
    assert not frame(datasets.PRELIMINARY_DOMAIN, mtu)["iva"].any()


def test_a_cable_that_is_out_carries_nothing(rows_when, frame):
    mtu, rows = rows_when(lambda figures: figures["fmax"] == 0)
    zone = rows.query("fmax == 0 and cnecType == 'ALLOCATION_CONSTRAINT'")["biddingZoneFrom"].iloc[0]
    assert list(frame(datasets.MAX_NET_POSITIONS, mtu).loc[0, [f"min_{zone}", f"max_{zone}"]]) == [0, 0]
    assert frame(datasets.NET_POSITIONS, mtu).loc[0, f"hub_{zone}"] == 0


def test_a_line_that_is_out_is_neither_a_limit_nor_a_contingency(rows_when):
    _, rows = rows_when(lambda figures: figures["cneStatus"] == "OUT")
    out = rows[rows["cneStatus"] == "OUT"]
    assert len(out) > 0
    assert not out.filter(regex="^ptdf_|^fall$|^significant$|^nonRedundant$").any(axis=None)
    assert not rows["contName"].isin("Loss of " + out["cneName"]).any()


def test_an_amr_lifts_ram_to_zero(rows_when):
    _, rows = rows_when(lambda figures: figures["amr"] > 0)
    assert set(rows[rows["amr"] > 0]["ram"]) == {0}
