"""The HTML that comes first: the right theme and the frame's outline, until the first drawing."""

from collections.abc import Sequence

from markupsafe import escape

from dashboard.ui.page import Page

# Loaded here and not by Dash: the one before anything is painted, the other before Dash's polyfill.
EARLY_SCRIPTS = r"^(theme|natives)\.js$"

_INDEX = """<!DOCTYPE html>
<html lang="en" data-bare-pages="BARE_PAGES">
<head>
{%metas%}<title>{%title%}</title><link rel="icon" href="ASSETS/icon.svg" type="image/svg+xml">
<script src="ASSETS/theme.js?m=DIGEST"></script>{%css%}
</head>
<body>
<div id="placeholder" role="status" aria-label="Nordflow is starting">
<aside><div class="brand"><img src="ASSETS/icon.svg" alt=""><b>Nordflow</b></div><i></i></aside>
<header><i></i></header><section></section><section></section>
</div>
{%app_entry%}
<footer>{%config%}<script src="ASSETS/natives.js?m=DIGEST"></script>{%scripts%}{%renderer%}</footer>
</body>
</html>"""


def index(pages: Sequence[Page], prefix: str, digest: str) -> str:
    """Dash's `index_string`. `digest` changes with the assets."""
    bare = escape(" ".join(prefix + page.path for page in pages if page.bare))
    return _INDEX.replace("DIGEST", digest).replace("BARE_PAGES", bare).replace("ASSETS", f"{prefix}/assets")
