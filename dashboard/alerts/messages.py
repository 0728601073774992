"""A message, and how text from outside is kept from turning into mentions, links or markup in it."""

import re
import socket
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from dashboard.settings import Settings

_LONGEST_LINE = 500
# No escape is understood by every chat, so each sign gives way to one that looks like it.
_LOOKALIKES = str.maketrans("@<[]{}*`~|\\", "＠‹［］｛｝∗ˋ∼¦∖")
_IN_CONTEXT = {
    r"(?<![^\W_])_|_(?![^\W_])": "＿",  # within a word, as in DK1_SB, it means nothing
    r"&(?=#?\w+;)": "＆",
    r"^[#>]": "›",
    r":(?=//|[A-Za-z]\w*:)": "꞉",  # addresses and emoji
    r"(?<=\w)\.(?=[A-Za-z]{2})": "․",  # host names, which chats make into links
}


@dataclass(frozen=True)
class Message:
    title: str
    lines: list[str]
    link: str
    is_warning: bool = False


def message(
    settings: Settings, title: str, lines: Iterable[str], path: str, *, is_warning: bool = False
) -> Message:
    """Of the demo, both title and body say so: some chats show only one of them."""
    marks = ["DEMO: an invented market, not JAO's data."] if settings.demo else []
    return Message(
        title=f"{'DEMO ' if settings.demo else ''}Nordflow: {inert(title)}",
        lines=[*marks, *map(inert, lines)],
        link=public_url(settings) + path,
        is_warning=is_warning,
    )


def public_url(settings: Settings) -> str:
    if settings.public_url:
        return settings.public_url
    host = socket.gethostname() if settings.host in ("0.0.0.0", "::", "*") else settings.host.strip("[]")
    return f"http://{f'[{host}]' if ':' in host else host}:{settings.port}{settings.prefix}"


def inert(text: str) -> str:
    """One line of plain text."""
    visible = "".join(" " if unicodedata.category(sign).startswith("C") else sign for sign in text)
    line = " ".join(visible.split()).translate(_LOOKALIKES)
    for pattern, lookalike in _IN_CONTEXT.items():
        line = re.sub(pattern, lookalike, line)
    return line if len(line) <= _LONGEST_LINE else line[: _LONGEST_LINE - 1] + "…"
