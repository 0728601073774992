"""A part of an MTU never passes for the whole, and stops being one when the rest arrives."""

import shutil

import pytest

from dashboard.archive.store import Store
from dashboard.market.datasets import SHADOW_PRICES
from tests.one_mtu import demo_tables
from tests.recordings import recording
from tests.saved_files import DAY, answer, nordflow, quarters, records, table

ROWS = records(SHADOW_PRICES, quarters(3))  # five rows an MTU
CUT = [row for row in ROWS if row["cnecName"] != "NA"]


@pytest.fixture
def marked(tmp_path):
    """Imports a file, or rows in an envelope; gives how many MTUs then count as selections."""

    def after(rows, **envelope):
        path = answer(tmp_path / "a.json", rows, **envelope) if isinstance(rows, list) else rows
        result = nordflow(tmp_path / "imported", "import", path)
        assert result.exit_code == 0, result.output
        return Store(tmp_path / "imported").holding(SHADOW_PRICES, DAY).filtered_mtus

    return after


@pytest.mark.parametrize(
    "envelope",
    [
        {"totalRows": 10, "totalRowsWithFilter": 8},
        {"appliedFilter": {"tso": [""], "cnecName": None}},
        {"appliedFilter": {"nonRedundant": False}},
    ],
)
def test_a_filtered_answer_stays_marked_until_its_own_mtus_are_completed(marked, envelope):
    assert marked(CUT[:8], **envelope) == 2
    assert marked(ROWS[10:]) == 2
    assert marked(ROWS[:5]) == 1
    assert marked(ROWS) == 0
    assert marked(CUT[:8], **envelope) == 0


def test_a_blank_filter_and_a_sort_cut_nothing(marked):
    blank = {"tso": [], "cnecName": "", "nonRedundant": None, "sortColumn": "ram", "sortDescending": False}
    assert marked(ROWS, totalRows=15, totalRowsWithFilter=15, appliedFilter=blank) == 0


@pytest.mark.parametrize("edge", [9, 10])
def test_the_next_page_completes_the_mtu_that_a_page_ends_in(marked, edge):
    assert marked(ROWS[:edge], totalRows=15, skip=0) == 1
    assert marked(ROWS[edge:], totalRows=15, skip=edge) == 0


def test_pages_that_leave_a_row_out_complete_nothing(marked):
    marked(ROWS[:6], totalRows=15, skip=0)
    assert marked(ROWS[7:], totalRows=15, skip=7) == 1
    assert marked(ROWS[6:7], totalRows=15, skip=6) == 0


def test_losing_the_note_clears_no_mark(marked, tmp_path):
    marked(CUT[:4], appliedFilter={"cnecName": "r"})
    shutil.rmtree(Store(tmp_path / "imported").state / "selections")
    assert marked(ROWS[5:]) == 1


@pytest.mark.parametrize("form", ["csv", "xml", "xlsx", "parquet"])
@pytest.mark.parametrize(("query", "count"), [("", 0), ("&tso=SVK", 0), ("&tso=SVK&name=s", 1)])
def test_exported_rows_are_a_selection_only_if_cut(
    marked, offline, offline_server, tmp_path, form, query, count
):
    offline.store.write(SHADOW_PRICES, DAY, table(SHADOW_PRICES).drop_columns("cneName"))
    address = f"/download/{SHADOW_PRICES.name}.{form}?rows=shown&date={DAY}&mtu=12:00{query}"
    response = offline_server.test_client().get(address)
    given = response.headers["Content-Disposition"].partition("=")[2]
    path = tmp_path / (given if form == "csv" else f"renamed.{form}")
    path.write_bytes(response.data)
    assert (marked(path), "_selection" in given) == (count, bool(count))


def test_the_recording_of_binding_rows_gives_its_spreads_with_a_warning(offline, offline_server):
    path = recording("fbDomainShadowPrice.json")
    assert nordflow(offline.store.folder.parent, "import", path).exit_code == 0
    spread = offline_server.test_client().get(f"/api/analysis/spread.json?date={DAY}&mtu=12:00").json
    assert spread["data"] and spread["spread"] > 0
    assert "only a selection" in spread["warnings"][0]


@pytest.fixture(scope="module")
def whole():
    """An MTU with every kind of row, which no longer shows that it is the demo's."""
    return demo_tables()[SHADOW_PRICES].drop(columns=["id", "lastModifiedOn"])


@pytest.mark.parametrize(
    "cut",
    [
        lambda rows: rows.dropna(subset="cneName"),
        lambda rows: rows[rows["tso"] != "FINGRID"],
        lambda rows: rows[~rows["cnecName"].str.startswith("Border_CNEC")],
        lambda rows: rows.drop(columns="ptdf_DK1_CO"),
    ],
    ids=["allocation rows", "a TSO", "border rows", "a zone's PTDFs"],
)
def test_a_domain_saved_without_a_kind_of_row_is_a_selection(marked, whole, tmp_path, cut):
    cut(whole).to_parquet(tmp_path / "cut.parquet", index=False)
    whole.to_parquet(tmp_path / "whole.parquet")
    assert marked(tmp_path / "cut.parquet") == 1
    store = Store(tmp_path / "imported")
    store.write(SHADOW_PRICES, DAY, store.read(SHADOW_PRICES, DAY), "imported")  # unmarked
    assert marked(tmp_path / "cut.parquet") == 1
    assert marked(tmp_path / "whole.parquet") == 0
