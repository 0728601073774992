"""JAO's recorded responses, which may not be passed on and so lie outside the project."""

import os
from pathlib import Path

import pytest

FOLDER = Path(os.environ.get("NORDFLOW_RECORDINGS", Path(__file__).parents[2] / "shared" / "recordings"))


def recording(name):
    """The file's path; skips the test where the recordings are absent."""
    if not (FOLDER / name).exists():
        pytest.skip(
            "JAO's recordings may not be shipped; set NORDFLOW_RECORDINGS to a folder that holds them"
        )
    return FOLDER / name
