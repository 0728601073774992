"""The manual names everything that there is, and its links lead somewhere."""

import re
from dataclasses import fields
from pathlib import Path

import pytest

from dashboard.api.analyses import QUESTIONS
from dashboard.cli import main
from dashboard.discovery import defined_in
from dashboard.market.datasets import DATASETS
from dashboard.settings import Settings, variable
from dashboard.ui.page import Page

PROJECT = Path(__file__).parents[1]
MANUAL = sorted(PROJECT.glob("docs/*.md"))

LISTED = {
    "settings.md": [
        *(f"`{variable(setting.name)}`" for setting in fields(Settings)),
        *(f"`nordflow {name}" for name in main.commands),
    ],
    "pages.md": [f"`{page.path}`" for page in defined_in("dashboard.pages", Page)],
    "data.md": [f"`{dataset.name}` | {dataset.title} |" for dataset in DATASETS.values()],
    "api.md": [f"`{name}`" for name in QUESTIONS],
    "../README.md": [f"(docs/{page.name})" for page in MANUAL],
}


@pytest.mark.parametrize("page", LISTED)
def test_nothing_is_undocumented(page):
    text = (PROJECT / "docs" / page).read_text("utf-8")
    assert [name for name in LISTED[page] if name not in text] == []


@pytest.mark.parametrize("page", [PROJECT / "README.md", *MANUAL], ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
