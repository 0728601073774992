"""An invented Nordic market, for use where JAO's data cannot be had or may not be shown."""

from dashboard.sources.demo.backup import backups
from dashboard.sources.demo.source import DemoSource

__all__ = ["DemoSource", "backups"]
