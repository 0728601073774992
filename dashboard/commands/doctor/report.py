"""A line of the report. None may hold a market value or a secret, so that it can be pasted anywhere."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from dashboard.market.errors import (
    FetchFailed,
    Passing,
    Throttled,
    TimedOut,
    Unreachable,
    Untrusted,
    printable,
)

Outcome = Literal["ok", "skipped", "WARNING", "FAILED"]

REPORT_IT = "Please report it, with this output."
_LISTED = 12
# The most specific first.
_ADVICE = {
    Untrusted: "If your network inspects TLS, add its certificate to the system's or to REQUESTS_CA_BUNDLE.",
    Unreachable: "Check the address, the firewall and HTTPS_PROXY.",
    TimedOut: "Try again later. If it is always this slow, check the proxy.",
    Throttled: "Wait, and try again. Others at your address may be using up the allowance.",
    Passing: "The fault is the service's or a proxy's. Try again later, and report it if it lasts.",
}


@dataclass(frozen=True)
class Check:
    outcome: Outcome
    subject: str
    found: str
    advice: str = ""

    def __str__(self) -> str:
        lines = [f"  {self.outcome:9}{self.subject:22}{printable(self.found)}"]
        if self.advice:
            lines.append(f"{'':33}To do: {self.advice}")
        return "\n".join(lines)


def advice_for(failure: FetchFailed, otherwise: str) -> str:
    return next((advice for kind, advice in _ADVICE.items() if isinstance(failure, kind)), otherwise)


def listed(names: Iterable[str]) -> str:
    some = [name[:60] for name in names]
    return ", ".join(some[:_LISTED]) + (f" and {len(some) - _LISTED} more" if len(some) > _LISTED else "")
