"""Every name of every release can still be imported, and called as it was."""

import importlib
import inspect
import subprocess
import sys
from functools import reduce
from pathlib import Path

import pytest

RELEASES = sorted(Path(__file__).parent.glob("*.txt"))


def _fault(line):
    module, _, rest = line.partition(" ")
    name, is_callable, parameters = rest.partition("(")
    try:
        found = reduce(getattr, name.split(".") if name else [], importlib.import_module(module))
        if is_callable:
            _call_as_released(inspect.signature(found), parameters.rstrip(")"))
    except (ImportError, AttributeError, TypeError) as error:
        return f"{line}: {error}"
    return None


def _call_as_released(signature, parameters):
    placed, _, named = ([name for name in part.split(",") if name] for part in parameters.partition("*"))
    bare = [name.rstrip("=") for name in placed]
    bound = signature.bind(*bare, **{name.rstrip("="): name.rstrip("=") for name in named})
    if any(bound.arguments.get(name) != name for name in bare):
        raise TypeError(f"the parameters are now {list(signature.parameters)}")
    signature.bind(**{name: name for name in (*placed, *named) if not name.endswith("=")})


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_released_names_still_work(release):
    assert list(filter(None, map(_fault, release.read_text("utf-8").splitlines()))) == []


def test_an_old_path_gives_the_same_objects_in_a_fresh_process():
    program = """
from dashboard.ui import sidebar
from dashboard.archive.periods import Period, standing
from dashboard.pages.spreads import PAGE
import dashboard.archive.importing, dashboard.archive.imports.importing
import dashboard.archive.periods.period as period, dashboard.ui.shell.sidebar as moved
assert sidebar is moved and Period is period.Period and PAGE.group == "Analysis"
assert dashboard.archive.importing is dashboard.archive.imports.importing
"""
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


def test_a_name_that_never_was_is_still_an_error():
    with pytest.raises(ImportError):
        from dashboard.archive.periods import nothing  # noqa: F401
