"""From an address to everything on the screen, region by region."""

import logging
import zlib
from contextlib import suppress
from typing import Any

import orjson
from dash.development.base_component import Component

from dashboard.archive.reader import Reader
from dashboard.market.errors import ArchiveError, BadInput, NordflowError, quoted
from dashboard.questions.query import Query
from dashboard.ui import blocks, states
from dashboard.ui.page import Blocks, Page
from dashboard.ui.serialising import to_json
from dashboard.ui.shell import header, sidebar
from dashboard.ui.shell.download_panel import download_offer

log = logging.getLogger("nordflow")

_MOST_WARNINGS = 3


def drawing(page: Page, reader: Reader, query: Query) -> dict[str, Any]:
    errors: list[Exception] = []
    content = _content(page, reader, query, errors)
    toolbar: Blocks = []
    offer, twins, labels = None, [], None
    # What these trip over, the content has met and explains.
    try:
        toolbar = page.toolbar(reader, query) if page.toolbar else []
    except NordflowError as error:
        errors.append(error)
    with suppress(NordflowError):
        offer, twins, labels = (
            download_offer(page, query),
            header.twin_links(page, query),
            reader.labels,
        )
    regions = {
        **sidebar.filters(query, page.filters),
        "heading": header.heading(page),
        "freshness": header.freshness(reader),
        "twins": twins,
        "toolbar": toolbar,
        "notices": _notices(reader),
        "content": content,
    }
    return {
        "path": page.path,
        "title": f"{'DEMO · ' if reader.archive.demo else ''}{page.title} · Nordflow",
        "parameters": query.parameters,
        "refusals": {error.parameter: error.problem for error in errors if isinstance(error, BadInput)},
        "followsBorder": page.follows_border,
        "regions": {name: _region(children) for name, children in regions.items()},
        "steps": sidebar.steps(query, page.filters),
        "download": offer,
        "labels": labels,
        "bare": page.bare,
        "fetching": header.is_fetching(reader),
        "broken": any(
            isinstance(error, ArchiveError) or not isinstance(error, NordflowError) for error in errors
        ),
        "live": page.live,
    }


def unknown_page(path: str) -> Page:
    def draw(reader: Reader, query: Query) -> Blocks:
        text = f"There is no page at {quoted(path)}."
        return [states.state("nothing", "No such page", text, states.button_link("Go to the overview", "/"))]

    return Page(path=path, title="Not found", about="Choose a page on the left", draw=draw, filters=())


def _content(page: Page, reader: Reader, query: Query, errors: list[Exception]) -> Blocks:
    try:
        # A bad value is named at once, also on a page that does not use it.
        _ = query.mtu, query.hub, query.border
        return page.draw(reader, query)
    except NordflowError as error:
        errors.append(error)
        return [states.explain(error)]
    except Exception as error:
        errors.append(error)
        log.exception("%s could not be drawn for %r", page.path, query.parameters)
        return [states.state("failed", "Something went wrong", "The cause is in the server's log.")]


def _notices(reader: Reader) -> list[Component]:
    warnings = reader.warnings
    if len(warnings) > _MOST_WARNINGS:
        rest = warnings[_MOST_WARNINGS - 1 :]
        shown = [blocks.banner(text, tone="warn") for text in warnings[: _MOST_WARNINGS - 1]]
        return [
            *shown,
            blocks.banner(
                blocks.term(f"{len(rest)} more warnings of incomplete or stale tables.", "\n".join(rest)),
                tone="warn",
            ),
        ]
    return [blocks.banner(text, tone="warn") for text in warnings]


def _region(children: Any) -> dict[str, Any]:
    """With a digest, so that the browser leaves alone what has not changed."""
    tree = to_json(children)
    return {"digest": f"{zlib.crc32(tree):x}-{len(tree):x}", "tree": orjson.Fragment(tree)}
