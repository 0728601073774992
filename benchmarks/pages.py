"""From a click to painted content in Chromium, timed inside the page, against a bare Dash app."""

import tempfile
import time
from datetime import date
from multiprocessing.queues import SimpleQueue
from pathlib import Path
from statistics import median
from typing import Any

import requests
import waitress
from dash import Dash, Input, Output, html
from dash_ag_grid import AgGrid

from benchmarks.days import DAY, demo_rows, fill
from benchmarks.servers import nordflow, spawned
from dashboard.discovery import defined_in
from dashboard.market import calendar, tables
from dashboard.market.datasets import HANDBOOK, PRICES, SHADOW_PRICES
from dashboard.ui.page import Page
from tests.browser.chromium import FIRST_SCREEN, SETTLED, Chromium

STEPS = 24
# The wall shows today, which the store lacks.
_PAGES = [page for page in defined_in("dashboard.pages", Page) if not page.bare]
_DAYS = [DAY - back * calendar.DAY for back in (2, 1, 0)]
_FIRST = 32  # 08:00
# The page with the market result, since on the others the quarters of an hour look alike.
_DOMAIN = f"/shadow-prices?date={DAY}&mtu=08:00"

# Does `act`, waits until `done` holds, and gives the seconds until the frame after that is painted. It looks
# when the page changes and not in every frame, which would take processor time from what is measured.
_TIMED = """
    const finish = arguments[arguments.length - 1];
    const cells = () => [...document.querySelectorAll(".ag-cell:is([col-id=ram], [col-id=shadowPrice])")];
    const flows = () => cells().map((cell) => cell.textContent).join();
    const before = flows(), moved = () => flows() && flows() !== before;
    let began = performance.now();
    const done = () => { DONE };
    let frame = null;
    const look = () => (frame ??= requestAnimationFrame(() => {
        if (!done()) return void (frame = null);
        changes.disconnect();
        clearInterval(timer);
        setTimeout(() => finish((performance.now() - began) / 1000));
    }));
    const changes = new MutationObserver(look), timer = setInterval(look, 100);
    changes.observe(document.body, { subtree: true, childList: true, characterData: true });
    ACT;
"""
_NEXT = "document.getElementById('next-mtu').click()"
_PREVIOUS = "document.getElementById('previous-mtu').click()"
_FILTER = "document.querySelectorAll('[data-control=non_redundant] a')[arguments[0]].click()"
# A mouse button is down for a while before it clicks, and the page is asked for meanwhile.
_FILTER_BY_MOUSE = """
    const link = document.querySelectorAll("[data-control=non_redundant] a")[arguments[0]];
    link.dispatchEvent(new PointerEvent("pointerdown", { pointerType: "mouse", bubbles: true }));
    setTimeout(() => { began = performance.now(); link.click(); }, 80)
"""


def measure() -> dict[str, float]:
    """Medians. Of a page's first drawing of a day, the server then remembers much.

    That is `cold`, and measured once, in a server that has drawn only this page, for the day before. It is
    `first` after a page with `is_prepared` has been drawn in the background, as when its day arrives.
    """
    with tempfile.TemporaryDirectory() as name, Chromium() as browser:
        browser.driver.set_script_timeout(60)
        usual, tenfold = Path(name, "usual"), Path(name, "tenfold")
        for back in (4, 3, 2, 1, 0):
            fill(usual, [*HANDBOOK, PRICES], DAY - back * calendar.DAY)
        fill(tenfold, HANDBOOK, times=10)
        figures = {"bare_dash_next_mtu_seconds": _bare(browser)}
        figures |= {
            f"{page.path} cold_seconds": _cold(browser, usual, page) for page in _PAGES if page.is_prepared
        }
        with nordflow(usual) as (url, _):
            figures |= _other_pages(browser, url) | _domain_page(browser, url)
        with nordflow(tenfold) as (url, _):
            figures |= {f"tenfold_{key}": value for key, value in _domain_page(browser, url).items()}
    return figures


def _timed(browser: Chromium, act: str, done: str, *arguments: Any) -> float:
    seconds = browser.driver.execute_async_script(
        _TIMED.replace("ACT", act).replace("DONE", done), *arguments
    )
    # As a user would, let the page come to rest.
    browser.driver.execute_async_script("setTimeout(arguments[0], 300)")
    return seconds


def _domain_page(browser: Chromium, url: str) -> dict[str, float]:
    browser.open(url + _DOMAIN)
    steps = [_timed(browser, _NEXT, "return moved()") for _ in range(STEPS)]
    # Against the direction of the last step, so that reading ahead is of no help.
    turns = [_timed(browser, (_PREVIOUS, _NEXT)[n % 2], "return moved()") for n in range(STEPS)]
    filters = [_timed(browser, _FILTER, "return moved()", (n + 1) % 2) for n in range(STEPS)]
    by_mouse = [_timed(browser, _FILTER_BY_MOUSE, "return moved()", (n + 1) % 2) for n in range(STEPS)]
    return {
        "next_mtu_seconds": median(steps),
        "turning_back_seconds": median(turns),
        "filter_seconds": median(filters),
        "filter_by_mouse_seconds": median(by_mouse),
    }


def _cold(browser: Chromium, store: Path, page: Page) -> float:
    with nordflow(store) as (url, _):
        browser.open(f"{url}{page.path}?date={DAY - calendar.DAY}")  # loads the code at both ends
        return _visit(browser, page, 10, FIRST_SCREEN)


def _prepare(url: str, page: Page, day: date) -> None:
    """The server itself prepares only today and tomorrow."""
    while '"data-state":"loading"' in requests.get(f"{url}/_nordflow/draw{page.path}?date={day}").text:
        time.sleep(0.5)


def _first_drawings(browser: Chromium, url: str, day: date) -> dict[str, float]:
    for page in _PAGES:
        if page.is_prepared:
            _prepare(url, page, day)
    return {page.path: _visit(browser, page, 10, FIRST_SCREEN, day) for page in _PAGES}


def _other_pages(browser: Chromium, url: str) -> dict[str, float]:
    browser.open(f"{url}/max-net-positions?date={DAY}&mtu=00:00")  # loads Plotly, once
    firsts = [_first_drawings(browser, url, day) for day in _DAYS]
    figures = {}
    for page in _PAGES:
        figures[f"{page.path} first_seconds"] = median(first[page.path] for first in firsts)
        later = [_visit(browser, page, hour, FIRST_SCREEN) for hour in range(11, 16)]
        figures[f"{page.path} seconds"] = median(later)
        if browser.find_elements("#whole-tables"):
            whole = [_visit(browser, page, hour, SETTLED) for hour in range(16, 21)]
            figures[f"{page.path} with_tables_below_seconds"] = median(whole)
    return figures | {"what_if_seconds": _what_if(browser, url)}


def _visit(browser: Chromium, page: Page, hour: int, done: str, day: date = DAY) -> float:
    visit = "nordflow.address.visit(arguments[0])"
    browser.settle()
    _timed(browser, visit, SETTLED, "/nowhere")
    return _timed(browser, visit, done, f"{page.path}?date={day}&mtu={hour}:00")


def _what_if(browser: Chromium, url: str) -> float:
    browser.open(f"{url}/domain-explorer?date={DAY}&mtu=12:00&cnec=Demo corridor SE2-SE3&ram_change=-50")
    change = "nordflow.address.change({ram_change: arguments[0]})"
    return median(_timed(browser, change, SETTLED, -100 * n) for n in range(1, 10))


def _bare(browser: Chromium) -> float:
    rows = demo_rows(SHADOW_PRICES).drop_columns("contingencies")
    mtus = calendar.mtus(DAY)[_FIRST : _FIRST + STEPS + 1]
    # Dearest first, as on our page.
    ordered = (tables.within(rows, mtu).sort_by([("shadowPrice", "descending")]) for mtu in mtus)
    with spawned(_serve_bare, [table.to_pylist() for table in ordered]) as url:
        browser.driver.get(url)
        browser.wait_for_element(".ag-cell[col-id=ram]")
        return median(_timed(browser, _NEXT, "return moved()") for _ in range(STEPS))


def _serve_bare(records: list[list[dict[str, Any]]], ports: SimpleQueue) -> None:
    app = Dash(update_title=None)
    columns = [{"field": name} for name in dict.fromkeys(["cnecName", "shadowPrice", "ram", *records[0][0]])]
    app.layout = html.Div(
        [html.Button("Next", id="next-mtu"), AgGrid(id="grid", columnDefs=columns, style={"height": "90vh"})]
    )
    app.callback(Output("grid", "rowData"), Input("next-mtu", "n_clicks"))(
        lambda clicks: records[clicks or 0]
    )
    server = waitress.create_server(app.server, host="127.0.0.1", port=0)
    ports.put(server.effective_port)
    server.run()
