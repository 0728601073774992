"""An archive that any release wrote must open, whole, in every later one. Never rewrite these files."""

import shutil
from datetime import UTC, datetime
from pathlib import Path

from dashboard.archive.archive import Archive
from dashboard.archive.reader import Reader
from dashboard.archive.store import Store
from dashboard.market.datasets import DOMAIN_BACKUP, MAX_NET_POSITIONS, SHADOW_PRICES
from tests.days import ORDINARY


def test_format_1(tmp_path):
    shutil.copytree(Path(__file__).parent / "format-1", tmp_path / "store")
    reader = Reader(Archive(Store(tmp_path / "store"), None), wait=True)
    assert reader.table(MAX_NET_POSITIONS, ORDINARY)["min_SE3"].to_pylist() == list(range(-900, -804))
    assert reader.status(MAX_NET_POSITIONS, ORDINARY).held.fetched_at == datetime(2026, 4, 1, tzinfo=UTC)
    assert reader.status(DOMAIN_BACKUP, ORDINARY).state == "empty"
    rows = reader.table(SHADOW_PRICES, ORDINARY).to_pylist()
    assert [(row["ram"], row["shadowPrice"]) for row in rows[:2]] == [(500, None), (1500, 12.3456789012)]
    assert (len(rows), rows[0]["contingencies"][0]["substationFrom"]) == (8, "Fjell")
    warning = reader.warnings[0]
    assert "94 of 96 MTUs are missing" in warning
    assert "1 of its MTUs were imported with only a selection" in warning
    assert reader.labels.name(reader.labels.stars[0], "") == "The cut"
