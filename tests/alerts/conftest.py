import pytest

from tests.webhook import webhook


@pytest.fixture
def hook(monkeypatch):
    # Apprise would leave a second between two messages.
    monkeypatch.setattr("apprise.URLBase.throttle", lambda *_, **__: None)
    with webhook() as listening:
        yield listening
