"""A slider over a day's MTUs, with a button that plays through them. `assets/player.js` drives it."""

from dash import dcc, html
from dash.development.base_component import Component

from dashboard.market import calendar
from dashboard.market.calendar import Mtu


def player(mtu: Mtu) -> Component:
    day = calendar.mtus(mtu.day)
    faces = [html.Span("▶ Play", className="play"), html.Span("❚❚ Pause", className="pause")]
    slider = dcc.Input(day.index(mtu), "range", id="mtu-slider", min=0, max=len(day) - 1, step=1)
    label = html.Label(["Through the day: ", html.B(mtu.interval)], htmlFor="mtu-slider", className="label")
    return html.Div([label, html.Button(faces, id="play", className="button"), slider], className="player")
