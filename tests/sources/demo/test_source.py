"""What the source hands over, and when."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime, time

import numpy as np
import pyarrow as pa
import pytest

from dashboard.market import calendar, datasets, tables
from dashboard.market.calendar import DAY, HOUR, Span
from dashboard.sources.demo import DemoSource, backups
from dashboard.sources.demo import source as source_module
from tests.recordings import recording

TUESDAY = date(2026, 3, 10)
NOON = Span(calendar.at(TUESDAY, time(12)), calendar.at(TUESDAY, time(13)))


def first_mtu(day):
    return calendar.mtus(day)[0]


@pytest.mark.parametrize("dataset", datasets.DATASETS.values(), ids=datasets.DATASETS)
def test_rows_have_the_catalogues_shape(source, dataset):
    span = Span.of_days(TUESDAY) if dataset.is_sparse else Span(NOON.start, NOON.end + HOUR)
    if dataset is datasets.DOMAIN_BACKUP:
        span = Span.of_days(next(TUESDAY + n * DAY for n in range(30) if backups(TUESDAY + n * DAY)))
    rows = source.fetch(dataset, span).rows
    known = [column.name for column in dataset.known_columns]
    assert set(rows.column_names[: len(known)]) == set(known)
    assert len(rows) > 0
    assert tables.conform(dataset, rows).equals(rows)
    assert tables.in_time_order(rows).equals(rows)
    if dataset is not datasets.PRICES:  # which has neither of JAO's stamps
        assert len(rows["id"].unique()) == len(rows)
        (published,) = rows["lastModifiedOn"].unique().to_pylist()
        assert dataset.publication.opens(span.days[0]) < published < dataset.publication.due(span.days[0])
    for values in (column.drop_null().to_numpy() for column in rows.columns if column.type == pa.float64()):
        assert np.isfinite(values).all()
        assert not np.signbit(values[values == 0]).any()


@pytest.mark.parametrize(
    ("day", "count"),
    [
        ("2025-03-30", 23),
        ("2025-09-30", 24),
        ("2026-03-29", 92),
        ("2026-03-10", 96),
        ("2025-10-26", 100),
    ],
)
def test_a_day_has_each_of_its_mtus(source, day, count):
    rows = source.fetch(datasets.NET_POSITIONS, Span.of_days(date.fromisoformat(day))).rows
    assert len(rows) == count
    assert rows["dateTimeUtc"].to_pylist() == [mtu.start for mtu in calendar.mtus(date.fromisoformat(day))]


def test_an_hourly_day_of_25_hours(source, monkeypatch):
    """The real market had none: it began three days after the autumn change of 2024."""
    monkeypatch.setattr(calendar, "FIRST_DAY", date(2024, 10, 1))
    assert len(source.fetch(datasets.NET_POSITIONS, Span.of_days(date(2024, 10, 27))).rows) == 25


def test_the_market_runs_from_the_first_day_to_tomorrow(source):
    def has_rows(day):
        return len(source.fetch(datasets.MAX_NET_POSITIONS, first_mtu(day)).rows) > 0

    days = (date(2024, 10, 29), date(2024, 10, 30), date(2026, 12, 2), date(2026, 12, 3))
    assert [has_rows(day) for day in days] == [False, True, True, False]


def test_only_the_preliminary_domain_looks_two_days_ahead_and_only_in_the_evening(source, monkeypatch):
    mtu = first_mtu(date(2026, 12, 3))
    assert len(source.fetch(datasets.PRELIMINARY_DOMAIN, mtu).rows) == 0
    monkeypatch.setattr(calendar, "now", lambda: datetime(2026, 12, 1, 20, 30, tzinfo=UTC))
    assert len(source.fetch(datasets.PRELIMINARY_DOMAIN, mtu).rows) > 800
    assert len(source.fetch(datasets.FINAL_DOMAIN, mtu).rows) == 0


def test_one_mtu_alone_equals_its_part_of_the_day(source):
    mtu = calendar.parse_mtu(TUESDAY, "12:30")
    whole = source.fetch(datasets.SHADOW_PRICES, Span.of_days(TUESDAY)).rows
    assert DemoSource().fetch(datasets.SHADOW_PRICES, mtu).rows.equals(tables.within(whole, mtu))


def test_another_process_makes_the_same_rows(source):
    script = (
        "import sys, datetime, pyarrow as pa\n"
        "from dashboard.market import calendar, datasets\n"
        "from dashboard.sources.demo import DemoSource\n"
        "mtu = calendar.mtus(datetime.date(2025, 6, 2))[0]\n"
        "rows = DemoSource().fetch(datasets.SHADOW_PRICES, mtu).rows\n"
        "with pa.ipc.new_stream(sys.stdout.buffer, rows.schema) as out: out.write(rows)\n"
    )
    written = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    ours = source.fetch(datasets.SHADOW_PRICES, first_mtu(date(2025, 6, 2))).rows
    assert pa.ipc.open_stream(written).read_all().equals(ours)


def test_many_threads_and_datasets_solve_an_hour_once(monkeypatch):
    solved, solve = [], source_module.solve_hour
    monkeypatch.setattr(source_module, "solve_hour", lambda *key: solved.append(key) or solve(*key))
    source = DemoSource()
    final = [dataset for dataset in datasets.DATASETS.values() if dataset is not datasets.PRELIMINARY_DOMAIN]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda dataset: source.fetch(dataset, NOON), final * 2))
    assert [(hour, stage.value) for hour, stage, _ in solved] == [(NOON.start, "final")]


def test_progress_ends_at_the_number_of_rows(source):
    calls = []
    answer = source.fetch(datasets.FINAL_DOMAIN, Span.of_days(TUESDAY), progress=lambda *n: calls.append(n))
    assert len(calls) == 24
    assert calls == sorted(calls)
    assert calls[-1] == (len(answer.rows), len(answer.rows))


def test_fields_are_those_of_a_recorded_row(source):
    recorded = json.loads(recording("fbDomainShadowPrice.json").read_text("utf-8"))["data"][0]
    row = source.fetch(datasets.SHADOW_PRICES, NOON).rows.slice(0, 1).to_pylist()[0]
    assert list(row) == list(recorded)
    assert list(row["contingencies"][0]) == list(recorded["contingencies"][0])


def test_the_large_borders_are_about_as_strong_as_the_recorded_ones(frame):
    recorded = json.loads(recording("maxBorderFlow.json").read_text("utf-8"))["data"]
    ours = frame(datasets.MAX_BORDER_FLOW, Span.of_days(TUESDAY)).filter(like="border_").max()
    theirs = {name: max(row[name] for row in recorded) for name in ours.index}
    ratios = [ours[name] / most for name, most in theirs.items() if most > 1500]
    assert len(ratios) > 10
    assert min(ratios) > 0.45
    assert max(ratios) < 2
