"""A grid reuses its painted cells for new rows, and must never leave an old figure in one."""

import random
import re

from dashboard.archive.reader import Reader
from dashboard.market import calendar
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.market.numbers import written
from tests.days import ORDINARY

PAINTED = """
    const rows = {};
    for (const cell of document.querySelectorAll("#domain .ag-cell")) {
        const row = (rows[cell.parentNode.getAttribute("row-index")] ??= {});
        row[cell.getAttribute("col-id")] = cell.textContent;
        if (cell.querySelector(".cnec-name")) row.href = cell.querySelector("a").dataset.href;
    }
    return Object.values(rows);
"""
DECIMALS = {"ram": 0, "shadowPrice": 2, "ptdf_FI": 5}


def test_after_any_steps_filters_and_sorts_each_cell_is_the_archives(demo, demo_site, browser):
    chance, mtus = random.Random(7), calendar.mtus(ORDINARY)
    browser.open(f"{demo_site}/shadow-prices?date={ORDINARY}&mtu=12:00")
    for turn in range(15):
        if turn % 5 == 4:
            browser.click(
                f".ag-header-cell[col-id={chance.choice(['ram', 'cnecName'])}] .ag-header-cell-text"
            )
        else:
            changes = [
                {"mtu": chance.choice(mtus).label},
                {"mtu": chance.choice(mtus[48:52]).label},
                {"non_redundant": chance.choice(["true", "false", ""])},
                {"tso": chance.choice(["SVK", "FINGRID", ""])},
            ]
            browser.run("nordflow.address.change(arguments[0])", chance.choice(changes))
            browser.settle()
        mtu = calendar.parse_mtu(ORDINARY, browser.query["mtu"])
        held = Reader(demo, wait=True).frame(SHADOW_PRICES, mtu).set_index("mrId")
        painted = browser.run(PAINTED)
        assert len(painted) > 5 and len({row["cnecName"] for row in painted}) == len(painted)
        for row in painted:
            own = held.loc[row["href"].removeprefix("/cnec?cnec=")]
            if row["marginLeft"] != "–":
                margin = float(row["marginLeft"].replace(",", ""))
                assert abs(margin - (own["ram"] - own["flowFb"] + own["fall"])) <= 0.5 + 1e-6
            assert re.sub(r"-[-0-9a-f]{27}", "", own["cnecName"]) in row["cnecName"]
            for name, decimals in DECIMALS.items():
                assert row[name].replace("-", "−") == written(own[name], decimals), (turn, name)
