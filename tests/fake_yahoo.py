"""A local stand-in for Yahoo that serves synthetic prices, and faults on demand."""

import json
import socket
import threading
import zlib
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import numpy as np

DAYS = np.array([day for day in np.arange("2021-01-04", "2023-01-07", dtype="M8[D]") if np.is_busday(day)])
OPENINGS = DAYS.astype("M8[s]").astype(int) + 14 * 3600 + 1800


def redirected(request, port):
    def to_loopback(session, method, url, *args, **kwargs):
        session.trust_env = False
        kwargs["allow_redirects"] = False
        return request(session, method, f"http://127.0.0.1:{port}/{url.split('://')[1]}", *args, **kwargs)

    return to_loopback


def closed_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def closes(symbol):
    steps = np.random.default_rng(zlib.crc32(symbol.encode())).normal(0, 0.01, len(DAYS))
    return np.round(50 * np.exp(steps.cumsum()), 4)


def adjusted(symbol):
    return np.round(closes(symbol) * np.linspace(0.9, 1, len(DAYS)), 4)


def _error(status, description):
    return status, json.dumps({"chart": {"result": None, "error": {"code": "", "description": description}}})


FAULTS = {
    "delisted": _error(404, "No data found, symbol may be delisted"),
    "reused": _error(400, "Data doesn't exist for startDate = 1, endDate = 2"),
    "rate limit": (429, "Too Many Requests"),
    "html 503": (503, "<html>Service unavailable</html>"),
    "json 500": _error(500, "Internal error"),
    "plain 404": (404, "<html>Not found</html>"),
    "unauthorised": (401, json.dumps({"finance": {"error": {"description": "Invalid Crumb"}}})),
}


class FakeYahoo(ThreadingHTTPServer):
    """`faults` maps a symbol to what goes wrong with it; `asked` lists the symbols of the chart requests."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.faults, self.asked = {}, []
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def chart(self, symbol, query):
        self.asked.append(symbol)
        fault = self.faults.get(symbol)
        if fault in FAULTS:
            return FAULTS[fault]
        start, end = (int(query.get(key, [default])[0]) for key, default in (("period1", 0), ("period2", 2**40)))
        rows = np.flatnonzero((start <= OPENINGS) & (end > OPENINGS))
        cuts = {"ends early": slice(-40), "starts late": slice(200, None), "listed late": slice(200, None)}
        cuts |= {"stub": slice(200, 203), "empty stub": slice(0), "typo": slice(0), "no rows": slice(0)}
        rows = rows[cuts.get(fault, slice(None))]
        meta = {"currency": "USD", "instrumentType": "EQUITY", "exchangeTimezoneName": "America/New_York"}
        meta["firstTradeDate"] = int(OPENINGS[200 if fault in ("listed late", "stub", "empty stub") else 0])
        meta |= {"firstTradeDate": None, "exchangeName": "YHD"} if fault == "typo" else {}
        meta |= {"firstTradeDate": 0} if fault == "no rows" else {}
        quote = dict.fromkeys(("open", "high", "low", "close"), closes(symbol)[rows].tolist())
        indicators = {"quote": [{**quote, "volume": [1000] * len(rows)}]}
        if fault != "no adjusted close":
            indicators["adjclose"] = [{"adjclose": adjusted(symbol)[rows].tolist()}]
        result = {"meta": meta, "timestamp": OPENINGS[rows].tolist(), "indicators": indicators}
        return 200, json.dumps({"chart": {"result": [result], "error": None}})


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        if "/finance/chart/" in url.path:
            status, body = self.server.chart(url.path.rsplit("/", 1)[1], parse_qs(url.query))
        elif "getcrumb" in url.path:
            status, body = 200, "crumb"
        elif "/finance/quote" in url.path:
            status, body = 200, json.dumps({"quoteResponse": {"result": []}})
        else:
            status, body = 200, "<html></html>"
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *args):
        pass
