"""Components as JSON. One that many drawings share is written out once."""

from typing import Any

import numpy as np
import orjson
import pandas as pd
from dash.development.base_component import Component

# What Dash keeps on a component beside its properties.
_BOOKKEEPING = ("available_properties", "available_wildcard_properties")


def to_json(tree: Any) -> bytes:
    return orjson.dumps(tree, _plain, orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_NON_STR_KEYS)


def finished(component: Component) -> Component:
    """For a component that is kept between drawings. It keeps its JSON, so a later change would not show."""
    vars(component)["_json"] = orjson.Fragment(to_json(component))
    return component


def element(tag: str, children: Any, **props: Any) -> Any:
    """`html.TAG(children, **props)` without Dash's checks, for elements that a drawing has hundreds of."""
    return {"props": {"children": children, **props}, "type": tag, "namespace": "dash_html_components"}


def _plain(value: Any) -> Any:
    if isinstance(value, Component):
        return vars(value).get("_json") or _described(value)
    if isinstance(value, np.ndarray | np.generic | pd.Series | pd.Index | pd.api.extensions.ExtensionArray):
        return value.tolist()
    if value is pd.NA or value is pd.NaT:
        return None
    raise TypeError(type(value))


def _described(component: Any) -> dict[str, Any]:
    """As `to_plotly_json`, which tries every property that the component could have."""
    own = vars(component)
    # Dash sets them in an order that differs between processes, and a drawing's stamp must not.
    props = {name: own[name] for name in sorted(own) if name[0] != "_" and name not in _BOOKKEEPING}
    return {"props": props, "type": component._type, "namespace": component._namespace}
