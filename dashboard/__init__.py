"""Nordflow: a dashboard, archive and API for the Nordic flow-based electricity market."""

__version__ = "1.0.0"
