"""A strict stand-in for JAO's API. It shares no code with the product, so it can judge it."""

import gzip
import json
import threading
from collections import deque
from dataclasses import dataclass
from datetime import datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from time import monotonic
from urllib.parse import parse_qsl, urlsplit

DOMAINS = {"finalComputation", "preliminaryDomain", "fbDomainShadowPrice"}
PAGED = DOMAINS | {"validationReductions"}
UNPAGED = {
    "maxNetPos", "maxExchanges", "maxBorderFlow", "referenceNetPosition", "cgmForeCast", "fbDomainBackup",
    "netPos", "borderFlowSDAC", "prices",
}  # fmt: skip
TSO_BY_EIC = {
    "10X1001A1001A248": "ENERGINET", "10X1001A1001A264": "FINGRID", "10X1001A1001A38Y": "STATNETT",
    "10X1001A1001A418": "SVK", "": "",
}  # fmt: skip
FILTERS = {
    "cnecName": lambda row, part: part.lower() in row["cnecName"].lower(),
    "tso": lambda row, eics: (row["tso"] or "") in [TSO_BY_EIC.get(eic) for eic in eics],
    "biddingZoneFrom": lambda row, zones: row["biddingZoneFrom"] in zones,
    "biddingZoneTo": lambda row, zones: row["biddingZoneTo"] in zones,
    "contingency": lambda row, part: part.lower() in row["contName"].lower(),
    "hasShadowPrice": lambda row, wanted: bool(row.get("shadowPrice")) == wanted,
    "nonRedundant": lambda row, wanted: row["nonRedundant"] == wanted,
    "sortColumn": None,
    "sortDescending": None,
}


@dataclass
class Request:
    name: str
    query: dict  # with lower-case keys
    headers: dict
    at: float


@dataclass
class Reply:
    status: int = 200
    body: bytes | dict = b""
    headers: dict | None = None
    cut: bool = False  # promise the whole body and send half


def problem(status, title, detail, parameter="FromUtc"):
    return Reply(
        status,
        {"title": title, "status": status, "detail": detail, "instance": "", "errors": {parameter: [detail]}},
    )


class StandIn:
    """`rows[name]` is what is published. Each of `faults` answers one request in turn: a `Reply`, or a
    function of the request that gives one, or None to let it through. `before` sees every request."""

    def __init__(self, tls=None):
        self.rows, self.requests, self.faults, self.before = {}, [], deque(), lambda request: None
        self.most_per_page, self.stamp = None, "2026-01-01T00:00:00.5Z"
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.stand_in = self
        self._server.handle_error = lambda *_: None  # a client that gave up
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self._server.server_port}/nordic/api"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.stop()

    def stop(self):
        self._server.shutdown()
        self._server.server_close()

    def asked(self, name):
        return [request for request in self.requests if request.name == name]

    def reply_to(self, request):
        self.requests.append(request)
        fault = self.faults.popleft() if self.faults else self.before
        return (fault(request) if callable(fault) else fault) or self.answer(request)

    def answer(self, request):
        name, query = request.name, request.query
        if name not in PAGED | UNPAGED:
            return problem(404, "Not Found", "No such endpoint")
        try:
            start, end = (datetime.fromisoformat(query[key]) for key in ("fromutc", "toutc"))
        except (KeyError, ValueError):
            return problem(400, "Invalid date range", "FromUtc and ToUtc must be provided")
        if start.utcoffset() != timedelta(0) or end - start > timedelta(hours=48):
            return problem(400, "Invalid date range", "The requested range exceeds 2 day(s)")
        rows = [row for row in self.rows.get(name, []) if start <= _time_of(row) < end]
        if name in UNPAGED:
            return Reply(body={"data": rows, "rejected": False, "messages": None})
        if int(query.get("take", 0)) < 1:
            return problem(400, "Invalid page size", "Take must be provided (maximum 100000000).", "Take")
        if name in DOMAINS and "filter" not in query:
            return Reply(500, b"<html>Internal Server Error</html>")
        return Reply(body=self._page(rows, query))

    def _page(self, rows, query):
        sent = {key.lower(): value for key, value in json.loads(query.get("filter", "{}")).items()}
        applied = {key: sent.get(key.lower()) for key in FILTERS}
        tests = [(FILTERS[key], value) for key, value in applied.items() if value not in (None, "", [])]
        kept = [row for row in rows if all(test(row, value) for test, value in tests)]
        skip, take = int(query.get("skip", 0)), int(query["take"])
        return {
            "lastModifiedOn": self.stamp,
            "data": kept[skip : skip + min(take, self.most_per_page or take)],
            "totalRowsWithFilter": len(kept),
            "totalRows": len(rows),
            "appliedFilter": applied,
            "skip": skip,
            "take": take,
            "rejected": False,
            "messages": None,
        }


def _time_of(row):
    return datetime.fromisoformat(row.get("dateTimeUtc") or row["date"])


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        query = {key.lower(): value for key, value in parse_qsl(url.query)}
        request = Request(url.path.removeprefix("/nordic/api/data/"), query, dict(self.headers), monotonic())
        reply = self.server.stand_in.reply_to(request)
        body = (
            reply.body
            if isinstance(reply.body, bytes)
            else json.dumps(reply.body, ensure_ascii=False).encode()
        )
        headers = {"Content-Type": "application/json; charset=utf-8"} | (reply.headers or {})
        if "gzip" in self.headers.get("Accept-Encoding", ""):
            body, headers["Content-Encoding"] = gzip.compress(body, 1), "gzip"
        self.send_response(reply.status)
        for name, value in (headers | {"Content-Length": len(body)}).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if reply.cut else body)

    def log_message(self, *_):
        pass
