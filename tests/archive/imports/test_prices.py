"""Prices out of files: each zone's stands alone, and only published ones are kept."""

import pytest

from dashboard.archive.store import Store
from dashboard.market.datasets import PRICES
from dashboard.sources.demo import DemoSource
from tests.one_mtu import MTU
from tests.recordings import recording
from tests.saved_files import DAY, PRICED, nordflow, stocked, table, written

HEADER = "dateTimeUtc,zone,price_eur_mwh"


@pytest.fixture
def imported(tmp_path):
    """Imports rows of one MTU, each given as what follows its time."""

    def run(*rows, header=HEADER, options=()):
        (tmp_path / "a.csv").write_text("\n".join([header, *(f"2026-03-10T11:00:00Z,{row}" for row in rows)]))
        return nordflow(tmp_path / "store", "import", tmp_path / "a.csv", *options).output

    return run


def held(folder):
    rows = Store(folder / "store").read(PRICES, DAY)
    assert rows.column_names == ["dateTimeUtc", "zone", "price", "source"]
    return {row["zone"]: (row["price"], row["source"]) for row in rows.to_pylist()}


def test_the_recorded_prices_are_imported_whole(tmp_path):
    assert nordflow(tmp_path / "store", "import", recording("prices.csv")).exit_code == 0
    recorded = [line.split(",")[1:] for line in recording("prices.csv").read_text().split()[1:]]
    assert held(tmp_path) == {zone: (float(price), "imported") for zone, price in recorded}


def test_further_zones_are_added_and_those_held_keep_their_source(tmp_path, imported):
    stocked(tmp_path / "store", PRICES, table(PRICES))
    before = {zone: (price, "Energinet") for zone, price in PRICED.items()}
    assert "left as held" in imported("SE3,99", "FI,-3.5")
    assert "completed" in imported("SE3,1.2", "fi,-3.5", "FI,-3.5", "NO1,", "DE-LU,4000")
    assert held(tmp_path) == before | {"FI": (-3.5, "imported")}


def test_only_published_prices_of_known_zones_are_kept_and_few_are_a_selection(tmp_path, imported):
    said = imported("SE3,1,published", "SE2,2,derived", "FR,3,published", header=f"{HEADER},origin")
    assert held(tmp_path) == {"SE3": (1, "imported")}
    assert "left out: 'FR'" in said and "only a selection" in said


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (["SE3,1,", "SE4,2,", "SE3,3,"], "line 4: SE3 at 2026-03-10 12:00 market time is also in line 2"),
        ([",1,"], "line 2: the row has no zone"),
        (["SE3,19299999,"], "cannot be a price"),
    ],
)
def test_refused(tmp_path, imported, rows, cause):
    assert cause in imported(*rows, header=f"{HEADER},source")
    assert not (tmp_path / "store").exists()


def test_the_demos_prices_are_known_by_their_source_whatever_the_file_is_called(tmp_path):
    (tmp_path / "a.csv").write_bytes(written("csv", PRICES, DemoSource().fetch(PRICES, MTU).rows))
    assert "holds DEMO data" in nordflow(tmp_path / "store", "import", tmp_path / "a.csv").stderr
    assert nordflow(tmp_path / "store", "import", tmp_path / "a.csv", "--demo").output.startswith(
        "DEMO prices"
    )
