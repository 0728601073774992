import signal

from dash._stream_hub import install_stream_shutdown_handler

from dashboard.app import create_server, stop_server
from dashboard.settings import Settings


def test_a_wsgi_server_gets_its_own_signal_handler_back(tmp_path, monkeypatch):
    def gunicorns(number, frame):
        pass

    monkeypatch.setattr("dashboard.app._warm_up", lambda *_: None)
    before = signal.signal(signal.SIGTERM, gunicorns)
    try:
        install_stream_shutdown_handler()
        assert signal.getsignal(signal.SIGTERM) is not gunicorns
        stop_server(create_server(Settings.from_environment(store=tmp_path, offline=True)), patience=0)
        assert signal.getsignal(signal.SIGTERM) is gunicorns
    finally:
        signal.signal(signal.SIGTERM, before)
