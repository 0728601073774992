"""Which dataset a table is: by what it says of itself, its columns, its file's name, and last the user."""

import re

from dashboard.market import datasets
from dashboard.market.columns import RESULT_NAMES, ROW
from dashboard.market.datasets import DATASETS, Dataset
from dashboard.market.errors import BadInput
from dashboard.market.zones import REAL_ZONES
from dashboard.sources.files.headings import plain_name, spellings
from dashboard.sources.files.sheet import Sheet

_SHORT_NAMES = {
    datasets.MAX_EXCHANGES: ("maxbex", "maxexchange"),
    datasets.MAX_BORDER_FLOW: ("maxbflow",),
    datasets.PRELIMINARY_DOMAIN: ("prelim",),
    datasets.FINAL_DOMAIN: ("finaldomain", "flowbaseddomain"),
    datasets.REFERENCE_NET_POSITIONS: ("refnetpos", "referencenetpos"),
    datasets.BORDER_FLOWS: ("sdac",),
    datasets.DOMAIN_BACKUP: ("domainbackup",),
}
_PREFIXES = "|".join({family.prefix[:-1] for dataset in DATASETS.values() for family in dataset.families})
_ZONE_COLUMN = re.compile(rf"(?:{_PREFIXES}|corenp)_(?!flow$)\w+|\w+>\w+", re.IGNORECASE)
_CORE_ONLY = ("hubfrom", "hubto", "presolved")
_ROW_NAMES = {column.name for column in ROW}


class Unrecognised(BadInput):
    """A table with a time column that is none of ours."""


def dataset_of(sheet: Sheet, named: Dataset | None) -> Dataset:
    if sheet.properties.get("dataset") in DATASETS:
        return DATASETS[sheet.properties["dataset"]]
    _refuse_other_regions(sheet)
    fitting = _by_columns(sheet)
    if len(fitting) == 1:
        return fitting[0]
    # The backup table's columns are not known, so any table that is no other may be it.
    choices = fitting or [datasets.DOMAIN_BACKUP]
    for part in reversed(re.split(r"[/\[]", sheet.name)):
        if len(by_name := _by_name(part)) == 1 and by_name[0] in choices:
            return by_name[0]
    if named and named in choices:
        return named
    if not fitting:
        shown = ", ".join(sheet.headings[:8]) + (", ..." if len(sheet.headings) > 8 else "")
        whose = (
            named.name if named else "any Nordic table (for the backup table, add --dataset fbDomainBackup)"
        )
        raise _unrecognised(sheet, f"its columns ({shown}) are not those of {whose}")
    options = " or ".join(f"--dataset {dataset.name}" for dataset in fitting)
    titles = " and ".join(dataset.title for dataset in fitting)
    problem = f"its columns fit {titles}, and its name does not tell which; add {options}"
    # Once the user has named another dataset, this is not the table that they mean.
    raise _unrecognised(sheet, problem) if named else sheet.refusal(problem)


def _unrecognised(sheet: Sheet, problem: str) -> Unrecognised:
    return Unrecognised(sheet.refusal(problem).parameter, problem)


def _refuse_other_regions(sheet: Sheet) -> None:
    zoned = [h.strip() for h in sheet.headings if _ZONE_COLUMN.fullmatch(h.strip())]
    nordic = [heading for heading in zoned if re.search("|".join(REAL_ZONES), heading.upper())]
    foreign = [heading for heading in zoned if heading not in nordic]
    signs = foreign if len(foreign) > 2 * max(len(nordic), 1) else []
    signs += [heading for heading in sheet.headings if plain_name(heading) in _CORE_ONLY and not nordic]
    if signs:
        problem = (
            f"its columns {', '.join(signs[:4])} are not Nordic: it is from another region, such as Core"
        )
        raise _unrecognised(sheet, problem)


def _by_columns(sheet: Sheet) -> list[Dataset]:
    """Of the datasets that explain the most headings, those whose main columns are there."""
    plain = {plain_name(heading) for heading in sheet.headings}
    explained = {
        dataset: {name for spelling, name in spellings(dataset).items() if spelling in plain} - _ROW_NAMES
        for dataset in DATASETS.values()
    }
    most = max(map(len, explained.values()))
    best = {dataset: names for dataset, names in explained.items() if len(names) == most}
    if "cnecname" not in plain and any(map(datasets.PTDF.key, explained[datasets.FINAL_DOMAIN])):
        raise _unrecognised(sheet, "it has a domain's columns, but no cnecName")
    return [dataset for dataset, names in best.items() if _has_its_own(dataset, names)]


def _has_its_own(dataset: Dataset, names: set[str]) -> bool:
    """Whether `names` hold what makes a table this one."""
    if dataset is datasets.SHADOW_PRICES:
        return "cnecName" in names and not names.isdisjoint(RESULT_NAMES)
    if dataset.is_domain:
        return "cnecName" in names and ("ram" in names or any(map(datasets.PTDF.key, names)))
    if dataset is datasets.VALIDATION_REDUCTIONS:
        return "iva" in names
    if dataset is datasets.PRICES:
        return {"zone", "price"} <= names
    return bool(names)


def _by_name(text: str) -> list[Dataset]:
    """The datasets named in `text`; `netPos` inside `maxNetPos` does not count."""
    plain = plain_name(text)
    found = {
        name: dataset
        for dataset in DATASETS.values()
        for name in (dataset.name.lower(), *_SHORT_NAMES.get(dataset, ()))
        if name in plain and dataset is not datasets.PRICES  # an everyday word, and its columns tell
    }
    longest = (name for name in found if not any(name != other and name in other for other in found))
    return list({found[name] for name in longest})
