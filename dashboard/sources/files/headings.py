"""From a file's headings to JAO's column names."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.formats import contingencies
from dashboard.formats.csv import FORMULA
from dashboard.market.columns import TIME
from dashboard.market.datasets import PRICES, Dataset
from dashboard.market.errors import quoted
from dashboard.sources.files.sheet import Sheet

JAO_TIME_HEADING = "DateTimeUtc"
LOCAL_TIME_HEADING = "mtu"  # jao-py's

_JAO_PY_NAMES = {LOCAL_TIME_HEADING: TIME, "idoriginal": "id"}
_PRICE_NAMES = dict.fromkeys(("priceeurmwh", "priceeur"), "price")
_PRICE_NAMES |= dict.fromkeys(("biddingzone", "pricearea", "area"), "zone")
# What other tools rename the time to. The group is the time zone that the name tells.
_RENAMED_TIME = re.compile(r"(?:datetime|timestamp|time|mtu)(utc|gmt|cet|cest|cetcest|market|local|)")
_TIME_ZONES = {"utc": "utc", "gmt": "utc", "local": None, "": None}
_INDEX = re.compile(r"|Unnamed: \d+(\.\d+)?|index|level_\d|__index_level_\d__")
_PARTS = {field.name.lower(): field.name for field in contingencies.FIELDS}
_NUMBERED = re.compile(rf"(contingenc(?:y|ies))?(\d{{0,3}})({'|'.join(_PARTS)})(\d{{0,3}})")


@dataclass(frozen=True)
class Part:
    """One field of a row's n-th contingency."""

    position: int
    field: str


Target = str | Part | None  # None for a frame's index, or a column without a name


@lru_cache(maxsize=4096)
def plain_name(heading: str) -> str:
    """Without case, punctuation or a unit in brackets: `Date time (UTC)` and `ram [MW]` are ours."""
    return re.sub(r"[(\[](mw|kv|a|eur/mwh?)[)\]]\s*$|[\W_]", "", heading.casefold())


def is_time_heading(heading: str) -> bool:
    return plain_name(heading) in (TIME.lower(), LOCAL_TIME_HEADING)


def may_be_time_heading(heading: str) -> bool:
    """Also `DateTime`, `DatetimeCET` and their like, which are the time where no other column is."""
    return bool(_RENAMED_TIME.fullmatch(plain_name(heading)))


def time_zone_named(heading: str) -> str | None:
    """What a time column's name tells: "utc", "market" or nothing."""
    match = _RENAMED_TIME.fullmatch(plain_name(heading))
    return _TIME_ZONES.get(match[1], "market") if match else "utc"


def unguarded(texts: pa.Array, pattern: str = FORMULA) -> pa.Array:
    """Without the apostrophe that keeps a spreadsheet from running a text."""
    if not pc.any(pc.starts_with(texts, "'")).as_py():
        return texts
    return pc.replace_substring_regex(texts, f"^'({pattern})", r"\1")


@cache
def spellings(dataset: Dataset) -> dict[str, str]:
    """The dataset's column for each plain name. jao-py drops the prefix where a table has only one."""
    names = {plain_name(column.name): column.name for column in dataset.known_columns}
    if len(dataset.families) == 1 and not dataset.is_domain:
        family = dataset.families[0]
        names |= {plain_name(key): family.prefix + key for key in family.keys}
    return _JAO_PY_NAMES | (_PRICE_NAMES if dataset is PRICES else {}) | names


def targets(sheet: Sheet, dataset: Dataset) -> list[Target]:
    """What each column of the sheet is. A heading that is exactly a column's name has first claim on it."""
    exact = [_exact(sheet, dataset, heading) for heading in sheet.headings]
    found = [
        _recognised(sheet, dataset, heading, exact) if name is None else name
        for name, heading in zip(exact, sheet.headings, strict=True)
    ]
    renamed = [heading for heading in sheet.headings if may_be_time_heading(heading)]
    if renamed and TIME not in found:
        surest = min(renamed, key=lambda heading: ("utc", "market", None).index(time_zone_named(heading)))
        found[sheet.headings.index(surest)] = TIME
    for index, target in enumerate(found):
        if target is not None and target in found[:index]:
            first, second = sheet.headings[found.index(target)], sheet.headings[index]
            raise sheet.refusal(f"{quoted(first)} and {quoted(second)} are the same column; keep one")
    if TIME not in found:
        raise sheet.refusal(
            "it has no dateTimeUtc, mtu or DateTime column, so this is not one of JAO's tables"
        )
    return found


def _exact(sheet: Sheet, dataset: Dataset, heading: str) -> str | None:
    if heading in sheet.verbatim:
        return heading
    name = spellings(dataset).get(plain_name(heading))
    return name if name and heading in (name, name[0].upper() + name[1:]) else None


def _recognised(sheet: Sheet, dataset: Dataset, heading: str, claimed: list[str | None]) -> Target:
    plain = plain_name(heading)
    name = spellings(dataset).get(plain)
    if name and not (name in claimed and plain in _JAO_PY_NAMES):
        return name
    if dataset.is_domain and (part := _part(plain)):
        return part
    if _INDEX.fullmatch(heading.strip()):
        return None
    return _new_zone(sheet, dataset, heading.strip()) or _unknown(sheet, heading.strip())


def _part(plain: str) -> Part | None:
    match = _NUMBERED.fullmatch(plain)
    if not match or not (match[1] or (match[4] and match[3] != "number")):
        return None
    return Part(int(match[2] or match[4] or 1), _PARTS[match[3]])


def _new_zone(sheet: Sheet, dataset: Dataset, heading: str) -> str | None:
    """A zone or border that the catalogue lacks."""
    for family in dataset.families:
        if heading.lower().startswith(family.prefix.lower()):
            key = heading[len(family.prefix) :]
            keeps_case = JAO_TIME_HEADING in sheet.headings or TIME in sheet.headings
            return family.prefix + (key if keeps_case else key.upper())
    is_frame = any(
        may_be_time_heading(name) and name not in (TIME, JAO_TIME_HEADING) for name in sheet.headings
    )
    is_bare = is_frame and len(dataset.families) == 1 and not dataset.is_domain
    if is_bare and re.fullmatch(r"[A-Z]{2}[A-Z0-9]*([_>][A-Z0-9]+)*", heading):
        return dataset.families[0].prefix + heading.replace(">", "_")
    return None


def _unknown(sheet: Sheet, heading: str) -> str:
    """Undoes JAO's capital letter, or jao-py's snake case."""
    if JAO_TIME_HEADING in sheet.headings:
        return heading[0].lower() + heading[1:]
    if {LOCAL_TIME_HEADING, "cnec_name"} <= set(sheet.headings):
        return re.sub(r"(?<=[a-z\d])_([a-z])", lambda match: match[1].upper(), heading)
    return heading
