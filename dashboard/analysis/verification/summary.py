"""A day's entries, condensed for reading."""

import pandas as pd

from dashboard.analysis.verification.findings import ANCHORS, MISSING, OUTCOMES, WITH_PRICES
from dashboard.market import calendar
from dashboard.market.columns import TIME
from dashboard.market.numbers import counted

_RANK = {
    name: n for names in (OUTCOMES, [check.title for check in WITH_PRICES]) for n, name in enumerate(names)
}
_SAME = [
    "outcome",
    "check",
    "dataset",
    "subject",
    "detail",
    "published",
    "recomputed",
    "difference",
    "tolerance",
]


def verdict(entries: pd.DataFrame) -> str:
    found = entries["outcome"].value_counts()
    wrong = entries[entries["outcome"] == "mismatch"]
    if len(wrong):
        opening = (
            f"{counted(len(wrong), 'mismatch', 'mismatches')} in {counted(wrong[TIME].nunique(), 'MTU')}"
        )
    elif figures := _passed(entries[entries["check"] != MISSING.title]):
        opening = f"No mismatch in the {counted(figures, 'figure')} checked"
    else:
        opening = "No figure could be checked"
    parts = [opening]
    if differing := int(found.get("differs", 0)):
        parts.append(f"{counted(differing, 'difference')} noted without failing")
    if unchecked := entries.loc[entries["outcome"] == "unchecked", TIME].nunique():
        parts.append(f"{counted(unchecked, 'MTU')} not checked in full")
    return "; ".join(parts) + "."


def per_check(entries: pd.DataFrame) -> pd.DataFrame:
    """check, about, its worst outcome, and its tally in words. That of prices only if it was made."""
    parts = ((check, entries[entries["check"] == check.title]) for check in WITH_PRICES)
    rows = [
        (check.title, check.about, _worst(part), _tally(part))
        for check, part in parts
        if len(part) or check is not ANCHORS
    ]
    return pd.DataFrame(rows, columns=["check", "about", "outcome", "tally"])


def per_mtu(entries: pd.DataFrame) -> pd.DataFrame:
    """The worst outcome of each check in each MTU."""
    ranked = entries.sort_values("outcome", key=_rank, kind="stable")
    return ranked.drop_duplicates(["check", TIME])[["check", TIME, "mtu", "outcome"]]


def remarks(entries: pd.DataFrame) -> pd.DataFrame:
    """What did not pass, worst first. What holds alike in several MTUs is one row, and `mtus` lists them."""
    starts: dict[tuple[object, ...], set[calendar.Mtu]] = {}
    open_ = entries[entries["outcome"] != "passed"]
    for start, key in zip(open_[TIME].tolist(), open_[_SAME].to_numpy(object, na_value=None), strict=True):
        starts.setdefault(tuple(key), set()).add(calendar.mtu_at(start.to_pydatetime()))
    table = pd.DataFrame(list(starts), columns=_SAME).astype(entries[_SAME].dtypes)
    table["mtus"] = pd.array([calendar.describe(mtus, most=len(mtus)) for mtus in starts.values()], "str")
    table = table.sort_values("difference", key=abs, ascending=False, kind="stable", na_position="first")
    return _by_cause(table.sort_values(["outcome", "check"], key=_rank, ignore_index=True))


def _by_cause(table: pd.DataFrame) -> pd.DataFrame:
    """One row for all the checks that the same lack of data prevents."""
    lacking = table[(table["outcome"] == "unchecked") & table["subject"].isna()]
    cause = ["dataset", "detail", "mtus"]
    table.loc[lacking.index, "check"] = lacking.groupby(cause)["check"].transform(", ".join)
    return table.drop(lacking.index[lacking.duplicated(cause)]).reset_index(drop=True)


def _rank(names: pd.Series) -> pd.Series:
    return names.map(_RANK)


def _passed(entries: pd.DataFrame) -> int:
    return int(entries.loc[entries["outcome"] == "passed", "figures"].sum())


def _worst(entries: pd.DataFrame) -> str:
    return min(entries["outcome"].unique(), key=_RANK.__getitem__, default="unchecked")


def _tally(entries: pd.DataFrame) -> str:
    found = entries["outcome"].value_counts()
    unchecked = entries.loc[entries["outcome"] == "unchecked", TIME].nunique()
    parts = [
        found.get("mismatch") and counted(found["mismatch"], "mismatch", "mismatches"),
        found.get("differs") and counted(found["differs"], "difference"),
        unchecked and f"unchecked in {counted(unchecked, 'MTU')}",
        found.get("passed") and f"{_passed(entries):,} passed",
    ]
    return ", ".join(filter(None, parts)) or "nothing to check"
