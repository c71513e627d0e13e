"""Django's PostgreSQL backend with a pool that forgets dead connections at once.

The pool's own check costs a round trip a request and sleeps after each dead connection it finds,
so the first requests after a restart of PostgreSQL would time out.
"""

import select
from typing import Any

from django.db.backends.postgresql import base
from psycopg import Connection
from psycopg.types.datetime import TimestamptzLoader

from config.database.watchful import WatchfulConnection


class DatabaseWrapper(base.DatabaseWrapper):
    def __init__(self, settings_dict: dict[str, Any], *args: Any, **options: Any) -> None:
        super().__init__(settings_dict, *args, **options)
        if pool := settings_dict["OPTIONS"].get("pool"):
            pool["connection_class"] = WatchfulConnection

    def get_new_connection(self, conn_params: dict[str, Any]) -> Connection[Any]:
        while True:
            connection: Connection[Any] = super().get_new_connection(conn_params)
            if not self.pool or not _hung_up(connection):
                return connection
            connection.close()
            self.pool.putconn(connection)

    def create_cursor(self, name: str | None = None) -> Any:
        """psycopg reads times in C. Django's subclass of its reader does the same in Python."""
        cursor = super().create_cursor(name)
        cursor.adapters.register_loader("timestamptz", TimestamptzLoader)
        return cursor


def _hung_up(connection: Connection[Any]) -> bool:
    """An idle connection has nothing to read, unless the server has said goodbye or died."""
    poller = select.poll()
    poller.register(connection.fileno(), select.POLLIN)
    return bool(poller.poll(0))
