"""Whether the chats' URLs can be used, and on request whether a message gets through."""

from collections.abc import Iterator

from dashboard.alerts.chats import NotDelivered, chats_in
from dashboard.alerts.messages import message, public_url
from dashboard.commands.doctor.report import Check
from dashboard.market import calendar
from dashboard.market.errors import BadInput
from dashboard.settings import Settings

_SET_THEM = "Set NORDFLOW_NOTIFY to Apprise URLs, apart by spaces."


def check_alerts(settings: Settings, *, send: bool) -> Iterator[Check]:
    try:
        chats = chats_in(settings.notify)
    except BadInput as error:
        yield Check("FAILED", "Alerts", str(error), _SET_THEM)
        return
    if not chats:
        yield Check("FAILED" if send else "skipped", "Alerts", "no chat is set", _SET_THEM if send else "")
        return
    today = calendar.today()
    test = message(settings, f"Test message, {today}", [f"Alerts reach this chat; tested on {today}."], "/")
    for chat in chats:
        try:
            if send:
                chat.send(test)
            yield Check(
                "ok",
                "Alerts",
                f"{chat.name} {'took a test message' if send else 'is set; try --test-message'}",
            )
        except NotDelivered as failure:
            advice = "Check its URL in NORDFLOW_NOTIFY, the firewall, HTTPS_PROXY and REQUESTS_CA_BUNDLE."
            yield Check("FAILED", "Alerts", str(failure), advice)
    if not settings.public_url:
        advice = "If users reach it by another address, set NORDFLOW_PUBLIC_URL."
        yield Check("WARNING", "Alerts", f"links lead to {public_url(settings)}", advice)
