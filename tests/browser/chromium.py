"""Dash's test browser on Debian's Chromium, with what our pages need of it."""

import os
import shutil
from urllib.parse import parse_qsl, urlsplit

from dash.testing.browser import Browser
from selenium import webdriver
from selenium.webdriver.common.keys import Keys

from tests.serving import eventually

INSTALL = "sudo apt-get install chromium chromium-driver"
_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync "
    "--disable-component-update --disable-dev-shm-usage"
)
_DRAWN = """
    const { drawn } = window.nordflow ?? {};
    const every = (selector) => [...document.querySelectorAll(selector)];
    if (!drawn || drawn.fetching || drawn.loading || !every("#content > *").length) return false;
    if (!every("#frame[aria-busy=false]").length || every(".field[aria-busy]").length) return false;
    const blocks = drawn.regions.content.tree.filter((block) => block?.props?.id !== "SKIPPED");
    const grids = JSON.stringify(blocks, ["type", "props", "children"]).split('"type":"AgGrid"').length - 1;
    return every(".grid:not([id='SKIPPED'] *)").length === grids
        && every(".chart").every((chart) => chart.querySelector(".main-svg"))
        && every(".grid").every((grid) => grid.querySelector(".ag-row, [class*=ag-overlay-no-]"));
"""
# A control's change reaches the address through Dash's queue of callbacks.
_IDLE = """
    if (Object.values(window.dash_stores?.[0].getState().callbacks ?? {}).some((q) => q.length)) return false;
"""
SETTLED = _IDLE + _DRAWN.replace("SKIPPED", "nothing")
# All but the tables that begin below the window is painted.
FIRST_SCREEN = _DRAWN.replace("SKIPPED", "whole-tables")
_OPTION = """
    return [...document.querySelectorAll(".dash-dropdown-option")].find((o) => o.innerText === arguments[0]);
"""
_ROWS = """
    const rows = [];
    dash_ag_grid.getApi(arguments[0]).forEachNodeAfterFilterAndSort((node) => rows.push(node.data));
    return rows;
"""
_CELLS = """
    const place = (cell) => cell.parentNode.getAttribute("row-index");
    const grid = document.getElementById(arguments[0]);
    const cells = grid.querySelectorAll(`.ag-cell[col-id="${arguments[1]}"]`);
    return [...cells].sort((a, b) => place(a) - place(b)).map((cell) => cell.textContent);
"""
_FOREIGN = """
    return performance.getEntriesByType("resource").map((e) => e.name)
        .filter((url) => !url.startsWith(location.origin));
"""
_TWO_FRAMES = "requestAnimationFrame(() => requestAnimationFrame(arguments[0]))"


class Chromium(Browser):
    def __init__(self, downloads=""):
        self._programs = [shutil.which(name) for name in ("chromium", "chromedriver")]
        if not all(self._programs):
            raise RuntimeError(f"The browser tests need Chromium and its driver. Run: {INSTALL}")
        super().__init__(
            "chrome", headless=True, download_path=str(downloads), percy_run=False, wait_timeout=60
        )
        self.driver.implicitly_wait(0)
        self.size(1920, 1080)

    def _get_chrome(self):
        # Dash's own leaves Selenium to find a driver, which it does over the network.
        options = webdriver.ChromeOptions()
        options.binary_location = self._programs[0]
        as_root = hasattr(os, "geteuid") and os.geteuid() == 0
        for flag in [*_FLAGS.split(), *(["--no-sandbox"] if as_root else [])]:
            options.add_argument(flag)
        options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        options.add_experimental_option("prefs", {"download.default_directory": self.download_path})
        return webdriver.Chrome(options, webdriver.ChromeService(self._programs[1]))

    def size(self, width, height):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def prefer(self, scheme):
        """Set the system's choice: "light" or "dark"."""
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})

    def open(self, url):
        self.driver.get(url)
        self.settle()

    def settle(self):
        """Wait until the address is drawn, nothing is loading, and grids and charts are painted."""
        for _ in range(2):
            eventually(lambda: self.run(SETTLED), 120)
            self.driver.execute_async_script(_TWO_FRAMES)

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def click(self, selector):
        self.wait_for_element(selector).click()
        self.settle()

    def choose(self, control, label):
        """Pick an option of the dropdown for a URL parameter."""
        self.find_element(f"[data-control={control}] .dash-dropdown").click()
        self.wait_for_element(".dash-dropdown-option")
        for search in self.find_elements(".dash-dropdown-search"):
            search.send_keys(label)
        before = self.driver.current_url
        eventually(lambda: self.run(_OPTION, label)).click()
        eventually(lambda: self.driver.current_url != before)
        self.press(Keys.ESCAPE)

    def type(self, control, text):
        box = self.find_element(f"[data-control={control}] input")
        box.send_keys(Keys.CONTROL, "a")
        box.send_keys(text or Keys.DELETE)
        self.settle()

    def press(self, *keys):
        self.driver.switch_to.active_element.send_keys(*keys)
        self.settle()

    def text(self, selector="#content"):
        return self.run("return document.querySelector(arguments[0])?.innerText ?? ''", selector)

    @property
    def query(self):
        return dict(parse_qsl(urlsplit(self.driver.current_url).query))

    @property
    def state(self):
        """Which of the states without figures the whole page is in, if any."""
        return self.run("return document.querySelector('#content > .state')?.dataset.state")

    def rows(self, grid):
        """Every row of a grid, in the order shown, as the values behind its cells."""
        return self.run(_ROWS, grid)

    def cells(self, grid, column):
        """A column's painted cells as the user reads them, top down."""
        self.run("dash_ag_grid.getApi(arguments[0]).ensureColumnVisible(arguments[1])", grid, column)
        return eventually(lambda: self.run(_CELLS, grid, column))

    def foreign_requests(self):
        return self.run(_FOREIGN)
