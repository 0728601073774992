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

from dashboard.market.errors import BadInput, quoted

JAO_URL = "https://publicationtool.jao.eu/nordic/api"
ENERGINET_URL = "https://api.energidataservice.dk"
ENTSOE_URL = "https://web-api.tp.entsoe.eu/api"
NO_PRICES = "none"
ALERTS = ("domain", "revised", "late", "backup", "result", "starred", "stale")


def _address(text: str) -> str:
    parts = urlsplit(text)
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0 or parts.query:
        raise ValueError("must be an http or https address such as https://host/path, without a query")
    return text.rstrip("/")


def _address_or_none(text: str) -> str:
    return NO_PRICES if text.strip().lower() == NO_PRICES else _address(text)


def _listed(text: str) -> tuple[str, ...]:
    return tuple(text.lower().replace(",", " ").split())


def _host_names(text: str) -> tuple[str, ...]:
    for name in _listed(text):
        if not re.fullmatch(r"\*|(\*\.)?[\w-]+(\.[\w-]+)*\.?|\[?[0-9a-f]*:[0-9a-f]*:[0-9a-f:.]*\]?", name):
            raise ValueError(f"{quoted(name)} is not a host name; leave out http://, the port and the path")
    return _listed(text)


def _alert_kinds(text: str) -> tuple[str, ...]:
    for kind in _listed(text):
        if kind not in ALERTS:
            raise ValueError(f"{quoted(kind)} is not an alert; choose from {', '.join(ALERTS)}")
    return _listed(text)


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
    jao_url: str = _setting(JAO_URL, _address, "The API to fetch from.")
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
    prices_url: str = _setting(
        "", _address_or_none, "Energinet's API, or none for no prices. Unset, prices follow --jao-url."
    )
    entsoe_url: str = _setting(ENTSOE_URL, _address, "ENTSO-E's API, which is asked if its token is set.")
    entsoe_token: str = _setting("", _token, "A token for ENTSO-E's API.", "secret")
    allowed_hosts: tuple[str, ...] = _setting(
        (), _host_names, "The host names to answer to, by commas; others are refused.", "serve"
    )
    fetch_wait: float = _setting(
        60, _POSITIVE, "Seconds that a request may wait for a source or a long computation.", "serve"
    )
    fetch_waiters: int = _setting(
        24, click.IntRange(0), "Requests that may wait at once, in each process.", "serve"
    )
    notify: str = _setting("", str, "Apprise URLs to send alerts to.", "secret")
    alerts: tuple[str, ...] = _setting(ALERTS, _alert_kinds, "The alerts to send, by commas.", "serve")
    alert_ram_percent: float = _setting(
        20, _POSITIVE, "Tell when a starred constraint's RAM moves by more than this percentage.", "serve"
    )
    public_url: str = _setting("", _address, "The address at which users reach it, for links in alerts.")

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
