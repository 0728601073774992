"""Saved files into the store."""
