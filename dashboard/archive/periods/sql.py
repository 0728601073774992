"""DuckDB over summary files."""

import glob
import threading
from collections.abc import Callable, Hashable, Sequence
from functools import cache, partial
from pathlib import Path

import duckdb
import pandas as pd
from cachetools import LRUCache, cached
from cachetools.keys import hashkey

from dashboard.market.errors import ArchiveError

_SETTINGS: dict[str, str | bool | int | float | list[str]] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "python_enable_replacements": False,
    "enable_external_file_cache": False,
    "memory_limit": "600MB",
    "temp_directory": "",
    "threads": 4,
}
_ROWS = "WITH rows AS NOT MATERIALIZED (FROM read_parquet($files, hive_partitioning = false)) "

_answers: LRUCache[Hashable, pd.DataFrame] = LRUCache(64 << 20, lambda rows: 1024 + rows.memory_usage().sum())
_keeping = threading.Lock()
_connecting = threading.Lock()


class UnreadableSummary(ArchiveError):
    def __init__(self) -> None:
        super().__init__("a day's summary could not be read; ask again, and it is made anew")


def select(files: Sequence[Path], sql: str, **parameters: Hashable) -> pd.DataFrame:
    """`sql` reads the table `rows`, and takes every value from outside as a `$parameter`."""
    return _answer(tuple(files), sql, **parameters).copy(deep=False)


def latest(*columns: str) -> str:
    """SQL for each column's last value in a group."""
    return ", ".join(f"arg_max({name}, dateTimeUtc) AS {name}" for name in columns)


def forget_answers() -> None:
    with _keeping:
        _answers.clear()


def kept(answer: Callable[..., pd.DataFrame]) -> Callable[..., pd.DataFrame]:
    """For a function of summary files. Their paths name their contents, so its answers never go stale."""
    return cached(_answers, key=partial(hashkey, answer), lock=_keeping)(answer)


@kept
def _answer(files: tuple[Path, ...], sql: str, **parameters: Hashable) -> pd.DataFrame:
    values = parameters | {"files": [glob.escape(str(path)) for path in files]}
    try:
        with _connecting:
            cursor = _database().cursor()
        with cursor:
            return cursor.sql(_ROWS + sql, params=values).to_arrow_table().to_pandas()
    except duckdb.IOException as error:
        raise UnreadableSummary from error


@cache
def _database() -> duckdb.DuckDBPyConnection:
    database = duckdb.connect(config=_SETTINGS)
    # These belong to built-in extensions, which are there only once it has connected.
    database.execute("SET GLOBAL TimeZone = 'UTC'; SET GLOBAL parquet_metadata_cache = true")
    database.execute("SET GLOBAL lock_configuration = true")
    return database
