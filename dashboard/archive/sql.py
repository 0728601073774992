"""DuckDB over summary files."""

import glob
import threading
from collections.abc import Hashable, Sequence
from functools import cache
from pathlib import Path

import duckdb
import pandas as pd
from cachetools import LRUCache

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

# A summary's path names its contents, so an answer holds for as long as it is kept.
_answers: LRUCache[Hashable, pd.DataFrame] = LRUCache(64 << 20, lambda rows: 1024 + rows.memory_usage().sum())
_guard = threading.Lock()


def select(files: Sequence[Path], sql: str, **parameters: Hashable) -> pd.DataFrame:
    """`sql` reads the table `rows`, and takes every value from outside as a `$parameter`."""
    key = (tuple(files), sql, tuple(parameters.items()))
    with _guard:
        answer = _answers.get(key)
    if answer is None:
        answer = _run(_ROWS + sql, parameters | {"files": [glob.escape(str(path)) for path in files]})
        with _guard:
            if _answers.getsizeof(answer) <= _answers.maxsize:
                _answers[key] = answer
    return answer.copy(deep=False)


def latest(*columns: str) -> str:
    """SQL for each column's last value in a group."""
    return ", ".join(f"arg_max({name}, dateTimeUtc) AS {name}" for name in columns)


def forget_answers() -> None:
    with _guard:
        _answers.clear()


def _run(sql: str, parameters: dict[str, object]) -> pd.DataFrame:
    try:
        with _guard:
            cursor = _database().cursor()
        with cursor:
            return cursor.sql(sql, params=parameters).to_arrow_table().to_pandas()
    except duckdb.IOException as error:
        raise ArchiveError("a day's summary could not be read; ask again, and it is made anew") from error


@cache
def _database() -> duckdb.DuckDBPyConnection:
    database = duckdb.connect(config=_SETTINGS)
    # These belong to built-in extensions, which are there only once it has connected.
    database.execute("SET GLOBAL TimeZone = 'UTC'; SET GLOBAL parquet_metadata_cache = true")
    database.execute("SET GLOBAL lock_configuration = true")
    return database
