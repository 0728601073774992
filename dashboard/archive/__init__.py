"""Parquet on disk, what is stale, and the fetcher that fills it."""
