"""The demo days that tests share. Each further day costs seconds to compute, so use these."""

from datetime import date, timedelta

from dashboard.sources.demo import backups

ORDINARY = date(2026, 3, 10)  # and the day before, for comparisons
AUTUMN = date(2025, 10, 26)  # 100 quarter-hours
LAST_HOURLY = date(2025, 9, 30)  # and the day after, for the change of resolution

# Every length that a day can have. The last 25-hour day came three days before JAO's first.
MTU_COUNTS = {
    date(2024, 10, 27): 25,
    date(2025, 3, 30): 23,
    LAST_HOURLY: 24,
    date(2026, 3, 29): 92,
    ORDINARY: 96,
    AUTUMN: 100,
}


def first_with_backup(wanted):
    """The first quarter-hour day with a demo backup for which `wanted` is true, and that backup."""
    for day in (date(2025, 10, 1) + timedelta(days=n) for n in range(365)):
        for backup in filter(wanted, backups(day)):
            return day, backup
    raise LookupError
