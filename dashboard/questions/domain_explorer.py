"""What does a slice of a domain look like along two exchanges?"""

from dataclasses import dataclass, field

import pandas as pd

from dashboard.analysis.domain_slice import EXCHANGES, Outline, Plane, are_parallel, neighbours_of, outline
from dashboard.analysis.published_domain import PublishedDomain
from dashboard.analysis.scenario import Constraints
from dashboard.archive.reader import Absent, Loading, Reader
from dashboard.market import calendar
from dashboard.market.calendar import DAY, HOUR, Mtu
from dashboard.market.columns import Column, domain_column, megawatts
from dashboard.market.datasets import PRELIMINARY_DOMAIN, SHADOW_PRICES
from dashboard.market.errors import BadInput, NotPublished
from dashboard.market.numbers import counted, mw
from dashboard.questions.border_room import THRESHOLD, border_of, threshold_of
from dashboard.questions.query import Query
from dashboard.questions.question import Finding, Question
from dashboard.questions.what_if import (
    NOT_PRICES,
    SCENARIO_PARAMETERS,
    Supposition,
    final_domain,
    read_domain,
    same_time_on,
    suppose,
)

THROUGH = {"market": "Market point", "zero": "Zero"}
OVERLAYS = {"preliminary": "Preliminary", "mtu": "Other MTU", "day": "Other day"}
OVERLAY_PARAMETERS = ("overlay", "overlay_mtu", "overlay_date")
MARKS = {"published": "", "overlay": "O", "scenario": "S"}  # before the numbers of a layer's edges
_MOVED = "MW of flow on the row per MW of the exchange on the {} axis"
COLUMNS = (
    Column("edge", "Edge", help="As numbered in the plot: S marks the scenario, and O the overlay"),
    domain_column("cnecName", "CNEC"),
    Column("binding", "Binding", "flag", help="Whether it had a shadow price in this MTU's auction"),
    domain_column("ram"),
    Column("ptdfX", "PTDF x", "ptdf", help=_MOVED.format("horizontal")),
    Column("ptdfY", "PTDF y", "ptdf", help=_MOVED.format("vertical")),
    Column("domain", "Domain"),
    domain_column("mrId"),
    domain_column("tso"),
    *(megawatts(f"{axis}{n}", f"{end} {axis}") for n, end in enumerate(("From", "To")) for axis in "xy"),
)
_SHAPES = {
    "line": "is only a line: its limits leave no room to either side",
    "point": "is a single point: every move along these two exchanges overloads a CNEC",
    "empty": "is empty: no mix of these two exchanges respects every CNEC",
    "unbounded": "is unbounded: the rows leave some mix of these two exchanges without a limit",
}


@dataclass(frozen=True)
class Layer:
    kind: str  # "published", "overlay" or "scenario"
    title: str
    outline: Outline
    trend: int = 0  # of a scenario: 1 for more capacity, −1 for less

    @property
    def description(self) -> str:
        return _SHAPES.get(self.outline.shape) or f"has {counted(len(self.outline.edges), 'edge')}"


@dataclass
class Exploration:
    supposition: Supposition
    plane: Plane
    binding: set[str] | None  # by name; None without a market result
    market: tuple[float, float] | None  # where the market point lies in the plane, or nearest to it
    layers: list[Layer]  # the published domain first
    notes: list[str] = field(default_factory=list)
    threshold: float = 0  # per cent; smaller zone-to-zone PTDFs are ignored

    def cut(self, kind: str, title: str, constraints: Constraints, plane: Plane) -> None:
        trend = self.supposition.trend if kind == "scenario" else 0
        self.layers.append(Layer(kind, title, outline(constraints, plane, self.threshold / 100), trend))

    def edges(self, layer: Layer) -> pd.DataFrame:
        edges = layer.outline.edges
        mark = MARKS[layer.kind]
        # No auction was held on a scenario, and an overlay's was another.
        bound = edges["cnecName"].isin(self.binding) if self.binding is not None and not mark else None
        numbers = pd.array([f"{mark}{n + 1}" for n in range(len(edges))], "str")
        return edges.assign(edge=numbers, kind=layer.kind, domain=layer.title, binding=bound)


def explore(reader: Reader, query: Query) -> Exploration:
    supposition = suppose(reader, query)
    before, notes = supposition.before, supposition.published.warnings("final")
    result = _market_result(reader, query, notes)
    positions = result.positions if result else {}
    threshold = slice_threshold(query)
    plane = _plane(query, before, positions if wanted_through(query) == "market" else {}, threshold)
    found = Exploration(
        supposition,
        plane,
        binding=set(result.names[result.is_binding]) if result else None,
        market=plane.nearest(before.domain, positions) if positions else None,
        layers=[],
        notes=notes,
        threshold=threshold,
    )
    found.cut("published", domain_title(query.mtu), before, plane)
    if supposition.scenario:
        _add_scenario(found)
    if overlay := read_overlay(reader, query, notes):
        title, other = overlay
        found.cut("overlay", title, Constraints.of(other), plane)
    return found


def slice_threshold(query: Query) -> float:
    """The page's addresses say `view=slice`. Without that, the slice is exact unless asked otherwise."""
    return threshold_of(query, THRESHOLD if query.choice("view", ["slice"], "") else 0)


def domain_title(mtu: Mtu, which: str = "Final") -> str:
    return f"{which}, {calendar.stamp_label(mtu.start)}"


def wanted_through(query: Query) -> str:
    """Zero by default under an overlay, since another domain seldom holds this one's market point."""
    return query.choice("through", THROUGH, "zero" if "overlay" in query else "market")


def _market_result(reader: Reader, query: Query, notes: list[str]) -> PublishedDomain | None:
    """Unless `through` insists on the market point, the slice can do without."""
    through, result = query.choice("through", THROUGH, ""), None
    try:
        result = read_domain(reader, SHADOW_PRICES, query.mtu)
        if not result.positions:
            raise NotPublished(f"The market result of {query.mtu.interval} lacks net positions.")
    except (Absent, NotPublished) as error:
        if through == "market" or (isinstance(error, Loading) and wanted_through(query) == "market"):
            raise
        notes.append(f"{error} So there is no market point, and the slice goes through zero.")
    return result


def _plane(query: Query, constraints: Constraints, anchor: dict[str, float], threshold: float) -> Plane:
    x = EXCHANGES.get(query.choice("x", EXCHANGES, "")) or border_of(query)
    if y := EXCHANGES.get(query.choice("y", EXCHANGES, "")):
        if are_parallel(x, y):
            raise BadInput("y", f"{y.name} is the exchange on the other axis; choose another")
        return Plane(x, y, anchor)
    neighbours, zones = neighbours_of(x), set(constraints.domain.zones)
    planes = [Plane(x, y, anchor) for y in neighbours if y.exchange.keys() <= zones]
    # The market point is a corner of the domain, and many planes through it touch nothing else.
    roomy = (plane for plane in planes if outline(constraints, plane, threshold / 100).shape == "area")
    return next(roomy, planes[0] if planes else Plane(x, neighbours[0], anchor))


def _add_scenario(found: Exploration) -> None:
    plane, scenario = found.plane, found.supposition.scenario
    for cable, capacity in (scenario.capacities | scenario.limits).items():
        if (flow := abs(plane.flow_on(cable))) > capacity and not plane.varies(cable):
            found.notes.append(
                f"The scenario's slice has {cable.link} at {mw(capacity)}, not the market's {mw(flow)}."
            )
        plane = plane.within(cable, capacity)
    found.cut("scenario", "Scenario", found.supposition.after, plane)


def read_overlay(reader: Reader, query: Query, notes: list[str]) -> tuple[str, PublishedDomain] | None:
    """The other domain that the query asks for, with its title. Doubts are added to `notes`."""
    if "overlay" not in query:
        return None
    is_preliminary = query.choice("overlay", OVERLAYS, "") == "preliminary"
    mtu = overlay_mtu(query)
    try:
        other = read_domain(reader, PRELIMINARY_DOMAIN, mtu) if is_preliminary else final_domain(reader, mtu)
    except Absent as error:
        if reader.wait:
            raise
        notes.append(f"No overlay: {error}")
        return None
    notes += other.warnings("overlaid")
    return domain_title(mtu, "Preliminary" if is_preliminary else "Final"), other


def overlay_mtu(query: Query) -> Mtu:
    """By default the hour before, or the same time on the day before."""
    overlay = query.choice("overlay", OVERLAYS, "")
    if overlay == "mtu" and "overlay_mtu" in query:
        return calendar.parse_mtu(query.day, query.text("overlay_mtu"), "overlay_mtu")
    if overlay == "mtu":
        earlier = calendar.mtu_at(query.mtu.start - HOUR)
        return earlier if earlier.day == query.day else calendar.mtu_at(query.mtu.start + HOUR)
    if overlay == "day":
        return same_time_on(query.date("overlay_date", query.day - DAY), query.mtu)
    return query.mtu


def edges_of(found: Exploration) -> Finding:
    plane, base = found.plane, found.layers[0]
    table = pd.concat([found.edges(layer) for layer in found.layers], ignore_index=True)
    table["binding"] = table["binding"].astype("boolean")
    through = "the market point" if plane.anchor else "zero"
    bound = int(table["binding"].sum()) if base.outline.shape == "area" else 0
    headline = (
        f"Along {plane.x.label} and {plane.y.label} through {through}, the slice of "
        f"{found.supposition.mtu.interval} {base.description}{f', {bound} of them binding' if bound else ''}."
    )
    facts = {
        "x": plane.x.name,
        "y": plane.y.name,
        "through": "market" if plane.anchor else "zero",
        "threshold": found.threshold,
        "scenario": found.supposition.changes,
        "slices": [
            {"domain": layer.title, "shape": layer.outline.shape, "corners": layer.outline.corners.tolist()}
            for layer in found.layers
        ],
    }
    notes = list(found.notes)
    if found.threshold:
        notes.append(f"Zone-to-zone PTDFs under {found.threshold:g}% are ignored.")
    if facts["scenario"]:
        notes.append(NOT_PRICES)
    return Finding(headline, table, COLUMNS, notes, facts)


SLICE = Question(
    "domain-explorer",
    "The edges of a two-dimensional slice of an MTU's domain, with an overlay and a scenario",
    (
        "date",
        "mtu",
        "hub",
        "border",
        "x",
        "y",
        "through",
        "view",
        "threshold",
        *OVERLAY_PARAMETERS,
        *SCENARIO_PARAMETERS,
    ),
    lambda reader, query: edges_of(explore(reader, query)),
)
