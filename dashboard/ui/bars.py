"""A ranking as a list with bars. Its names may be links, which Plotly's cannot."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from dashboard.ui.blocks import Child
from dashboard.ui.controls import aria


def ranked_bars(
    names: Sequence[Child],
    values: Sequence[float],
    texts: Sequence[str],
    *,
    about: str,
    full: float = 0,
    signed: bool = False,
    details: Sequence[Sequence[Child]] = (),
    kind: str = "leaders",
) -> Component:
    """A bar each, from zero to `full` or to the largest value. `kind` is the class that lays it out.

    A negative value has no bar, unless bars are `signed` and so coloured by their direction.
    """
    sizes = [abs(value) if value > 0 or (signed and value < 0) else 0 for value in values]
    longest = full or max(sizes, default=0) or 1
    rows = []
    for n, (name, value, text) in enumerate(zip(names, values, texts, strict=True)):
        colour = ("positive" if value > 0 else "negative") if signed else "accent"
        bar = html.I(style={"width": f"{sizes[n] / longest:.2%}", "background": f"var(--{colour})"})
        detail = [html.Span(list(details[n]), className="detail")] if details else []
        cells = [html.Span(name, className="name"), html.B(text, className="value"), *detail]
        rows.append(html.Li([*cells, html.Span(bar, className="bar")]))
    return html.Ol(rows, className=kind, tabIndex=0, **aria(label=about))
