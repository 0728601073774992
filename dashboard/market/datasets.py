"""The catalogue: one entry per table drives its fetch, grid, download and route."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from dashboard.market import calendar, columns
from dashboard.market.borders import BORDERS
from dashboard.market.columns import TIME, Column, Family, megawatts
from dashboard.market.errors import BadInput, quoted
from dashboard.market.publications import DAY_AHEAD_PRICES, FINAL, PRELIMINARY, RESULTS, Publication
from dashboard.market.tsos import TSOS
from dashboard.market.zones import REAL_ZONES, ZONES


@dataclass(frozen=True, eq=False)
class Dataset:
    name: str  # JAO's endpoint
    title: str
    about: str
    publication: Publication
    columns: tuple[Column, ...] = columns.ROW
    families: tuple[Family, ...] = ()
    filters: tuple[str, ...] = ("date", "mtu")  # the sidebar's filters that apply
    paged: bool = False
    when_empty: str = ""  # set where a published day may have no rows: what that means
    fixed_resolution: bool = True  # False where JAO's is not established
    since: date = calendar.FIRST_DAY  # JAO's first day
    is_addition: bool = False  # not JAO's: nothing may alarm or fail for its lack

    @property
    def is_domain(self) -> bool:
        return PTDF in self.families

    @property
    def is_sparse(self) -> bool:
        """Rows are events, so an MTU without any is not a gap."""
        return bool(self.when_empty)

    @property
    def known_columns(self) -> list[Column]:
        return [*self.columns, *(family.column(key) for family in self.families for key in family.keys)]

    def column(self, name: str) -> Column | None:
        """What a column means, also for a zone or border that is new to us."""
        for family in self.families:
            if key := family.key(name):
                return family.column(key)
        return next((column for column in self.columns if column.name == name), None)

    def resolution(self, day: date, starts: Collection[datetime]) -> timedelta:
        """The length of this table's MTUs on a day on which it has rows at `starts`."""
        return calendar.mtu_length(day) if self.fixed_resolution else calendar.inferred_length(day, starts)

    def gaps(self, day: date, starts: Collection[datetime]) -> list[calendar.Mtu]:
        """The MTUs that a day with rows at `starts` lacks."""
        if self.is_sparse:
            return []
        held = set(starts)
        return [mtu for mtu in calendar.mtus(day, self.resolution(day, starts)) if mtu.start not in held]


def _per_zone(prefix: str, title: str, about: str, group: str = "") -> Family:
    return Family(prefix, tuple(ZONES), megawatts("", title, about, group))


def _per_border(about: str, keys: tuple[str, ...] = ()) -> Family:
    known = keys or tuple(border.column.removeprefix("border_") for border in BORDERS.values())
    return Family("border_", known, megawatts("", "{}", about))


def _per_area(prefix: str, about: str, group: str) -> Family:
    areas = (*REAL_ZONES, *(tso.forecast_name for tso in TSOS.values()))
    return Family(prefix, areas, megawatts("", "{}", about, group))


def _market_flow_keys() -> tuple[str, ...]:
    ends = (pair for border in BORDERS.values() for pair in (border.cnec_ends, border.cnec_ends[::-1]))
    return tuple(dict.fromkeys("_".join(zone.replace("_", "") for zone in pair) for pair in ends))


PTDF = Family(
    "ptdf_",
    tuple(ZONES),
    Column("", "{}", "ptdf", "", "Power transfer distribution factor: MW of flow per MW from {}", "PTDFs"),
)
_BY_HUB = ("date", "mtu", "hub")
_BY_HUB_AND_BORDER = (*_BY_HUB, "border")

PRELIMINARY_DOMAIN = Dataset(
    "preliminaryDomain",
    "Preliminary Domain",
    "An early look at the grid constraints, computed two evenings before delivery",
    PRELIMINARY,
    columns.DOMAIN,
    (PTDF,),
    _BY_HUB_AND_BORDER,
    paged=True,
    fixed_resolution=False,
    since=date(2026, 1, 10),
)
FINAL_DOMAIN = Dataset(
    "finalComputation",
    "Flow-based Domain",
    "The grid constraints that limit day-ahead trade, with margins and PTDFs",
    FINAL,
    columns.DOMAIN,
    (PTDF,),
    _BY_HUB_AND_BORDER,
    paged=True,
)
SHADOW_PRICES = Dataset(
    "fbDomainShadowPrice",
    "Shadow Price & Flow_FB",
    "The domain after the auction: each constraint's flow, and its price where it binds",
    RESULTS,
    columns.RESULT,
    (PTDF,),
    _BY_HUB_AND_BORDER,
    paged=True,
)
MAX_NET_POSITIONS = Dataset(
    "maxNetPos",
    "Max and Min Net Positions",
    "The most that each zone could import (min) or export (max)",
    FINAL,
    families=(
        _per_zone("min_", "{}", "The lowest net position of {} in the domain", "Min net position"),
        _per_zone("max_", "{}", "The highest net position of {} in the domain", "Max net position"),
    ),
    filters=_BY_HUB,
)
MAX_EXCHANGES = Dataset(
    "maxExchanges",
    "Max Exchanges (MaxBex)",
    "The most that two neighbours could trade if no other zone traded",
    FINAL,
    families=(_per_border("Maximum bilateral exchange {}"),),
    filters=_BY_HUB_AND_BORDER,
)
MAX_BORDER_FLOW = Dataset(
    "maxBorderFlow",
    "Max Border Flow (MaxBflow)",
    "The highest physical flow over each border anywhere in the domain",
    FINAL,
    families=(_per_border("Maximum border flow {}"),),
    filters=_BY_HUB_AND_BORDER,
)
VALIDATION_REDUCTIONS = Dataset(
    "validationReductions",
    "Validation Reductions",
    "Margins that a TSO cut or raised when it validated the domain, and why",
    FINAL,
    columns.REDUCTION,
    filters=_BY_HUB,
    paged=True,
    when_empty="No TSO adjusted a margin",
)
REFERENCE_NET_POSITIONS = Dataset(
    "referenceNetPosition",
    "Ref Net Pos. and HVDC Exchange",
    "The net positions assumed in the common grid model; a link is positive when it feeds its zone",
    FINAL,
    families=(_per_zone("globalNetPosition_", "{}", "Net position of {} in the common grid model"),),
    filters=_BY_HUB,
    fixed_resolution=False,
)
DOMAIN_BACKUP = Dataset(
    "fbDomainBackup",
    "FB Domain Backup",
    "MTUs whose domain was taken from other MTUs because its own calculation failed",
    FINAL,
    when_empty="No backup was used",
    fixed_resolution=False,
)
CGM_FORECAST = Dataset(
    "cgmForeCast",
    "CGM Forecast",
    "Load and generation in the common grid model (CGM), per zone and TSO",
    FINAL,
    families=(
        _per_area("verticalLoad_", "Load on the transmission grid in {}", "Vertical load"),
        _per_area("generation_", "Production in {}, with the sign as published", "Generation"),
    ),
    filters=_BY_HUB,
    fixed_resolution=False,
)
NET_POSITIONS = Dataset(
    "netPos",
    "Net Positions",
    "Each zone's day-ahead net position",
    RESULTS,
    families=(_per_zone("hub_", "{}", "Day-ahead net position of {}"),),
    filters=_BY_HUB,
    since=date(2026, 5, 28),
)
BORDER_FLOWS = Dataset(
    "borderFlowSDAC",
    "Border Flows",
    "Each border's day-ahead flow",
    RESULTS,
    families=(_per_border("Day-ahead flow {}", _market_flow_keys()),),
    filters=_BY_HUB_AND_BORDER,
    since=date(2026, 5, 28),
)
ENERGINET, ENTSOE = "Energinet", "ENTSO-E"
ENERGINET_ZONES = ("DK1", "DK2", "NO2", "SE3", "SE4", "DE")
# By a price's `source`: the line that must go wherever its figures do.
PRICE_CREDITS = {
    ENERGINET: "Energinet (www.energidataservice.dk), CC BY 4.0, rounded to cents",
    ENTSOE: "ENTSO-E Transparency Platform (transparency.entsoe.eu)",
}
# A row per MTU and zone that has a published price. A neighbour goes by its country: DE, NL, PL, LT, EE.
PRICES = Dataset(
    "prices",
    "Day-ahead Prices",
    "Each zone's day-ahead price, as Energinet or ENTSO-E published it",
    DAY_AHEAD_PRICES,
    (
        columns.domain_column(TIME),
        Column("zone", "Zone", help="A Nordic bidding zone, or a neighbour"),
        Column("price", "Price", "price", "EUR/MWh", "The price of the day-ahead auction"),
        Column("source", "Source", help="Who published it: Energinet or ENTSO-E"),
    ),
    is_addition=True,
)

# The tables with a page. They are kept fresh in the background; the others are fetched on request.
HANDBOOK = (
    MAX_NET_POSITIONS,
    MAX_BORDER_FLOW,
    MAX_EXCHANGES,
    VALIDATION_REDUCTIONS,
    DOMAIN_BACKUP,
    REFERENCE_NET_POSITIONS,
    CGM_FORECAST,
    FINAL_DOMAIN,
    SHADOW_PRICES,
    PRELIMINARY_DOMAIN,
)
DATASETS = {dataset.name: dataset for dataset in (*HANDBOOK, NET_POSITIONS, BORDER_FLOWS, PRICES)}


def dataset_named(name: str, parameter: str = "dataset") -> Dataset:
    for dataset in DATASETS.values():
        if dataset.name.lower() == name.lower():
            return dataset
    raise BadInput(parameter, f"{quoted(name)} is not a dataset; choose from {', '.join(DATASETS)}")
