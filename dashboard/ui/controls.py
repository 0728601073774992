"""Controls that are URL parameters. Changing one changes the URL, and the page is drawn again."""

import json
from collections.abc import Iterable, Mapping
from datetime import date
from urllib.parse import urlencode

from dash import dcc, html
from dash.development.base_component import Component

from dashboard.market import calendar
from dashboard.market.calendar import FIRST_DAY
from dashboard.ui.terms import explained

# Values, or values with their labels.
Options = Iterable[str] | Mapping[str, str]


def select(
    name: str,
    label: str,
    options: Options,
    value: str | list[str] | None,
    *,
    empty: str = "",
    disabled: bool = False,
    wide: bool = False,
) -> Component:
    """A list as `value` allows several. With `empty`, which names that case, it may be cleared."""
    dropdown = dcc.Dropdown(
        [_option(key, text) for key, text in _labelled(options).items()],
        value,
        id=_id(name),
        multi=isinstance(value, list),
        clearable=bool(empty),
        search_order="original",
        placeholder=empty or "–",
        disabled=disabled,
        maxHeight=420,
    )
    return _field(name, label, dropdown, _id(name), size="wide" if wide else "", disabled=disabled)


def search(name: str, label: str, value: str, placeholder: str = "", *, wide: bool = False) -> Component:
    """Text that takes effect while it is typed."""
    box = dcc.Input(value, "text", id=_id(name), placeholder=placeholder, autoComplete="off")
    return _field(name, label, box, _id(name), size="wide" if wide else "")


def lookup(
    name: str, label: str, options: Mapping[str, str], value: str | None, placeholder: str
) -> Component:
    """One of hundreds, found by typing. A dropdown would take a second to index them."""
    listed = html.Ul(
        id=f"{name}-options",
        className="suggestions",
        role="listbox",
        hidden=True,
        **aria(label=label),
        **data(options=json.dumps(list(options.items()))),
    )
    text = options.get(value or "", "")
    return _box(name, label, text, placeholder, kind="name", size="wide", beside=listed)


def number(name: str, label: str, value: float | None, placeholder: str = "") -> Component:
    """What `Query.number` refuses is named at the box."""
    text = "" if value is None else f"{value:.10g}"
    return _box(name, label, text, placeholder, kind="number", size="narrow")


def day(name: str, label: str, value: date | None, *, disabled: bool = False) -> Component:
    """A box and a calendar. An address may name a day outside the usual range, and widens it."""
    today = calendar.today()
    first, last = min(FIRST_DAY, value or today), max(date(today.year + 1, 12, 31), value or today)
    picker = dcc.DatePickerSingle(
        id={"day": name},
        date=str(value) if value else None,
        initial_visible_month=str(value or today),
        display_format="YYYY-MM-DD",
        first_day_of_week=1,
        min_date_allowed=str(first),
        max_date_allowed=str(last),
        placeholder=f"{label}: calendar",
        disabled=disabled,
    )
    return _box(
        name,
        label,
        text=str(value or ""),
        placeholder="Choose",
        kind="day",
        beside=html.Div(picker, className="calendar"),
        disabled=disabled,
        first=str(first),
        last=str(last),
    )


def segments(name: str, label: str, options: Options, value: str) -> Component:
    """One of a few, all in sight. The option "" removes the parameter."""
    links = [choice(text, link(**{name: key}), key == value) for key, text in _labelled(options).items()]
    return group(name, label, html.Div(links, className="segments", id=f"{name}-segments"))


def choice(text: str, href: str, is_current: bool) -> Component:
    """One of several links, of which the current one is marked."""
    return html.A(text, href=href, **aria(current=str(is_current).lower()))


def group(name: str, label: str, *children: Component) -> Component:
    """Anything else under a label in a toolbar."""
    return html.Div(
        [html.Span(explained(label), className="label"), *children],
        className="field loose",
        role="group",
        **aria(label=label),
        **data(control=name),
    )


def action(label: str, path: str, about: str = "", **values: str) -> Component:
    """A button that posts `values`, and the named inputs in its own `.field` or card, then draws again."""
    return html.Button(
        label, className="button", title=about or None, **data(post=path, values=json.dumps(values))
    )


def link(path: str = "", **parameters: object) -> str:
    """An `href`. Without `path` it changes this page's URL; with one, the sidebar's filters come along.

    An empty value removes the parameter. It also works as a figure's `customdata`, for clicks.
    """
    return f"{path}?{urlencode(parameters, safe=':,')}"


def aria(**attributes: str) -> dict:
    return {f"aria-{name}": value for name, value in attributes.items()}


def data(**attributes: object) -> dict:
    return {f"data-{name.replace('_', '-')}": value for name, value in attributes.items()}


def _id(name: str) -> dict[str, str]:
    return {"parameter": name}


def _labelled(options: Options) -> Mapping[str, str]:
    return options if isinstance(options, Mapping) else {option: option for option in options}


def _option(value: str, label: str) -> dict[str, str]:
    # Finns and Danes type 18.00.
    return {"value": value, "label": label} | ({"search": value.replace(":", ".")} if ":" in value else {})


def _box(
    name: str,
    label: str,
    text: str,
    placeholder: str,
    *,
    kind: str,
    size: str = "",
    beside: Component | None = None,
    disabled: bool = False,
    **limits: str,
) -> Component:
    """Takes effect on Enter or on leaving, unless the page refuses the value: see `assets/boxes.js`."""
    key = {"box": name}
    box = dcc.Input(text, "text", id=key, placeholder=placeholder, autoComplete="off", disabled=disabled)
    parts = html.Div([box, beside, html.P(className="slip", role="alert")], className="box")
    return _field(name, label, parts, key, size=size, disabled=disabled, box=kind, **limits)


def _field(
    name: str, label: str, control: Component, key: dict, *, size: str, disabled: bool = False, **marks: str
) -> Component:
    caption = html.Label(explained(label), htmlFor=json.dumps(key, separators=(",", ":")), className="label")
    return html.Div(
        [caption, control],
        className=f"field {size}",
        title=f"{label} does not apply to this page" if disabled else None,
        **aria(disabled=str(disabled).lower()),
        **data(control=name, **marks),
    )
