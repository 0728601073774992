"""What JAO's columns mean: their titles, groups, types, units and help."""

from dataclasses import dataclass, replace
from typing import Literal

from dashboard.market.glossary import MEANINGS

Kind = Literal["id", "time", "text", "flag", "quantity", "ptdf", "price", "share", "contingencies"]

TIME = "dateTimeUtc"
MODIFIED = "lastModifiedOn"


@dataclass(frozen=True)
class Column:
    """`kind` sets both type and display: a quantity is shown whole, a PTDF to 5 decimals, a price to 2."""

    name: str
    title: str
    kind: Kind = "text"
    unit: str = ""
    help: str = ""
    group: str = ""


@dataclass(frozen=True)
class Family:
    """One column per zone or border, named `prefix` + key. `keys` are those known today; others may come."""

    prefix: str
    keys: tuple[str, ...]
    template: Column

    def key(self, name: str) -> str | None:
        return name.removeprefix(self.prefix) if name.startswith(self.prefix) else None

    def column(self, key: str) -> Column:
        label = key.replace("_", " → ") if self.prefix == "border_" else key
        title, about = self.template.title.format(label), self.template.help.format(label)
        return replace(self.template, name=self.prefix + key, title=title, help=about)


def megawatts(name: str, title: str, about: str = "", group: str = "") -> Column:
    return Column(name, title, "quantity", "MW", about, group)


def _grouped(group: str, *columns: Column) -> tuple[Column, ...]:
    return tuple(replace(column, group=group) for column in columns)


ROW = (
    Column("id", "Row id", "id", help="JAO's own row number; it changes when a day is published again"),
    Column(TIME, "Date", "time", help="Start of the market time unit (MTU), in market time"),
    Column(MODIFIED, "Published", "time", help="When the row was last changed at its source"),
)

CNEC = _grouped(
    "CNEC or Combined Dynamic Constraint",
    Column("cnecName", "Name", help="A CNEC is a critical network element, watched under one contingency"),
    Column("mrId", "mRID", help=MEANINGS["mRID"]),
    Column("cnecType", "Type", help="A branch of the grid, or an allocation constraint on a link"),
    Column("tso", "TSO", help="The transmission system operator that submitted it; none on system rows"),
)

CNE = _grouped(
    "Information on the CNE",
    Column("cneName", "Name", help="The critical network element (CNE): a line, transformer or corridor"),
    Column("cneEic", "EIC", help="Energy Identification Code of the element"),
    Column("cneStatus", "Status", help="OK: the CNEC is valid. OUT: it is not"),
    Column("biddingZoneFrom", "Zone from", help="Bidding zone where a positive flow starts"),
    Column("biddingZoneTo", "Zone to", help="Bidding zone where a positive flow ends"),
    Column("substationFrom", "Substation from", help="Where a positive flow starts; corridors have none"),
    Column("substationTo", "Substation to", help="Where a positive flow ends; corridors have none"),
    Column("cneType", "Element type", help="CNE: one element. PTC: a power transfer corridor of several"),
)

CONTINGENCY = _grouped(
    "Information on the Contingency",
    Column("contName", "Name", help="The outage assumed; BASECASE is the intact grid"),
    Column("contEic", "EIC", help="Energy Identification Code of the contingency"),
    Column("contStatus", "Status", help="N: the intact grid. NK: with one or more elements lost"),
    Column("contingencies", "Substations", "contingencies", help="The ends of each element that is lost"),
)

BREAKDOWN = _grouped(
    "Detailed Breakdown",
    Column("imaxMethod", "Imax method", help="Permanent (PATL) or temporary (TATL) admissible loading"),
    Column("nonRedundant", "Non-redundant", "flag", help="Whether this row forms an edge of the domain"),
    Column("significant", "Significant", "flag", help="Whether trade moves its flow enough to count"),
    megawatts("ram", "RAM", MEANINGS["RAM"]),
    megawatts("minFlow", "Min flow", "The lowest flow anywhere in the domain, F0 included"),
    megawatts("maxFlow", "Max flow", "The highest flow anywhere in the domain, F0 included"),
    Column("u", "U", "quantity", "kV", "The voltage behind Fmax"),
    megawatts("flowFb", "Flow_FB", "Flow at the market result, F0 included: at the limit it is RAM + F0"),
    Column("imax", "Imax", "quantity", "A", "The current limit behind Fmax; 0 where Fmax is set directly"),
    megawatts("fmax", "Fmax", MEANINGS["Fmax"]),
    megawatts("frm", "FRM", MEANINGS["FRM"]),
    megawatts("fref", "Fref", MEANINGS["Fref"]),
    megawatts("fall", "F0", MEANINGS["F0"]),
    megawatts("fnrao", "FRA", MEANINGS["FRA"]),
    megawatts("amr", "AMR", MEANINGS["AMR"]),
    megawatts("aac", "FAAC", MEANINGS["FAAC"]),
    megawatts("iva", "IVA", MEANINGS["IVA"]),
    Column(
        "shadowPrice",
        "Shadow price",
        "price",
        "EUR/MWh",
        "What one more MW of RAM is worth; binding rows only",
    ),
)

RESULT_NAMES = ("flowFb", "shadowPrice")
RESULT = (*ROW, *CNEC, *CNE, *CONTINGENCY, *BREAKDOWN)
DOMAIN = tuple(column for column in RESULT if column.name not in RESULT_NAMES)

_BY_NAME = {column.name: replace(column, group="") for column in RESULT}


def domain_column(name: str, title: str | None = None) -> Column:
    """A domain column for use in another table, outside its group."""
    return replace(_BY_NAME[name], title=title or _BY_NAME[name].title)


REDUCTION = (
    *ROW,
    domain_column("cnecName", "CNEC name"),
    domain_column("mrId"),
    domain_column("tso"),
    domain_column("iva"),
    megawatts("cva", "CVA", "Coordinated validation adjustment, which the Nordic region does not use"),
    Column("justification", "Justification", help="The reason that the TSO gave"),
)

# With its sign in RAM = Fmax − FRM − F0 + FRA + AMR − FAAC − IVA.
RAM_TERMS = {"fmax": 1, "frm": -1, "fall": -1, "fnrao": 1, "amr": 1, "aac": -1, "iva": -1}
