"""The feed as server-sent events: a native ASGI route, so a stream holds no thread."""
