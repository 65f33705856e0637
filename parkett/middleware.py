"""The content security policy: nothing inline, and nothing from another host."""

from collections.abc import Awaitable, Callable
from typing import Any

from asgiref.sync import iscoroutinefunction
from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.utils.decorators import sync_and_async_middleware


def _protected(response: HttpResponseBase) -> HttpResponseBase:
    response.setdefault("Content-Security-Policy", settings.CONTENT_SECURITY_POLICY)
    return response


@sync_and_async_middleware
def content_security_policy(
    get_response: Callable[[HttpRequest], Any],
) -> Callable[[HttpRequest], HttpResponseBase | Awaitable[HttpResponseBase]]:
    """Add the policy to every response that brings none of its own."""

    async def handle(request: HttpRequest) -> HttpResponseBase:
        return _protected(await get_response(request))

    if iscoroutinefunction(get_response):
        return handle
    return lambda request: _protected(get_response(request))
