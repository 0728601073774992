import pyarrow as pa

from dashboard.market.datasets import MAX_NET_POSITIONS
from dashboard.market.tables import conform
from tests.result_rows import NOON

ROWS = """
    const ticks = (axis) => [...document.querySelectorAll(`#mtu-chart .${axis}tick text`)]
        .sort((a, b) => a.getBoundingClientRect().top - b.getBoundingClientRect().top)
        .map((tick) => tick.textContent.trim());
    return [ticks("y"), ticks("y2")];
"""


def test_each_figure_stands_by_its_own_bar_when_a_column_is_lacking(offline, offline_site, browser):
    figures = {"min_SE3_FS": -1200.0, "min_SE3_KS": 0.0, "max_SE3": 9000.0, "max_SE3_KS": 715.0}
    rows = pa.Table.from_pylist([figures | {"dateTimeUtc": NOON}])
    offline.store.write(MAX_NET_POSITIONS, NOON.date(), conform(MAX_NET_POSITIONS, rows))
    browser.open(f"{offline_site}/max-net-positions?date={NOON.date()}&mtu=12:00&hub=SE3")
    shown = dict(zip(*browser.run(ROWS), strict=True))
    assert shown == {"SE3": "– / 9,000", "SE3_FS": "−1,200 / –", "SE3_KS": "0 / 715"}
