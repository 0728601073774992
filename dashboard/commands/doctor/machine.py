"""The store, the clock, and the way out."""

import os
import shutil
import ssl
import tempfile
from collections.abc import Iterator, Sequence
from datetime import timedelta
from pathlib import Path
from urllib.parse import urlsplit

from filelock import FileLock
from requests.utils import get_environ_proxies, select_proxy

from dashboard.archive.files import replacing
from dashboard.archive.store import Store
from dashboard.commands.doctor.report import Check, Outcome
from dashboard.market import calendar
from dashboard.market.errors import ArchiveError
from dashboard.market.numbers import counted
from dashboard.settings import Settings

_LITTLE_ROOM, _NO_ROOM = 2e9, 1e8  # bytes
_SLIGHT_SKEW, _GRAVE_SKEW = timedelta(seconds=60), timedelta(minutes=5)


def check_store(settings: Settings) -> Iterator[Check]:
    try:
        store = Store(settings.store, settings.demo)
        days = {path.parent.name for path in store.folder.glob("*/day=*/rows.parquet")}
    except (ArchiveError, OSError) as error:
        yield Check("FAILED", "Store", _without_home(error), "Upgrade Nordflow, or choose another --store.")
        return
    where = f"{_without_home(store.folder)} holds {counted(len(days), 'day')}"
    try:
        _try_writing(store.state)
    except OSError as error:
        # An archive that is only read may well be read-only.
        outcome: Outcome = "WARNING" if settings.offline and days else "FAILED"
        advice = "Free some space, let this user write there, or choose another --store."
        yield Check(outcome, "Store", f"{where}, and cannot be written: {error.strerror or error}", advice)
        return
    yield Check("ok", "Store", f"{where}, and can be written and locked")
    free = shutil.disk_usage(store.folder).free
    if free >= _LITTLE_ROOM:
        yield Check("ok", "Disk", f"{free / 1e9:,.1f} GB free")
    else:
        outcome = "FAILED" if free < _NO_ROOM else "WARNING"
        yield Check(outcome, "Disk", f"only {free / 1e6:,.0f} MB free", "Free some space, or move the store.")
    if corrupt := list(store.folder.glob("_set_aside/*.corrupt")):
        found = f"{counted(len(corrupt), 'corrupt file')} in _set_aside"
        yield Check(
            "WARNING", "Store", found, "Check the disk. The days are fetched again; delete the files."
        )


def check_proxy(urls: Sequence[str]) -> Iterator[Check]:
    ways = ((urlsplit(url).hostname, select_proxy(url, get_environ_proxies(url))) for url in urls)
    for host, proxy in dict.fromkeys(ways):
        # What stands before an @ is a login.
        way = f"through {proxy.rpartition('@')[2].rpartition('//')[2].rstrip('/')}" if proxy else "directly"
        yield Check("ok", "Proxy", f"{host} is asked {way}")


def check_certificates() -> Check:
    name = next((name for name in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE") if os.environ.get(name)), None)
    if name is None:
        return Check("ok", "Certificates", "the system's are trusted")
    bundle = Path(os.environ[name])
    try:
        if not bundle.is_dir():
            ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(bundle)
    except OSError as error:
        why = (
            "holds no certificate" if isinstance(error, ssl.SSLError) else f"cannot be read: {error.strerror}"
        )
        return Check("FAILED", "Certificates", f"{name} {why}", "Point it at a PEM file, or unset it.")
    return Check("ok", "Certificates", f"the system's are trusted, and those in {name}")


def check_clock(skew: timedelta | None) -> Check:
    """`skew` is how far this machine is ahead of a source."""
    time = f"{calendar.stamp_label(calendar.now())} market time"
    if skew is None:
        return Check("skipped", "Clock", f"{time}; no source has told its own")
    if abs(skew) <= _SLIGHT_SKEW:
        return Check("ok", "Clock", f"{time}, within {abs(skew.total_seconds()):.0f} s of the source's")
    way = "ahead of" if skew > timedelta(0) else "behind"
    found = f"{time}, {abs(skew.total_seconds()):,.0f} s {way} the source's"
    advice = "Set the clock by NTP: the current MTU and every deadline go by it."
    return Check("FAILED" if abs(skew) > _GRAVE_SKEW else "WARNING", "Clock", found, advice)


def _try_writing(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with (
        tempfile.TemporaryDirectory(dir=folder, prefix="doctor-") as trial,
        FileLock(Path(trial, "lock"), timeout=5),
        replacing(Path(trial, "file")) as draft,
    ):
        draft.write_bytes(bytes(4096))


def _without_home(text: object) -> str:
    """A home folder holds its user's name."""
    return str(text).replace(f"{Path.home()}{os.sep}", f"~{os.sep}")
