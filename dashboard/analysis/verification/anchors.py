"""The check against the real market: published prices against the spreads that the shadow prices give."""

from collections.abc import Iterator

from dashboard.analysis.prices import AGREEMENT, Levels
from dashboard.analysis.verification.findings import ANCHORS, Entry
from dashboard.market.calendar import Mtu, mtu_at


def spreads(levels: Levels) -> Iterator[tuple[Mtu, Entry]]:
    """An entry for each MTU with two anchors or more. A mismatch names the pair that is furthest out."""
    offsets, refused = levels.offsets, levels.refused
    for start, count in offsets.count(axis=1).loc[lambda counts: counts > 1].items():
        mtu = mtu_at(start.to_pydatetime())
        if start not in refused.index:
            yield mtu, Entry(ANCHORS, "passed", "Spread", figures=count)
            continue
        low, high = offsets.loc[start].idxmin(), offsets.loc[start].idxmax()
        published, recomputed = (
            float(prices.at[start, high] - prices.at[start, low])
            for prices in (levels.published, levels.relative)
        )
        yield (
            mtu,
            Entry(
                ANCHORS,
                "mismatch",
                "Spread in EUR/MWh",
                f"{high} − {low}",
                1,
                published,
                recomputed,
                AGREEMENT,
            ),
        )
