"""Sending, through Apprise. A chat's URL is a secret, so it goes by its place in the list and its kind."""

import hashlib
import logging
import re
from typing import Any

from dashboard.alerts.messages import Message
from dashboard.market.errors import BadInput, NordflowError
from dashboard.settings import variable

# Seconds. With Apprise's own 4, a chat that is merely slow would get its message twice.
_READ_TIMEOUT = 30.0


class NotDelivered(NordflowError):
    pass


class Chat:
    def __init__(self, url: str, number: int) -> None:
        import apprise  # slow to import, and most servers send nothing

        # Its log lines can quote a URL, or an answer that does; so can urllib3's warnings.
        logging.getLogger("apprise").propagate = False
        logging.getLogger("urllib3").setLevel(logging.ERROR)
        self._sender = apprise.Apprise(asset=apprise.AppriseAsset(app_id="Nordflow", async_mode=False))
        if not self._sender.add(url):
            advice = "a plain webhook is json://host/path, or jsons:// with TLS"
            raise BadInput(variable("notify"), f"URL {number} is not one that Apprise can use; {advice}")
        service: Any = self._sender[0]
        if "rto=" not in url:
            service.socket_read_timeout = _READ_TIMEOUT
        self._is_markdown = service.resolve_format(apprise.NotifyFormat.TEXT) == apprise.NotifyFormat.MARKDOWN
        self.name = f"chat {number} ({service.service_name})"
        self.key = hashlib.sha256(url.encode()).hexdigest()[:12]

    def send(self, message: Message) -> None:
        """Or `NotDelivered`."""
        if self._is_markdown:  # where a single line break is none, and a bare address may be no link
            form, body = "markdown", "\n\n".join([*message.lines, f"[{message.link}]({message.link})"])
        else:
            form, body = "text", "\n".join([*message.lines, message.link])
        result = self._sender.notify(
            body=body,
            title=message.title,
            body_format=form,
            notify_type="warning" if message.is_warning else "info",
        )
        if not result:
            status = re.search(r"error=([1-5]\d\d)\b", " ".join(entry.message for entry in result.logs()))
            why = (
                f"answered HTTP {status[1]}"
                if status
                else "could not be reached, or did not take the message"
            )
            raise NotDelivered(f"{self.name} {why}")


def chats_in(urls: str) -> list[Chat]:
    """They are apart by spaces or commas; a comma within one, as between e-mail addresses, stays."""
    listed = re.split(r"[\s,;]+(?=[A-Za-z0-9]+://)", urls.strip(" \t\r\n,;"))
    return [Chat(url, number) for number, url in enumerate(dict.fromkeys(listed), 1) if url]
