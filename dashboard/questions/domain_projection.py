"""Which flows on two borders does a domain allow together, and where did the market end up?"""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dashboard.analysis.border_limits import meter_of
from dashboard.analysis.domain_projection import Axes, projected
from dashboard.analysis.domain_slice import are_parallel, neighbours_of
from dashboard.analysis.meters import metered
from dashboard.analysis.published_domain import PublishedDomain
from dashboard.analysis.scenario import Constraints
from dashboard.archive.reader import Absent, Reader
from dashboard.market.borders import BORDERS, Border
from dashboard.market.columns import TIME, Column, domain_column, megawatts
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.market.errors import BadInput, Unavailable
from dashboard.market.numbers import mw
from dashboard.questions.border_room import border_of
from dashboard.questions.domain_explorer import (
    COLUMNS,
    MARKS,
    OVERLAY_PARAMETERS,
    Layer,
    domain_title,
    read_overlay,
)
from dashboard.questions.memo import remembered
from dashboard.questions.query import Query
from dashboard.questions.question import Finding, Question
from dashboard.questions.what_if import NOT_PRICES, SCENARIO_PARAMETERS, Supposition, market_result, suppose

_SLICE_COLUMNS = {column.name: column for column in COLUMNS}
_NORMAL = "Along the segment, normal x × x + normal y × y is constant, and moves by Σ weight × RAM"
PROJECTION_COLUMNS = (
    _SLICE_COLUMNS["edge"],
    domain_column("cnecName", "Constraint"),
    Column("weight", "Weight", "price", help="MW by which the edge moves outwards per MW of this RAM"),
    domain_column("ram"),
    *(_SLICE_COLUMNS[name] for name in ("binding", "domain", "mrId", "tso")),
    Column("segment", "Segment", "id", help="A straight part of the edge; they run anticlockwise"),
    *(megawatts(f"{axis}{n}", f"{end} {axis}") for n, end in enumerate(("From", "To")) for axis in "xy"),
    *(Column(f"normal{axis.upper()}", f"Normal {axis}", "ptdf", help=_NORMAL) for axis in "xy"),
)
_SHAPES = {
    "line": "is only a line: one of the flows has no room, or follows from the other",
    "point": "is a single point: neither flow has any room",
    "empty": "is empty: no net positions respect every CNEC",
    "unbounded": "is unbounded: the rows leave one of the flows without a limit",
}


class NoMeter(Unavailable):
    """The domain lacks the border CNECs to be projected on."""


@dataclass(frozen=True)
class Projected:
    supposition: Supposition
    x: Border
    y: Border
    layers: list[Layer]  # the published domain first
    result: PublishedDomain | None  # of this MTU's auction
    path: pd.DataFrame  # the flows x and y that cleared, by the start of each MTU of the day
    notes: list[str]

    @property
    def market(self) -> tuple[float, float] | None:
        start = self.supposition.mtu.start
        if start not in self.path.index:
            return None
        x, y = self.path.loc[[start]].to_numpy()[0].tolist()
        return x, y


def projection(reader: Reader, query: Query) -> Projected:
    supposition = suppose(reader, query)
    published, notes = supposition.published, supposition.published.warnings("final")
    x, y = _borders(query, published)
    try:
        axes = Axes.of(published, x, y)
    except Unavailable as error:
        raise NoMeter(str(error)) from None
    layers = [Layer("published", domain_title(query.mtu), projected(supposition.before, axes))]
    if supposition.scenario:
        layers.append(Layer("scenario", "Scenario", projected(supposition.after, axes), supposition.trend))
    if overlay := read_overlay(reader, query, notes):
        title, other = overlay
        layers.append(Layer("overlay", title, projected(Constraints.of(other), Axes.of(other, x, y))))
    result, path = None, pd.DataFrame(columns=["x", "y"])
    try:
        result = market_result(reader, query.mtu)
        path = remembered(_path, reader, [(SHADOW_PRICES, query.day)], query.day, x, y)
    except Absent as error:
        notes.append(f"{error} So there is no market point.")
    return Projected(supposition, x, y, layers, result, path, notes)


def _borders(query: Query, published: PublishedDomain) -> tuple[Border, Border]:
    x = BORDERS.get(query.choice("x", BORDERS, "")) or border_of(query)
    if y := BORDERS.get(query.choice("y", BORDERS, "")):
        if are_parallel(x, y):
            raise BadInput("y", f"{y.name} is the border on the other axis; choose another")
        return x, y
    neighbours = neighbours_of(x)
    for y in neighbours:
        with suppress(Unavailable):
            meter_of(published, y)
            return x, y
    return x, neighbours[0]


def _path(reader: Reader, day: date, x: Border, y: Border) -> pd.DataFrame:
    rows = reader.table(SHADOW_PRICES, day, [TIME, "cnecName", "flowFb"])
    ends = ["-".join(way.cnec_ends) for way in (x, x.reverse, y, y.reverse)]
    flows = metered(rows, "border", "flowFb").reindex(columns=ends)
    east, west, north, south = (flows[name] for name in ends)
    return pd.DataFrame({"x": east.fillna(-west), "y": north.fillna(-south)}).dropna() + 0.0


def description(layer: Layer) -> str:
    return _SHAPES.get(layer.outline.shape, "")


def limits_of(found: Projected) -> Finding:
    table = pd.concat([_edges(found, layer) for layer in found.layers], ignore_index=True)
    facts = {
        "x": found.x.name,
        "y": found.y.name,
        "market": found.market,
        "path": found.path.rename_axis(TIME).reset_index().to_dict("records"),
        "scenario": found.supposition.changes,
        "projections": [
            {"domain": layer.title, "shape": layer.outline.shape, "corners": layer.outline.corners.tolist()}
            for layer in found.layers
        ],
    }
    notes = [*found.notes, NOT_PRICES] if found.supposition.scenario else found.notes
    return Finding(_headline(found), table, PROJECTION_COLUMNS, notes, facts)


def _edges(found: Projected, layer: Layer) -> pd.DataFrame:
    edges, result = layer.outline.edges, found.result
    # No auction was held on a scenario, and an overlay's was another.
    is_cleared = layer.kind == "published"
    bound = edges["cnecName"].isin(result.names[result.is_binding]) if result and is_cleared else None
    numbers = MARKS[layer.kind] + edges["number"].astype("str")
    edges = edges.assign(edge=numbers, kind=layer.kind, domain=layer.title, binding=bound)
    return edges.astype({"binding": "boolean"})


def _headline(found: Projected) -> str:
    base, interval = found.layers[0], found.supposition.mtu.interval
    if base.outline.shape != "area":
        return f"On {found.x.label} and {found.y.label}, the projection of {interval} {description(base)}."
    corners = base.outline.corners
    if not found.market:
        most_x, most_y = corners.max(axis=0)
        allowed = f"{mw(most_x)} on {found.x.label} and {mw(most_y)} on {found.y.label}"
        return f"The domain of {interval} allows at most {allowed}."
    x, y = found.market
    across, up = _carried(found.x, x, corners[:, 0]), _carried(found.y, y, corners[:, 1])
    return f"In {interval} the market put {across}, and {up}."


def _carried(border: Border, flow: float, possible: NDArray[np.float64]) -> str:
    """Against the limit of the way in which it runs."""
    if flow < 0:
        border, flow, possible = border.reverse, -flow, -possible
    return f"{mw(flow)} on {border.label}, of at most {mw(possible.max())}"


PROJECTION = Question(
    "domain-projection",
    "The flows that an MTU's domain allows on two borders together, and each edge's constraints",
    ("date", "mtu", "hub", "border", "x", "y", *OVERLAY_PARAMETERS, *SCENARIO_PARAMETERS),
    lambda reader, query: limits_of(projection(reader, query)),
)
