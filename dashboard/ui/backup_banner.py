"""The warning that an MTU's domain is not its own."""

from datetime import date

import pyarrow as pa
import pyarrow.compute as pc
from dash import html
from dash.development.base_component import Component

from dashboard.analysis.backups import Backup, backups
from dashboard.archive.reader import Absent, Failed, Reader
from dashboard.market.calendar import Mtu
from dashboard.market.cnecs import read_name
from dashboard.market.datasets import DOMAIN_BACKUP, PRELIMINARY_DOMAIN, Dataset
from dashboard.market.tables import values_of
from dashboard.questions.memo import remembered
from dashboard.ui.blocks import banner
from dashboard.ui.controls import link

_SPANNING = "the domains of two other MTUs apply together, so each CNEC is listed twice"


def backup_banner(
    reader: Reader, dataset: Dataset, mtu: Mtu, rows: pa.Table | None = None
) -> Component | None:
    """`rows`, the MTU's domain, can show a spanning backup even without the backup table."""
    text = ""
    if rows and _has_halves(values_of(rows, "cnecName", pa.string())):
        text = f"Spanning backup: {_SPANNING}."
    try:
        # That table is about the final domain only.
        listed = [] if dataset is PRELIMINARY_DOMAIN else backups_of(reader, mtu.day)
    except Absent as absent:
        if isinstance(absent, Failed) and not text:
            return banner(
                "The backup table could not be had, so it is not known whether this MTU is a backup."
            )
        listed = []
    for backup in listed:
        if backup.mtu == mtu:
            origin = f"; its domain was taken from {backup.taken_from}" if backup.references else ""
            doubled = " Each CNEC is listed twice." if text else ""
            text = (
                f"{backup.kind[0].upper()}{backup.kind[1:]}: this MTU's calculation failed{origin}.{doubled}"
            )
    return (
        banner(text, " ", html.A("See backups", href=link("/domain-backup")), tone="warn") if text else None
    )


def backups_of(reader: Reader, day: date) -> list[Backup]:
    return remembered(_backups, reader, [(DOMAIN_BACKUP, day)], day)


def _backups(reader: Reader, day: date) -> list[Backup]:
    return backups(reader.table(DOMAIN_BACKUP, day))


def _has_halves(names: pa.ChunkedArray) -> bool:
    suspects = names.filter(pc.match_substring(names, "MTU")).to_pylist()
    return any(read_name(name).reference is not None for name in suspects)
