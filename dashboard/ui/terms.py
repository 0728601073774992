"""Abbreviations that explain themselves on hover."""

import re

from dash import html
from dash.development.base_component import Component

from dashboard.market.glossary import MEANINGS

_ABBREVIATION = re.compile(rf"\b((?:{'|'.join(MEANINGS)})s?)\b")


def explained(text: str) -> str | Component:
    """`text`, with hover help on each abbreviation's first use.

    It is one piece, so that a flex box does not pull the words apart.
    """
    parts: list[str | Component] = [""]
    unexplained = dict(MEANINGS)
    for piece in _ABBREVIATION.split(text):
        if meaning := unexplained.pop(piece.removesuffix("s"), None):
            parts += [html.Abbr(piece, title=meaning), ""]
        else:
            parts[-1] = f"{parts[-1]}{piece}"
    return html.Span([part for part in parts if part != ""]) if len(parts) > 1 else text
