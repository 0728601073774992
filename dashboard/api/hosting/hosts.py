"""Which host names the server answers to.

A foreign site can point its own name at this machine, and then read our answers through a visitor's
browser (DNS rebinding). Such a request gives itself away by its `Host`.
"""

import ipaddress
import logging
import re
import threading
from collections.abc import Sequence
from fnmatch import fnmatchcase

from flask import Flask, Response, request

from dashboard.api.problems import problem
from dashboard.market.errors import quoted

log = logging.getLogger("nordflow")


def check_hosts(server: Flask, allowed: Sequence[str]) -> None:
    """With none `allowed` it only warns, since a proxy may pass on its public name."""
    patterns = ["localhost", *(name.lower().removesuffix(".") for name in allowed)]
    unwarned = threading.Semaphore()

    @server.before_request
    def _check() -> Response | None:
        name = _name_in(request.headers.get("Host", "localhost"))
        if _is_address(name) or any(fnmatchcase(name, pattern) for pattern in patterns):
            return None
        if allowed:
            advice = "Its operator can add the name to NORDFLOW_ALLOWED_HOSTS."
            return problem(400, "Unknown host", f"This Nordflow does not answer to {quoted(name)}. {advice}")
        if unwarned.acquire(blocking=False):
            log.warning(
                "Answering to the host name %s, as to any other. "
                "List yours in NORDFLOW_ALLOWED_HOSTS to guard against DNS rebinding.",
                quoted(name),
            )
        return None


def _name_in(host: str) -> str:
    return re.sub(r":\d*$", "", host.strip()).lower().removesuffix(".")


def _is_address(name: str) -> bool:
    """Nobody can point an address elsewhere, and health checks often come by one."""
    try:
        ipaddress.ip_address(name.removeprefix("[").removesuffix("]"))
    except ValueError:
        return False
    return True
