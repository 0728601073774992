"""The explorer's controls, in two groups that each keep together: the view, and the what-if."""

from contextlib import suppress

from dash import html
from dash.development.base_component import Component

from dashboard.analysis.domain_slice import EXCHANGES
from dashboard.analysis.scenario import CABLES, Constraints
from dashboard.archive.reader import Reader
from dashboard.market import calendar
from dashboard.market.borders import BORDERS, Border
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.market.errors import NordflowError
from dashboard.market.numbers import written
from dashboard.questions.domain_explorer import (
    OVERLAYS,
    THROUGH,
    overlay_mtu,
    slice_threshold,
    wanted_through,
)
from dashboard.questions.query import Query
from dashboard.questions.what_if import AMOUNTS, final_domain, k_of
from dashboard.ui import controls, states
from dashboard.ui.controls import link
from dashboard.ui.page import Blocks

_AXES = {
    name: exchange.label + (f" ({exchange.link})" if exchange.link else "")
    for name, exchange in EXCHANGES.items()
}
_CABLES = dict(
    sorted(
        ((name, f"{cable.link} ({'–'.join(cable.ends)})") for name, cable in CABLES.items()),
        key=lambda item: item[1],
    )
)


def is_slice(query: Query) -> bool:
    """Also where the address has what only a slice can show."""
    only_slice = "through" in query or bool(_far_axes(query))
    return query.choice("view", ("projection", "slice"), "slice" if only_slice else "projection") == "slice"


def _far_axes(query: Query) -> list[str]:
    """Those that are an exchange between zones without a border, which has no flow of its own."""
    return [axis for axis in "xy" if axis in query and query.choice(axis, _AXES, "") not in BORDERS]


def toolbar(reader: Reader, query: Query) -> Blocks:
    return [
        html.Div(_view_controls(reader, query), className="tools view"),
        html.Div(_scenario_controls(reader, query), className="tools what-if"),
    ]


def _view_controls(reader: Reader, query: Query) -> Blocks:
    sliced, overlay = is_slice(query), query.choice("overlay", OVERLAYS, "")
    axes = _AXES if sliced else {name: _AXES[name] for name in BORDERS}
    to_projection = link(**dict.fromkeys(["view", "through", *_far_axes(query)], ""))
    views = [
        controls.choice("Projection", to_projection, not sliced),
        controls.choice("Slice", link(view="slice"), sliced),
    ]
    return [
        controls.group("view", "View", html.Div(views, className="segments")),
        controls.select("x", "Across", axes, query.choice("x", _AXES, "") or None, empty="As sidebar"),
        controls.select("y", "Up", axes, query.choice("y", _AXES, "") or None, empty="A neighbour"),
        controls.segments("through", "Through", THROUGH, _through(reader, query)) if sliced else None,
        controls.number("threshold", "Threshold (%)", slice_threshold(query)) if sliced else None,
        controls.select("overlay", "Overlay", OVERLAYS, overlay or None, empty="None"),
        _overlay_time(query, overlay),
    ]


def _through(reader: Reader, query: Query) -> str:
    has_result = reader.status(SHADOW_PRICES, query.day, query.mtu).state in ("held", "loading")
    return query.choice("through", THROUGH, wanted_through(query) if has_result else "zero")


def _overlay_time(query: Query, overlay: str) -> Component | None:
    if overlay == "mtu":
        mtus = {mtu.label: mtu.interval for mtu in calendar.mtus(query.day)}
        return controls.select("overlay_mtu", "Overlay's MTU", mtus, overlay_mtu(query).label)
    return controls.day("overlay_date", "Overlay's day", overlay_mtu(query).day) if overlay == "day" else None


def _scenario_controls(reader: Reader, query: Query) -> Blocks:
    constraints, cnecs, chosen = None, {}, None
    with suppress(NordflowError):  # the content says what is wrong
        constraints = Constraints.of(final_domain(reader, query.mtu))
        named = ((key, reader.labels.shown(row).text) for key, row in constraints.named.items())
        cnecs = dict(sorted(named, key=lambda item: item[1]))
        if "cnec" in query:
            chosen = constraints.find(query.text("cnec"), "cnec", reader.labels.aliases)
    cable = query.choice("cable", CABLES, "")
    dropping = link(drop=",".join([*query.items("drop"), chosen or ""]), cnec="", ram_change="")
    is_scenario = any(name in query for name in (*AMOUNTS, "drop"))
    return [
        controls.lookup("cnec", "What if: CNEC", cnecs, chosen, "Type a name, or click an edge"),
        _amount(query, "ram_change", "RAM ± MW", "e.g. −200") if chosen else None,
        controls.group("drop", "or", states.button_link("Drop it", dropping)) if chosen else None,
        controls.select("cable", "What if: cable", _CABLES, cable or None, empty="Choose one", wide=True),
        _cable_amount(query, CABLES[cable], constraints) if cable else None,
        controls.number("k", "k (MW per EUR)", k_of(query)) if is_scenario else None,
    ]


def _cable_amount(query: Query, cable: Border, constraints: Constraints | None) -> Component:
    if "capacity" in query:
        return _amount(query, "capacity", "Down to MW", "0 if out")
    limits = [constraints.limit_on(way) for way in (cable, cable.reverse)] if constraints else []
    now = " / ".join(dict.fromkeys(map(written, limits)))
    return _amount(query, "cable_limit", f"Limit, now {now} MW" if limits else "Limit, MW", "0 if out")


def _amount(query: Query, name: str, label: str, hint: str) -> Component:
    value = None
    with suppress(NordflowError):
        value = query.number(name, 0, -1e9, 1e9) if name in query else None
    return controls.number(name, label, value, hint)
