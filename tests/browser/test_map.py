from itertools import combinations

import pytest
from selenium.webdriver.common.actions.action_builder import ActionBuilder

from dashboard.market.borders import DISTINCT_PAIRS
from dashboard.market.zones import REAL_ZONES
from dashboard.ui.map import shapes
from dashboard.ui.map.borders import label_row, routes
from dashboard.ui.map.plans import WIDE
from tests.days import ORDINARY
from tests.serving import eventually

WHEN = f"date={ORDINARY}&mtu=17:15"
# A text's box is as high as its font's lines; digits and capitals fill the middle 0.8 em of it.
LABELS = """return [...document.querySelectorAll('[class*="tracemap-"] text')].map((text) => {
    const { left, right, top, bottom } = text.getBoundingClientRect();
    const size = parseFloat(getComputedStyle(text).fontSize), middle = (top + bottom) / 2;
    const half = 0.4 * size;
    return { text: text.textContent, size, left, right, top: middle - half, bottom: middle + half };
})"""
CANVAS = "return document.querySelector('.nsewdrag').getBoundingClientRect()"


def overlap(one, other):
    return all(one[a] < other[b] and other[a] < one[b] for a, b in (("left", "right"), ("top", "bottom")))


def click_on(browser, point):
    canvas = browser.run(CANVAS)
    x, y = (canvas[side] + at * canvas["width"] / WIDE.size[0] for side, at in zip("xy", point, strict=True))
    before, actions = browser.driver.current_url, ActionBuilder(browser.driver, duration=0)
    actions.pointer_action.move_to_location(round(x), round(y)).pause(0.1).click()
    actions.perform()
    eventually(lambda: browser.driver.current_url != before, 10)
    browser.settle()


@pytest.mark.parametrize("path", ["/market-map", "/market-result"])
def test_no_label_is_on_another_from_a_laptop_to_a_wall(demo_site, browser, path):
    browser.open(f"{demo_site}{path}?{WHEN}")
    for width, height, least_size in ((1280, 720, 8.5), (1920, 1080, 14), (3840, 2160, 28)):
        browser.size(width, height)
        eventually(lambda: 0.65 < browser.run(CANVAS)["width"] / width < 0.9)  # noqa: B023
        browser.settle()
        labels, canvas = browser.run(LABELS), browser.run(CANVAS)
        assert len(labels) >= 3 * len(REAL_ZONES) + 2 * len(DISTINCT_PAIRS)
        assert [(a["text"], b["text"]) for a, b in combinations(labels, 2) if overlap(a, b)] == []
        assert min(label["size"] for label in labels) >= least_size
        assert all(canvas["left"] < label["left"] < label["right"] < canvas["right"] for label in labels)


def test_clicking_a_zones_land_or_one_way_of_a_border_sets_the_filter(demo_site, browser):
    browser.open(f"{demo_site}/market-map?{WHEN}")
    assert "cannot all hold at once" in browser.text()
    gotland = max(
        shapes.land(WIDE.panels[1])["SE3"].geoms, key=lambda part: part.bounds[0] * (part.area > 300)
    )
    click_on(browser, gotland.point_on_surface().coords[0])
    assert browser.query["hub"] == "SE3"
    click_on(browser, label_row(routes(WIDE)["DK1-DK2"], 0))
    assert browser.query == {"date": str(ORDINARY), "mtu": "17:15", "hub": "SE3", "border": "DK2-DK1"}
    assert "DK2 → DK1" in browser.text("[data-control=border]")
    click_on(browser, WIDE.panels[1].cards["SE3"])
    assert "hub" not in browser.query
