import io
import logging
import re

import pytest

from dashboard.alerts.chats import NotDelivered, chats_in
from dashboard.alerts.messages import inert, message
from dashboard.market.errors import BadInput
from dashboard.settings import Settings
from tests.webhook import SECRET


@pytest.mark.parametrize(
    "name",
    [
        "<!channel> <@U123> @everyone <at>Desk</at> &lt;b&gt;",
        "[see](https://other.example) www.other.example :fire:",
        "*bold* _slanted_ __under__ ~out~ `code` ||hidden|| \\ {{DATE()}}",
        "# heading\n> quote\r\u202e\x00",
    ],
)
def test_a_name_brings_no_mention_link_or_markup(name):
    assert not re.search(r"[<@\[\]*~`|\\{_\n\r\u202e\x00]|^[#>]|&\w+;|://|\.\w|:\w+:", inert(name))
    assert re.findall("[A-Za-z]+", inert(name)) == re.findall("[A-Za-z]+", name)


def test_ordinary_names_and_figures_stay_as_they_are():
    text = "AC_Minimum_DK1_SB, 420 Ådal-Frogner + Røykås (SE2->SE3): −1,200.50 EUR/MWh at 06:00–09:15."
    assert inert(text) == text


@pytest.mark.parametrize(
    ("given", "link"),
    [
        ({"public_url": "https://desk.example/flow", "prefix": "/flow"}, "https://desk.example/flow/wall"),
        ({"host": "::1", "port": 81, "prefix": "/flow"}, "http://[::1]:81/flow/wall"),
    ],
)
def test_text_and_markdown_both_have_lines_and_a_link(hook, given, link):
    for chat in chats_in(f" {hook.url}, {hook.url}?format=markdown\n{hook.url}"):
        chat.send(message(Settings(**given), "Title", ["One.", "Two."], "/wall"))
    assert [sent["message"] for sent in hook.taken] == [
        f"One.\nTwo.\n{link}",
        f"One.\n\nTwo.\n\n[{link}]({link})",
    ]


def test_no_failure_shows_the_url(hook, caplog, monkeypatch):
    # Only what reaches the root is logged; `caplog` sees more than that.
    logged = io.StringIO()
    monkeypatch.setattr(logging.root, "handlers", [logging.StreamHandler(logged)])
    caplog.set_level(logging.DEBUG)
    hook.faults.append(lambda: 403)
    refusing, absent = chats_in(f"{hook.url} json://user:{SECRET}@127.0.0.1:9/{SECRET}")
    for chat, said in {
        refusing: r"chat 1 \(JSON\) answered HTTP 403$",
        absent: "chat 2 .* could not be",
    }.items():
        with pytest.raises(NotDelivered, match=said):
            chat.send(message(Settings(), "Title", [], "/"))
    with pytest.raises(BadInput, match="NORDFLOW_NOTIFY: URL 2 is not one") as failure:
        chats_in(f"{hook.url} nochat://{SECRET}")
    assert SECRET not in logged.getvalue() + str(failure.value) + repr(Settings(notify=hook.url))
