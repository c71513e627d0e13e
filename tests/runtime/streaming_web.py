"""The `peregon` command with an endless stream and a warm-up added, for test_streams.py."""

import asyncio
import os

from django.conf import settings

from config.cli import main


async def endless(scope, receive, send):
    await send({"type": "http.response.start", "status": 200, "headers": []})
    await send({"type": "http.response.body", "body": b"hello\n", "more_body": True})
    await asyncio.Event().wait()


def warm_up():
    print("warmed up", flush=True)


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
    settings.ASGI_ROUTES = {"/endless": "__main__.endless"}
    settings.WARM_UPS = ["__main__.warm_up"]
    main()
