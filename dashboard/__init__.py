"""Nordflow: a dashboard, archive and API for the Nordic flow-based electricity market."""

import sys

from dashboard.released.finder import MovedFinder

__version__ = "1.0.0"

sys.meta_path.insert(0, MovedFinder())
