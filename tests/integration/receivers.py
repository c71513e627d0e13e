"""A subscriber on loopback."""

import json
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from standardwebhooks import Webhook


class Receiver:
    """`respond(handler, event)` gives the status; `taken` holds the requests answered 2xx."""

    def __init__(self):
        self.seen, self.taken = [], []
        self.respond = lambda handler, event: 204
        self.headers = {"Location": "/elsewhere"}
        self.closing = threading.Event()
        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.server.receiver = self
        self.url = f"http://127.0.0.1:{self.server.server_port}/hook?from=peregon"

    def __enter__(self):
        threading.Thread(target=self.server.serve_forever, args=[0.02], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self.server.shutdown()
        self.server.server_close()

    def verified(self, secret):
        return [Webhook(secret).verify(body, headers) for body, headers in list(self.taken)]

    def once_each(self, secret):
        """As a subscriber must: pass over a delivery whose id it already has."""
        first = {}
        for body, headers in list(self.taken):
            first.setdefault(headers["webhook-id"], Webhook(secret).verify(body, headers))
        return list(first.values())


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        receiver = self.server.receiver
        body = self.rfile.read(int(self.headers["Content-Length"]))
        receiver.seen.append(self.path)
        with suppress(OSError):
            status = receiver.respond(self, json.loads(body))
            if 200 <= status < 300:
                receiver.taken.append((body, dict(self.headers)))
            self.send_response(status)
            for name, value in receiver.headers.items():
                self.send_header(name, value)
            self.end_headers()

    def log_message(self, *_):
        pass
