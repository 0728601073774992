from dashboard.market.datasets import DOMAIN_BACKUP
from tests.period_days import DAY, cut, drawn, hold


def test_without_the_backup_table_the_wall_does_not_imply_that_there_is_none(clock, offline, offline_server):
    clock("2026-03-10T11:20Z")
    hold(offline, DAY, lambda n: [cut()])
    assert "Backup?" in drawn(offline_server, "/wall", panels="prices")
    hold(offline, DAY, lambda n: [], DOMAIN_BACKUP)
    assert "flag backup" not in drawn(offline_server, "/wall", panels="prices")
