"""Where everything stands on a map, in the units of a canvas that is scaled whole to fit its box.

x runs right and y down. Text scales with the canvas (assets/map.css), so labels never come to overlap.
"""

from dataclasses import dataclass, field

Point = tuple[float, float]
Box = tuple[float, float, float, float]


@dataclass(frozen=True, eq=False)
class Panel:
    """A window on the region. `cards` carry a zone's figures; `tags` only name the far end of a border."""

    box: Box
    corner: Point  # of its top left, in km of EPSG:3035
    scale: float  # canvas units per km
    cards: dict[str, Point]
    tags: dict[str, Point] = field(default_factory=dict)
    # Each border's label; its line bends through it. None draws a straight line with the label halfway.
    borders: dict[str, Point | None] = field(default_factory=dict)

    def anchor(self, name: str) -> Point:
        return self.cards.get(name) or self.tags[name]


@dataclass(frozen=True, eq=False)
class Plan:
    name: str  # assets/map.css sizes each plan's text
    size: Point
    panels: tuple[Panel, ...]
    card: Point  # width and height
    line: float  # the height of a line of text
    detailed: bool  # whether there is room for figures on borders, and for a third line on a card


def _straight(names: str) -> dict[str, Point | None]:
    return dict.fromkeys(names.split())


_REGION = Panel(
    box=(0, 0, 420, 560),
    corner=(3930, 5450),
    scale=0.27,
    cards={"NO4": (146, 82), "SE1": (238, 178), "FI": (378, 244), "SE2": (200, 286), "NO3": (50, 262)},
    tags={"SE3": (200, 394), "EE": (350, 384)},
    borders=_straight("NO4-SE1 NO4-NO3 SE1-SE2 NO3-SE2 SE2-SE3 SE1-FI FI-EE")
    | {"NO4-FI": (290, 92), "NO4-SE2": (154, 200), "SE3-FI": (278, 328)},
)
_SOUTH = Panel(
    box=(428, 0, 1000, 560),
    corner=(3940, 4430),
    scale=0.51,
    cards={
        "NO5": (508, 122),
        "NO1": (656, 128),
        "NO2": (538, 236),
        "SE3": (800, 196),
        "SE4": (786, 344),
        "DK1": (566, 372),
        "DK2": (708, 446),
    },
    tags={"NO3": (586, 18), "NL": (464, 540), "DE": (632, 542), "PL": (890, 506), "LT": (966, 372)},
    borders=_straight("NO5-NO1 NO1-SE3 NO5-NO2 NO1-NO2 NO2-DK1 DK1-SE3 DK1-DK2 DK2-SE4 SE4-PL SE4-LT")
    | _straight("DK1-DE DK2-DE")
    | {
        "NO3-NO5": (542, 62),
        "NO3-NO1": (630, 64),
        "SE3-SE4": (756, 270),
        "SE3-SE4SWL": (834, 272),
        "NO2-NL": (462, 330),
        "NO2-DE": (498, 396),
        "DK1-NL": (490, 486),
        "SE4-DE": (778, 500),
    },
)

# The whole region beside its south, enlarged: for a page or a wall.
WIDE = Plan("wide", (1000, 560), (_REGION, _SOUTH), card=(64, 44), line=13, detailed=True)

_ALONE = Panel(
    box=_REGION.box,
    corner=_REGION.corner,
    scale=_REGION.scale,
    cards={
        "NO4": (152, 108),
        "SE1": (236, 180),
        "FI": (334, 252),
        "SE2": (196, 258),
        "NO3": (84, 256),
        "NO5": (38, 324),
        "NO1": (130, 330),
        "NO2": (58, 396),
        "SE3": (214, 384),
        "SE4": (214, 458),
        "DK1": (52, 474),
        "DK2": (146, 526),
    },
    borders=_straight("NO4-SE1 NO4-NO3 NO4-SE2 SE1-SE2 NO3-SE2 SE2-SE3 SE1-FI SE3-FI NO3-NO1 NO3-NO5 NO5-NO1")
    | _straight("NO1-SE3 NO5-NO2 NO1-NO2 NO2-DK1 DK1-SE3 DK1-DK2 DK2-SE4")
    | {"NO4-FI": (274, 122), "SE3-SE4": (202, 421), "SE3-SE4SWL": (228, 421)},
)

# The region alone, with one figure a zone: for a tile or a side panel.
COMPACT = Plan("compact", (420, 560), (_ALONE,), card=(66, 36), line=15, detailed=False)
