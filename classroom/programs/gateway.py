"""The short way in for traders' programs.

A request with a token needs neither sessions nor the other middleware. It gets threads of its own, so that programs and
pages do not wait for each other.
"""

import asyncio
import time
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from io import BytesIO

from django.conf import settings
from django.core.handlers.asgi import ASGIRequest
from django.db import connection
from django.http import HttpRequest, HttpResponse
from django.middleware.security import SecurityMiddleware
from django.urls import Resolver404, ResolverMatch, resolve

from exchange.api.throttle import Application, Message, Receive, Send, Throttle, send_response, token_of
from exchange.matching.writer import release_connection


@lru_cache(maxsize=1024)
def _traders_route(path: str) -> ResolverMatch | None:
    try:
        match = resolve(path)
    except Resolver404:
        return None
    return match if match.namespace in ("api", "rotman") and "instructor/" not in match.route else None


def _call_view(request: HttpRequest) -> HttpResponse:
    assert request.resolver_match
    response: HttpResponse = request.resolver_match.func(request, **request.resolver_match.kwargs)
    return response


async def _body(receive: Receive) -> BytesIO:
    """As much as shows whether it is too large."""
    body, more = b"", True
    while more and len(body) <= settings.COMMAND_BYTES:
        message = await receive()
        body, more = body + message.get("body", b""), message.get("more_body", False)
    return BytesIO(body)


class Gateway:
    """ASGI middleware. It serves traders' routes for requests with a token, and passes on everything else."""

    def __init__(self, site: Application) -> None:
        self.site = site
        self.secured = SecurityMiddleware(_call_view)
        self.threads = ThreadPoolExecutor(settings.API_THREADS, "api")
        self.readers = asyncio.Semaphore(settings.API_READERS)

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        match = _traders_route(scope["path"]) if token_of(dict(scope["headers"])) else None
        if match is None:
            await self.site(scope, receive, send)
            return
        request = ASGIRequest(scope, await _body(receive))
        request.resolver_match = match
        if request.method != "GET":
            await self._serve(request, send)
            return
        # A whole class may poll at once. Together they get a share of the processor, and orders go past them.
        await self.readers.acquire()
        spent = 0.0
        try:
            spent = await self._serve(request, send)
        finally:
            asyncio.get_running_loop().call_later(spent * settings.API_REST_RATIO, self.readers.release)

    async def _serve(self, request: HttpRequest, send: Send) -> float:
        """Returns the processor time that the route took."""
        response, spent = await asyncio.get_running_loop().run_in_executor(self.threads, self._respond, request)
        await send_response(send, response)
        return spent

    def _respond(self, request: HttpRequest) -> tuple[HttpResponse, float]:
        began = time.thread_time()
        response = self.secured(request)
        assert isinstance(response, HttpResponse)
        if response.status_code >= 500:
            connection.close()
        release_connection()
        return response, time.thread_time() - began


def for_programs(site: Application) -> Application:
    """The site, with the throttle and the gateway in front of it."""
    return Throttle(Gateway(site))
