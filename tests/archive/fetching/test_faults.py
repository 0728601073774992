"""Nothing that is held is lost, whatever goes wrong."""

import errno
import io
import json
import os
import signal
import subprocess
import sys
from datetime import date, timedelta
from pathlib import Path
from threading import Event

import pyarrow.parquet as pq
import pytest

from dashboard.archive import dayfile
from dashboard.archive.opening import open_archive
from dashboard.archive.reader import Failed, Reader
from dashboard.archive.store import Store
from dashboard.market import calendar
from dashboard.market.datasets import FINAL_DOMAIN, MAX_NET_POSITIONS, VALIDATION_REDUCTIONS
from dashboard.market.errors import ArchiveError
from tests.days import ORDINARY
from tests.serving import eventually
from tests.stand_in import Reply
from tests.wire import domain_rows, series_rows

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")
NEXT = ORDINARY + timedelta(days=1)


@pytest.fixture(autouse=True)
def held(jao, archive):
    """The archive holds two days; the path of the first."""
    jao.rows["finalComputation"] = domain_rows(ORDINARY) + domain_rows(NEXT, first_id=1000)
    for day in (ORDINARY, NEXT):
        archive.ensure(FINAL_DOMAIN, day)
    jao.requests.clear()
    return archive.store.path(FINAL_DOMAIN, ORDINARY)


def first_ram(archive):
    return Reader(archive, wait=True).table(FINAL_DOMAIN, ORDINARY)["ram"][0].as_py()


def refresh_in_child(settings, prelude=""):
    """`sync --refresh` in a process that can write no file larger than 20 kB."""
    options = ["--store", settings.store, "--jao-url", settings.jao_url, "--jao-rate", 60_000]
    days = ["--from", ORDINARY, "--to", ORDINARY, "--dataset", "finalComputation", "--refresh"]
    limits = "r.setrlimit(r.RLIMIT_FSIZE, (20_000, 20_000)); r.setrlimit(r.RLIMIT_CORE, (0, 0))"
    program = f"import resource as r, signal; from dashboard.cli import main\n{limits}\n{prelude}\nmain()"
    command = [sys.executable, "-c", program, "sync", *map(str, options + days)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@posix
def test_killed_in_mid_write_the_old_day_stands_and_the_next_fetch_cleans_up(jao, settings, archive, held):
    jao.rows["finalComputation"] = domain_rows(ORDINARY, ram=7)
    # With the signal's default action, the kernel kills the process as its file passes the limit.
    child = refresh_in_child(settings, "signal.signal(signal.SIGXFSZ, signal.SIG_DFL)")
    assert child.returncode == -signal.SIGXFSZ
    assert len(list(held.parent.iterdir())) == 2
    assert first_ram(archive) == 500
    archive.ensure(FINAL_DOMAIN, ORDINARY, force=True)
    assert first_ram(archive) == 7
    assert list(held.parent.iterdir()) == [held]


@posix
def test_a_write_that_the_disk_refuses_fails_clearly_and_keeps_the_old_day(jao, settings, archive, held):
    jao.rows["finalComputation"] = domain_rows(ORDINARY, ram=7)
    child = refresh_in_child(settings)
    assert child.returncode == 1
    assert "cannot be written: File too large" in child.stdout
    assert "Traceback" not in child.stderr
    assert first_ram(archive) == 500
    assert list(held.parent.iterdir()) == [held]


def test_on_a_disk_too_full_even_for_a_note_pages_say_so_and_held_days_are_served(archive, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "full")

    monkeypatch.setattr(Path, "write_text", full)
    archive.want(MAX_NET_POSITIONS, ORDINARY)
    eventually(lambda: archive.status(MAX_NET_POSITIONS, ORDINARY).state == "failed")
    with pytest.raises(Failed, match="No space left on device"):
        Reader(archive, wait=False).table(MAX_NET_POSITIONS, ORDINARY)
    assert first_ram(archive) == 500


def flipped(content):
    start = pq.read_metadata(io.BytesIO(content)).row_group(0).column(0).data_page_offset + 60
    return content[:start] + bytes([content[start] ^ 1]) + content[start + 1 :]


@pytest.mark.parametrize(
    "damage", [lambda c: b"", lambda c: c[: len(c) // 2], lambda c: b"junk" * 99, flipped]
)
def test_a_corrupt_file_is_set_aside_and_fetched_again(jao, archive, held, damage):
    held.write_bytes(damaged := damage(held.read_bytes()))
    assert len(Reader(archive, wait=True).table(FINAL_DOMAIN, NEXT)) == 384
    assert jao.requests == []
    assert first_ram(archive) == 500
    assert [path.read_bytes() for path in archive.store.folder.glob("_set_aside/*")] == [damaged]


@pytest.mark.parametrize("rows", [0, 200, 383 - 2], ids=["empty", "half a day", "most of an MTU gone"])
def test_a_shorter_answer_never_replaces_a_whole_day_unless_accepted(jao, archive, rows):
    jao.rows["finalComputation"] = domain_rows(ORDINARY, ram=7)[:rows]
    status = archive.ensure(FINAL_DOMAIN, ORDINARY, force=True)
    assert (status.held.rows, first_ram(archive)) == (384, 500)
    assert f"now gives {rows} rows where it gave 384; the earlier rows are kept" in status.warnings()[0]
    assert status.stale and status.confirmed_at == status.held.fetched_at
    status = archive.ensure(FINAL_DOMAIN, ORDINARY, force=True, accept_shorter=True)
    assert status.held.rows == (rows or 384)  # no rows at all is never a day


def test_a_day_published_again_with_a_cnec_less_replaces_it_but_not_silently(jao, archive):
    jao.rows["finalComputation"] = [r for r in domain_rows(ORDINARY, 5000, ram=7) if r["tso"] != "SVK"]
    status = archive.ensure(FINAL_DOMAIN, ORDINARY, force=True)
    assert first_ram(archive) == 7
    assert "published again; the source now gives 288 rows where it gave 384" in status.warnings()[0]
    assert [pq.read_metadata(path).num_rows for path in archive.store.folder.glob("_set_aside/*")] == [384]


@pytest.mark.parametrize("fault", [Reply(503), Reply(429)], ids=["down", "throttling"])
def test_a_failed_refresh_keeps_the_day_and_marks_it(jao, archive, fault):
    jao.before = fault
    status = archive.ensure(FINAL_DOMAIN, ORDINARY, force=True)
    assert first_ram(archive) == 500
    assert f"HTTP {fault.status}" in status.stale


def test_while_jao_hangs_held_days_are_served_and_no_page_waits(jao, archive):
    release = Event()
    jao.before = lambda _: not release.wait(60)
    assert archive.want(MAX_NET_POSITIONS, ORDINARY).state == "loading"
    eventually(lambda: jao.requests)
    assert len(Reader(archive, wait=False).table(FINAL_DOMAIN, calendar.mtus(ORDINARY)[5])) == 4
    release.set()


def test_a_users_page_goes_ahead_of_a_backfill_in_another_process(jao, settings, archive):
    backfiller, release = open_archive(settings), Event()  # shares nothing with `archive` but the folder
    jao.rows["maxNetPos"] = series_rows(ORDINARY, min_SE3=0)
    jao.faults.append(lambda _: not release.wait(60))
    backfiller.backfill([FINAL_DOMAIN], [date(2026, 1, n) for n in range(1, 9)])
    eventually(lambda: jao.requests)
    archive.want(MAX_NET_POSITIONS, ORDINARY)
    eventually(lambda: any(archive.store.state.glob("pace/waiting-0-*")))
    release.set()
    eventually(lambda: len(jao.requests) == 9)
    backfiller.close()
    assert jao.requests[1].name == "maxNetPos"


def test_an_archive_of_a_newer_format_is_refused(settings, archive):
    (archive.store.folder / "_format").write_text("2\n")
    with pytest.raises(ArchiveError, match="format 2, newer than this Nordflow"):
        Store(settings.store)


def test_a_day_of_a_newer_format_is_neither_read_nor_touched(archive, held):
    rows = pq.ParquetFile(held).read()
    pq.write_table(
        rows.replace_schema_metadata({"nordflow": json.dumps({"format": dayfile.FORMAT + 1})}), held
    )
    content = held.read_bytes()
    with pytest.raises(ArchiveError, match="newer"):
        archive.ensure(FINAL_DOMAIN, ORDINARY, force=True)
    assert held.read_bytes() == content


def test_a_demo_file_copied_into_a_real_archive_is_not_served(settings, archive, held):
    demo = Store(settings.store, demo=True)
    demo.write(FINAL_DOMAIN, ORDINARY, archive.store.read(FINAL_DOMAIN, ORDINARY))
    demo.path(FINAL_DOMAIN, ORDINARY).replace(held)
    assert archive.status(FINAL_DOMAIN, ORDINARY).held is None


def test_an_answer_without_its_figures_does_not_replace_the_day(jao, archive):
    jao.rows["finalComputation"] = [
        {key: row[key] for key in ("id", "dateTimeUtc")} for row in domain_rows(ORDINARY)
    ]
    assert "figures in 0 columns" in archive.ensure(FINAL_DOMAIN, ORDINARY, force=True).warnings()[0]
    assert first_ram(archive) == 500


@pytest.mark.parametrize("step", ["dashboard.archive.dayfile.write", "shutil.copy2"])
def test_a_replacement_that_fails_sets_nothing_aside(jao, archive, monkeypatch, step):
    def full(*arguments):
        next(path for path in arguments[:2] if str(path).endswith(".draft")).touch()
        raise OSError(errno.ENOSPC, "full")

    monkeypatch.setattr(step, full)
    jao.rows["finalComputation"] = [r for r in domain_rows(ORDINARY, 5000, ram=7) if r["tso"] != "SVK"]
    assert "No space left" in archive.ensure(FINAL_DOMAIN, ORDINARY, force=True).stale
    assert (first_ram(archive), list(archive.store.folder.glob("_set_aside/*"))) == (500, [])


def test_ivas_that_are_published_again_replace_those_withdrawn(jao, archive):
    rows = series_rows(ORDINARY, iva=100)
    jao.rows["validationReductions"] = rows[:3]
    archive.ensure(VALIDATION_REDUCTIONS, ORDINARY)
    for published, expected in [
        ([], [100, 101, 102]),
        (rows[:1], [100, 101, 102]),
        ([rows[9] | {"lastModifiedOn": "2026-03-09T10:00:00"}], [109]),
    ]:
        jao.rows["validationReductions"] = published
        archive.ensure(VALIDATION_REDUCTIONS, ORDINARY, force=True)
        assert archive.store.read(VALIDATION_REDUCTIONS, ORDINARY)["iva"].to_pylist() == expected


@pytest.mark.parametrize(
    "fault", [Reply(404), Reply(body={"data": [], "totalRowsWithFilter": 0})], ids=["failed", "empty"]
)
def test_the_warning_of_a_bad_answer_goes_once_jao_recovers(jao, archive, clock, fault):
    jao.faults.append(fault)
    assert archive.ensure(FINAL_DOMAIN, ORDINARY, force=True).warnings()
    clock(calendar.now() + timedelta(hours=1))
    status = archive.ensure(FINAL_DOMAIN, ORDINARY)
    assert (status.warnings(), status.settled) == ([], True)
