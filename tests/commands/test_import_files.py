import json
from dataclasses import replace
from datetime import date
from zipfile import ZipFile

import pandas as pd
import pyarrow.parquet as pq
import pytest

from dashboard.archive.archive import Archive
from dashboard.archive.store import Store
from dashboard.formats import FORMATS
from dashboard.market import calendar
from dashboard.market.datasets import DATASETS, DOMAIN_BACKUP, FINAL_DOMAIN, MAX_NET_POSITIONS, SHADOW_PRICES
from dashboard.sources.demo import DemoSource, backups
from tests.recordings import recording
from tests.saved_files import (
    DAY,
    answer,
    files_in,
    nordflow,
    quarters,
    records,
    starts_of,
    stocked,
    table,
    written,
)

DEMO = DemoSource()
LATER = "2026-03-09T10:30:00"


@pytest.fixture
def store(tmp_path):
    return tmp_path / "store"


def held(store, dataset, day=DAY):
    return Store(store).read(dataset, day)


def status(store, dataset):
    return Archive(Store(store), None).status(dataset, DAY)


def test_a_website_zip_of_hourly_files_fills_the_long_autumn_day(tmp_path, store):
    starts = starts_of(date(2025, 10, 26))
    with ZipFile(tmp_path / "download.zip", "w") as package:
        package.writestr("__MACOSX/._junk.csv", b"\x00\x05")
        for n in reversed(range(25)):
            hour = table(FINAL_DOMAIN, starts[4 * n : 4 * n + 4])
            package.writestr(f"FinalComputation 2025-10-26 {n:02}00.csv", written("csv", FINAL_DOMAIN, hour))
    result = nordflow(store, "import", tmp_path / "download.zip")
    assert result.output == "finalComputation 2025-10-26: 500 rows read; 100 MTUs added\n"
    assert held(store, FINAL_DOMAIN, date(2025, 10, 26)).equals(table(FINAL_DOMAIN, starts))


def test_parts_of_a_day_merge_by_mtu_and_show_as_incomplete_until_whole(tmp_path, store):
    starts = starts_of(DAY)
    first = nordflow(store, "import", answer(tmp_path / "a.json", records(MAX_NET_POSITIONS, starts[40:])))
    assert "incomplete: 40 of 96 MTUs are missing (00:00–10:00)" in first.output
    second = nordflow(store, "import", answer(tmp_path / "b.json", records(MAX_NET_POSITIONS, starts[:44])))
    assert second.output == "maxNetPos 2026-03-10: 44 rows read; 40 MTUs added; 4 MTUs already held\n"
    assert held(store, MAX_NET_POSITIONS).equals(table(MAX_NET_POSITIONS, starts))


def test_importing_twice_touches_nothing(tmp_path, store):
    path = answer(tmp_path / "a.json", records(SHADOW_PRICES, quarters(2)))
    nordflow(store, "import", path)
    before = files_in(store)
    assert "2 MTUs already held" in nordflow(store, "import", path, path).output
    assert files_in(store) == before != {}


def test_one_refused_file_changes_nothing(tmp_path, store):
    (tmp_path / "bad.csv").write_text("DateTimeUtc;Min_SE3\n03/04/2026 11:00;1\n")
    result = nordflow(
        store, "import", answer(tmp_path / "a.json", records(SHADOW_PRICES)), tmp_path / "bad.csv"
    )
    assert result.exit_code == 1
    assert "bad.csv, line 2" in result.stderr
    assert not store.exists()


def test_files_and_rows_that_contradict_each_other_are_refused(tmp_path, store):
    one, other = records(MAX_NET_POSITIONS), records(MAX_NET_POSITIONS, shift=1)
    result = nordflow(store, "import", answer(tmp_path / "a.json", one), answer(tmp_path / "b.json", other))
    assert "b.json, row 1: its rows for 2026-03-10 12:00 differ from those in a.json" in result.stderr
    result = nordflow(store, "import", answer(tmp_path / "c.json", one + one + other))
    assert "c.json, row 3: 2026-03-10 12:00 market time is also in row 1" in result.stderr
    assert not store.exists()


def test_a_dataset_option_that_fits_no_file_is_refused(tmp_path, store):
    path = answer(tmp_path / "maxExchanges.json", records(DATASETS["maxExchanges"]))
    result = nordflow(store, "import", path, "--dataset", "maxBorderFlow")
    assert "say maxExchanges, not maxBorderFlow" in result.stderr
    assert not store.exists()


def test_pages_that_split_an_mtu_add_up(tmp_path, store):
    rows = records(SHADOW_PRICES, quarters(2))
    nordflow(
        store, "import", answer(tmp_path / "1.json", rows[:3] * 2), answer(tmp_path / "2.json", rows[2:7])
    )
    nordflow(store, "import", answer(tmp_path / "3.json", rows[7:]))
    assert held(store, SHADOW_PRICES).equals(table(SHADOW_PRICES, quarters(2)))
    assert "selection" not in " ".join(status(store, SHADOW_PRICES).warnings())


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (records(SHADOW_PRICES)[:1], "only part of their rows"),
        (records(SHADOW_PRICES, shift=1, published=LATER)[:1], "differs and lacks rows or columns"),
        ([dict(list(row.items())[:-9]) for row in records(SHADOW_PRICES, shift=1)], "lacks rows or columns"),
        ([records(SHADOW_PRICES)[0] | {"mrId": "stranger"}], "lacks rows or columns"),
        (records(SHADOW_PRICES, shift=1, published="2026-03-09T08:00:00"), "earlier publication"),
        ([row | {"id": None, "ram": row["ram"] + 1e-10} for row in records(SHADOW_PRICES)], "already held"),
    ],
)
def test_a_held_mtu_is_not_lost_to_a_part_or_a_worse_copy(tmp_path, store, rows, said):
    stocked(store, SHADOW_PRICES, table(SHADOW_PRICES, quarters(2)))
    before = files_in(store)
    assert said in nordflow(store, "import", answer(tmp_path / "a.json", rows)).output
    assert files_in(store) == before


@pytest.mark.parametrize(("count", "options"), [(5, ()), (4, ()), (1, ("--replace",))])
def test_a_new_publication_replaces_only_its_own_mtus(tmp_path, store, count, options):
    stocked(store, SHADOW_PRICES, table(SHADOW_PRICES, quarters(2)))
    path = answer(tmp_path / "a.json", records(SHADOW_PRICES, shift=1, published=LATER)[:count])
    assert "1 MTU replaced" in nordflow(store, "import", path, *options).output
    rows = held(store, SHADOW_PRICES)
    assert rows[:count].equals(table(SHADOW_PRICES, shift=1, published=LATER)[:count])
    assert rows[count:].equals(table(SHADOW_PRICES, quarters(2)[1:]))
    assert len(list(store.rglob("*.replaced"))) == 1


def test_a_day_of_binding_rows_alone_does_not_pass_for_whole(tmp_path, store):
    whole = records(SHADOW_PRICES, starts_of(DAY))
    result = nordflow(store, "import", answer(tmp_path / "a.json", whole[::5], totalRows=480))
    assert "96 of the 480 rows" in result.stderr
    assert "only a selection" in result.stdout
    assert replace(status(store, SHADOW_PRICES), offline=False).wants_fetch
    nordflow(store, "import", answer(tmp_path / "b.json", whole))
    assert status(store, SHADOW_PRICES).settled
    assert not status(store, SHADOW_PRICES).warnings()


@pytest.mark.parametrize("dataset", [d for d in DATASETS.values() if not d.is_addition], ids=lambda d: d.name)
def test_a_renamed_demo_csv_is_known_by_its_ids_or_its_stamps(tmp_path, store, dataset):
    days = (DAY + n * calendar.DAY for n in range(200))
    if dataset is DOMAIN_BACKUP:
        mtus = (backup.mtu for day in days for backup in backups(day))
    else:
        mtus = (mtu for day in days for mtu in calendar.mtus(day)[::24])
    rows = next(rows for mtu in mtus if len(rows := DEMO.fetch(dataset, mtu).rows))[:3]
    for lost in ("id", "lastModifiedOn"):
        path = tmp_path / f"{dataset.name}.csv"
        path.write_bytes(written("csv", dataset, rows.drop_columns(lost)))
        assert "holds DEMO data" in nordflow(store, "import", path).stderr
    assert nordflow(store, "import", path, "--demo").output.startswith(f"DEMO {dataset.name}")
    assert Store(store).is_empty()


def test_marks_of_the_demo_are_believed_and_the_demo_takes_nothing_else(tmp_path, store):
    rows = records(MAX_NET_POSITIONS)
    for path in (answer(tmp_path / "DEMO_a.json", rows), answer(tmp_path / "b.json", rows, demo=True)):
        assert "holds DEMO data" in nordflow(store, "import", path).stderr
    assert "not DEMO data" in nordflow(store, "import", answer(tmp_path / "c.json", rows), "--demo").stderr
    assert not store.exists()


@pytest.mark.parametrize("name", ["fbDomainShadowPrice", "maxBorderFlow"])
def test_recordings_come_out_value_for_value_after_every_format(tmp_path, name):
    source = recording(f"{name}.json")
    sent = json.loads(source.read_bytes())["data"]
    last = calendar.day_of(pd.Timestamp(sent[-1]["dateTimeUtc"]))
    span = ("--from", sent[0]["dateTimeUtc"], "--to", last)
    for step, extension in enumerate(FORMATS):
        assert nordflow(tmp_path / str(step), "import", source).exit_code == 0
        source = tmp_path / f"{name}.{extension}"
        assert nordflow(tmp_path / str(step), "export", name, *span, "--output", source).exit_code == 0
    for row in sent:
        row |= {key: pd.to_datetime(row[key], utc=True) for key in ("dateTimeUtc", "lastModifiedOn")}
    assert pq.read_table(source).to_pylist() == sent
