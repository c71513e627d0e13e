"""One web process."""

import resource
import socket
from contextlib import suppress

import uvicorn
from django.conf import settings

from config.asgi import application
from config.protocol import Protocol, drop_stalled_readers

FINISH_SECONDS = 5
TICKS_A_SECOND = 10


class Server(uvicorn.Server):
    async def on_tick(self, counter: int) -> bool:
        if counter % TICKS_A_SECOND == 0:
            application.send_pulse()
        return await super().on_tick(counter)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        for listener in self.servers:
            listener.close()  # first, or the ended streams would reconnect here
        application.end_streams()
        await super().shutdown(sockets)


def allow_many_connections() -> None:
    """A desk holds several, and a process usually starts with room for only 1,024 files."""
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(ValueError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))


def run_web(listener: socket.socket) -> None:
    allow_many_connections()
    drop_stalled_readers(listener)
    config = uvicorn.Config(
        application,
        loop="uvloop",
        http=Protocol,
        ws="none",
        lifespan="on",
        log_config=None,
        access_log=settings.LOG_LEVEL in ("INFO", "DEBUG"),
        server_header=False,
        proxy_headers=bool(settings.PUBLIC_URL),
        timeout_keep_alive=75,
        timeout_graceful_shutdown=FINISH_SECONDS,
    )
    Server(config).run([listener])
