"""A grid as a spreadsheet: blocks, number filters and a layout that lasts. And a chart's zoom."""

import pytest
from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys

from tests.browser.test_domain_pages import AT, saved
from tests.days import ORDINARY
from tests.serving import eventually
from tests.wire import domain_rows, series_rows

# Pasting gives what is really on the clipboard.
PASTE_BOX = """
    const box = Object.assign(document.createElement("textarea"), { id: "pasted" });
    window.focusedBefore = document.activeElement;
    document.body.append(box);
    box.focus({ preventScroll: true });
"""
PASTED = (
    "const box = document.getElementById('pasted'); box.remove(); focusedBefore.focus(); return box.value"
)
RANGE = "return document.querySelector('#day-chart .js-plotly-plot').layout.xaxis.range"


@pytest.fixture(autouse=True)
def published(jao):
    jao.rows["fbDomainShadowPrice"] = domain_rows(ORDINARY, result=True)
    jao.rows["maxBorderFlow"] = series_rows(ORDINARY, border_SE2_SE3=7000)


def cell(browser, row, column):
    return browser.find_element(f'.ag-row[row-index="{row}"] [col-id={column}]')


def held(browser, modifier, *keys):
    ActionChains(browser.driver).key_down(modifier).send_keys(*keys).key_up(modifier).perform()


def pasted(browser):
    browser.run(PASTE_BOX)
    held(browser, Keys.CONTROL, "v")
    return [line.split("\t") for line in browser.run(PASTED).splitlines()]


def rams(browser):
    return [row["ram"] for row in browser.rows("domain")]


def test_a_block_is_copied_raw_in_the_browsers_decimal_style(site, browser):
    browser.open(f"{site}/shadow-prices{AT}")
    drag = ActionChains(browser.driver).click_and_hold(cell(browser, 0, "shadowPrice"))
    drag.move_to_element(cell(browser, 1, "ram")).release().perform()
    held(browser, Keys.CONTROL, "c")
    assert pasted(browser) == [["12.3456789012", "1549"], ["", "549"]]

    browser.run("Object.defineProperty(navigator, 'language', { value: 'nb-NO' })")
    cell(browser, 1, "ptdf_NO1").click()
    held(browser, Keys.SHIFT, Keys.UP, Keys.RIGHT)
    held(browser, Keys.CONTROL, "c")
    assert pasted(browser) == [["0", "0"], ["-0,10001", "0"]]

    held(browser, Keys.CONTROL, "a", "c")
    whole = pasted(browser)
    assert whole[0][:4] == ["Name", "Direction", "Shadow price (EUR/MWh)", "RAM (MW)"]
    assert [line[0] for line in whole[3:]] == ["'=SUM(A1) <b>east</b>", "Border_CNEC_SE2-SE3"]
    browser.press(Keys.ESCAPE)
    held(browser, Keys.CONTROL, "c")
    assert pasted(browser) == [["-0,10001"]]
    browser.click(".grid-bar [name=copy]")
    assert pasted(browser) == whole


def test_counts_steps_and_the_export_follow_a_number_filter(site, browser):
    browser.open(f"{site}/shadow-prices{AT}")
    cell(browser, 0, "ram").click()
    browser.click(".grid-bar [name=filter]")
    low, high = (browser.find_element(f".grid-panel [name={end}]") for end in ("low", "high"))
    low.send_keys("−200,5")
    high.send_keys("1 549x", Keys.ENTER)
    eventually(lambda: "is not a number" in browser.text(".grid-panel .problem"))
    assert all("400" in entry["message"] for entry in browser.get_logs())
    high.send_keys(Keys.BACKSPACE, Keys.ENTER)
    eventually(lambda: browser.query.get("where") == "ram:-200.5:1549")
    browser.settle()
    assert rams(browser) == [1549, 549]
    assert "4 without filter · 2 with filter" in browser.text("#counts")
    assert browser.text(".grid-bar .count") == "2 of 4 rows"
    browser.click("#download")
    assert [float(row["Ram"]) for row in saved(browser, "[data-rows=shown][data-format=csv]")] == [549, 1549]
    browser.click("#download-close")
    browser.click("#next-mtu")
    assert rams(browser) == [550]
    browser.open(browser.driver.current_url)
    assert rams(browser) == [550]
    browser.click(".grid-bar .chip button:last-child")
    assert len(rams(browser)) == 4


def test_sorting_widths_and_columns_survive_a_reload_until_they_are_reset(site, browser):
    def layout():
        state = browser.run("return dash_ag_grid.getApi('domain').getColumnState()")
        return [(each["colId"], each["width"], each["sort"]) for each in state if not each["hide"]]

    browser.open(f"{site}/shadow-prices{AT}")
    first = layout()
    assert [name for name, *_ in first[:6]] == [
        "cnecName",
        "zones",
        "shadowPrice",
        "ram",
        "marginLeft",
        "ptdf_DK1",
    ]
    browser.click(".ag-header-cell[col-id=ram] .ag-header-cell-text")
    edge = browser.find_element(".ag-header-cell[col-id=zones] .ag-header-cell-resize")
    ActionChains(browser.driver).click_and_hold(edge).move_by_offset(20, 0).move_by_offset(
        20, 0
    ).release().perform()
    browser.click(".grid-bar [name=columns]")
    for name in ("fmax", "marginLeft"):
        browser.click(f".grid-panel [name={name}]")
    changed = layout()
    assert changed[1][1] == first[1][1] + 40 and [changed[3][2], changed[4][0]] == ["desc", "fmax"]
    browser.open(browser.driver.current_url)
    assert layout() == changed and rams(browser) == [3549, 2549, 1549, 549]
    browser.click(".grid-bar [name=columns]")
    browser.click(".grid-panel [name=reset]")
    assert layout() == first
    browser.open(browser.driver.current_url)
    assert layout() == first


def test_a_zoom_outlasts_redraws_and_a_heading_leads_to_its_border(site, browser):
    browser.open(f"{site}/max-border-flow{AT}")
    plot = browser.find_element("#day-chart .nsewdrag")
    ActionChains(browser.driver).click_and_hold(plot).move_by_offset(40, 0).move_by_offset(
        40, 0
    ).release().perform()
    eventually(browser.find_element(".unzoom").is_displayed)
    first, last = zoomed = browser.run(RANGE)
    assert 47 <= first < last < 64
    browser.click("#next-mtu")
    browser.click("#theme")
    assert browser.run(RANGE) == zoomed
    browser.click(".unzoom")
    assert browser.run(RANGE) == [0, 96] and not browser.find_element(".unzoom").is_displayed()
    browser.find_element(".ag-header-cell[col-id=border_SE2_SE3] a").click()
    eventually(lambda: "/border?" in browser.driver.current_url and browser.query["border"] == "SE2-SE3")
