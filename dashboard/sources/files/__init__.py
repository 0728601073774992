"""Saved files as rows: JAO's downloads and API answers, data frames, and our own downloads."""

from dashboard.sources.files.pieces import Piece, read_file
from dashboard.sources.files.sheet import Hints

__all__ = ["Hints", "Piece", "read_file"]
