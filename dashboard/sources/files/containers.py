"""What a file is, told by its first bytes; and the files inside a ZIP or a gzip."""

import gzip
import lzma
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedIOBase
from pathlib import Path, PurePosixPath
from typing import IO
from zipfile import BadZipFile, ZipFile, ZipInfo

import pyarrow as pa

from dashboard.market.errors import BadInput
from dashboard.sources.files import limits
from dashboard.sources.files.decoding import TextFile
from dashboard.sources.files.delimited import read_delimited
from dashboard.sources.files.documents import read_xml
from dashboard.sources.files.frames import read_json, read_parquet
from dashboard.sources.files.sheet import Sheet
from dashboard.sources.files.workbook import WORKBOOK_PART, read_workbook

_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file; save it as .xlsx or CSV",
    b"%PDF": "a PDF, not a table",
    b"\x80\x04\x95": "a Python pickle, which is never loaded; save the frame as Parquet or CSV",
    b"\x80\x05\x95": "a Python pickle, which is never loaded; save the frame as Parquet or CSV",
}
# ZIPs that are one document, by a part that tells which.
_UNREAD_PACKAGES = {
    "xl/workbook.bin": "a binary Excel workbook (.xlsb)",
    "[Content_Types].xml": "an Office document, but not a workbook",
    "mimetype": "an OpenDocument spreadsheet",
    "Index/Document.iwa": "a Numbers spreadsheet",
}
_UNREAD_XML = ("urn:schemas-microsoft-com:office:spreadsheet", "urn:oasis:names:tc:opendocument")
_BESIDE_TABLES = (".md", ".pdf", ".docx", ".png", ".jpg", ".ini", ".db")
_PACKED_DEPTH = 2


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Turn a library's complaint about a file into one that names it."""
    try:
        yield
    except MemoryError:
        raise BadInput(name, "there is not enough memory to read the file") from None
    except (
        BadZipFile,
        zlib.error,
        lzma.LZMAError,
        EOFError,
        NotImplementedError,
        pa.ArrowException,
    ) as error:
        raise BadInput(name, f"the file is damaged, cut short or of a kind not read ({error})") from None
    except OSError as error:
        raise BadInput(name, f"the file cannot be read: {error.strerror or error}") from None


def sheets_in(path: Path, name: str) -> Iterator[Sheet]:
    """Each table in the file. One is good until the next is asked for."""
    with reading(name):
        if path.is_file():
            _check_size(name, path.stat().st_size)
            yield from _sheets(path, name, 0)
        else:  # a pipe can be read only once
            with path.open("rb") as pipe:
                yield from _unpacked(pipe, name, 0, limits.FILE_BYTES)


def _sheets(path: Path, name: str, depth: int) -> Iterator[Sheet]:
    with path.open("rb") as file:
        start = file.read(4)
    if start in (b"PK\x03\x04", b"PK\x05\x06"):
        yield from _zipped(path, name, depth)
    elif start.startswith(b"\x1f\x8b"):
        with gzip.open(path) as packed:
            yield from _unpacked(packed, name, depth + 1, path.stat().st_size)
    elif start == b"PAR1":
        yield read_parquet(path, name)
    elif kind := next((kind for mark, kind in _UNREAD.items() if start.startswith(mark)), None):
        raise BadInput(name, f"the file is {kind}")
    else:
        yield _text_sheet(TextFile(path, name))


def _text_sheet(file: TextFile) -> Sheet:
    start = file.start()
    if not start:
        raise BadInput(file.name, "the file is empty")
    if start.lower().startswith(("<!doctype html", "<html")):
        raise BadInput(file.name, "the file is a web page, as a failed download leaves; download it again")
    if start.startswith("<"):
        if any(namespace in start for namespace in _UNREAD_XML):
            raise BadInput(file.name, "the file is a spreadsheet in XML; save the table as .xlsx or CSV")
        return read_xml(file)
    is_json = start.startswith("{") or (start.startswith("[") and start[1:].lstrip().startswith(("{", "]")))
    return read_json(file) if is_json else read_delimited(file)


def _zipped(path: Path, name: str, depth: int) -> Iterator[Sheet]:
    with ZipFile(path) as package:
        members = package.infolist()
        _check_members(name, members, path.stat().st_size)
        if WORKBOOK_PART in package.namelist():
            yield from read_workbook(package, name)
            return
        if kind := next(
            (kind for part, kind in _UNREAD_PACKAGES.items() if part in package.namelist()), None
        ):
            raise BadInput(name, f"the file is {kind}; save the table as .xlsx or CSV")
        tables = [member for member in members if _may_be_table(member)]
        if not tables:
            raise BadInput(name, "the ZIP holds no table")
        for member in tables:
            inner = f"{name}/{member.filename}"
            with reading(inner), package.open(member) as packed:
                yield from _unpacked(packed, inner, depth + 1, member.compress_size)


def _may_be_table(member: ZipInfo) -> bool:
    name = PurePosixPath(member.filename.lower())
    is_hidden = name.name.startswith((".", "readme")) or "__macosx" in name.parts
    return not (member.is_dir() or is_hidden or name.suffix in _BESIDE_TABLES)


def _check_members(name: str, members: list[ZipInfo], packed_bytes: int) -> None:
    if len(members) > limits.ZIP_MEMBERS:
        raise BadInput(name, f"the ZIP holds {len(members):,} files; the limit is {limits.ZIP_MEMBERS:,}")
    if any(member.flag_bits & 1 for member in members):
        raise BadInput(name, "the ZIP has a password; unpack it first")
    _check_size(name, sum(member.file_size for member in members), packed_bytes)


def _check_size(name: str, size: int, packed_bytes: int | None = None) -> None:
    what = "unpacked size" if packed_bytes else "size"
    if size > limits.FILE_BYTES:
        raise BadInput(name, f"its {what} passes the limit of {limits.FILE_BYTES / limits.GB:g} GB")
    if packed_bytes and size > max(limits.RATIO_FROM_BYTES, packed_bytes * limits.PACKING_RATIO):
        raise BadInput(name, f"its {what} passes the limit of {limits.PACKING_RATIO} times its own size")


def _unpacked(
    packed: IO[bytes] | BufferedIOBase, name: str, depth: int, packed_bytes: int
) -> Iterator[Sheet]:
    if depth > _PACKED_DEPTH:
        raise BadInput(name, f"it is packed more than {_PACKED_DEPTH} times over; unpack it first")
    with tempfile.TemporaryDirectory(prefix="nordflow-") as folder:
        path = Path(folder, "member")
        with path.open("wb") as file:
            while block := packed.read(1 << 20):
                _check_size(name, file.tell() + len(block), packed_bytes)
                file.write(block)
        yield from _sheets(path, name, depth)
