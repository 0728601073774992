"""Drawing the sea, the land and each zone's card."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from dashboard.market.numbers import written
from dashboard.market.zones import REAL_ZONES, ZONES
from dashboard.ui.map import shapes
from dashboard.ui.map.canvas import Canvas, Paint, Target
from dashboard.ui.map.plans import Panel, Plan, Point

PLATE = Paint("map-plate", "map-plate-edge")
SELECTED_PLATE = Paint("map-plate", "accent", 2)
_TAG, _WIDE_TAG = (34, 18), (60, 18)
_STRONGEST_SHADE = 0.9


@dataclass(frozen=True)
class ZoneMark:
    """What a map says about one zone. Without a `tint` it is drawn as a zone that has no value."""

    figures: Sequence[str]
    hover: Sequence[str]
    tint: Paint | None
    link: str | None = None
    selected: bool = False


def shade(share: float) -> Paint:
    """The diverging scale, from −1 to 1. It is opacity over plain land, so that it follows the theme."""
    return Paint("positive" if share > 0 else "negative", opacity=round(abs(share) * _STRONGEST_SHADE, 2))


def zone_map(plan: Plan, marks: Mapping[str, ZoneMark]) -> Canvas:
    """A canvas with the ground and a card for each real zone."""
    canvas = Canvas(plan)
    for panel in plan.panels:
        _ground(canvas, panel)
    for zone in sorted(REAL_ZONES, key=lambda name: marks[name].selected):
        _zone(canvas, zone, marks[zone])
    for inner in plan.panels[1:]:
        window = shapes.window(inner, plan.panels[0])
        canvas.paint("ground", Paint(None, "map-frame"), window)
        canvas.write((window.bounds[2] - 6, window.bounds[3] - 10), "Enlarged on the right", "note", "left")
    return canvas


def plate_size(plan: Plan, panel: Panel, name: str) -> Point:
    return plan.card if name in panel.cards else _TAG


def _ground(canvas: Canvas, panel: Panel) -> None:
    canvas.paint("ground", Paint("map-sea"), shapes.rounded(panel.box, 8))
    land = shapes.land(panel)
    canvas.paint("ground", Paint("map-abroad", "map-sea"), *(land[n] for n in land if n not in REAL_ZONES))
    canvas.paint("ground", Paint("map-land", "map-coast", 0.7), *(land[n] for n in land if n in REAL_ZONES))


def _zone(canvas: Canvas, zone: str, mark: ZoneMark) -> None:
    target = Target([f"{zone} · {ZONES[zone].title}", *mark.hover], mark.link)
    panels = [panel for panel in canvas.plan.panels if zone in shapes.land(panel)]
    areas = [shapes.land(panel)[zone] for panel in panels]
    tint = mark.tint or Paint("map-unknown")
    canvas.paint("ground", Paint(tint.fill, "map-coast", 0.7, tint.opacity), *areas)
    if mark.selected:
        canvas.paint("ground", Paint(None, "accent", 1.3), *areas)
    canvas.aim("ground", target, *(shapes.reach(panel, zone) for panel in panels))
    for panel in canvas.plan.panels:
        if zone in panel.cards:
            _card(canvas, panel.cards[zone], zone, mark, target)
        elif zone in panel.tags:
            canvas.aim("plates", target, shapes.plate(panel.tags[zone], _TAG))


def _card(canvas: Canvas, centre: Point, zone: str, mark: ZoneMark, target: Target) -> None:
    (x, y), plan = centre, canvas.plan
    card = shapes.plate(centre, plan.card)
    canvas.paint("plates", SELECTED_PLATE if mark.selected else PLATE, card)
    canvas.aim("plates", target, card)
    top = y - len(mark.figures) * plan.line / 2
    canvas.write((x, top), zone, "name")
    for row, figure in enumerate(mark.figures, 1):
        canvas.write((x, top + row * plan.line), figure)


def draw_tags(canvas: Canvas, figures: Mapping[str, str] | None = None) -> None:
    """Name the far ends of borders, with a figure beside the name of those that have one."""
    for panel in canvas.plan.panels:
        for name, centre in panel.tags.items():
            figure = (figures or {}).get(name)
            canvas.paint("plates", PLATE, shapes.plate(centre, _WIDE_TAG if figure else _TAG, 8))
            canvas.write(centre, f"{name} {figure}" if figure else name, "note")


def draw_scale(canvas: Canvas, title: str, limit: float, decimals: int, centre: float | None = None) -> None:
    """The colour scale that reaches `limit` either side of `centre` or of zero, at the top left."""
    left, top, step = 12, 34, 8
    canvas.write((left, 18), title, "note", "right")
    for row in range(11):
        swatch = shapes.plate((left + 5, top + (row + 0.5) * step), (10, step), 0)
        canvas.paint("plates", Paint("map-land"), swatch)
        canvas.paint("signs", shade(1 - row / 5), swatch)
    for row, value in ((0, limit), (5, 0), (10, -limit)):
        text = written(value + (centre or 0), decimals, signed=centre is None)
        canvas.write((left + 15, top + (row + 0.5) * step), text, "note", "right")
