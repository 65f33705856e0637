"""`/ws/v1`: finds out who is connecting, and hands the socket to its game's feed."""

import asyncio
from importlib import import_module
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from channels.generic.websocket import AsyncWebsocketConsumer
from django.conf import settings
from django.contrib import auth
from django.db import Error as DatabaseError
from django.http import HttpRequest, parse_cookie

from exchange import viewers
from exchange.feed import hub
from exchange.feed.client import Client, say_goodbye
from exchange.feed.line import Line
from exchange.matching import Unavailable
from exchange.viewers import Denied, Viewer


class FeedConsumer(AsyncWebsocketConsumer):
    # The process has one subscription for all its sockets, so none needs a channel of its own.
    channel_layer_alias = ""
    client: Client | None = None

    async def dispatch(self, message: Any) -> None:
        """Unlike Channels' own, this does not visit the thread that all synchronous code shares."""
        await getattr(self, message["type"].replace(".", "_"))(message)

    async def connect(self) -> None:
        headers = {name.decode("latin-1"): value.decode("latin-1") for name, value in self.scope["headers"]}
        query = dict(parse_qsl(self.scope["query_string"].decode("latin-1")))
        line = Line(self.base_send)
        line.deliver_to(lambda payload: None)
        try:
            if self.scope["path"].rstrip("/") != "/ws/v1":
                raise Denied(404, "no_such_socket", "The socket's address is /ws/v1.")
            viewer = await hub.query(identify, headers, query)
            cancels_orders = query.get("cancel_on_disconnect", "").lower() in ("true", "1", "yes")
            self.client = hub.admit(viewer, line, cancels_orders=cancels_orders)
        except (Denied, DatabaseError) as error:
            denial = error if isinstance(error, Denied) else Denied(503, Unavailable.code, Unavailable().message)
            # Accepted first, because a browser cannot read why a handshake failed. Slowly, to brake a retry loop.
            await asyncio.sleep(settings.DENIAL_SECONDS)
            await self.accept()
            say_goodbye(line, 4000 + denial.status, denial.code, denial.message)
        else:
            line.deliver_to(self.client.receive)
            await self.accept()

    async def disconnect(self, code: int) -> None:
        if self.client:
            self.client.closed()


def identify(headers: dict[str, str], query: dict[str, str]) -> Viewer:
    """A program sends a token and no origin. A browser sends cookies to whoever asks, so its origin must be ours."""
    if "authorization" in headers:
        return viewers.by_token(viewers.bearer_token(headers["authorization"]))
    if "game" in query and not _is_own_origin(headers):
        raise Denied(403, "foreign_origin", "Only Parkett's own pages can open this socket without a token.")
    request = HttpRequest()
    key = parse_cookie(headers.get("cookie", "")).get(settings.SESSION_COOKIE_NAME)
    request.session = import_module(settings.SESSION_ENGINE).SessionStore(key)
    return viewers.by_session(request.session, auth.get_user(request), query.get("game", ""), query.get("trader", ""))


def _is_own_origin(headers: dict[str, str]) -> bool:
    origin = headers.get("origin", "").lower()
    try:
        host = urlsplit(origin).netloc
    except ValueError:
        return False
    return bool(host) and (host == headers.get("host", "").lower() or origin == settings.PUBLIC_URL.lower())
