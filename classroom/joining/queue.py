"""Lets a hall that joins all at once through a few at a time, in order of arrival.

Django gives each request a thread. Hundreds of them would compete for the one SQLite writer or the connection pool:
some would time out, and running games would wait with them.
"""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any

from asgiref.sync import iscoroutinefunction
from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.utils.decorators import sync_and_async_middleware


@sync_and_async_middleware
def queue_joiners(
    get_response: Callable[[HttpRequest], Any],
) -> Callable[[HttpRequest], HttpResponseBase | Awaitable[HttpResponseBase]]:
    """Hold back requests for the joining pages while enough of them are being served."""
    places = asyncio.Semaphore(settings.CONCURRENT_JOINS)

    async def handle(request: HttpRequest) -> HttpResponseBase:
        response: HttpResponseBase
        if request.path.startswith(("/join/", "/me/")):
            async with places:
                response = await get_response(request)
        else:
            response = await get_response(request)
        return response

    return handle if iscoroutinefunction(get_response) else get_response
