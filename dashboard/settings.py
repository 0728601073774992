"""Every setting, once. Each is an option `--some-name` and a variable `NORDFLOW_SOME_NAME`."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import click
import platformdirs

from dashboard.market.errors import BadInput


def _api_base(text: str) -> str:
    parts = urlsplit(text)
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0 or parts.query:
        raise ValueError("must be an http or https address such as https://host/nordic/api")
    return text.rstrip("/")


def _path_prefix(text: str) -> str:
    if not re.fullmatch(r"/?([\w~-][\w.~-]*/?)*", text, re.ASCII):
        raise ValueError("must be a path such as /nordflow")
    return f"/{text.strip('/')}".rstrip("/")


def _token(text: str) -> str:
    if not re.fullmatch(r"[!-~]*", text.strip()):
        raise ValueError("must be printable ASCII without spaces")
    return text.strip()


def _setting(default: Any, kind: Any, about: str, scope: str = "all") -> Any:
    """`scope` is "all" commands, "serve", or "secret": a variable only, since options show in `ps`."""
    metadata = {"type": click.types.convert_type(kind), "help": about, "scope": scope}
    return field(default=default, metadata=metadata, repr=scope != "secret")


_FOLDER = click.Path(file_okay=False, path_type=Path)
_POSITIVE = click.FloatRange(0, 1e9, min_open=True)


@dataclass(frozen=True)
class Settings:
    store: Path = _setting(platformdirs.user_data_path("nordflow", False), _FOLDER, "The archive's folder.")
    demo: bool = _setting(False, bool, "Use the invented demo market, in a store of its own.")
    offline: bool = _setting(False, bool, "Never fetch; use what the archive holds.")
    jao_url: str = _setting("https://publicationtool.jao.eu/nordic/api", _api_base, "The API to fetch from.")
    jao_rate: float = _setting(60, _POSITIVE, "Requests a minute, shared by all who use the store.")
    jao_timeout: float = _setting(120, _POSITIVE, "Seconds that one answer may take.")
    jao_token: str = _setting("", _token, "A bearer token for the API.", "secret")
    host: str = _setting("127.0.0.1", str, "The address to listen on.", "serve")
    port: int = _setting(8050, click.IntRange(0, 65535), "The port to listen on.", "serve")
    prefix: str = _setting("", _path_prefix, "The path under which a reverse proxy serves it.", "serve")
    demo_if_offline: bool = _setting(
        False, bool, "Start the demo if JAO is unreachable and the archive is empty.", "serve"
    )
    password: str = _setting("", str, "Ask for this password (HTTP Basic, any user name).", "secret")

    @classmethod
    def from_environment(cls, environ: Mapping[str, str] = os.environ, **given: Any) -> "Settings":
        """Defaults, overridden by variables, overridden by whatever is `given` and not None."""
        values = {name: value for name, value in given.items() if value is not None}
        for setting in fields(cls):
            text = environ.get(variable(setting.name))
            if text and setting.name not in values:
                try:
                    values[setting.name] = setting.metadata["type"].convert(text, None, None)
                except click.BadParameter as error:
                    raise BadInput(variable(setting.name), error.message) from None
        return cls(**values)


def variable(name: str) -> str:
    return f"NORDFLOW_{name.upper()}"
