"""The README and `docs/`, served as the manual."""

import posixpath
import re
from collections import Counter
from functools import cache
from itertools import pairwise
from urllib.parse import urlsplit

from flask import Blueprint, Response, abort, render_template_string, request, send_from_directory
from markdown_it import MarkdownIt
from markdown_it.token import Token

from dashboard.resources import DOCS, README

routes = Blueprint("manual", __name__, url_prefix="/manual")

# HTML in the text stays text.
_MARKDOWN = MarkdownIt("js-default")
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{{ titles[name] }} · Nordflow manual</title>
<link rel="icon" href="{{ root }}/assets/icon.svg" type="image/svg+xml">
<script src="{{ root }}/assets/theme.js"></script><script src="{{ root }}/assets/manual.js" defer></script>
{% for sheet in ("0-theme", "1-shell", "2-controls", "manual") %}
<link rel="stylesheet" href="{{ root }}/assets/{{ sheet }}.css">
{% endfor %}
</head>
<body class="manual">
<aside>
<div class="brand"><img src="{{ root }}/assets/icon.svg" alt=""><b>Manual</b>
<a class="button" id="to-dashboard" href="{{ root }}/">‹ Dashboard</a></div>
<nav aria-label="Manual">{% for each, title in titles.items() %}
<a href="{{ root }}/manual/{{ each }}" aria-current="{{ 'page' if each == name else 'false' }}">
{{- title }}</a>
{% endfor %}</nav>
</aside>
<main><article>{{ body | safe }}</article></main>
</body>
</html>"""


@routes.get("/", defaults={"name": ""}, strict_slashes=False)
@routes.get("/<name>")
def page(name: str) -> str:
    texts, root = _texts(), request.script_root
    if name not in texts:
        abort(404, f"The manual has no such page; {root}/manual/ lists them.")
    tokens = _MARKDOWN.parse(texts[name])
    _name_headings(tokens)
    _link(tokens, folder="docs" if name else "", root=root)
    body = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
    # A wide table or listing scrolls, which the keyboard must be able to do too.
    body = re.sub("<(table|pre)>", r'<\1 tabindex="0">', body)
    titles = {each: text.partition("\n")[0].lstrip("# ") for each, text in texts.items()}
    return render_template_string(_PAGE, name=name, titles=titles, body=body, root=root)


@routes.get("/images/<name>")
def image(name: str) -> Response:
    return send_from_directory(DOCS / "images", name)


@cache
def _texts() -> dict[str, str]:
    """By name, in the order of the README's table. The README itself has the empty name."""
    readme = README.read_text("utf-8")
    files = sorted(DOCS.glob("*.md"), key=lambda file: readme.rfind(f"(docs/{file.name})"))
    return {"": readme} | {file.stem: file.read_text("utf-8") for file in files}


def _name_headings(tokens: list[Token]) -> None:
    """As GitHub does, so that a link to a section works in both places."""
    seen: Counter[str] = Counter()
    for token, text in pairwise(tokens):
        if token.type == "heading_open":
            name = re.sub(r"[^\w\- ]", "", text.content.lower()).replace(" ", "-")
            token.attrSet("id", f"{name}-{seen[name]}" if seen[name] else name)
            seen[name] += 1


def _link(tokens: list[Token], *, folder: str, root: str) -> None:
    """Points links and pictures at our routes. A link to a file that is not served becomes plain text."""
    for token in (child for block in tokens for child in block.children or ()):
        attribute = {"link_open": "href", "image": "src"}.get(token.type, "")
        target = urlsplit(str(token.attrs.get(attribute, "")))
        if target.scheme or not target.path:
            continue
        if route := _route_of(posixpath.normpath(posixpath.join(folder, target.path))):
            token.attrSet(attribute, target._replace(path=root + route).geturl())
        else:
            del token.attrs[attribute]


def _route_of(file: str) -> str | None:
    if file == "README.md":
        return "/manual/"
    if file.startswith("docs/"):
        return "/manual/" + file.removeprefix("docs/").removesuffix(".md")
    return f"/{file}" if file.startswith("assets/") else None
