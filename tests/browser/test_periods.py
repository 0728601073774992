"""The pages about a period, as a user goes through them."""

import base64
import re

from selenium.webdriver.common.keys import Keys

from dashboard.market.datasets import MAX_BORDER_FLOW
from tests.period_days import DAY, NEXT, cut, day_rows, hold, line
from tests.serving import eventually

PERIOD = f"date={DAY}&from={DAY}&to={NEXT}"
MARKUP = "<b>Fjell</b> %{x}"


def rows(n):
    return [cut(shadowPrice=10.0), line(cnecName=MARKUP, shadowPrice=1.0 if n < 8 else None)]


def test_from_an_empty_period_to_a_starred_constraint(jao, site, browser):
    published = [row for day in (DAY, NEXT) for row in day_rows(day, rows)]
    jao.rows["fbDomainShadowPrice"] = [row | {"id": n} for n, row in enumerate(published)]
    browser.open(f"{site}/congestion?{PERIOD}")
    assert (browser.state, jao.requests) == ("nothing", [])
    browser.click("#content [data-post]")
    eventually(lambda: "2 of 2 days held" in browser.text())
    browser.settle()
    assert browser.cells("ranking", "rent") == ["336,000", "800"]

    browser.click("[data-control=by] a:nth-child(2)")
    browser.click(".leaders li:nth-child(2) a")
    assert browser.cells("ranking", "cnecName") == [MARKUP]
    browser.click(".leaders a")
    assert (browser.query["cnec"], browser.query["to"]) == ("line", str(NEXT))
    assert browser.text(".headline").startswith(f"{MARKUP} bound for 4 h")
    assert re.findall(r"[−+]?\d\d+", browser.text("#waterfall-chart")) == ["500", "−25", "−275", "200"]

    browser.find_element("#history-chart .nsewdrag").click()
    eventually(lambda: "mtu" in browser.query)
    browser.settle()
    assert f"At {browser.query['mtu']} on {browser.query['date']}" in browser.text(".headline")

    browser.find_element("input[name=alias]").send_keys("Western link", Keys.ENTER)
    eventually(lambda: browser.text(".headline").startswith("Western link"))
    browser.click(".identity > [data-post]")
    eventually(lambda: "★" in browser.text(".identity"))
    browser.type("q", "norrby")
    eventually(lambda: browser.query.get("q") == "norrby" and "1 constraint found" in browser.text())
    browser.settle()
    browser.click("#constraints a")
    assert browser.find_element("input[name=alias]").get_property("value") == ""
    browser.open(f"{site}/cnec?{PERIOD}")
    assert browser.text(".starred").split() == ["★", "Western", "link", *MARKUP.split()]


def test_a_report_prints_every_row_in_light_colours(offline, offline_site, browser):
    hold(
        offline, DAY, lambda n: [{f"border_Z{k:02}_SE3": 1000.0 + k * n for k in range(80)}], MAX_BORDER_FLOW
    )
    browser.prefer("dark")
    browser.open(f"{offline_site}/reports?report=border-capacity&{PERIOD}")
    assert len(browser.cells("capacities", "border")) < 40
    browser.run("""addEventListener("beforeprint", () => { window.onPaper = {
        rows: [...document.querySelectorAll("table.printed tbody tr")].map((row) => row.cells[1].textContent),
        inks: [...document.querySelectorAll("div.printed .xtick:first-child text")]
            .map((text) => text.style.fill) } })""")
    pdf = browser.driver.execute_cdp_cmd("Page.printToPDF", {"preferCSSPageSize": True})["data"]
    paper = browser.run("return onPaper")
    assert (len(paper["rows"]), paper["rows"][-1]) == (80, "4,753")
    assert len(paper["inks"]) == 2 and all(int(re.search(r"\d+", ink)[0]) < 128 for ink in paper["inks"])
    assert len(re.findall(rb"/Type /Page\b", base64.b64decode(pdf))) >= 3
    assert browser.find_elements(".printed") == []
