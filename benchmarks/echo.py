"""The yardstick of `benchmarks.sockets`: a bare ASGI application that sends every frame back."""

from typing import Any


async def application(scope: Any, receive: Any, send: Any) -> None:
    while (message := await receive())["type"] != "websocket.disconnect":
        if message["type"] == "websocket.connect":
            await send({"type": "websocket.accept"})
        else:
            await send({"type": "websocket.send", "text": message["text"]})
