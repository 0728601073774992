"""The order of the pages in the sidebar."""

from typing import Literal

Group = Literal["Today", "Analysis", "Publications", "Tools"]

MENU: dict[Group, tuple[str, ...]] = {
    "Today": ("/", "/outlook", "/prices", "/wall"),
    "Analysis": (
        "/market-result",
        "/spreads",
        "/changes",
        "/cnec",
        "/border",
        "/congestion",
        "/domain-explorer",
        "/reports",
    ),
    "Publications": (
        "/market-graphs",
        "/market-map",
        "/preliminary-domain",
        "/flow-based-domain",
        "/shadow-prices",
        "/max-net-positions",
        "/max-exchanges",
        "/max-border-flow",
        "/validation-reductions",
        "/reference-net-positions",
        "/domain-backup",
        "/cgm-forecast",
    ),
    "Tools": ("/checks", "/api-guide"),
}
_STEP = 10  # leaves room for a page that gives its own order
_LAST = 1000


def place_of(path: str) -> tuple[Group, int]:
    """A page's group and its order there. One that is not listed comes last of all."""
    for group, paths in MENU.items():
        if path in paths:
            return group, _STEP * (paths.index(path) + 1)
    return "Tools", _LAST
