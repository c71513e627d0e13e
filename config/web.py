"""One web process."""

import socket

import uvicorn
from django.conf import settings

from config.asgi import application

FINISH_SECONDS = 5


class Server(uvicorn.Server):
    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        for listener in self.servers:
            listener.close()  # first, or the ended streams would reconnect here
        application.end_streams()
        await super().shutdown(sockets)


def run_web(listener: socket.socket) -> None:
    config = uvicorn.Config(
        application,
        loop="uvloop",
        http="httptools",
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
