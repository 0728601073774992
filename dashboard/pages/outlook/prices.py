"""The estimated prices: every zone's mean, and one zone through the day."""

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.analysis.outlook.cleared import Cleared
from dashboard.analysis.spreads import PRICED_ZONES, WHY_NOT_DK1
from dashboard.market.calendar import Span
from dashboard.market.numbers import written
from dashboard.pages.outlook.lists import table
from dashboard.questions.outlook.afterwards import Afterwards
from dashboard.questions.outlook.day import Outlook
from dashboard.ui import blocks, figures
from dashboard.ui.controls import choice, link

ESTIMATE = "var(--estimate)"


def prices_card(
    outlook: Outlook, estimate: Cleared, after: Afterwards | None, hub: str, zone: str
) -> Component:
    """Without a `zone`, or with the hub as one, the chart is of the zone that moves most."""
    like = outlook.basis.like_name
    days = {like: outlook.facts.auctions.unchanged, "Estimate": estimate} | (
        {"Cleared": after.cleared} if after else {}
    )
    # Over the same MTUs, so that their means can be compared.
    prices = {
        name: day.against(hub).reindex(estimate.prices.index).drop(columns=hub) for name, day in days.items()
    }
    means = pd.DataFrame({name: each.mean(skipna=False) for name, each in prices.items()}).dropna(how="all")
    means.insert(2, "Move", means["Estimate"] - means[like])
    if means.empty:
        return blocks.card("Estimated prices", html.P(f"The domain has no PTDFs for {hub}."), grow=0)
    if zone not in means.index:
        zone = str(means["Move"].abs().fillna(0).idxmax())
    chart = _through_the_day(outlook, {name: each[zone] for name, each in prices.items()}, f"{zone} − {hub}")
    return blocks.card(
        f"Estimated prices against {hub}",
        html.Div([_means(means, zone), html.Div(chart, className="stack")], className="outlook-prices"),
        note=["EUR/MWh", blocks.term("No DK1", WHY_NOT_DK1)],
        grow=0,
    )


def _means(means: pd.DataFrame, chosen: str) -> Component:
    lines = [
        html.Tr(
            [
                html.Td(choice(str(zone), link(zone=zone), zone == chosen)),
                *(html.Td(written(row[name], 2, signed=name == "Move")) for name in means),
            ]
        )
        for zone, row in means.loc[[zone for zone in PRICED_ZONES if zone in means.index]].iterrows()
    ]
    return table([blocks.term("Mean", "Over the MTUs that have an estimate"), *means], lines, "means")


def _through_the_day(outlook: Outlook, series: dict[str, pd.Series], title: str) -> list[Component]:
    timeline = figures.Timeline(Span.of_days(outlook.basis.day))
    looks = [("var(--edge)", "solid", 1.5), (ESTIMATE, "solid", 2.5), ("var(--ink)", "dot", 1.5)]
    traces, keys = [], []
    for (name, values), (colour, dash, width) in zip(series.items(), looks, strict=False):
        steps = timeline.values(values.index, values)
        traces.append(timeline.steps(name, steps, colour, 2, line={"dash": dash, "width": width}))
        keys.append(figures.key(name, colour, "thick" if colour == ESTIMATE else dash))
    layout = timeline.layout("", every_hours=6) | {"showlegend": False}
    about = f"The estimate of {title} through the day"
    return [
        figures.legend(html.B(title), *keys),
        figures.chart("outlook-prices", traces, layout, about=about),
    ]
