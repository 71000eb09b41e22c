"""A local server of a folder's files, with faults on demand."""

import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path


class FileServer(ThreadingHTTPServer):
    """`faults` maps a file's name to a status, or to "cut"; `asked` lists the names of the requests.

    After `allowed` files it answers 429 for `retry_after` seconds, and then allows as many again.
    """

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.folder, self.faults, self.asked = Path(folder), {}, []
        self.allowed, self.retry_after, self.opens_at, self.served, self.clients = float("inf"), 0, None, [], set()
        self.lock, self.names_the_wait = threading.Lock(), True
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def is_limited(self, name):
        server = self.server
        with server.lock:
            server.clients.add(self.client_address)
            if server.opens_at and time.monotonic() >= server.opens_at:
                server.allowed, server.opens_at = 2 * server.allowed, None
            if len(server.served) < server.allowed:
                server.served.append(name)
                return False
            server.opens_at = server.opens_at or time.monotonic() + server.retry_after
        self.send_response(429)
        if server.names_the_wait:
            self.send_header("Retry-After", str(server.retry_after))
        self.send_header("Content-Length", "0")
        self.end_headers()
        return True

    def do_GET(self):
        path = self.server.folder / self.path.lstrip("/")
        self.server.asked.append(path.name)
        fault = self.server.faults.get(path.name, None if path.is_file() else 404)
        if isinstance(fault, int):
            return self.send_error(fault)
        if self.is_limited(path.name):
            return
        self.close_connection = fault == "cut"
        content = path.read_bytes()
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content[: len(content) // 2] if fault == "cut" else content)

    def log_message(self, *args):
        pass
