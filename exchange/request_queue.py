"""Lets HTTP requests through to Django a few at a time, in order of arrival.

When a hall opens a page at once, all those requests would compete for the database and for the interpreter: some would
time out, and the games' writers would wait with them.
"""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any

from django.conf import settings

Application = Callable[[Any, Any, Any], Awaitable[None]]

_ORDER_PATHS = ("/api/", "/v1/")


class RequestQueue:
    """ASGI middleware. The API has places of its own, so that an order never waits behind pages."""

    def __init__(self, application: Application) -> None:
        self.application = application
        self._api = asyncio.Semaphore(settings.CONCURRENT_REQUESTS)
        self._pages = asyncio.Semaphore(settings.CONCURRENT_REQUESTS)

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        places = self._api if scope["path"].startswith(_ORDER_PATHS) else self._pages
        await places.acquire()
        held = True

        def leave() -> None:
            nonlocal held
            if held:
                held = False
                places.release()

        overstay = asyncio.get_running_loop().call_later(settings.REQUEST_PLACE_SECONDS, leave)
        try:
            await self.application(scope, receive, send)
        finally:
            overstay.cancel()
            leave()
