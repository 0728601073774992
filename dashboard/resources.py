"""Where the files that ship with the code lie: inside the package in a wheel, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
_HOME = _PACKAGE if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent

ASSETS = _HOME / "assets"
GEODATA = _HOME / "geodata"
DOCS = _HOME / "docs"
README = _HOME / "README.md"
