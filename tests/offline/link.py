"""One station's link to the server: a relay on loopback that a test can cut and mend."""

import socket
import threading
from contextlib import suppress


class Link:
    """`replaced` swaps bytes in what the server says, for others of the same length."""

    def __init__(self, server):
        self._target, self._open = ("127.0.0.1", server.port), []
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port, self.is_cut, self.replaced = self._listener.getsockname()[1], False, {}
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        self.is_cut = True
        while self._open:
            _hang_up(self._open.pop())

    def mend(self):
        self.is_cut = False

    def close(self):
        self.cut()
        _hang_up(self._listener)

    def _accept(self):
        with suppress(OSError):
            while True:
                browser = self._listener.accept()[0]
                server = socket.create_connection(self._target)
                self._open += [browser, server]
                if self.is_cut:
                    self.cut()
                    continue
                for pair in ((browser, server, {}), (server, browser, self.replaced)):
                    threading.Thread(target=_carry, args=pair, daemon=True).start()


def _carry(source, target, replaced):
    with suppress(OSError):
        while data := source.recv(1 << 20):
            for old, new in replaced.items():
                data = data.replace(old, new)
            target.sendall(data)
    _hang_up(target)


def _hang_up(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
    connection.close()
