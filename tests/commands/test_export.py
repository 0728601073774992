import errno

import pyarrow.parquet as pq
import pytest

from dashboard.archive.reader import Reader
from dashboard.market.datasets import MAX_NET_POSITIONS
from tests.saved_files import DAY, nordflow, starts_of, stocked, table, written

ROWS = table(MAX_NET_POSITIONS, starts_of(DAY, 90))


@pytest.fixture
def export(tmp_path):
    stocked(tmp_path / "store", MAX_NET_POSITIONS, ROWS)
    (tmp_path / "out").mkdir()
    return lambda *more: nordflow(tmp_path / "store", "export", "maxNetPos", "--from", DAY, "--to", *more)


def test_rows_go_to_standard_output_and_warnings_do_not(export):
    result = export(DAY)
    assert (result.exit_code, result.stdout_bytes) == (0, written("csv", MAX_NET_POSITIONS, ROWS))
    assert "6 of 96 MTUs are missing (22:30–24:00)" in result.stderr


def test_a_file_gives_the_format_and_a_folder_gets_the_downloads_name(export, tmp_path):
    export(DAY, "--output", tmp_path / "a.parquet")
    assert pq.read_table(tmp_path / "a.parquet").equals(ROWS)
    export(DAY, "--output", tmp_path / "out", "--format", "xml")
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["maxNetPos_2026-03-10_INCOMPLETE.xml"]


def test_a_day_that_cannot_be_had_gives_no_byte(export):
    result = export("2026-03-11")
    assert (result.exit_code, result.stdout_bytes) == (1, b"")
    assert "2026-03-11 could not be had" in result.stderr


def test_a_failure_halfway_leaves_the_earlier_file_as_it_was(export, tmp_path, monkeypatch):
    def fill_the_disk(*_):
        yield ROWS
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Reader, "stream", fill_the_disk)
    target = tmp_path / "out" / "a.csv"
    target.write_text("earlier")
    assert "No space left" in export(DAY, "--output", target).stderr
    assert [path.read_text() for path in target.parent.iterdir()] == ["earlier"]
