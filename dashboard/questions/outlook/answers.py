"""The outlook's two tables: constraints, and estimated prices."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from datetime import date
from typing import Any

import pandas as pd

from dashboard.analysis.reclearing import K_RANGE
from dashboard.analysis.spreads import priced_zone
from dashboard.archive.reader import Reader
from dashboard.market import calendar
from dashboard.market.calendar import DAY
from dashboard.market.columns import TIME, Column, domain_column, megawatts
from dashboard.market.errors import Unavailable
from dashboard.market.zones import host_of
from dashboard.questions.outlook.day import Outlook, outlook_of
from dashboard.questions.outlook.history import Fit, Overrides
from dashboard.questions.outlook.sentences import CAUSES, sentences
from dashboard.questions.query import Query
from dashboard.questions.question import Finding, Question
from dashboard.questions.recent_prices import HOURS_BOUND, RECENT_PRICE

_RANGES = {"k": K_RANGE, "shift": (0.0, 2.0), "abroad": (0.01, 100.0)}
_METHOD = "from clearing an earlier day's market again on this day's domain. It is not a market result."


def _group(title: str, *columns: Column) -> tuple[Column, ...]:
    return tuple(replace(column, group=title) for column in columns)


def _spell(name: str, title: str, about: str) -> tuple[Column, ...]:
    return _group(
        title,
        megawatts(name, "Up to", about),
        Column(f"{name}Hours", "Hours", "price", "h", "For how long"),
        Column(f"{name}When", "When", help="In market time"),
        Column(
            f"{name}Cause", "Through", help="The term of RAM that did most, or PTDFs; New or Gone for the row"
        ),
    )


COLUMNS = (
    domain_column("cnecName", "Constraint"),
    Column("zones", "Place", help="The border on which it limits flow, or the zone that it lies in"),
    Column(
        "money", "Money at stake", "quantity", "EUR", "MW of overload and room × hours × recent shadow price"
    ),
    *_spell("overload", "Fact: overloaded", "By how much the reference day's net positions pass its RAM"),
    *_spell(
        "room", "Fact: bound, and now has room", "The margin that the reference day's net positions leave"
    ),
    *_group(
        "Fact: earlier days",
        Column(
            "referenceHours", "Reference day", "price", "h", "Hours in which it bound on the reference day"
        ),
        HOURS_BOUND,
        RECENT_PRICE,
    ),
    *_group(
        "Estimate",
        Column("estimatedHours", "Binds", "price", "h", "Estimated hours in which it binds"),
        Column("estimatedWhen", "When", help="Estimated; in market time"),
        Column("estimatedShadowPrice", "Shadow price", "price", "EUR/MWh", "Estimated mean while it binds"),
        Column("estimatedRent", "Congestion rent", "quantity", "EUR", "Estimated shadow price × RAM × hours"),
    ),
    domain_column("tso"),
    domain_column("mrId"),
)
PRICE_COLUMNS = (
    domain_column(TIME),
    Column("zone", "Zone"),
    Column("relativePrice", "Estimated price", "price", "EUR/MWh", "Estimated price less that of the hub"),
    Column(
        "referencePrice", "Reference day", "price", "EUR/MWh", "The same as it cleared on the reference day"
    ),
)


def day_asked(query: Query) -> date:
    return query.date("date", calendar.day_of(query.now) + DAY)


def like_asked(query: Query) -> date | None:
    return query.date("like", day_asked(query)) if "like" in query else None


def overrides_asked(query: Query) -> Overrides:
    given = {
        name: query.number(name, low, low, high) for name, (low, high) in _RANGES.items() if name in query
    }
    return Overrides(**given)


def hub_asked(query: Query) -> str:
    return priced_zone(host_of(query.hub or "SE3"), "hub")


def outlook_asked(reader: Reader, query: Query) -> Outlook:
    return outlook_of(reader, day_asked(query), like_asked(query), overrides_asked(query))


def constraint_table(outlook: Outlook) -> pd.DataFrame:
    """With all of `COLUMNS`, by key."""
    table = outlook.constraints
    texts = {
        f"{name}When": table[f"{name}Mtus"].map(_runs, na_action="ignore").astype("str")
        for name in ("overload", "room", "estimated")
        if f"{name}Mtus" in table
    }
    causes = {name: table[name].map(CAUSES).astype("str") for name in ("overloadCause", "roomCause")}
    return table.assign(**texts, **causes).reindex(columns=[column.name for column in COLUMNS])


def _runs(mtus: Sequence[calendar.Mtu]) -> str:
    return calendar.describe(mtus, most=len(mtus))


def _about(outlook: Outlook) -> dict[str, Any]:
    basis, fit = outlook.basis, outlook.fit
    assumed = asdict(fit.assumed) | {"fittedOnDays": fit.days} if isinstance(fit, Fit) else {}
    return {"date": str(basis.day), "domain": basis.stage, "like": str(basis.like), **assumed}


def _ask_constraints(reader: Reader, query: Query) -> Finding:
    outlook = outlook_asked(reader, query)
    said, facts = sentences(outlook), outlook.facts
    return Finding(
        " ".join(sentence.text for sentence in said),
        constraint_table(outlook).reset_index(drop=True),
        COLUMNS,
        outlook.notes,
        _about(outlook)
        | {
            "sentences": [sentence.text for sentence in said],
            "recentDays": outlook.recent.days,
            "cables": facts.cables.drop(columns=["cnecName", "mrId", "tso"]).to_dict("records"),
            "ivas": facts.adjustments.to_dict("records"),
            "backups": [mtu.start for mtu in outlook.backups],
        },
        [cnec for sentence in said for cnec in sentence.cnecs],
        estimate=f"The columns whose names begin with 'estimated' are an estimate, {_METHOD}",
    )


def _ask_prices(reader: Reader, query: Query) -> Finding:
    hub, outlook = hub_asked(query), outlook_asked(reader, query)
    if outlook.estimate is None:
        raise Unavailable("The estimate is still being fitted; ask again shortly.")
    starts = pd.to_datetime([mtu.start for mtu in calendar.mtus(outlook.basis.day)], utc=True)
    days = {"relativePrice": outlook.estimate.cleared, "referencePrice": outlook.facts.auctions.unchanged}
    table = pd.DataFrame({name: day.against(hub).reindex(starts).stack() for name, day in days.items()})
    return Finding(
        [sentence.text for sentence in sentences(outlook)][-1],
        table.rename_axis([TIME, "zone"]).reset_index(),
        PRICE_COLUMNS,
        outlook.notes,
        _about(outlook) | {"hub": hub},
        estimate=f"relativePrice is an estimate, {_METHOD}",
    )


OUTLOOK = Question(
    "outlook",
    "Before the auction, by default for tomorrow: the constraints that an earlier day's trade would overload "
    "or leave room on, and an estimate of which will bind",
    ("date", "like", "k", "shift", "abroad"),
    _ask_constraints,
)
OUTLOOK_PRICES = Question(
    "outlook-prices",
    "An estimate of each zone's price against the hub's in every MTU, by default for tomorrow",
    ("date", "like", "k", "shift", "abroad", "hub"),
    _ask_prices,
)
