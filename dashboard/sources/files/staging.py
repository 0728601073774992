"""Rows that wait in a scratch file, so that memory need not hold them."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import IO

import pyarrow as pa

from dashboard.market.errors import ArchiveError


@dataclass(frozen=True)
class Parcel:
    offset: int
    size: int
    rows: int


class Stage:
    def __init__(self, file: IO[bytes]) -> None:
        self._file = file

    def put(self, rows: pa.Table) -> Parcel:
        packed = pa.BufferOutputStream()
        options = pa.ipc.IpcWriteOptions(compression="zstd", use_threads=False)
        with pa.ipc.new_stream(packed, rows.schema, options=options) as writer:
            writer.write_table(rows)
        try:
            parcel = Parcel(self._file.seek(0, 2), self._file.write(packed.getvalue()), len(rows))
            self._file.flush()
        except OSError as error:
            problem = f"no scratch file can be written in {tempfile.gettempdir()}: {error.strerror}"
            raise ArchiveError(f"{problem}; set TMPDIR to a folder with room") from None
        return parcel

    def get(self, parcel: Parcel) -> pa.Table:
        self._file.seek(parcel.offset)
        return pa.ipc.open_stream(self._file.read(parcel.size)).read_all()


@contextmanager
def staging() -> Iterator[Stage]:
    with tempfile.TemporaryFile(prefix="nordflow-") as file:
        yield Stage(file)
