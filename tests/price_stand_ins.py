"""Strict stand-ins for Energinet and ENTSO-E, as WSGI applications. They share no code with the product."""

import json
import re
import threading
from collections import deque
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from wsgiref.simple_server import WSGIRequestHandler, make_server
from zoneinfo import ZoneInfo

from werkzeug import Request, Response

DANISH = ZoneInfo("Europe/Copenhagen")
QUARTERS_FROM = datetime(2025, 9, 30, 22, tzinfo=UTC)
EICS = {
    "DK1": "10YDK-1--------W", "DK2": "10YDK-2--------M", "FI": "10YFI-1--------U",
    "NO1": "10YNO-1--------2", "NO2": "10YNO-2--------T", "NO3": "10YNO-3--------J",
    "NO4": "10YNO-4--------9", "NO5": "10Y1001A1001A48H", "SE1": "10Y1001A1001A44P",
    "SE2": "10Y1001A1001A45N", "SE3": "10Y1001A1001A46L", "SE4": "10Y1001A1001A47J",
    "DE": "10Y1001A1001A82H", "NL": "10YNL----------L", "PL": "10YPL-AREA-----S",
    "LT": "10YLT-1001A0008Q", "EE": "10Y1001A1001A39I",
}  # fmt: skip
TOKEN = "0a1b-secret-token"


class _Service:
    """Each of `faults` answers one request in turn."""

    def __init__(self):
        self.requests, self.faults, self.url = [], deque(), ""

    def __call__(self, environ, start_response):
        request = Request(environ)
        self.requests.append(request)
        reply = self.faults.popleft() if self.faults else self.answer(request)
        return reply(environ, start_response)


class Energinet(_Service):
    """`prices[start, zone]` is what is published. `clock` gives the seconds that its limits go by."""

    def __init__(self, clock):
        super().__init__()
        self.prices, self._clock, self._answered = {}, clock, {}

    def answer(self, request):
        name, query = request.path.removeprefix("/dataset/"), request.args
        if name not in ("DayAheadPrices", "Elspotprices"):
            return Response("Not found", 404)
        is_hourly = name == "Elspotprices"
        calls, seconds = (1, 300) if is_hourly else (3, 10)
        recent = [at for at in self._answered.get(name, []) if self._clock() - at < seconds]
        if len(recent) >= calls:
            return Response("{}", 429, {"Retry-After": str(seconds)})
        self._answered[name] = [*recent, self._clock()]
        if not all(re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d", query[edge]) for edge in ("start", "end")):
            return Response("Invalid date", 400)
        zone = UTC if query.get("timezone") == "UTC" else DANISH
        start, end = (datetime.fromisoformat(query[edge]).replace(tzinfo=zone) for edge in ("start", "end"))
        time, price = ("Hour", "SpotPrice") if is_hourly else ("Time", "DayAheadPrice")
        records = [
            {
                f"{time}UTC": f"{at:%Y-%m-%dT%H:%M:%S}",
                f"{time}DK": f"{at.astimezone(DANISH):%Y-%m-%dT%H:%M:%S}",
                "PriceArea": area,
                f"{price}EUR": value,
                f"{price}DKK": 1e6,
            }
            for (at, area), value in self.prices.items()
            if start <= at < end and (at < QUARTERS_FROM) == is_hourly
        ]
        kept = records[: int(query.get("limit", 100)) or None]
        return Response(json.dumps({"total": len(records), "dataset": name, "records": kept}))


class Entsoe(_Service):
    """`series[zone]` is a list of texts from `series`; `replies[zone]` overrides it."""

    def __init__(self):
        super().__init__()
        self.series, self.replies = {}, {}

    def answer(self, request):
        query = request.args
        # WSGI cannot tell a header's underscore from a hyphen, so `listening` reads this one.
        if request.environ["token"] != TOKEN or TOKEN in request.url:
            return Response("<html>Unauthorized</html>", 401)
        zone = next(
            (zone for zone, eic in EICS.items() if eic == query["in_Domain"] == query["out_Domain"]), ""
        )
        kinds = query.get("documentType"), query.get("contract_MarketAgreement.type")
        is_timed = all(re.fullmatch(r"\d{12}", query[edge]) for edge in ("periodStart", "periodEnd"))
        if request.path != "/api" or not zone or not is_timed or kinds != ("A44", "A01"):
            return Response(acknowledgement("Bad parameter"), 400)
        if zone in self.replies:
            return self.replies[zone]
        page = self.series.get(zone, [])[int(query.get("offset", 0)) :][:100]
        return Response(document(*page) if page else acknowledgement("No matching data found for Data item"))


def document(*series):
    namespace = "urn:iec62325.351:tc57wg16:451-3:publicationdocument:7:9"
    return f'<Publication_MarketDocument xmlns="{namespace}">{"".join(series)}</Publication_MarketDocument>'


def acknowledgement(text):
    reason = f"<Reason><code>999</code><text>{text}</text></Reason>"
    return f'<Acknowledgement_MarketDocument xmlns="urn:any">{reason}</Acknowledgement_MarketDocument>'


def series(*periods, curve="A03", sequence=None, contract="A01", currency="EUR", eic=None):
    fields = {
        "in_Domain.mRID": eic,
        "contract_MarketAgreement.type": contract,
        "currency_Unit.name": currency,
        "price_Measure_Unit.name": "MWH",
        "classificationSequence_AttributeInstanceComponent.position": sequence,
        "curveType": curve,
    }
    head = "".join(f"<{name}>{value}</{name}>" for name, value in fields.items() if value)
    return f"<TimeSeries>{head}{''.join(periods)}</TimeSeries>"


def period(start, hours, amounts, resolution="PT15M"):
    """`amounts` by position; None gives a point without one."""
    edges = (
        f"<start>{start:%Y-%m-%dT%H:%MZ}</start><end>{start + timedelta(hours=hours):%Y-%m-%dT%H:%MZ}</end>"
    )
    points = "".join(
        f"<Point><position>{position}</position>"
        + ("" if amount is None else f"<price.amount>{amount}</price.amount>")
        + "</Point>"
        for position, amount in amounts.items()
    )
    return (
        f"<Period><timeInterval>{edges}</timeInterval><resolution>{resolution}</resolution>{points}</Period>"
    )


@contextmanager
def listening(service, path=""):
    """Serves it on loopback, and sets its `url`."""

    class Handler(WSGIRequestHandler):
        def get_environ(self):
            return super().get_environ() | {"token": self.headers.get("SECURITY_TOKEN")}

        def log_message(self, *_):
            pass

    with make_server("127.0.0.1", 0, service, handler_class=Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        service.url = f"http://127.0.0.1:{server.server_port}{path}"
        try:
            yield service
        finally:
            server.shutdown()
