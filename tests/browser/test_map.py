from itertools import combinations

import pandas as pd
import pyarrow as pa
import pytest
from selenium.webdriver.common.actions.action_builder import ActionBuilder

from dashboard.market.borders import DISTINCT_PAIRS
from dashboard.market.cnecs import border_row_name
from dashboard.market.datasets import MAX_BORDER_FLOW, MAX_NET_POSITIONS, SHADOW_PRICES
from dashboard.market.tables import conform
from dashboard.market.zones import REAL_ZONES
from dashboard.ui.map import shapes
from dashboard.ui.map.borders import label_row, routes
from dashboard.ui.map.plans import WIDE
from tests.result_rows import NOON, row, table
from tests.serving import eventually

WHEN = f"date={NOON.date()}&mtu=12:00"
# A text's box is as high as its font's lines; digits and capitals fill the middle 0.8 em of it.
LABELS = """return [...document.querySelectorAll('[class*="tracemap-"] text')].map((text) => {
    const { left, right, top, bottom } = text.getBoundingClientRect();
    const size = parseFloat(getComputedStyle(text).fontSize), middle = (top + bottom) / 2;
    const half = 0.4 * size;
    return { text: text.textContent, size, left, right, top: middle - half, bottom: middle + half };
})"""
LABEL_SHOWN = "return document.querySelector('.hovertext')?.textContent"
CANVAS = "return document.querySelector('.nsewdrag').getBoundingClientRect()"


def overlap(one, other):
    return all(one[a] < other[b] and other[a] < one[b] for a, b in (("left", "right"), ("top", "bottom")))


def pointing_at(browser, point):
    canvas = browser.run(CANVAS)
    x, y = (canvas[side] + at * canvas["width"] / WIDE.size[0] for side, at in zip("xy", point, strict=True))
    actions = ActionBuilder(browser.driver, duration=0)
    actions.pointer_action.move_to_location(round(x), round(y))
    return actions


def click_on(browser, point):
    before, actions = browser.driver.current_url, pointing_at(browser, point)
    actions.pointer_action.click()
    actions.perform()
    eventually(lambda: browser.driver.current_url != before, 10)
    browser.settle()


@pytest.fixture
def crowded_site(offline, offline_site):
    """The widest figures everywhere, something binding at each zone and border, and every flow adverse."""
    ranks = {zone: rank for rank, zone in enumerate(REAL_ZONES)}
    rows = [row("Cut", 4000, {zone: -rank / 11 for zone, rank in ranks.items()})]
    for zone in REAL_ZONES:
        rows += [row(zone, 1, between=(zone, zone)), row(f"NetPosition_{zone}", flowFb=-28888)]
    for pair in DISTINCT_PAIRS:
        way = min(pair, pair.reverse, key=lambda border: ranks.get(border.ends[1], 0))
        for border, flow in ((way, 8888), (way.reverse, -8888)):
            rows.append(row(border_row_name(*border.cnec_ends), flowFb=flow, maxFlow=8888))
        rows.append(row(pair.name, 1, between=pair.cnec_ends))
    held = {SHADOW_PRICES: table(*rows)}
    for dataset, value in ((MAX_NET_POSITIONS, -28888), (MAX_BORDER_FLOW, 18888)):
        figures = {column.name: value for column in dataset.known_columns if column.kind == "quantity"}
        held[dataset] = pd.DataFrame([figures | {"dateTimeUtc": NOON}])
    for dataset, frame in held.items():
        offline.store.write(dataset, NOON.date(), conform(dataset, pa.Table.from_pandas(frame)))
    return offline_site


@pytest.mark.parametrize(("path", "count"), [("/market-map", 104), ("/market-result", 168)])
def test_no_label_is_on_another_from_a_laptop_to_a_wall(crowded_site, browser, path, count):
    browser.open(f"{crowded_site}{path}?{WHEN}")
    for width, height, least_size in ((1280, 720, 8.5), (3840, 2160, 26)):
        browser.size(width, height)
        eventually(lambda: 0.55 < browser.run(CANVAS)["width"] / width < 0.9)  # noqa: B023
        browser.settle()
        labels, canvas = browser.run(LABELS), browser.run(CANVAS)
        assert len(labels) == count
        assert [(a["text"], b["text"]) for a, b in combinations(labels, 2) if overlap(a, b)] == []
        assert min(label["size"] for label in labels) >= least_size
        assert all(canvas["left"] < label["left"] < label["right"] < canvas["right"] for label in labels)


def test_clicking_a_zones_land_or_one_way_of_a_border_sets_the_filter(crowded_site, browser):
    browser.open(f"{crowded_site}/market-map?{WHEN}")
    assert "cannot all hold at once" in browser.text()
    gotland = max(
        shapes.land(WIDE.panels[1])["SE3"].geoms, key=lambda part: part.bounds[0] * (part.area > 300)
    )
    click_on(browser, gotland.point_on_surface().coords[0])
    assert browser.query["hub"] == "SE3"
    click_on(browser, routes(WIDE)["DK2-DK1"].line.interpolate(0.92, normalized=True).coords[0])
    assert browser.query == {"date": str(NOON.date()), "mtu": "12:00", "hub": "SE3", "border": "DK2-DK1"}
    assert "DK2 → DK1" in browser.text("[data-control=border]")
    click_on(browser, WIDE.panels[1].cards["SE3"])
    assert "hub" not in browser.query
    click_on(browser, label_row(routes(WIDE)["DK1-DK2"], 1))
    assert "/border?" in browser.driver.current_url
    assert browser.query["border"] == "DK1-DK2"


def test_pointing_at_a_border_tells_its_figure_until_the_pointer_leaves(crowded_site, browser):
    browser.open(f"{crowded_site}/market-map?{WHEN}")
    pointing_at(browser, label_row(routes(WIDE)["DK1-DK2"], 0)).perform()
    assert "Max flow: 18,888 MW" in eventually(lambda: browser.run(LABEL_SHOWN))
    pointing_at(browser, (20, 200)).perform()
    eventually(lambda: not browser.run(LABEL_SHOWN))
